"""Writing files so that a failure, a kill or a second process never leaves half of one."""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from dynpre.diagnostics import InputError

_PARTIAL = ".dynpre-partial"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure of the file system into a diagnostic."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path to write to. It takes the place of `path` if all goes well."""
    scratch = path.with_name(f".{os.getpid()}-{id(path):x}{_PARTIAL}")
    with writing(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            yield scratch
            scratch.replace(path)
        finally:
            with suppress(OSError):
                scratch.unlink()


def write_file(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


@contextmanager
def locked(folders: Sequence[Path]) -> Iterator[None]:
    """Make the folders, and hold the first against other processes."""
    with writing(folders[0]):
        for folder in folders:
            folder.mkdir(parents=True, exist_ok=True)
        if sys.platform == "win32":
            import msvcrt

            handle = os.open(folders[0] / ".lock", os.O_CREAT | os.O_RDWR)
            msvcrt.locking(handle, msvcrt.LK_LOCK, 1)
        else:
            import fcntl

            handle = os.open(folders[0], os.O_RDONLY)
            # Some network file systems have no locks. The manifest still exposes a mixed build.
            with suppress(OSError):
                fcntl.flock(handle, fcntl.LOCK_EX)
    try:
        yield
    finally:
        os.close(handle)


def replace_files(
    folder: Path, contents: Mapping[str, bytes], signs: Sequence[str], stale: Iterable[Path]
) -> None:
    """Replace a set of files, under a lock. The `signs` are absent while the rest is mixed.

    Everything is written beside its place first, so a full disk leaves the old set as it was.
    """
    order = [*(name for name in contents if name not in signs), *signs]
    scratch = {name: folder / f"{name}{_PARTIAL}" for name in order}
    with writing(folder):
        try:
            for name, path in scratch.items():
                path.parent.mkdir(exist_ok=True, parents=True)
                path.write_bytes(contents[name])
            for path in [*(folder / name for name in reversed(signs)), *stale]:
                path.unlink(missing_ok=True)
            for name, path in scratch.items():
                path.replace(folder / name)
        finally:
            for path in folder.rglob(f"*{_PARTIAL}"):
                path.unlink()
