"""Writing a file so that a crash or a full disk never leaves half of it.

Everything is first written to a draft. A finished draft is renamed onto its target, which is one
step that either happens or does not. Where no rename is possible, as for a pipe, it is copied.
"""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

File = str | os.PathLike[str]

_NAME_CHARACTERS = 50  # Of the target's name in the draft's, which must not grow too long.
_STANDARD_OUTPUTS = (1, 2)  # Their file descriptors.
_OWNER_ONLY, _AS_UMASK_ALLOWS = 0o600, 0o666


@contextmanager
def writing(path: File) -> Iterator[TextIO]:
    """As `open(path, "w")` in UTF-8, but `path` changes only once the block has ended well."""
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    with draft_of(path) as draft, draft.open("w", encoding="utf-8") as file:
        yield file


@contextmanager
def draft_of(path: File) -> Iterator[Path]:
    """An empty file, which takes the place of `path` if it is still there when the block ends.

    A symbolic link is followed, and an old file's permissions are kept. Errors name `path`.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f"{target.name[:_NAME_CHARACTERS]}.{os.urandom(4).hex()}.part"
    try:
        old = _status_of(path)
        is_stream = old is not None and _is_stream(old, target)
        is_copied = is_stream or (old is not None and not os.access(target.parent, os.W_OK))
        if is_copied:
            import tempfile

            draft = Path(tempfile.gettempdir(), draft.name)
        draft.touch(_OWNER_ONLY if old else _AS_UMASK_ALLOWS, exist_ok=False)
        yield draft
        if not draft.exists():
            return
        if is_stream:
            _send(draft, path)
        elif is_copied:
            _overwrite(draft, target)
        else:
            _rename(draft, target, old)
    except OSError as error:
        if error.filename not in (None, os.fspath(draft), os.fspath(target)):
            raise  # It names its file already.
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _status_of(path: File) -> os.stat_result | None:
    """That of the old file, if there is one."""
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(status.st_mode):
        raise OSError(errno.EISDIR, "is a folder; name a file in it")
    return status


def _is_stream(status: os.stat_result, target: Path) -> bool:
    """A pipe, a device, or a file that is open already, as /dev/stdout is after `> file`."""
    has_name = stat.S_ISREG(status.st_mode) and target.exists()
    return not has_name or _descriptor_of(status) is not None


def _descriptor_of(status: os.stat_result) -> int | None:
    for descriptor in _STANDARD_OUTPUTS:
        with suppress(OSError):
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _send(draft: Path, path: File) -> None:
    import shutil

    descriptor = _descriptor_of(os.stat(path))
    if descriptor and sys.stdout:
        sys.stdout.flush()  # What was printed earlier comes first.
    with draft.open("rb") as source, open(os.dup(descriptor) if descriptor else path, "wb") as sink:
        shutil.copyfileobj(source, sink)


def _rename(draft: Path, target: Path, old: os.stat_result | None) -> None:
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    if old:
        with suppress(OSError, AttributeError):  # Not every system or disk has these.
            draft.chmod(stat.S_IMODE(old.st_mode))
            os.chown(draft, old.st_uid, old.st_gid)
    try:
        draft.replace(target)
    except OSError as error:
        # A file that is mounted by itself, or another user's in /tmp, can only be written in place.
        if not old or error.errno not in (errno.EBUSY, errno.EPERM):
            raise
        _overwrite(draft, target)


def _overwrite(draft: Path, target: Path) -> None:
    """The part beyond the old end goes first, so that a full disk shows before anything is lost."""
    data, old_size = draft.read_bytes(), target.stat().st_size
    try:
        with target.open("ab") as file:
            file.write(data[old_size:])
    except OSError:
        os.truncate(target, old_size)
        raise
    with target.open("rb+") as file:
        file.write(data)
        file.truncate()
