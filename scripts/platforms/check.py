"""Builds wheels for other platforms, and runs them as far as Linux can."""

import argparse
import os
import shlex
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jobs
import trials
import wheels
from jobs import Job
from tools import (
    WORK,
    CheckError,
    build_requirements,
    conda,
    debian,
    install_for,
    run,
    wine_prefix,
    zig,
)
from trials import Installation

# Emulation is too slow for more. These check the values of the kernels, and a command.
AARCH64_TESTS = [
    "arrays/test_dtypes.py",
    "cli/test_denoise_command.py",
    "filters/test_shortcuts.py",
    "filters/test_worked_windows.py",
    "metrics/test_metrics.py",
]
FREE_THREADED_TESTS = ["arrays/test_concurrency.py"]


def check_workflow(quick: bool) -> list[str]:
    run(conda("linux-64", "actionlint") / "bin/actionlint", ".github/workflows/wheels.yml")
    planned = jobs.planned()
    for tag in jobs.TAGS:
        if Job(tag) not in planned:
            raise CheckError(f"cibuildwheel would not build {Job(tag).identifier}")
    tested = [job for job in planned if job.options.test_selector(job.identifier)]
    with ThreadPoolExecutor(len(tested)) as pool:
        list(pool.map(Job.requirements, tested))
    summary = ["actionlint passes", f"PyPI has wheels for the tests of all {len(tested)} jobs"]
    return [*summary, "musl's " + _musl_tests(quick=True)]


def check_windows(quick: bool) -> list[str]:
    debian("wine", "wine64")
    zig()
    job, prefix = Job("win_amd64"), conda("win-64", "python=3.11")
    wheel = wheels.cross("win-amd64", prefix, optimise=not quick)
    run("delvewheel", "repair", "--add-path", prefix, "--wheel-dir", wheel.parent / "final", wheel)
    (wheel,) = (wheel.parent / "final").iterdir()

    packages = prefix / "Lib/site-packages"
    requirements = ["--exact", "--requirement", job.requirements()]
    install_for(sys.executable, "--target", packages, *job.uv_target, *requirements)
    shutil.copy(Path(__file__).with_name("wine_clock.py"), packages / "sitecustomize.py")
    env = {
        "WINEPREFIX": wine_prefix(),
        "WINEDEBUG": "-all",
        # Microsoft's own C runtime, which conda-forge ships, and no offer to download .NET.
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",
        "LC_ALL": "C.UTF-8",  # Wine spells the names of files in the locale's encoding.
    }
    if data := os.environ.get("VECFILT_TEST_DATA"):
        env["VECFILT_TEST_DATA"] = f"Z:{os.path.abspath(data)}"
    wine = Installation(
        ["wine", prefix / "python.exe"], ["wine", prefix / "Scripts/vecfilt.exe"], env
    )
    wine.run(*wine.python, "-m", "pip", "--isolated", "install", "--no-index", f"Z:{wheel}")
    # The tests' mypy looks in the folders above. Its own parser needs a DLL that Wine 8 lacks.
    Path(env["WINEPREFIX"], "drive_c/mypy.ini").write_text("[mypy]\nnative_parser = False\n")
    arguments = job.pytest_arguments(Path(f"Z:{wheels.source()}"))
    return [trials.same_bytes(wine), trials.tests(wine, arguments + _only_collect(quick))]


def check_aarch64(quick: bool) -> list[str]:
    debian("ccache", "gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user")
    job = Job("manylinux_aarch64")
    prefix = conda("linux-aarch64", "python=3.11", "libstdcxx", "sysroot_linux-aarch64>=2.34")
    gcc = "aarch64-linux-gnu-gcc"
    env = {"CC": f"ccache {gcc}", "LDSHARED": f"{gcc} -shared", "AR": f"{gcc}-ar"}
    wheel = wheels.cross("linux-aarch64", prefix, optimise=not quick, **env)

    packages = prefix / "lib/python3.11/site-packages"
    requirements = ["--exact", "--requirement", job.requirements(), wheel]
    install_for(sys.executable, "--target", packages, *job.uv_target, *requirements)
    # As sys.executable, this script lets the tests start further Pythons.
    python = prefix / "bin/emulated-python"
    command = ["qemu-aarch64", "-cpu", "neoverse-n1", "-0", python]
    command += ["-L", prefix / "aarch64-conda-linux-gnu/sysroot", prefix / "bin/python3.11"]
    python.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n')
    python.chmod(0o755)
    qemu = Installation([python], [python, packages / "bin/vecfilt"])
    arguments = [wheels.source() / "tests" / name for name in AARCH64_TESTS]
    return [trials.same_bytes(qemu), trials.tests(qemu, arguments + _only_collect(quick))]


def check_musl(quick: bool) -> list[str]:
    """There is no Python for musl to be had, so the C runs on musl and the tests on glibc."""
    debian("ccache", "musl-tools")
    platform, linux = "musllinux_1_2_x86_64", trials.linux()
    env = {"CC": "ccache musl-gcc", "LDSHARED": "musl-gcc -shared"}
    wheels.cross(platform, conda("linux-64", "python=3.11"), optimise=False, **env)

    filters = linux.run(*linux.python, "-c", "import vecfilt_c; print(*vecfilt_c.FILTERS)").split()
    cases = ["best", "20", *filters, "denoise", "sensor", "sequence", "metrics"]
    on_glibc = run(trials.harness(["gcc"], "linux-x86_64"), *cases)
    lines = trials.require_same(on_glibc, run(trials.harness(["musl-gcc"], platform), *cases))
    return [f"{lines - 2} cases of the C harness as on glibc", "on glibc, " + _musl_tests(quick)]


def _musl_tests(quick: bool) -> str:
    arguments = Job("musllinux_x86_64").pytest_arguments(wheels.source())
    return trials.tests(trials.linux(), arguments + _only_collect(quick))


def check_macos(quick: bool) -> list[str]:
    oldest = Job("macosx_x86_64").options.environment.as_dictionary({})["MACOSX_DEPLOYMENT_TARGET"]
    headers = conda("osx-64", "python=3.11")  # They serve both architectures.
    for machine, apple_name, version in ("x86_64", "x86_64", oldest), ("aarch64", "arm64", "11.0"):
        platform = f"macosx-{version}-{apple_name}"
        clang = [str(zig()), "cc", f"--target={machine}-macos.{version}"]
        env = {
            "CC": shlex.join(clang),
            "LDSHARED": shlex.join([*clang, "-shared", "-undefined", "dynamic_lookup"]),
            "AR": shlex.join([str(zig()), "ar"]),
        }
        wheels.cross(platform, headers, optimise=False, **env)
        trials.harness(clang, platform)  # Unlike a module, a program must find every symbol.
    return ["two wheels and the C harness link", _check_intel_mac()]


def _check_intel_mac() -> str:
    folder = WORK / "intel-mac"
    (folder / "sys").mkdir(parents=True, exist_ok=True)
    (folder / "sys/sysctl.h").touch()
    run("gcc", "-Icsrc", f"-I{folder}", "tests/c/intel_mac.c", "-o", folder / "choose")
    systems = {"21.3.0 1": "avx512", "24.0.0 1": "avx512", "21.2.0 1": "avx2", "24.0.0 0": "avx2"}
    chosen = "".join(run(folder / "choose", *answers.split()) for answers in systems)
    count = trials.require_same("\n".join(systems.values()), chosen)
    return f"the right back end for {count} simulated Intel Macs"


def check_free_threaded(quick: bool) -> list[str]:
    folder, prefix = WORK / "free-threaded", conda("linux-64", "python-freethreading=3.14")
    run("uv", "venv", "--quiet", "--allow-existing", "--python", prefix / "bin/python", folder)
    install_for(folder, "build", "hypothesis", "pytest", "scikit-image", *build_requirements())
    install_for(folder, wheels.native_for(folder / "bin/python"))
    python = trials.in_venv(folder)
    arguments = [wheels.source() / "tests" / name for name in FREE_THREADED_TESTS]
    return [trials.same_bytes(python), trials.tests(python, arguments + _only_collect(quick))]


def _only_collect(quick: bool) -> list[str]:
    return ["--collect-only"] if quick else []


CHECKS = {
    "workflow": check_workflow,
    "windows": check_windows,
    "aarch64": check_aarch64,
    "musl": check_musl,
    "macos": check_macos,
    "free-threaded": check_free_threaded,
}


def main() -> int:
    parser = argparse.ArgumentParser("scripts/check-platforms", description=__doc__)
    parser.add_argument("checks", nargs="*", help=f"any of {', '.join(CHECKS)} (default: all)")
    parser.add_argument(
        "--quick", action="store_true", help="do not optimise, and only collect the tests"
    )
    options = parser.parse_args()
    if unknown := set(options.checks) - set(CHECKS):
        parser.error(f"unknown check {min(unknown)!r}; choose from {', '.join(CHECKS)}")
    sys.stdout.reconfigure(line_buffering=True)
    for name in "CC", "CFLAGS", "VECFILT_CFLAGS":
        os.environ.pop(name, None)

    summaries, failed = [], False
    for name in options.checks or CHECKS:
        print(f"\n--- {name}")
        start = time.monotonic()
        try:
            outcome = "; ".join(CHECKS[name](options.quick))
        except CheckError as error:
            outcome, failed = f"FAILED: {error}", True
        summaries.append(f"{name} ({time.monotonic() - start:.0f} s): {outcome}")
    print("", *summaries, sep="\n")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
