"""Files that commands write. One that exists is replaced only with --force, and only when whole."""

import argparse
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .errors import CommandError
from .text import visible


def add_force_argument(parser: argparse.ArgumentParser, what: str = "file") -> None:
    parser.add_argument("--force", "-f", action="store_true", help=f"replace an existing {what}")


def check_output(path: Path, force: bool, log: str | None = None) -> None:
    """For use before the log is read, which may take minutes. Raises CommandError."""
    shown = visible(str(path))
    if not path.parent.is_dir():
        raise CommandError(f"cannot write {shown}: there is no such folder")
    if log is not None and is_part_of_log(path, log):
        raise CommandError(f"{shown} is the log itself; name another with --output")
    if path.is_dir():
        raise CommandError(f"cannot write {shown}: it is a folder")
    if os.path.lexists(path) and not force:
        raise CommandError(f"{shown} exists; name another with --output, or add --force")


def check_picture(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise CommandError(f"{visible(str(path))} must end in .png, .pdf or .svg")


def is_part_of_log(path: Path, log: str) -> bool:
    """It is the log, a file of that bag, or the bag of that file. `-` is standard input."""
    from ..recordings.bags import CHOICE, is_bag

    with suppress(OSError):
        if log == "-":
            return path.is_file() and os.path.samestat(path.stat(), os.fstat(0))
        source = Path(log if os.path.exists(log) else log.rpartition(CHOICE)[0] or log)
        if path.samefile(source) or path.samefile(source.resolve().parent):
            return True
        is_storage = path.name == "metadata.yaml" or is_bag(str(path))
        return is_storage and path.resolve().parent.samefile(source)
    return False


@contextmanager
def new_file(path: Path, force: bool) -> Iterator[BinaryIO]:
    """An error leaves no half file, and the old one as it was. Ctrl-C is how a live stream ends,
    so it keeps what has been written. Raises CommandError."""
    check_output(path, force)
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device, such as /dev/null, is written to and never replaced.
            with path.open("wb") as file:
                yield file
        else:
            with _drafted(Path(os.path.realpath(path))) as file:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CommandError(f"cannot write {visible(str(path))}: {error.strerror}") from None


@contextmanager
def _drafted(path: Path) -> Iterator[BinaryIO]:
    """A file that replaces none is written in place, so that it can be followed as it grows."""
    draft, keep = path, False
    if path.exists():
        descriptor, name = tempfile.mkstemp(prefix=".bd-gnss-", suffix=".partial", dir=path.parent)
        os.fchmod(descriptor, path.stat().st_mode & 0o777)
        draft, file = Path(name), os.fdopen(descriptor, "wb")
    else:
        file = path.open("xb")
    try:
        with file:
            yield file
        keep = True
    except KeyboardInterrupt:
        keep = draft.stat().st_size > 0
        raise
    finally:
        if keep:
            draft.replace(path)
        else:
            draft.unlink()
