"""Septentrio receivers, such as mosaic and AsteRx.

Their output goes in numbered streams, each with one port and one interval. The driver takes the
first few streams of SBF and of NMEA for itself, and leaves the others alone.
"""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

from ...protocol import Sentence
from ...protocol.checksums import frame
from ...protocol.sentences.septentrio_replies import SeptentrioReply
from .._watch import Reply, Unanswered, Watch, shown
from ..configuration import Configuration
from ..outcome import Refused
from .generic import OWN, ROLES, Change, Dialect, Dispensable, Sign, baud_after

if TYPE_CHECKING:
    from .._roles import Progress, Site, WheelSpeed

STREAMS = 4
_SURVEY_STREAM, _OBSERVATION_STREAM, _EPHEMERIS_STREAM = "Stream5", "Stream6", "Stream7"
_RTCM = "RTCM1006+RTCM1033+RTCM1074+RTCM1084+RTCM1094+RTCM1124+RTCM1230"
_FIXED_MODE = 3
_UNUSED_SIGMA = 1_000_000
INTERVALS = {each: f"msec{each}" for each in (10, 20, 40, 50, 100, 200, 500)}
INTERVALS |= {each * 1000: f"sec{each}" for each in (1, 2, 5, 10, 15, 30, 60)}
_BLOCK_SIZES = {"PVTGeodetic": 96, "PosCovGeodetic": 56, "VelCovGeodetic": 56, "DOP": 32}
_BLOCK_SIZES |= {"AttEuler": 44, "AttCovEuler": 40, "INSNavGeod": 116, "ExtSensorMeas": 72}
_BLOCK_SIZES |= {"ReceiverTime": 24, "ReceiverStatus": 56, "RFStatus": 28}
_BLOCKS = {name.upper(): name for name in _BLOCK_SIZES}
_NMEA = ("GGA", "GLL", "GNS", "GSA", "GST", "GSV", "HDT", "RMC", "VTG", "ZDA")
# This gets the attention of a port that was set to take only corrections.
_ESCAPE = b"S" * 10
_IS_PORT = re.compile(r"[A-Z]{2,3}\d{1,2}").fullmatch
# Other makers also have commands that begin with SET, but do not spell them in this way.
_IS_OWN_COMMAND = re.compile(rb"(?:set|get|exe|lst)[A-Z]+[a-z]").match


def _command(*words: str) -> bytes:
    return ",".join(words).encode() + b"\r\n"


def _verb(text: str) -> str:
    return re.split(r"[\s,]", text.strip(), maxsplit=1)[0].lower()


class _Answer(Reply):
    """A reply that accepts repeats the command. One that refuses need not name it."""

    def __init__(self, command: bytes) -> None:
        super().__init__(command, required=True)
        self._verb = _verb(shown(command))

    def feed(self, record: Sentence) -> None:
        if not isinstance(record, SeptentrioReply) or _ESCAPE.decode() in (record.text or ""):
            return
        if not record.accepted:
            self._reject(record, " ".join((record.text or "no reason given").split()))
        elif _verb(record.text or "") == self._verb:
            self._accept(record)
            self.done = True

    def _text(self, record: Sentence) -> str:
        return " ".join((record.wire or b"").decode().split())


class Septentrio(Dialect):
    name = "septentrio"
    signs = (Sign(OWN, "SBF blocks, or Septentrio's sentences", rb"\$@|\$R[:?;!]|\$PSSN,"),)
    files = ("septentrio.yaml",)
    query = _command("getPVTMode")
    inquiries = (_ESCAPE + b"\r\n", query)
    intervals = tuple(INTERVALS)
    constellations = ("gps", "glonass", "galileo", "beidou", "qzss", "navic")
    sentences = (*_BLOCKS, *_NMEA)
    at_imu_rate = ("EXTSENSORMEAS",)
    bauds = (4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
    ports = ("COM1", "COM2", "COM3", "COM4", "USB1", "USB2")
    sizes: ClassVar = {name.upper(): size for name, size in _BLOCK_SIZES.items()}
    save_command = _command("exeCopyConfigFile", "Current", "Boot")
    restarts: ClassVar = {
        mode: _command("exeResetReceiver", "Soft", erased)
        for mode, erased in (("hot", "none"), ("warm", "SatData"), ("cold", "PVTData+SatData"))
    }

    roles = tuple(ROLES)
    reports_survey = True
    survey_caveat = "A Septentrio receiver chooses the survey's time and accuracy itself."
    wheel_rate = 2.0
    raw_sizes = (1500, 1000)

    def __init__(self, receiver_port: str = "") -> None:
        super().__init__(receiver_port)
        self._is_port_given = bool(receiver_port)

    @staticmethod
    def watch(command: bytes, brief: bool) -> Watch | None:
        return _Answer(command) if _IS_OWN_COMMAND(command) else None

    @staticmethod
    def baud_set_by(command: bytes, own_port: str) -> int | None:
        start = rb"(?:setCOMSettings|scs) *, *%s *, *baud" % own_port.encode()
        return baud_after(start, command) if own_port else None

    def watch_words(self, command: bytes) -> Watch | None:
        return Unanswered() if command.startswith(_ESCAPE) else _Answer(command)

    def learn(self, record: Sentence) -> None:
        prompt = record.prompt if isinstance(record, SeptentrioReply) else None
        if prompt and _IS_PORT(prompt) and not self._is_port_given:
            self.receiver_port = prompt

    def says_no_fix(self, record: Sentence) -> bool:
        from ...protocol.sentences.septentrio import PVTGeodetic  # only its users should load it

        return isinstance(record, PVTGeodetic) and not record.mode

    def plan(self, wanted: Configuration, now: Configuration) -> list[Change]:
        if wanted.only("rate_hz", "sentences", "baud"):
            self._own_port()
        return super().plan(wanted, now)

    def _own_port(self) -> str:
        if not self.receiver_port:
            raise Refused("the receiver's prompt did not name its port; set receiver_port")
        return self.receiver_port

    def set_output(self, wanted: Configuration, now: Configuration) -> list[Change]:
        streams: dict[str, dict[str, list[str]]] = {"SBF": {}, "NMEA": {}}
        for name, interval in self._intervals(wanted, now).items():
            by_interval = streams["SBF" if name in _BLOCKS else "NMEA"]
            by_interval.setdefault(interval, []).append(_BLOCKS.get(name, name))
        # It is to take corrections as well as commands, and to let out what is asked for.
        kinds = "".join(f"+{kind}" for kind, chosen in streams.items() if chosen)
        commands = [_command("setDataInOut", self.receiver_port, "auto", kinds)]
        for kind, chosen in streams.items():
            commands += self._fill_streams(kind, chosen)
        settings = tuple(name for name in ("sentences", "rate_hz") if getattr(wanted, name))
        return [Change(settings, commands)]

    def _intervals(self, wanted: Configuration, now: Configuration) -> dict[str, str]:
        if not (chosen := wanted.sentences or self.running(now)):
            raise Refused(
                "septentrio sets rate_hz block by block, and none is heard; give sentences too"
            )
        old = self.interval(now.rate_hz or 1)
        new = self.interval(wanted.rate_hz) if wanted.rate_hz else old
        intervals = {}
        for name, every in chosen.items():
            # A new rate leaves alone what comes less often than the fix.
            period = every * (new if wanted.sentences or every == 1 else old)
            nearest = min(INTERVALS, key=lambda each: abs(each - period))
            if wanted.sentences and nearest != period and name not in self.at_imu_rate:
                seconds = ", ".join(f"{each / 1000:g}" for each in INTERVALS)
                raise self.cannot(f"set the period of {name}", f"{period / 1000:g} s", seconds)
            intervals[name] = "OnChange" if name in self.at_imu_rate else INTERVALS[nearest]
        return intervals

    def _fill_streams(self, kind: str, chosen: Mapping[str, list[str]]) -> list[bytes]:
        if len(chosen) > STREAMS:
            raise Refused(f"septentrio cannot send {kind} at more than {STREAMS} different periods")
        verb, port = f"set{kind}Output", self.receiver_port
        commands = [_command(verb, f"Stream{n + 1}", "none", "none", "off") for n in range(STREAMS)]
        # One at a time, since a block that the model lacks would take the others with it.
        for n, (interval, names) in enumerate(chosen.items()):
            commands += (_command(verb, f"Stream{n + 1}", port, f"+{x}", interval) for x in names)
        return commands

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        """Only the difference is named, so that SBAS stays as it is."""
        ordered = sorted(self.constellations, key=lambda name: name not in systems)
        return [
            _command("setSatelliteTracking", "-+"[name in systems] + name.upper())
            for name in ordered
        ]

    def set_baud(self, baud: int) -> bytes:
        return _command("setCOMSettings", self.receiver_port, f"baud{baud}")

    def leave_base(self) -> list[bytes]:
        return [_command("setPVTMode", "Rover")]

    def survey(self, seconds: float, metres: float) -> list[bytes]:
        return [*self.leave_base(), _command("setPVTMode", "Static", "", "auto")]

    def fix_base(self, site: "Site") -> list[bytes]:
        place = (f"{site.latitude:.9f}", f"{site.longitude:.9f}", f"{site.height:.4f}")
        return [
            _command("setStaticPosGeodetic", "Geodetic1", *place),
            _command("setPVTMode", "Static", "", "Geodetic1"),
        ]

    def base_output(self, now: Configuration, with_raw: bool) -> list[bytes]:
        port = self._own_port()
        commands = [
            _command("setDataInOut", port, "", "+RTCMv3+SBF"),
            _command("setRTCMv3Output", port, _RTCM),
            Dispensable(_command("setRTCMv3Interval", "RTCM1005|6", "1")),
        ]
        if "PVTGEODETIC" not in now.sentences:
            commands.append(_command("setSBFOutput", _SURVEY_STREAM, port, "PVTGeodetic", "sec1"))
        return commands

    @staticmethod
    def survey_progress(record: Sentence) -> "Progress | None":
        if record.type != "PVTGeodetic":
            return None
        from ...protocol.sentences.septentrio import PVTGeodetic
        from .._roles import Progress

        if isinstance(record, PVTGeodetic) and (record.is_surveying or record.mode == _FIXED_MODE):
            return Progress(not record.is_surveying)
        return None

    def wheel_frame(self, wheel: "WheelSpeed") -> bytes | None:
        """Its axes are forward, right and down, and only the first is measured."""
        if wheel.time_of_day is None:
            return None
        minutes, milliseconds = divmod(int(wheel.time_of_day * 1000), 60_000)
        time = f"{minutes // 60:02}{minutes % 60:02}{milliseconds / 1000:06.3f}"
        sigma, unused = max(wheel.sigma, 0.001), _UNUSED_SIGMA
        return frame(
            f"PSSN,VSM,{time},{wheel.speed:.3f},0,{sigma:.3f},{unused},0,{unused}".encode()
        )

    def raw_output(self, now: Configuration) -> list[bytes]:
        port, period = self._own_port(), self.interval(now.rate_hz or 1)
        ephemerides = "GPSNav+GLONav+GALNav+BDSNav+RawNavBits"
        return [
            _command("setDataInOut", port, "", "+SBF"),
            _command(
                "setSBFOutput",
                _OBSERVATION_STREAM,
                port,
                "MeasEpoch",
                INTERVALS.get(period, "sec1"),
            ),
            _command("setSBFOutput", _EPHEMERIS_STREAM, port, ephemerides, "OnChange"),
        ]


DIALECT = Septentrio
