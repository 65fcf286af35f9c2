"""From the text that a user typed to one command on the wire."""

import re

from ._typed import typed_sentence
from ._watch import shown as shown
from .dialects import DIALECTS
from .outcome import Refused

MAX_COMMAND_BYTES = 4096
_LACKS_START = re.compile(rb"[A-Z]{5},").match


def frame_command(text: str) -> bytes:
    """Adds the checksum where the form has one, and the line end. Raises Refused."""
    text = text.strip()
    if not text:
        raise Refused("the command is empty")
    try:
        line = text[: MAX_COMMAND_BYTES + 1].encode("gbk")
    except UnicodeEncodeError as error:
        raise Refused(f"GBK has no character {text[error.start]!r}") from None
    if len(line) > MAX_COMMAND_BYTES:
        raise Refused(f"the command is longer than {MAX_COMMAND_BYTES} bytes")
    # A second command behind the first would escape the pacing and the matching of replies.
    if re.search(rb"[\x00-\x1f\x7f]|.\$", line):
        raise Refused("send one command a call: it holds a control character or a second $")
    for dialect in DIALECTS.values():
        if framed := dialect.frame(line):
            return framed
    if _LACKS_START(line):
        line = b"$" + line
    return typed_sentence(line) if line[0] in b"$!#" else line + b"\r\n"


def baud_set_by(command: bytes, own_port: str = "") -> int | None:
    """The rate that a command sets on the port that it comes in by, which may have a name."""
    rates = (dialect.baud_set_by(command, own_port) for dialect in DIALECTS.values())
    return next(filter(None, rates), None)
