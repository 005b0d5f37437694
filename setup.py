"""Builds the C library as scripts/c_library.py lays it out, and links each binding to it."""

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
from setuptools.errors import CompileError, PlatformError

sys.path.insert(0, str(Path(__file__).parent / "scripts"))
import c_library

WINDOWS = sys.platform == "win32"
STABLE_ABI = sys.implementation.name == "cpython" and not sysconfig.get_config_var(
    "Py_GIL_DISABLED"
)

# A universal Python asks for two architectures at once, but each has its own list of sources.
if sys.platform == "darwin":
    os.environ.setdefault("ARCHFLAGS", f"-arch {platform.machine()}")


def clang_for_windows() -> list[str]:
    """Microsoft's compiler lacks vector extensions, so clang makes the objects for its linker."""
    installed = Path(os.environ.get("PROGRAMFILES", ""), "LLVM", "bin")
    clang = shutil.which("clang") or shutil.which("clang", path=installed)
    if clang is None:
        raise PlatformError(
            "building vecfilt_c on Windows needs clang 16 or newer on the path, beside Microsoft's "
            "C++ build tools; install it with `winget install LLVM.LLVM`"
        )
    machine = {"win-amd64": "x86_64", "win-arm64": "aarch64"}.get(sysconfig.get_platform())
    if machine is None:
        raise PlatformError("on Windows, vecfilt_c needs a 64-bit Python")
    # Without the last flag, Microsoft's headers take names such as min, max and y1.
    target = f"--target={machine}-pc-windows-msvc"
    return [clang, target, "-fms-runtime-lib=dll", "-D_CRT_DECLARE_NONSTDC_NAMES=0"]


class BuildWithLibrary(build_ext):
    """Compiles csrc/ into a static library, from which each extension takes what it calls."""

    def build_extensions(self) -> None:
        compiler = clang_for_windows() if WINDOWS else self.compiler.compiler_so
        if shutil.which(compiler[0]) is None:
            raise PlatformError(
                f"there is no C compiler {compiler[0]!r}; install gcc or clang, or name one in CC"
            )
        folder = Path(self.build_temp)
        try:
            objects = c_library.compile_units(compiler, c_library.units(compiler), folder)
        except subprocess.CalledProcessError as error:
            raise CompileError(f"this command failed: {shlex.join(error.cmd)}") from None

        library = self.compiler.library_filename("vecfilt", output_dir=self.build_temp)
        Path(library).unlink(missing_ok=True)
        self.compiler.create_static_lib(list(map(str, objects)), "vecfilt", self.build_temp)
        for extension in self.extensions:
            extension.extra_objects = [library]
        self.force = self.parallel = True
        super().build_extensions()


extensions = [
    Extension(
        f"vecfilt_c._native.{source.stem}",
        [source.as_posix()],
        include_dirs=["csrc"],
        libraries=[] if WINDOWS else ["m"],
        extra_compile_args=["/std:c11"] if WINDOWS else ["-O2", "-g0"],
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else [],
        py_limited_api=STABLE_ABI,
    )
    for source in sorted(Path("pyx").glob("*.pyx"))
]
setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build",
        include_path=["pyx"],
        compiler_directives={"language_level": 3, "boundscheck": False, "wraparound": False},
    ),
    cmdclass={"build_ext": BuildWithLibrary},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
