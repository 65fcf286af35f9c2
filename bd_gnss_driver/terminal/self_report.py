"""What a terminal says of its own health, and what to do about it."""

from enum import IntEnum
from typing import NamedTuple

from ..navigation.observers.terminal_alarms import INTERFERENCE_LASTS
from ..protocol import Sentence
from ..protocol.sentences.combined import GPCHC
from ..protocol.sentences.equipment21 import ZTI
from ..protocol.sentences.tracking21 import IDV, Interference

_LOW_BATTERY, _FLAT_BATTERY = 20, 5  # %
_MOST_SOURCES = 8
_CHC_UNCORRECTED = (1, 6)


class Severity(IntEnum):
    """The values are those of /diagnostics."""

    NOTE = 0
    WARNING = 1
    FAULT = 2


class Trouble(NamedTuple):
    severity: Severity
    name: str
    advice: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.name}{self.detail and f' ({self.detail})'}. {self.advice}"


_SERVICE = "Switch the unit off and on; if that does not help, it needs repair"
_SHORTED, _OPEN = "Replace its cable or the antenna", "Check its cable and plug"
_COOL = "Shade the unit and let air reach it"
_SECOND_ANTENNA_BIT, _MODEM_BITS = 8, (9, 10, 11)
# Bits 12 (reversing) and 15 (PPP) are no faults.
_CHC_BITS = {
    0: Trouble(Severity.WARNING, "No GNSS data", "Check the main antenna and its view of the sky"),
    1: Trouble(Severity.NOTE, "No wheel speed", "Check the odometer's wiring, if there is one"),
    2: Trouble(Severity.WARNING, "PPS fault", "If it stays under open sky, restart the unit"),
    3: Trouble(Severity.FAULT, "Gyroscope fault", _SERVICE),
    4: Trouble(Severity.FAULT, "Accelerometer fault", _SERVICE),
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


class SelfReport:
    """Times are seconds on any steady clock."""

    def __init__(self) -> None:
        self._chc: GPCHC | None = None
        self._recent_bits = 0
        self._zti: ZTI | None = None
        self._sources: tuple[Interference, ...] = ()
        self._source_count: int | None = None
        self._interfered_until = 0.0

    def feed(self, record: Sentence, now: float) -> None:
        if isinstance(record, GPCHC) and record.warnings is not None:
            self._chc = record
            self._recent_bits |= record.warnings
        elif isinstance(record, ZTI):
            self._zti = record
        elif isinstance(record, IDV):
            earlier = self._sources if (record.number or 1) > 1 else ()
            self._sources = (*earlier, *record.sources)[:_MOST_SOURCES]
            self._source_count = max(record.count or 0, len(self._sources))
            self._interfered_until = now + INTERFERENCE_LASTS

    def review(self, now: float, *, expect_heading: bool = False) -> list[Trouble]:
        """The worst first. A warning bit counts if it was set at any time since the last call."""
        if self._source_count and now > self._interfered_until:
            self._sources, self._source_count = (), 0
        found = [*self._of_chc(expect_heading), *self._of_zti(), *self._of_idv()]
        return sorted(found, key=lambda each: -each.severity)

    @property
    def values(self) -> dict[str, object]:
        """Empty while the terminal has said nothing of its health."""
        values: dict[str, object] = {}
        if self._chc is not None:
            values["warning bits"] = f"{self._chc.warnings:04X}"
        if (zti := self._zti) is not None:
            values["battery (%)"], values["battery (min)"] = zti.battery, zti.battery_time
            values["external power"], values["charging"] = zti.external_power, zti.charging
        if self._source_count is not None:
            values["sources of interference"] = self._source_count
        return values

    def _of_chc(self, expect_heading: bool) -> list[Trouble]:
        if (line := self._chc) is None:
            return []
        bits, self._recent_bits = self._recent_bits | (line.warnings or 0), 0
        # Many units lack a second antenna or a SIM card by choice, and set those bits for ever.
        needed = {_SECOND_ANTENNA_BIT} if expect_heading else set()
        needed.update(_MODEM_BITS if line.satellite_state in _CHC_UNCORRECTED else ())
        return [
            trouble._replace(severity=Severity.WARNING) if bit in needed else trouble
            for bit, trouble in _CHC_BITS.items()
            if bits >> bit & 1
        ]

    def _of_zti(self) -> list[Trouble]:
        if (zti := self._zti) is None:
            return []
        found = [Trouble(Severity.FAULT, "Channel fault", _SERVICE)] if zti.channel_fault else []
        if not zti.external_power and zti.battery is not None and zti.battery <= _LOW_BATTERY:
            severity = Severity.FAULT if zti.battery <= _FLAT_BATTERY else Severity.WARNING
            advice = "Connect power: on a low battery the terminal stops transmitting"
            found.append(Trouble(severity, "Battery low", advice, f"{zti.battery:g} %"))
        return found

    def _of_idv(self) -> list[Trouble]:
        if not self._source_count:
            return []
        places = [f"{each.frequency * 1000:g} MHz" for each in self._sources if each.frequency]
        advice = "Move the antenna away from radios, cameras and USB 3 cables, and doubt the fix"
        return [Trouble(Severity.WARNING, "Interference", advice, ", ".join(places))]
