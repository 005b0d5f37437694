"""Builds the programs in examples/ as a user would, and requires Python's bytes from each.

check.py tries C and C++. As a script this tries Cython, with the wheel that is installed.
"""

import importlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import numpy as np

import vecfilt_c

ROOT = Path(__file__).resolve().parents[2]
NOISY = np.ascontiguousarray(vecfilt_c.imread(ROOT / "examples/noisy.png"))
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
PARENT = f"""
cmake_minimum_required(VERSION 3.21)
project(parent LANGUAGES C)
add_subdirectory("{ROOT}" vecfilt)
add_executable(user "{ROOT}/examples/c/clean.c")
target_link_libraries(user PRIVATE vecfilt::vecfilt)
"""


def run(*command, given=None, **variables):
    # A base folder would keep ccache from sharing objects between two builds.
    env = os.environ | {"CCACHE_BASEDIR": ""} | {key: str(x) for key, x in variables.items()}
    result = subprocess.run(command, input=given, capture_output=True, env=env)
    if result.returncode:
        printed = (result.stdout[-3000:] + result.stderr).decode(errors="replace")
        sys.exit(f"{printed}\nThis failed: {' '.join(map(str, command))}")
    return result.stdout


def require(holds, fault):
    if not holds:
        sys.exit(fault)


def cmake(source, folder, *options):
    run("cmake", "-S", source, "-B", folder, *options)
    run("cmake", "--build", folder, "--parallel", str(os.cpu_count()))
    return folder


def compare(name, result):
    require(bytes(result) == getattr(vecfilt_c, name)(NOISY).tobytes(), f"{name} is not Python's.")


def run_example(*command, **variables):
    return run(*command, *map(str, NOISY.shape[:2]), given=NOISY.tobytes(), **variables)


def compiler_calls(compiler):
    """Each source of csrc/ that CMake would compile with this, and its flags."""
    with tempfile.TemporaryDirectory() as name:
        options = [f"-DCMAKE_C_COMPILER={compiler}", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"]
        run("cmake", "-S", ROOT, "-B", name, *options, "-DVECFILT_TESTS=OFF", CFLAGS="")
        for call in json.loads(Path(name, "compile_commands.json").read_text()):
            words = shlex.split(call["command"])
            flags = words[words.index("-fPIC") + 1 : words.index("-o")]
            yield Path(call["file"]).relative_to(ROOT), flags


def check_interface(prefix):
    header, library = prefix / "include/vecfilt.h", prefix / "lib/libvecfilt.so"
    for compiler in "gcc", "clang":
        for language, standard in ("c", "c99"), ("c++", "c++17"):
            run(compiler, f"-x{language}", f"-std={standard}", *STRICT, "-fsyntax-only", header)
    declared = set(re.findall(r"\b(vf_\w+)\(", run("gcc", "-E", "-P", header).decode()))
    exported = set(run("nm", "--dynamic", "--defined-only", "-j", library).decode().split())
    require(exported == declared, f"Either exported or declared: {sorted(exported ^ declared)}")
    require(b"[libvecfilt.so.0]" in run("readelf", "--dynamic", library), "The soname has changed.")


def check_installation(folder, shared):
    """Shared and static libraries are linked from the same objects."""
    cmake(ROOT, folder, f"-DBUILD_SHARED_LIBS={shared}", "-DCMAKE_INSTALL_LIBDIR=lib")
    with tempfile.TemporaryDirectory() as name:
        work, prefix = Path(name), Path(name, "prefix")
        run("cmake", "--install", folder, "--prefix", prefix)
        if shared:
            check_interface(prefix)
        paths = {"PKG_CONFIG_PATH": prefix / "lib/pkgconfig", "LD_LIBRARY_PATH": prefix / "lib"}
        run("pkg-config", f"--exact-version={version('vecfilt_c')}", "vecfilt", **paths)
        flags = run("pkg-config", "--cflags", "--libs", "vecfilt", **paths).decode().split()
        run("gcc", "-std=c99", *STRICT, ROOT / "examples/c/clean.c", *flags, "-o", work / "clean")
        for name in "denoise", "despeckle", *(x for x in vecfilt_c.FILTERS if x[0] != "w"):
            compare(name, run_example(work / "clean", name, **paths))
        options = [f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_CXX_FLAGS={' '.join(STRICT)}"]
        built = cmake(ROOT / "examples/cpp", work / "cpp", *options)
        compare("denoise", run_example(built / "threads"))


def check_subdirectory(options):
    """With ccache and the options of an earlier build, it compiles nothing anew."""
    with tempfile.TemporaryDirectory() as name:
        Path(name, "CMakeLists.txt").write_text(PARENT)
        built = cmake(name, Path(name, "build"), *options)
        compare("acwddf", run_example(built / "user", "acwddf"))


def check_cython():
    with tempfile.TemporaryDirectory() as name:
        shutil.copytree(ROOT / "examples/cython", name, dirs_exist_ok=True)
        subprocess.run([sys.executable, "setup.py", "-q", "build_ext", "-i"], cwd=name, check=True)
        sys.path.insert(0, name)
        cleaner, result = importlib.import_module("cleaner"), np.empty_like(NOISY)
        cleaner.denoise(NOISY, result)
        compare("denoise", result)
        cleaner.apply("acwddf", NOISY, result)
        compare("acwddf", result)
    print("The Cython example gives Python's bytes.")


if __name__ == "__main__":
    check_cython()
