"""Builds the C library as cmake/library.cmake lays it out, and links each binding to it."""

import importlib.util
import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.errors import CompileError, PlatformError

sys.path.insert(0, str(Path(__file__).parent / "scripts"))
import c_library

WINDOWS = sysconfig.get_platform().startswith("win")  # The target, which need not be this machine.
FREE_THREADED = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))
STABLE_ABI = sys.implementation.name == "cpython" and not FREE_THREADED

# A universal Python asks for two architectures at once, but each has its own list of sources.
if sys.platform == "darwin":
    os.environ.setdefault("ARCHFLAGS", f"-arch {platform.machine()}")


class BuildWithLibrary(build_ext):
    """Compiles csrc/ into a static library, from which each extension takes what it calls."""

    def build_extensions(self) -> None:
        try:
            library = self.build_library()
            for extension in self.extensions:
                extension.extra_objects = [library]
            self.force = self.parallel = True
            super().build_extensions()
        except subprocess.CalledProcessError as error:
            raise CompileError(f"this command failed: {shlex.join(error.cmd)}") from None

    def compile_library(self, compiler: list[str]) -> list[str]:
        units, flags = c_library.units(compiler), shlex.split(os.environ.get("VECFILT_CFLAGS", ""))
        objects = c_library.compile_units(compiler, units, Path(self.build_temp), flags)
        return list(map(str, objects))

    def build_library(self) -> str:
        compiler = self.compiler.compiler_so
        if shutil.which(compiler[0]) is None:
            raise PlatformError(
                f"there is no C compiler {compiler[0]!r}; install gcc or clang, or name one in CC"
            )
        library = self.compiler.library_filename("vecfilt", output_dir=self.build_temp)
        Path(library).unlink(missing_ok=True)
        self.compiler.create_static_lib(self.compile_library(compiler), "vecfilt", self.build_temp)
        return library


class BuildForWindows(BuildWithLibrary):
    """Microsoft's compiler lacks vector extensions, so Zig's clang builds all, on any host."""

    @property
    def zig(self) -> str:
        package = importlib.util.find_spec("ziglang")
        if package is None:
            raise PlatformError("building for Windows needs Zig; run `pip install ziglang`")
        return str(Path(package.origin).with_name("zig"))

    @property
    def clang(self) -> list[str]:
        machine = {"win-amd64": "x86_64", "win-arm64": "aarch64"}.get(sysconfig.get_platform())
        if machine is None:
            raise PlatformError("on Windows, vecfilt_c needs a 64-bit Python")
        return [self.zig, "cc", f"--target={machine}-windows-gnu"]

    def get_ext_filename(self, name: str) -> str:
        return os.path.join(*name.split(".")) + ".pyd"

    def build_library(self) -> str:
        library = Path(self.build_temp, "libvecfilt.a")
        library.unlink(missing_ok=True)
        objects = self.compile_library(self.clang)
        subprocess.run([self.zig, "ar", "rcs", str(library), *objects], check=True)
        return str(library)

    def build_extension(self, extension: Extension) -> None:
        command = [*self.clang, "-shared", "-s", *extension.extra_compile_args]
        # Python's headers for Windows leave these to the build, but for Microsoft's compiler.
        command += ["-DMS_WIN64", *(["-DPy_GIL_DISABLED=1"] if FREE_THREADED else [])]
        command += [f"-D{name}={value}" for name, value in extension.define_macros]
        command += [f"-I{folder}" for folder in extension.include_dirs + self.include_dirs]
        command += [f"-L{folder}" for folder in self.library_dirs if os.path.isdir(folder)]
        python = "python3" if STABLE_ABI else f"python3{sys.version_info.minor}t"
        # The linker leaves an import library beside the module, which must not enter the wheel.
        module = Path(self.get_ext_fullpath(extension.name))
        linked = Path(self.build_temp, module.name)
        command += [*extension.sources, *extension.extra_objects, f"-l{python}"]
        subprocess.run([*command, "-o", str(linked)], check=True)
        module.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(linked, module)


class BuildWithHeader(build_py):
    """Ships vecfilt.h, for `get_include`."""

    def run(self) -> None:
        super().run()
        folder = Path(self.build_lib, "vecfilt_c", "include")
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(c_library.HEADER, folder)


extensions = [
    Extension(
        "vecfilt_c.cython_api"
        if source.stem == "cython_api"
        else f"vecfilt_c._native.{source.stem}",
        [source.as_posix()],
        include_dirs=["csrc"],
        libraries=["m"],
        extra_compile_args=["-O2", "-g0", "-DVF_API="],
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else [],
        py_limited_api=STABLE_ABI,
    )
    for source in sorted(Path("pyx").glob("*.pyx"))
]
setup(
    version=c_library.VERSION,
    ext_modules=cythonize(
        extensions,
        build_dir="build",
        include_path=["pyx", "."],
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "freethreading_compatible": True,
        },
    ),
    cmdclass={
        "build_ext": BuildForWindows if WINDOWS else BuildWithLibrary,
        "build_py": BuildWithHeader,
    },
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
