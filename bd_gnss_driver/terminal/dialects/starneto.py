"""StarNeto's GNSS/INS units."""

from collections.abc import Collection
from typing import ClassVar

from ...protocol import Sentence
from ...protocol.sentences.starneto_replies import StarNetoReply, starneto_line
from .._typed import body_and_check
from .._watch import Reply, Watch, split
from ..configuration import Configuration
from ..outcome import Refused
from ._words import log_name
from .generic import OWN, PeriodDialect, Sign


class _Verdict(Reply):
    def feed(self, record: Sentence) -> None:
        if not isinstance(record, StarNetoReply):
            return
        text = (record.text or "").lower()
        if text.startswith(("config,", "bad,")) and text != "config,ok":
            self._reject(record, record.text or "")
        else:
            self._accept(record)
            self.settled, self.done = True, text == "config,ok"


class StarNeto(PeriodDialect):
    name = "starneto"
    signs = (Sign(OWN, "StarNeto's replies or GTIMU", rb"\$cmd,|\$GTIMU,"),)
    files = ("starneto.yaml",)
    sizes: ClassVar = {"HPD": 160, "FPD": 120, "GTIMU": 75}
    intervals = (10, 20, 50, 100, 200, 1000)
    sentences = ("FPD", "HPD", "GTIMU", "GGA", "RMC")
    save_command = starneto_line("save,config")
    query = starneto_line("get,com")

    def check(self, wanted: Configuration) -> None:
        super().check(wanted)
        if (wanted.rate_hz or wanted.sentences) and not self.receiver_port:
            raise Refused(
                "starneto cannot set its output until the parameter receiver_port names the "
                "unit's own port that the cable is on, such as COM0"
            )

    def turn_on(self, name: str, period: float) -> bytes:
        return self._output(f"{log_name(name)},{period:.10g}")

    def silence(self, running: Collection[str], chosen: Collection[str]) -> list[bytes]:
        """The manual has only a command that turns everything off."""
        return [self._output("null")] if set(running) - set(chosen) else []

    def _output(self, what: str) -> bytes:
        return starneto_line(f"output,{self.receiver_port},{what}".lower())

    @staticmethod
    def frame(typed: bytes) -> bytes | None:
        """Its commands have a literal ff in place of a checksum."""
        if typed[:5].lower() != b"$cmd,":
            return None
        body, stated = body_and_check(typed)
        return b"$%s*ff\r\n" % body if stated.lower() in (b"", b"ff") else None

    @staticmethod
    def watch(command: bytes, brief: bool) -> Watch | None:
        return _Verdict(command, required=True) if split(command)[0] == "CMD" else None


DIALECT = StarNeto
