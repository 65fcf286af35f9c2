"""What the simulated receivers share whose commands are plain words."""

import re
from functools import partial

from ...navigation._model.numbering import System
from ..commanded import Commanded

BAUDS = (4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
_OWN_PORT = "COM1"
_PORT = re.compile(r"COM\d|THISPORT").fullmatch
# Binary corrections may stand before a command on its line.
_COMMAND = re.compile(rb"(?:^|(?<=[^ -~]))[A-Za-z][A-Za-z0-9 ._-]{3,200}\Z").search
VERSION = b"VERSIONA,%s;SIMULATOR,1.0"


class Precision(Commanded):
    def answer_line(self, line: bytes) -> bytes:
        if not (found := _COMMAND(line)):
            return b""
        verb, *words = found[0].decode().upper().split()
        ports = [word for word in words if _PORT(word)]
        words = [word for word in words if word not in ports]
        output: list[bytes] = []
        if ports and ports[0] not in (_OWN_PORT, "THISPORT"):
            return self.verdict(found[0], self.attempt(lambda: None))
        done = self.attempt(partial(self._obey, verb, words, output))
        return self.verdict(found[0], done) + b"".join(output)

    def _obey(self, verb: str, words: list[str], output: list[bytes]) -> None:
        if verb == "SAVECONFIG":
            self.save()
        elif verb in ("UNLOG", "UNLOGALL") and not words:
            self.silence()
        elif verb == "UNLOG":
            self.set_period(self.sentence_of(words[0]), 0)
        else:
            self.obey(verb, words, output)

    def obey(self, verb: str, words: list[str], output: list[bytes]) -> None:
        raise NotImplementedError

    def verdict(self, command: bytes, done: bool) -> bytes:
        raise NotImplementedError

    def sentence_of(self, log: str) -> str:
        return (
            log if log in self.device.speakers or log in self.device.profile.samplers else log[2:]
        )

    def switch(self, system: str, on: bool) -> None:
        chosen = {System[system]}
        self.device.systems = self.device.systems | chosen if on else self.device.systems - chosen
