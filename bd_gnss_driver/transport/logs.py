"""Reading a saved log as the stream that the receiver sent."""

import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext

_CHUNK = 1 << 14


class LogError(Exception):
    """The log cannot be read. The text names it and the cause."""


def log_name(path: str) -> str:
    return "standard input" if path == "-" else path


def read_log(path: str, on_position: Callable[[int], None] | None = None) -> Iterator[bytes]:
    """`-` is standard input."""
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            while chunk := file.read1(_CHUNK):  # type: ignore[union-attr]
                yield chunk
    except OSError as error:
        raise LogError(f"cannot read {path}: {error.strerror}") from error
