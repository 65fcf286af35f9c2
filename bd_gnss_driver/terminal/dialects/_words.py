"""What the receivers share whose commands are plain words: Bynav, NovAtel and Unicore."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar

from ...protocol import Sentence
from ...protocol.sentences.precision_replies import NovatelReply, UnicoreReply
from .._watch import BRIEF_ANSWER_TIME, Reply, shown, split
from ..configuration import Configuration
from .generic import Dispensable, PeriodDialect, baud_after

if TYPE_CHECKING:
    from .._roles import Site

STANDARD = ("GGA", "RMC", "GLL", "GSA", "GSV", "GST", "VTG", "ZDA", "HDT")


def logs(names: str) -> tuple[str, ...]:
    """Each in ASCII and in binary."""
    return tuple(name + form for name in names.split() for form in "AB")


GNSS_LOGS = logs("BESTPOS BESTGNSSPOS BESTVEL BESTGNSSVEL PSRVEL HEADING HEADING2")
INS_LOGS = logs("INSPVA INSPVAS INSPVAX INSSTDEV")
CORRECTED_IMU_LOGS = logs("CORRIMUDATA CORRIMUDATAS")
RAW_IMU_LOGS = logs("RAWIMU RAWIMUS RAWIMUX RAWIMUSX")


def log_sizes(table: Mapping[str, tuple[int, int]]) -> dict[str, int]:
    """From the bytes of logs in ASCII (typical) and in binary (exact)."""
    return {name: sizes[name[-1] == "B"] for names, sizes in table.items() for name in logs(names)}


def words(*words: object) -> bytes:
    texts = (f"{each:.10g}" if isinstance(each, float) else str(each) for each in words)
    return " ".join(texts).encode() + b"\r\n"


def first_needed(commands: Sequence[bytes], count: int) -> list[bytes]:
    """A model may lack the systems that the commands after the first `count` are for."""
    return [*commands[:count], *map(Dispensable, commands[count:])]


def msm(detail: int) -> list[str]:
    """The observations of GPS, GLONASS, Galileo, QZSS and BeiDou."""
    return [f"RTCM{system}{detail}" for system in (107, 108, 109, 111, 112)]


def log_name(sentence: str) -> str:
    return f"GP{sentence}" if len(sentence) == 3 else sentence


class WordsReply(Reply):
    """Unicore echoes the command with its verdict; NovAtel answers with the verdict alone."""

    def __init__(self, command: bytes, *, required: bool, brief: bool) -> None:
        super().__init__(command, required=required)
        self._words = shown(command).upper().split()
        self._brief = brief
        if brief and not required:
            self.patience = BRIEF_ANSWER_TIME

    def feed(self, record: Sentence) -> None:
        if isinstance(record, NovatelReply):
            self._judge(record, bool(record.accepted), record.reason)
        elif isinstance(record, UnicoreReply):
            if (record.command or "").upper().split() == self._words:
                self._judge(record, (record.response or "").strip() == "OK", record.response)
        elif not self._brief and self._asked_for(split(record.wire)[0]):
            self._keep(record)

    def _asked_for(self, address: str) -> bool:
        if address == "CONFIG":
            return self._words[0] in ("CONFIG", "MASK")
        spellings = {address, address.removesuffix("A"), "GP" + address[2:]}
        return not spellings.isdisjoint(self._words) and not self._words[0].startswith("UNLOG")

    def _judge(self, record: Sentence, accepted: bool, reason: str | None) -> None:
        if accepted:
            self._accept(record)
            self.settled, self.done = True, self._brief
        else:
            self._reject(record, reason or "no reason given")


class Precision(PeriodDialect):
    intervals: ClassVar[Sequence[int]] = (20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
    bauds: ClassVar[Sequence[int]] = (9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
    save_command = words("SAVECONFIG")
    system_names: ClassVar[dict[str, str]] = {}
    allow: ClassVar[str]
    forbid: ClassVar[str]

    def turn_off(self, name: str) -> bytes:
        return words("UNLOG", log_name(name))

    def epoch_period(self, now: Configuration) -> float:
        interval = self.interval(now.rate_hz or 1)
        return interval / 1000 if interval in self.intervals else 1.0

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        # Those that are wanted come first, so that the receiver is never left with none.
        ordered = sorted(self.system_names.items(), key=lambda item: item[0] not in systems)
        return [words(self.allow if name in systems else self.forbid, own) for name, own in ordered]


class Logging(Precision):
    """NovAtel's commands and logs, which Bynav has taken over."""

    sizes: ClassVar = log_sizes(
        {
            "BESTPOS BESTGNSSPOS": (210, 104),
            "BESTVEL BESTGNSSVEL PSRVEL": (140, 76),
            "HEADING DUALANTENNAHEADING HEADING2": (180, 80),
            "INSPVA": (220, 120),
            "INSPVAS": (175, 104),
            "INSPVAX": (290, 158),
            "INSSTDEV": (180, 84),
            "CORRIMUDATA": (200, 92),
            "CORRIMUDATAS CORRIMUS IMURATECORRIMUS": (150, 76),
            "RAWIMU RAWIMUX": (150, 72),
            "RAWIMUS RAWIMUSX": (110, 56),
        }
    )
    triggers: ClassVar[Mapping[str, str]] = {}
    """For the logs of the satellites that cannot be given a period."""
    base_takes_altitude = True
    raw_sizes = (2000, 200)
    ephemerides: ClassVar[Sequence[str]]
    """The logs with their trigger, and GPS first."""

    def leave_base(self) -> list[bytes]:
        return [words("FIX NONE")]

    def fix_base(self, site: "Site") -> list[bytes]:
        place = f"{site.latitude:.10f} {site.longitude:.10f} {site.altitude:.4f}"
        return [words("FIX POSITION", place)]

    def base_output(self, now: Configuration, with_raw: bool) -> list[bytes]:
        names = ("RTCM1006", *msm(4), "RTCM1033", "RTCM1230")
        return first_needed([self.turn_on(name, 1) for name in names], 2)

    def raw_output(self, now: Configuration) -> list[bytes]:
        observations = self.turn_on("RANGECMPB", self.epoch_period(now))
        return first_needed([observations, *(words("LOG", x) for x in self.ephemerides)], 2)

    def extras(self, chosen: Collection[str]) -> list[bytes]:
        # As delivered, its NMEA lists only GPS.
        has_nmea = any(name in STANDARD for name in chosen)
        return [Dispensable(words("NMEATALKER AUTO"))] if has_nmea else []

    def turn_on(self, name: str, period: float) -> bytes:
        if trigger := "ONNEW" if name in self.at_imu_rate else self.triggers.get(name):
            return words("LOG", log_name(name), trigger)
        return words("LOG", log_name(name), "ONTIME", period)

    def set_baud(self, baud: int) -> bytes:
        return words("SERIALCONFIG", *filter(None, [self.receiver_port]), baud)

    @staticmethod
    def baud_set_by(command: bytes, own_port: str) -> int | None:
        return baud_after(rb"SERIALCONFIG +(?:(?:THISPORT|%s) +)?" % own_port.encode(), command)
