"""Builds the C library, with its vector code once for each instruction set, and the bindings."""

import os
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# Without contraction, every instruction set rounds alike.
C_FLAGS = ["-std=c11", "-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fno-wrapv"]
C_FLAGS += ["-fvisibility=hidden", "-Wall", "-Wextra"]
AVX2_FLAGS = ["-mavx2", "-mfma", "-mbmi", "-mbmi2"]
AVX512_FLAGS = [*AVX2_FLAGS, "-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl"]
INSTRUCTION_SETS: dict[str, list[str]] = {"baseline": []}
if sysconfig.get_platform().endswith(("x86_64", "amd64")):
    INSTRUCTION_SETS |= {"avx2": AVX2_FLAGS, "avx512": AVX512_FLAGS}
ENGINES = {
    "rgb_3x3": ["-DVF_3X3", "-DVF_RGB"],
    "3x3": ["-DVF_3X3"],
    "single": [],
    "double": ["-DVF_DOUBLE"],
}


def variants(source: Path) -> dict[str, list[str]]:
    """Name each build of a source file, with its flags."""
    if source.parent.name != "fast":
        return {"scalar": []}
    builds = dict(INSTRUCTION_SETS)
    if source.name == "engine.c":
        return {
            f"{name}_{engine}": flags + defines
            for name, flags in builds.items()
            for engine, defines in ENGINES.items()
        }
    return builds


class BuildWithLibrary(build_ext):
    """Compiles csrc/ in parallel into a static library that every extension links."""

    def build_extensions(self) -> None:
        def compile_one(source: Path, variant: str, flags: list[str]) -> str:
            (built,) = self.compiler.compile(
                [str(source)],
                output_dir=os.path.join(self.build_temp, variant),
                extra_postargs=C_FLAGS + flags,
            )
            return str(built)

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            jobs = [
                pool.submit(compile_one, source, variant, flags)
                for source in sorted(Path("csrc").rglob("*.c"))
                for variant, flags in variants(source).items()
            ]
        library = self.compiler.library_filename("vecfilt", output_dir=self.build_temp)
        Path(library).unlink(missing_ok=True)
        self.compiler.create_static_lib([job.result() for job in jobs], "vecfilt", self.build_temp)
        for extension in self.extensions:
            extension.extra_objects = [library]
        self.force = True
        super().build_extensions()


extensions = [
    Extension(
        f"vecfilt_c._native.{source.stem}",
        [str(source)],
        include_dirs=["csrc"],
        libraries=["m"],
        extra_compile_args=["-O2", "-g0"],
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
)
