"""Who may read a file that replaces another."""

import os
import stat
import struct
import sys

import pytest

from vecfilt_c._files import atomic

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no owners and modes")
as_root = pytest.mark.skipif(sys.platform == "win32" or os.geteuid(), reason="needs root")


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "old").write_bytes(b"old")
    return path


def replace(path):
    """Return the mode of the new file while it is written, and its status afterwards."""
    with atomic.atomic_write(path) as file:
        file.write(b"new")
        during = stat.S_IMODE(os.fstat(file.raw.fileno()).st_mode)
    assert path.read_bytes() == b"new"
    return during, path.stat()


@pytest.mark.parametrize("named", [False, True])
def test_only_the_writer_can_read_it_until_it_has_the_old_mode(old, monkeypatch, named):
    if named:
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    old.chmod(0o640)
    during, status = replace(old)
    assert (during, stat.S_IMODE(status.st_mode)) == (0o600, 0o640)


def test_a_new_file_gets_the_usual_mode(old):
    assert replace(old.with_name("new"))[1].st_mode == old.stat().st_mode


@as_root
def test_the_owner_and_group_are_kept(old):
    os.chown(old, 1234, 5678)
    status = replace(old)[1]
    assert (status.st_uid, status.st_gid) == (1234, 5678)


@as_root
@pytest.mark.parametrize(("before", "after"), [(0o640, 0o600), (0o664, 0o644), (0o604, 0o600)])
def test_another_group_gains_nothing(old, monkeypatch, before, after):
    def forbidden(*_):
        raise PermissionError

    os.chown(old, -1, 5678)
    old.chmod(before)
    monkeypatch.setattr(os, "chown", forbidden)
    assert stat.S_IMODE(replace(old)[1].st_mode) == after


def access_list(reader):
    """Linux's form of: the owner may write, `reader` may read, and nobody else may do either."""
    entries = [(0x01, 6, -1), (0x02, 4, reader), (0x04, 0, -1), (0x10, 4, -1), (0x20, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's access lists")
def test_the_old_access_list_holds_and_not_the_folders(old):
    name = "system.posix_acl_access"
    os.setxattr(old.parent, "system.posix_acl_default", access_list(1111))
    replace(old)
    assert name not in os.listxattr(old)
    os.setxattr(old, name, access_list(2222))
    replace(old)
    assert os.getxattr(old, name) == access_list(2222)
