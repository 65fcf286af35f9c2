"""BeiDou user terminals with protocol 2.1."""

from collections.abc import Collection, Sequence
from typing import ClassVar

from ...navigation.observers.terminal_alarms import INTERFERENCE_LASTS
from ...protocol import Sentence
from ...protocol.checksums import frame
from ...protocol.sentences.equipment21 import ZTI
from ...protocol.sentences.terminal_commands import COM, GLS, RIS, RMO
from ...protocol.sentences.tracking21 import IDV, Interference
from .._trouble import SERVICE, Reporter, Severity, Trouble
from .._watch import ANSWER_TIME, BRIEF_ANSWER_TIME, Reply, Unanswered, Watch, split
from ..outcome import Result
from ..rdss.answers import TRANSMITTING, family
from .generic import HINT, OWN, PeriodDialect, Sign, baud_after

# The way of fixing, then up to three frequencies, each with its code.
_MSS = {
    frozenset({"beidou"}): b"1,B1,C,,,,",
    frozenset({"gps"}): b"4,L1,C,,,,",
    frozenset({"gps", "beidou"}): b"5,B1,C,L1,C,,",
}
_RADIO_ANSWER_TIME = 10.0
_LOW_BATTERY, _FLAT_BATTERY = 20, 5  # %
_MOST_SOURCES = 8
_INHIBITS = {
    "1": "inhibited by the system",
    "2": "battery low",
    "3": "radio silence",
    "4": "no beam lock",
}
_BD3_REASONS = {
    "1": "too early",
    "2": "inhibited",
    "3": "radio silence",
    "4": "no signal lock",
    "5": "no card",
    "6": "not permitted",
    "11": "bad checksum",
}
_ANSWERS = {
    "ICA": {"ICI", "ICZ"},
    "ICR": {"ICP"},
    "CXA": {"TXR", "DWR", "HZR"},
    "DWA": {"DWR"},
    "DSA": {"ZDA"},
    "KLS": {"KLT"},
    "ECS": {"ECT"},
    "PRD": {"PRO"},
    "ZBS": {"ZBS"},
}
# These sentences also come unasked. Their first field says when they are the command's answer.
_ANSWER_KINDS = {
    ("CXA", "TXR"): ("4", "5"),
    ("CXA", "DWR"): ("2",),
    ("DWA", "DWR"): ("1",),
    ("DSA", "ZDA"): ("1",),
}
_READS = {("GXM", "2"), ("LZM", "1")}


class TerminalReply(Reply):
    """Protocol 2.1 and BDS-3: FKI says whether it was done, and a query also has its answer."""

    def __init__(self, command: bytes, address: str, fields: list[str], brief: bool) -> None:
        name, first = address[2:], fields[0] if fields else ""
        self._command, self._names = name, {family(name)}
        self._transmits = family(name) in TRANSMITTING
        self._answers = _ANSWERS.get(name, set())
        self._is_output = name == "RMO"
        asks = name in ("ICA", "ICR") or (name, first) in _READS
        if (name, first) in _READS:
            self._answers = {name}
        elif name == "RMO":
            # FKI names the sentence that RMO switched, unless it switched them all.
            self._names |= {first, "RM0"}
            self._answers = {first} if fields[1:2] == ["2"] and not brief else set()
        elif not self._transmits and name.endswith("Q") and first:
            self._answers, asks = {first}, True
        super().__init__(command, required=asks or self._transmits)
        if self._transmits:
            self.patience = _RADIO_ANSWER_TIME
        elif self._answers:
            self.patience = ANSWER_TIME
        elif brief:
            self.patience = BRIEF_ANSWER_TIME

    def feed(self, record: Sentence) -> None:
        address, fields = split(record.wire)
        kinds = _ANSWER_KINDS.get((self._command, address[2:]))
        if address[2:] in self._answers and (kinds is None or "".join(fields[:1]) in kinds):
            self._accept(record, Result.OBSERVED if self._is_output else Result.ACKNOWLEDGED)
            self.settled = True
        elif address[2:] == "FKI" and len(fields) > 1:
            name, failure = _feedback([*fields, "", "", ""], self._transmits)
            if family(name) in self._names and failure:
                self._reject(record, failure)
            elif family(name) in self._names:
                self._accept(record)
                self.done = not self._answers


def _feedback(fields: list[str], transmits: bool) -> tuple[str, str]:
    """The command that an FKI names, and why it failed, if it did."""
    if fields[1] in ("Y", "N"):
        name, done, period_fits, inhibit, wait = fields[:5]
        if transmits and inhibit in _INHIBITS:
            done = "N"  # as the outbox reads it
        causes = [
            "the period is shorter than the card's interval" if period_fits == "N" else "",
            _INHIBITS.get(inhibit, f"inhibit code {inhibit}") if inhibit.strip("0") else "",
            f"too early, wait {wait}" if wait.strip("0") else "",
        ]
        return name, "" if done == "Y" else ", ".join(filter(None, causes)) or "no reason given"
    _, name, done, reason, _ = fields[:5]
    if reason.strip("0"):
        return name, _BD3_REASONS.get(reason, f"reason {reason}")
    return name, "" if done == "Y" else "no reason given"


class _Equipment(Reporter):
    records = (ZTI, IDV)

    def __init__(self) -> None:
        self._zti: ZTI | None = None
        self._sources: tuple[Interference, ...] = ()
        self._source_count: int | None = None
        self._interfered_until = 0.0

    def feed(self, record: Sentence, now: float) -> None:
        if isinstance(record, ZTI):
            self._zti = record
        elif isinstance(record, IDV):
            earlier = self._sources if (record.number or 1) > 1 else ()
            self._sources = (*earlier, *record.sources)[:_MOST_SOURCES]
            self._source_count = max(record.count or 0, len(self._sources))
            self._interfered_until = now + INTERFERENCE_LASTS

    def review(self, now: float, expect_heading: bool) -> list[Trouble]:
        if self._source_count and now > self._interfered_until:
            self._sources, self._source_count = (), 0
        return [*self._of_zti(), *self._of_idv()]

    @property
    def values(self) -> dict[str, object]:
        values: dict[str, object] = {}
        if (zti := self._zti) is not None:
            values["battery (%)"], values["battery (min)"] = zti.battery, zti.battery_time
            values["external power"], values["charging"] = zti.external_power, zti.charging
        if self._source_count is not None:
            values["sources of interference"] = self._source_count
        return values

    def _of_zti(self) -> list[Trouble]:
        if (zti := self._zti) is None:
            return []
        found = [Trouble(Severity.FAULT, "Channel fault", SERVICE)] if zti.channel_fault else []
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


class Bd21(PeriodDialect):
    name = "bd21"
    # A terminal may have another maker's module inside, whose sentences it passes on.
    signs: ClassVar[Sequence[Sign]] = (
        Sign(OWN + 1, "protocol 2.1 RDSS sentences", rb"\$[A-Z]{2}(?:ICI|BSI|TXR|FKI|DWR|ZTI),"),
        Sign(HINT - 1, "GGA with the VDOP of protocol 2.1", rb"\$[A-Z]{2}GGA(?:,[^,]*){15}$"),
    )
    files = ("bd21.yaml",)
    reporter = _Equipment
    intervals = range(100, 3_600_001)
    constellations = ("gps", "beidou")
    sentences = ("GGA", "RMC", "GLL", "GSA", "GSV", "GST", "VTG", "ZDA", "DHV", "GBS")
    bauds = (4800, 9600, 19200, 38400, 115200)
    restarts: ClassVar = {
        "hot": RIS().encode(),
        "warm": GLS(precise=False, start=1).encode(),
        "cold": GLS(precise=False, start=2).encode(),
    }
    query = frame(b"CCICA,0,00")

    def to_turn_off(self, running: Collection[str]) -> Collection[str]:
        # One by one: "all off" may also silence incoming messages.
        return self.sentences

    def turn_on(self, name: str, period: float) -> bytes:
        return RMO(target=name, mode=2, period=period).encode()

    def turn_off(self, name: str) -> bytes:
        return RMO(target=name, mode=1, period=1).encode()

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        return [frame(b"CCMSS,Z," + _MSS[systems])]

    def set_baud(self, baud: int) -> bytes:
        return COM(baud=baud, data_bits=8, stop_bits=1, parity=0).encode()

    @staticmethod
    def watch(command: bytes, brief: bool) -> Watch | None:
        return Unanswered() if split(command)[0][2:] == "IHI" else None

    @staticmethod
    def baud_set_by(command: bytes, own_port: str) -> int | None:
        return baud_after(rb"\$[A-Z]{2}COM,", command)


DIALECT = Bd21
