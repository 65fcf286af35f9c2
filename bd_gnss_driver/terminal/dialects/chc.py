"""CHC's CGI units. They are set up on their web page, and take no commands."""

from ...protocol import Sentence
from ...protocol.sentences.combined import GPCHC
from .._trouble import SERVICE, Reporter, Severity, Trouble
from ..outcome import Refused
from .generic import OWN, Dialect, Sign

_UNCORRECTED = (1, 6)
_SHORTED, _OPEN = "Replace its cable or the antenna", "Check its cable and plug"
_COOL = "Shade the unit and let air reach it"
_SECOND_ANTENNA_BIT, _MODEM_BITS = 8, (9, 10, 11)
# Bits 12 (reversing) and 15 (PPP) are no faults.
_BITS = {
    0: Trouble(Severity.WARNING, "No GNSS data", "Check the main antenna and its view of the sky"),
    1: Trouble(Severity.NOTE, "No wheel speed", "Check the odometer's wiring, if there is one"),
    2: Trouble(Severity.WARNING, "PPS fault", "If it stays under open sky, restart the unit"),
    3: Trouble(Severity.FAULT, "Gyroscope fault", SERVICE),
    4: Trouble(Severity.FAULT, "Accelerometer fault", SERVICE),
    5: Trouble(Severity.FAULT, "Main antenna shorted", _SHORTED),
    6: Trouble(Severity.WARNING, "Main antenna open", _OPEN),
    7: Trouble(Severity.FAULT, "Second antenna shorted", _SHORTED),
    8: Trouble(Severity.NOTE, "Second antenna open", _OPEN),
    9: Trouble(Severity.NOTE, "No mobile network", "Check the 4G antenna and the coverage"),
    10: Trouble(Severity.NOTE, "SIM card fault", "Check that it is in and paid for"),
    11: Trouble(Severity.NOTE, "Correction account fault", "Check it on the unit's web page"),
    13: Trouble(Severity.WARNING, "Processor slowed down", _COOL),
    14: Trouble(Severity.WARNING, "Too hot", _COOL),
}


class _Warnings(Reporter):
    """A warning bit counts if it was set at any time since the last review."""

    records = (GPCHC,)

    def __init__(self) -> None:
        self._chc: GPCHC | None = None
        self._recent_bits = 0

    def feed(self, record: Sentence, now: float) -> None:
        if isinstance(record, GPCHC) and record.warnings is not None:
            self._chc = record
            self._recent_bits |= record.warnings

    def review(self, now: float, expect_heading: bool) -> list[Trouble]:
        if (line := self._chc) is None:
            return []
        bits, self._recent_bits = self._recent_bits | (line.warnings or 0), 0
        # Many units lack a second antenna or a SIM card by choice, and set those bits for ever.
        needed = {_SECOND_ANTENNA_BIT} if expect_heading else set()
        needed.update(_MODEM_BITS if line.satellite_state in _UNCORRECTED else ())
        return [
            trouble._replace(severity=Severity.WARNING) if bit in needed else trouble
            for bit, trouble in _BITS.items()
            if bits >> bit & 1
        ]

    @property
    def values(self) -> dict[str, object]:
        return {"warning bits": f"{self._chc.warnings:04X}"} if self._chc else {}


class Chc(Dialect):
    name = "chc"
    signs = (Sign(OWN, "GPCHC", rb"\$GPCHCX?,"),)
    files = ("chc_cgi.yaml",)
    reporter = _Warnings

    def check_role(self, role: str) -> None:
        if role == "wheel":
            raise Refused("chc takes wheel speed only by CAN, as message 820 at 500 kbit/s")
        super().check_role(role)

    def cannot(self, what: str, value: str = "", allowed: str = "") -> Refused:
        return Refused(f"chc cannot {what}; use the unit's web page")


DIALECT = Chc
