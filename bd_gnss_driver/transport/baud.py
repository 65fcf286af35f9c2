"""Finding a serial line's rate by listening."""

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..protocol import Cause, Parser
from .base import Transport

COMMON_BAUDS = (115200, 9600, 38400, 460800, 230400, 57600, 19200, 4800, 921600)
_LISTENING_TIME = 1.25  # s; a receiver speaks once a second or more
_ENOUGH_NOISE = 300  # bytes; more than two sentences


class Found(NamedTuple):
    baud: int
    data: bytes
    """All that was read at that rate."""


def find_baud(
    line: Transport,
    rates: Sequence[int],
    *,
    question: bytes = b"",
    require_checksum: bool = True,
    stopped: Callable[[], bool] = lambda: False,
) -> Found | None:
    """Leaves the open line at the first rate that gives an intact sentence or frame.

    Writes only `question`.
    """
    noisy = []
    # Noise ends a turn early. It may be binary output between sentences, hence a second turn.
    for baud, is_first_turn in ((each, turn) for turn in (True, False) for each in rates):
        if not is_first_turn and baud not in noisy:
            continue
        line.set_baud(baud)
        if question:
            line.write(question)
        parser, data = Parser(require_checksum=require_checksum), b""
        end = time.monotonic() + _LISTENING_TIME
        while (left := end - time.monotonic()) > 0:
            if stopped():
                return None
            data += (more := line.read(left))
            # A good checksum proves the rate, even around fields that cannot be used.
            records = parser.feed(more)
            if records or parser.foreign or (require_checksum and parser.damage[Cause.BAD_FIELD]):
                return Found(baud, data)
            if is_first_turn and parser.skipped_bytes > _ENOUGH_NOISE:
                noisy.append(baud)
                break
    return None
