"""Writing files so that they appear whole and together, or not at all."""

import errno
import io
import os
import shutil
import stat
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_ACCESS_LIST = "system.posix_acl_access"
_EXISTS = "it already exists; pass --overwrite to replace it"


class _CheckedFile(io.BufferedRandom):
    """Hides its descriptor, through which NumPy would write without noticing a full disk."""

    def fileno(self) -> int:
        raise io.UnsupportedOperation("fileno")


class _Draft:
    """A file that is being written, and does not have its name yet."""

    def __init__(self, path: str | os.PathLike[str], overwrite: bool, cleanup: ExitStack) -> None:
        self.path, self._overwrite = path, overwrite
        self._target = Path(os.path.realpath(path))
        stem = f".vecfilt-{os.urandom(6).hex()}"
        self._temporary = self._target.with_name(f"{stem}.tmp")
        self._backup = self._target.with_name(f"{stem}.old")
        self._is_prepared = False
        cleanup.callback(self._discard)

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno and error.filename in (None, str(self._temporary), str(self._target)):
                raise OSError(error.errno, error.strerror, os.fspath(self.path)) from error
            raise

    def open(self) -> BinaryIO:
        check_replaceable(self.path, self._overwrite)
        self._mode = 0o600 if self._target.exists() else 0o666
        self._nameless = _open_nameless(self._target.parent, self._mode)
        self._file = _CheckedFile(self._nameless or _create(self._temporary, self._mode))
        return self._file

    def sync(self) -> None:
        self._file.flush()
        os.fsync(self._file.raw.fileno())

    def prepare(self) -> None:
        """Do all that may fail but the renaming."""
        with self._file:
            if self._nameless:
                _give_name(self._nameless, self._temporary, self._mode)
        check_replaceable(self.path, self._overwrite)
        # A new file has no permissions to inherit, and some file systems have none at all.
        with suppress(OSError):
            _inherit_access(self._target, self._temporary)
        self._is_prepared = True

    def publish(self, *, undoable: bool) -> None:
        if not self._overwrite:
            return _rename_if_free(self._temporary, self._target)
        if undoable and self._target.exists():
            try:
                os.link(self._target, self._backup)
            except OSError:
                shutil.copy2(self._target, self._backup)
        _replace(self._temporary, self._target)

    @property
    def is_published(self) -> bool:
        with suppress(OSError):
            # It was either renamed, or linked to its name.
            is_renamed = not self._temporary.exists()
            return self._is_prepared and (is_renamed or self._temporary.stat().st_nlink > 1)
        return False

    def undo(self) -> None:
        if self.is_published and self._backup.exists():
            os.replace(self._backup, self._target)
        elif self.is_published:
            self._target.unlink()

    def _discard(self) -> None:
        with suppress(OSError, AttributeError):
            self._file.close()
        for path in (self._temporary, self._backup):
            with suppress(OSError):
                path.unlink()


class Group:
    """Files that take their names when the `with` block ends without an error, in their order.

    If one cannot, those before it are taken back. So the last is replaced only if all others are.
    """

    def __enter__(self) -> "Group":
        self._drafts: list[_Draft] = []
        self._cleanup = ExitStack()
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        with self._cleanup:
            if kind is None and self._drafts:
                self._publish()

    @contextmanager
    def write(self, path: str | os.PathLike[str], *, overwrite: bool) -> Iterator[BinaryIO]:
        """A file that is replaced keeps its permissions, and its owner and group if allowed.

        Until then only its writer can read the new one. A symbolic link is written through.
        """
        draft = _Draft(path, overwrite, self._cleanup)
        with draft.naming_errors():
            yield draft.open()
            draft.sync()
        self._drafts.append(draft)

    def _publish(self) -> None:
        last = self._drafts[-1]
        for draft in self._drafts:
            with draft.naming_errors():
                draft.prepare()
        try:
            for draft in self._drafts:
                with draft.naming_errors():
                    draft.publish(undoable=draft is not last)
        finally:
            for draft in () if last.is_published else self._drafts:
                with suppress(OSError):
                    draft.undo()


@contextmanager
def atomic_write(path: str | os.PathLike[str], *, overwrite: bool = True) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the name `path` only if the block ends without an error."""
    with Group() as group, group.write(path, overwrite=overwrite) as file:
        yield file


def _rename_if_free(temporary: Path, target: Path) -> None:
    """The test and the renaming are one step, so that only one of several writers wins."""
    try:
        try:
            os.link(temporary, target)
        except FileExistsError:
            raise
        except (
            OSError
        ):  # FAT and some network disks have no links, so an empty file holds the name.
            _create(target, 0o666).close()
        else:
            return temporary.unlink()
    except FileExistsError:
        raise OSError(errno.EEXIST, _EXISTS, str(target)) from None
    try:
        _replace(temporary, target)
    except OSError:
        target.unlink()
        raise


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
    if not os.access(target, os.W_OK):
        number = errno.EACCES if overwrite else errno.EEXIST
        raise OSError(number, "it is read-only; make it writable or choose another name", name)
    if not overwrite:
        raise OSError(errno.EEXIST, _EXISTS, name)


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
