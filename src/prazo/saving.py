"""Putting bytes on disk so that nothing is lost: neither the file that was there nor the result."""

import os
import shutil
import stat
import tempfile
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from prazo.language import Text
from prazo.model.errors import InputError, at


class Saved(NamedTuple):
    path: Path
    warning: Text | None = None
    """Why the path is not the one that was asked for."""


def check_target(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that no file can have, or that belongs to an input."""
    try:
        fault = _target_fault(path.resolve(), inputs)
    except (OSError, RuntimeError, ValueError) as error:
        fault = Text("no file can be written there ({reason})", reason=_reason(error))
    if fault:
        raise InputError(at(str(path), fault))


def _target_fault(path: Path, inputs: Iterable[Path]) -> Text | None:
    if not path.parent.is_dir():
        return Text("the folder {folder} does not exist", folder=str(path.parent))
    if path.exists() and not path.is_file():
        return Text("it is a folder or a device, expected a file")
    for source in filter(Path.exists, inputs):
        if path.exists() and path.samefile(source):
            return Text("it is an input, which is never overwritten; choose another name")
        if path.suffix.lower() == ".csv" and path.parent.samefile(source):
            return Text("it would become a table of the input folder; choose another folder")
    with tempfile.TemporaryFile(dir=path.parent):
        return None


def save(data: bytes, path: Path) -> Saved:
    """Replace a file in one step. If it is open elsewhere or cannot be written, use a free name instead."""
    reason = _why_to_spare(path)
    if reason is None:
        try:
            replace_file(path.resolve(), data)
        except OSError as error:
            reason = _reason(error)
        else:
            return Saved(path)
    for folder in _other_folders(path):
        try:
            names = (folder / f"{path.stem}-{number}{path.suffix}" for number in count(2))
            other = next(name for name in names if not os.path.lexists(name))
            replace_file(other, data)
        except OSError:
            continue
        warning = Text(
            "{path} could not be written ({reason}), so it was saved as {other}",
            path=str(path),
            reason=reason,
            other=str(other),
        )
        return Saved(other, warning)
    raise InputError(at(str(path), Text("no file can be written there ({reason})", reason=reason)))


def _why_to_spare(path: Path) -> Text | str | None:
    """Only Windows refuses to replace an open or read-only file. Elsewhere we must look for the signs."""
    try:
        mode = path.stat().st_mode
        is_open = any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#"))
    except OSError:
        return None
    if is_open:
        return Text("it is open in another program")
    return None if mode & stat.S_IWUSR else Text("it is read-only")


def _other_folders(path: Path) -> Iterator[Path]:
    yield path.parent
    yield Path()
    yield Path(tempfile.gettempdir())


def replace_file(path: Path, data: bytes) -> None:
    draft = path.with_name(f".prazo-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _reason(error: Exception) -> Text | str:
    if isinstance(error, PermissionError):
        return Text("it is in use, or permission is denied")
    return getattr(error, "strerror", None) or str(error)
