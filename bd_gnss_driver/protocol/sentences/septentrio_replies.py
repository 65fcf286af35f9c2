"""How a Septentrio receiver answers a command."""

import dataclasses
import re
from typing import ClassVar

from .. import fields as f
from ..declaration import FRAMINGS, Framing, Layout, Sentence

_LONGEST = 4096
_HEAD_BYTES = 3
# The start of a sentence or a block ends the text, so a reply that was cut off takes none with it.
_TEXT = re.compile(rb"[\t\r\n -#%-~]*")
_PROMPT = re.compile(rb"\r\n([A-Z0-9-]{4})>")


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class SeptentrioReply(Sentence):
    """Septentrio: `$R:` or `$R?`, some lines, and a prompt that has no line end. *Inferred.*"""

    type: ClassVar[str] = "R"
    layout: ClassVar[Layout] = Layout()

    accepted: bool | None = f.flag("the command was carried out")
    text: str | None = f.text("the command and the settings that follow from it, or the reason")
    prompt: str | None = f.text("the port that the command came in by, such as USB1")

    def encode(self) -> bytes:
        end = f"{self.prompt}>" if self.prompt else ""
        reply = f"$R{':' if self.accepted else '?'} {self.text or ''}\r\n{end}".encode()
        if _measure((reply + b"$")[:_LONGEST]) != len(reply):
            raise ValueError(f"{self.type} text: {self.text!r} is not a short, plain text")
        return reply


def _measure(data: bytes) -> int | None:
    text = _TEXT.match(data, _HEAD_BYTES)
    end = text.end() if text else _HEAD_BYTES
    if prompt := _PROMPT.search(data, 0, end):
        return prompt.end()
    # Without its prompt, it ends with its last whole line.
    return None if end == len(data) else data.rfind(b"\n", 0, end) + 1


def _decode(reply: bytes) -> SeptentrioReply:
    prompt = _PROMPT.search(reply)
    return SeptentrioReply(
        accepted=not reply.startswith(b"$R?"),
        text=reply[_HEAD_BYTES : prompt.start() if prompt else None].decode().strip() or None,
        prompt=prompt[1].decode() if prompt else None,
    )


# A listing is answered with `;`, and a command about users with `!`.
for _start in (b"$R:", b"$R?", b"$R;", b"$R!"):
    FRAMINGS.append(Framing(_start, _LONGEST, _measure, _decode))
