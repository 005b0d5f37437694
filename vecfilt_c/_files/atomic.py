"""Writing a file so that it appears whole or not at all."""

import errno
import io
import os
import shutil
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_ACCESS_LIST = "system.posix_acl_access"


class _CheckedFile(io.BufferedRandom):
    """Hides its descriptor, through which NumPy would write without noticing a full disk."""

    def fileno(self) -> int:
        raise io.UnsupportedOperation("fileno")


@contextmanager
def atomic_write(path: str | os.PathLike[str], *, overwrite: bool = True) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the name `path` only if the block ends without an error.

    A file that is replaced keeps its permissions, and its owner and group where that is allowed.
    Until then only its writer can read the new one. A symbolic link is written through.
    """
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".vecfilt-{os.urandom(6).hex()}.tmp")
    try:
        check_replaceable(path, overwrite)
        mode = 0o600 if target.exists() else 0o666
        nameless = _open_nameless(target.parent, mode)
        with _CheckedFile(nameless or _create(temporary, mode)) as file:
            yield file
            file.flush()
            os.fsync(file.raw.fileno())
            if nameless:
                _give_name(nameless, temporary, mode)
        check_replaceable(path, overwrite)
        # A new file has no permissions to inherit, and some file systems have none at all.
        with suppress(OSError):
            _inherit_access(target, temporary)
        _replace(temporary, target)
    except OSError as error:
        if error.errno and error.filename in (None, str(temporary), str(target)):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from error
        raise
    finally:
        with suppress(OSError):
            temporary.unlink()


def _replace(temporary: Path, target: Path) -> None:
    """Windows cannot replace a file that is open. Virus scanners open each one for a moment."""
    for pause in (0, 0.05, 0.15, 0.4):
        time.sleep(pause)
        try:
            return os.replace(temporary, target)
        except PermissionError as error:
            access_denied, sharing_violation = 5, 32
            if getattr(error, "winerror", None) not in (access_denied, sharing_violation):
                raise
    raise PermissionError(
        errno.EACCES,
        "it is open in a program, or protected, and was left as it was; close it or choose "
        "another name",
        str(target),
    )


def check_replaceable(path: str | os.PathLike[str], overwrite: bool) -> None:
    name, target = os.fspath(path), Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, "its folder does not exist; create it first", name)
    if not target.exists():
        return
    if not target.is_file():
        raise OSError(errno.EINVAL, "it is not an ordinary file; choose another name", name)
    if not overwrite:
        raise OSError(errno.EEXIST, "it already exists; pass --overwrite to replace it", name)
    if not os.access(target, os.W_OK):
        raise OSError(
            errno.EACCES, "it is read-only; make it writable or choose another name", name
        )


def _inherit_access(old: Path, new: Path) -> None:
    status = old.stat()
    mode = stat.S_IMODE(status.st_mode)
    if hasattr(os, "chown"):
        # Only root may give a file away, but a member may give it to the group.
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(new, owner, status.st_gid)
    access_list = None
    if hasattr(os, "getxattr"):
        with suppress(OSError):  # The folder's default may name more readers than the old file.
            os.removexattr(new, _ACCESS_LIST)
        with suppress(OSError):
            access_list = os.getxattr(old, _ACCESS_LIST)
    if new.stat().st_gid != status.st_gid:
        # People have moved between the group and the others, so both get only what both had.
        shared = 0 if access_list else mode & mode >> 3 & 0o7
        mode = mode & 0o700 | shared << 3 | shared
    elif access_list:
        os.setxattr(new, _ACCESS_LIST, access_list)
    os.chmod(new, mode)


def _create(path: Path, mode: int) -> io.FileIO:
    return io.FileIO(path, "x+", opener=lambda name, flags: os.open(name, flags, mode))


def _open_nameless(folder: Path, mode: int) -> io.FileIO | None:
    """Linux can keep a file out of its folder until it is complete, so SIGKILL leaves nothing."""
    flag = getattr(os, "O_TMPFILE", None)
    if flag is None:
        return None
    try:
        return io.FileIO(folder, "r+", opener=lambda name, _: os.open(name, flag | os.O_RDWR, mode))
    except OSError:
        return None


def _give_name(nameless: io.FileIO, path: Path, mode: int) -> None:
    descriptor = nameless.fileno()
    try:
        # Any src_dir_fd makes Python call linkat, which alone follows this link.
        os.link(f"/proc/self/fd/{descriptor}", path, src_dir_fd=descriptor)
    except OSError:
        nameless.seek(0)
        with io.BufferedWriter(_create(path, mode)) as copy:
            shutil.copyfileobj(nameless, copy)
            copy.flush()
            os.fsync(copy.fileno())
