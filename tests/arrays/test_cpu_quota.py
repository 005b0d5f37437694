"""The default number of threads in a container, on made-up copies of /proc and /sys."""

import os
import sys

import pytest

from vecfilt_c._arrays import threads
from vecfilt_c._arrays.cpu_quota import cpu_quota

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has control groups")

VERSION_1, VERSION_2 = "cgroup cgroup rw,cpu,cpuacct", "cgroup2 cgroup2 rw"


@pytest.fixture
def quota(tmp_path):
    def find(groups, files, kind=VERSION_2, root="/"):
        (tmp_path / "cgroup").write_text(groups)
        (tmp_path / "mountinfo").write_text(
            "20 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
            f"30 20 0:26 {root} {tmp_path}/control\\040groups rw shared:4 - {kind}\n"
        )
        for name, text in files.items():
            path = tmp_path / "control groups" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"{text}\n")
        return cpu_quota(str(tmp_path))

    return find


@pytest.mark.parametrize(
    ("limit", "cpus"),
    [("200000 100000", 2), ("250000 100000", 3), ("1000 100000", 1), ("max 100000", None)],
)
def test_version_2(quota, limit, cpus):
    assert quota("0::/\n", {"cpu.max": limit}) == cpus


@pytest.mark.parametrize(("time", "cpus"), [(100000, 2), (-1, None)])
def test_version_1_in_a_container_that_sees_only_its_own_group(quota, time, cpus):
    groups = "4:cpu,cpuacct:/docker/1f\n3:cpuset:/other\n0::/\n"
    files = {"cpu.cfs_quota_us": time, "cpu.cfs_period_us": 50000}
    assert quota(groups, files, VERSION_1, root="/docker/1f") == cpus


def test_the_tightest_of_the_groups_above_counts(quota):
    limits = {"pods": "8 1", "pods/a": "3 1", "pods/a/job": "max 1", "pods/b": "1 1"}
    assert quota("0::/pods/a/job\n", {f"{k}/cpu.max": v for k, v in limits.items()}) == 3


@pytest.mark.parametrize(("groups", "limit"), [("0::/", ""), ("0::/", "5 0"), ("?", "1 1")])
def test_what_cannot_be_understood_sets_no_limit(quota, groups, limit):
    assert quota(groups, {"cpu.max": limit}) is None


def test_a_system_without_proc_sets_no_limit(tmp_path):
    assert cpu_quota(str(tmp_path)) is None


@pytest.mark.parametrize(("cpus", "expected"), [(2, 2), (None, 64), (100, 64)])
def test_the_quota_limits_only_the_default(monkeypatch, cpus, expected):
    monkeypatch.delenv("VECFILT_THREADS", raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    monkeypatch.setattr(threads, "cpu_quota", lambda: cpus)
    assert threads.count_threads(None, 1000) == expected
    assert threads.count_threads(7, 1000) == 7
