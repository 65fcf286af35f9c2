"""u-blox receivers. From protocol 27 (F9, M9, M10, X20) they take keys, and the M8 takes messages.

u-blox's sentences are imported where they are needed, since only its users should load them.
"""

import math
import re
import struct
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from ...protocol import Sentence
from ...protocol._framings.ublox import UBX
from .._watch import Reply, Unanswered, Watch
from ..configuration import Configuration
from ..outcome import Refused
from ._modules import Module
from .generic import OWN, ROLES, Dispensable, Sign

if TYPE_CHECKING:
    from .._roles import Progress, Site, WheelSpeed

ACK, NAK, MON_VER = 0x0501, 0x0500, 0x0A04
PRT, MSG, RST, RATE, CFG = 0x0600, 0x0601, 0x0604, 0x0608, 0x0609
ITFM, GNSS, TMODE3, VALSET, ESF_MEAS = 0x0639, 0x063E, 0x0671, 0x068A, 0x1002
_NAMES = {PRT: "CFG-PRT", MSG: "CFG-MSG", RATE: "CFG-RATE", CFG: "CFG-CFG", MON_VER: "MON-VER"}
_NAMES |= {ITFM: "CFG-ITFM", GNSS: "CFG-GNSS", TMODE3: "CFG-TMODE3", VALSET: "CFG-VALSET"}
FIRST_WITH_KEYS = 27
PERIOD_KEY, EPOCHS_KEY, JAMMING_MONITOR_KEY = 0x30210001, 0x30210002, 0x1041000D
BASE_MODE_KEY, POSITION_FORM_KEY, POSITION_ACCURACY_KEY = 0x20030001, 0x20030002, 0x4003000F
ECEF_KEYS, FINE_ECEF_KEYS = range(0x40030003, 0x40030006), range(0x20030006, 0x20030009)
SURVEY_TIME_KEY, SURVEY_ACCURACY_KEY = 0x40030010, 0x40030011
USE_SPEED_KEY, USE_TICK_PIN_KEY = 0x10070003, 0x1007000F
ROVER, SURVEY, FIXED = range(3)
SPEED_SENSOR = 11
_STEPS_IN_A_METRE = 10_000
_BASE_ACCURACY = 100  # steps
# The last letters of the models that have each role, such as the P of ZED-F9P.
_MODELS = {"base": "PT", "wheel": "KLRV"}
_RAM = 1
_MOST_KEYS = 64
_VALUE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 8}  # by bits 28 to 30 of the key
_SIGNAL_RESTART = 1.5  # s; an answer takes up to 1 s, and it then needs 0.5 s of rest


class Port(NamedTuple):
    number: int
    nmea_key: int
    """It lets NMEA out."""
    baud_key: int = 0

    @property
    def rtcm_key(self) -> int:
        return self.nmea_key + 2


PORTS = {
    "UART1": Port(1, 0x10740002, 0x40520001),
    "UART2": Port(2, 0x10760002, 0x40530001),
    "USB": Port(3, 0x10780002),
}


class Output(NamedTuple):
    message_id: int
    uart1_key: int
    size: int = 0

    def key(self, port: str) -> int:
        return self.uart1_key + PORTS[port].number - 1


OUTPUTS = {
    "GGA": Output(0xF000, 0x209100BB),
    "GLL": Output(0xF001, 0x209100CA),
    "GSA": Output(0xF002, 0x209100C0),
    "GSV": Output(0xF003, 0x209100C5),
    "RMC": Output(0xF004, 0x209100AC),
    "VTG": Output(0xF005, 0x209100B1),
    "GST": Output(0xF007, 0x209100D4),
    "ZDA": Output(0xF008, 0x209100D9),
    "GNS": Output(0xF00D, 0x209100B6),
    "NAV-PVT": Output(0x0107, 0x20910007, 100),
    "NAV-PVAT": Output(0x0117, 0x2091062B, 124),
    "NAV-POSLLH": Output(0x0102, 0x2091002A, 36),
    "NAV-HPPOSLLH": Output(0x0114, 0x20910034, 44),
    "NAV-COV": Output(0x0136, 0x20910084, 72),
    "NAV-DOP": Output(0x0104, 0x20910039, 26),
    "NAV-STATUS": Output(0x0103, 0x2091001B, 24),
    "NAV-TIMEGPS": Output(0x0120, 0x20910048, 24),
    "NAV-SAT": Output(0x0135, 0x20910016, 500),
    "NAV-SIG": Output(0x0143, 0x20910346, 1000),
    "NAV-RELPOSNED": Output(0x013C, 0x2091008E, 72),
    "NAV-ATT": Output(0x0105, 0x20910020, 40),
    "NAV-EOE": Output(0x0161, 0x20910160, 12),
    "ESF-STATUS": Output(0x1010, 0x20910106, 52),
    "ESF-INS": Output(0x1015, 0x20910115, 44),
    "ESF-MEAS": Output(0x1002, 0x20910278, 36),
    "ESF-RAW": Output(0x1003, 0x209102A0, 68),
    "MON-RF": Output(0x0A38, 0x2091035A, 60),
    "MON-HW": Output(0x0A09, 0x209101B5, 68),
    "SEC-SIG": Output(0x2709, 0x20910635, 40),
    "RXM-RTCM": Output(0x0232, 0x20910269, 16),
    "RXM-COR": Output(0x0234, 0x209106B7, 20),
}
# These are turned on by a role, and `sentences` leaves them alone.
RTCM_OUTPUTS = {
    1005: Output(0xF505, 0x209102BE),
    1074: Output(0xF54A, 0x2091035F),
    1084: Output(0xF554, 0x20910364),
    1094: Output(0xF55E, 0x20910369),
    1124: Output(0xF57C, 0x2091036E),
    1230: Output(0xF5E6, 0x20910304),
}
SURVEY_OUTPUT = Output(0x013B, 0x20910089)
RAW_OUTPUTS = (Output(0x0215, 0x209102A5), Output(0x0213, 0x20910232))  # RXM-RAWX and RXM-SFRBX
_MONITORS = ("MON-RF", "MON-HW", "SEC-SIG")
# These only refine a fix or report on it, and which of them exist depends on the firmware.
_REFINEMENTS = ("NAV-HPPOSLLH", "NAV-COV", "NAV-EOE", "RXM-RTCM", "RXM-COR", *_MONITORS)


class Constellation(NamedTuple):
    word: str
    """As MON-VER lists it."""
    key: int
    number: int
    channels: tuple[int, int]
    """The least and the most that an M8 gives it as delivered."""


CONSTELLATIONS = {
    "gps": Constellation("GPS", 0x1031001F, 0, (8, 16)),
    "galileo": Constellation("GAL", 0x10310021, 2, (4, 8)),
    "beidou": Constellation("BDS", 0x10310022, 3, (8, 16)),
    "qzss": Constellation("QZSS", 0x10310024, 5, (0, 3)),
    "glonass": Constellation("GLO", 0x10310025, 6, (8, 14)),
    "navic": Constellation("NAVIC", 0x10310026, 7, (0, 0)),
}


def _command(message_id: int, layout: str, *values: int) -> bytes:
    return UBX.frame(message_id, struct.pack(f"<{layout}", *values))


def _set_keys(values: Mapping[int, int]) -> bytes:
    """One unknown key makes the receiver refuse them all."""
    body = bytes([0, _RAM, 0, 0])
    for key, value in values.items():
        body += struct.pack("<I", key)
        body += value.to_bytes(_VALUE_BYTES[key >> 28], "little", signed=value < 0)
    return UBX.frame(VALSET, body)


def keys_in(body: bytes) -> Iterator[tuple[int, int]]:
    """Those of a CFG-VALSET, each with its value, as far as they are whole."""
    at = 4
    while size := _VALUE_BYTES.get((key := int.from_bytes(body[at : at + 4], "little")) >> 28):
        at += 4 + size
        if at <= len(body):
            yield key, int.from_bytes(body[at - size : at], "little")


def opened(frame: bytes | None) -> tuple[int, bytes]:
    """The message id and the body; an id of 0 for what is no UBX."""
    if not frame or not frame.startswith(UBX.sync):
        return 0, b""
    return int.from_bytes(frame[2:4], "big"), frame[6:-2]


def _typed_keys(pairs: list[bytes]) -> bytes:
    form = "write it as CFG-VALSET 30210001=100, with keys in hex and whole numbers that fit them"
    if not 0 < len(pairs) <= _MOST_KEYS:
        raise Refused(f"CFG-VALSET takes 1 to {_MOST_KEYS} keys; {form}")
    try:
        halves = (pair.split(b"=") for pair in pairs)
        return _set_keys({int(key, 16): int(value, 0) for key, value in halves})
    except (ValueError, KeyError, OverflowError, struct.error):
        raise Refused(form) from None


def _typed_frame(text: bytes) -> bytes:
    try:
        data = bytes.fromhex(text.decode("latin-1"))
    except ValueError:
        raise Refused("a UBX frame must be pairs of hex digits") from None
    end = 6 + int.from_bytes(data[4:6], "little")
    if len(data) not in (end, end + 2):
        raise Refused(f"this UBX frame must have {end} bytes and its checksum, but has {len(data)}")
    whole = UBX.sealed(data[:end])
    if not whole.startswith(data):
        stated, right = data[end:].hex(" ").upper(), whole[end:].hex(" ").upper()
        raise Refused(f"the checksum is {stated} but the bytes give {right}; leave it off")
    return whole


def _described(message_id: int, body: bytes) -> str:
    name = _NAMES.get(message_id, UBX.name(message_id))
    if message_id == MSG:
        switched = int.from_bytes(body[:2], "big")
        return " ".join([name, *(x for x, each in OUTPUTS.items() if each.message_id == switched)])
    if message_id != VALSET:
        return name
    known = {each.key(port): f"{x} on {port}" for x, each in OUTPUTS.items() for port in PORTS}
    return " ".join([name, *(known.get(key, f"{key:08X}") for key, _ in keys_in(body))])


class _Answer(Reply):
    """A CFG command gets ACK or NAK. A poll gets the message of its own id, before any ACK."""

    def __init__(self, message_id: int, body: bytes) -> None:
        self._id, self._is_acknowledged = message_id, message_id >> 8 == VALSET >> 8
        self._is_poll = not body
        name = _described(message_id, body).encode()
        super().__init__(name, required=self._is_acknowledged or self._is_poll)
        keys = {key for key, _ in keys_in(body)} if message_id == VALSET else set()
        self._must_rest = message_id == GNSS or any(x.key in keys for x in CONSTELLATIONS.values())
        if self._must_rest:
            self.patience = _SIGNAL_RESTART

    def feed(self, record: Sentence) -> None:
        message_id, body = opened(record.wire)
        names_it = body[:2] == self._id.to_bytes(2, "big")
        if message_id == NAK and names_it:
            self._reject(record, "this model or firmware lacks it, or the value is wrong")
        elif message_id == ACK and names_it:
            self._accept(record)
            self.done = not self._must_rest
        elif message_id == self._id and body and self._is_acknowledged:
            self._keep(record)
        elif message_id == self._id and body and self._is_poll:
            self._accept(record)
            self.done = True

    def _text(self, record: Sentence) -> str:
        return (record.wire or b"").hex(" ").upper()


class Ublox(Module):
    name = "ublox"
    signs = (
        Sign(OWN, "UBX messages", UBX.sync),
        Sign(OWN, "u-blox's own sentences", rb"\$PUBX,|\$[A-Z]{2}TXT,\d+,\d+,\d+,u-blox"),
    )
    files = (
        "ublox_f9p.yaml",
        "ublox_f9r.yaml",
        "ublox_moving_base.yaml",
        "ublox_heading.yaml",
        "ublox_base.yaml",
    )
    query = UBX.frame(MON_VER)
    inquiries = (query,)
    intervals = range(25, 10_001)
    constellations = tuple(CONSTELLATIONS)
    sentences = tuple(OUTPUTS)
    at_imu_rate = ("ESF-MEAS", "ESF-RAW")
    largest_divisor = 255
    bauds = (9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
    ports = tuple(PORTS)
    sizes: ClassVar = {name: each.size for name, each in OUTPUTS.items() if each.size}
    # It clears nothing, and saves all sections to every kind of memory that the receiver has.
    save_command = _command(CFG, "IIIB", 0, 0x1F1F, 0, 0x17)
    # Only the navigation restarts, so the settings stay, and so does a USB connection.
    restarts: ClassVar = {
        mode: _command(RST, "HBx", forgotten, 2)
        for mode, forgotten in (("hot", 0), ("warm", 1), ("cold", 0xFFFF))
    }

    roles = tuple(ROLES)
    reports_survey = True
    raw_sizes = (2000, 1500)

    def __init__(self, receiver_port: str = "") -> None:
        super().__init__(receiver_port)
        self._model = ""
        self._protocol = FIRST_WITH_KEYS
        self._systems = list(CONSTELLATIONS)

    @staticmethod
    def frame(typed: bytes) -> bytes | None:
        verb, *pairs = typed.upper().split()
        if verb in (b"CFG-VALSET", b"UBX-CFG-VALSET"):
            return _typed_keys(pairs)
        return _typed_frame(typed) if re.match(rb"B5 ?62", typed, re.IGNORECASE) else None

    @staticmethod
    def watch(command: bytes, brief: bool) -> Watch | None:
        message_id, body = opened(command)
        if message_id == RST:
            return Unanswered()
        return _Answer(message_id, body) if message_id else None

    @staticmethod
    def baud_set_by(command: bytes, own_port: str) -> int | None:
        (message_id, body), port = opened(command), PORTS.get(own_port or "UART1")
        if port is None or not port.baud_key or len(body) < 12:
            return None
        if message_id == VALSET and body[1] & _RAM:
            return dict(keys_in(body)).get(port.baud_key)
        is_own = message_id == PRT and body[0] == port.number
        return int.from_bytes(body[8:12], "little") if is_own else None

    def learn(self, record: Sentence) -> None:
        from ...protocol.sentences.ublox_commands import MonVer

        if isinstance(record, MonVer):
            text = ";".join(each.text or "" for each in record.extensions)
            stated = re.search(r"PROTVER[= ](\d+)", text)
            self._protocol = int(stated[1]) if stated else 0
            model = re.search(r"MOD=([A-Z]+-[A-Z]\d+[A-Z])", text)
            self._model = model[1] if model else ""
            listed = [name for name, each in CONSTELLATIONS.items() if each.word in text.split(";")]
            self._systems = listed or [name for name in CONSTELLATIONS if name != "navic"]

    def says_no_fix(self, record: Sentence) -> bool:
        from ...protocol.sentences.ublox import NavPVAT, NavPVT

        return isinstance(record, NavPVT | NavPVAT) and not record.fix_ok

    def correction_reports(self) -> tuple[type[Sentence], ...]:
        from ...protocol.sentences.ublox import RxmCor, RxmRTCM

        return RxmRTCM, RxmCor

    def used_correction(self, record: Sentence) -> bool | None:
        from ...protocol.sentences.ublox import RxmCor, RxmRTCM

        assert isinstance(record, RxmRTCM | RxmCor)
        is_damaged = record.crc_failed if isinstance(record, RxmRTCM) else record.error_status == 2
        return False if is_damaged else {1: False, 2: True}.get(record.use)

    @property
    def _takes_keys(self) -> bool:
        return self._protocol >= FIRST_WITH_KEYS

    def switch_sentences(self, chosen: Mapping[str, int], now: Configuration) -> list[bytes]:
        unwanted = {name: 0 for name in self.running(now) if name not in chosen}
        commands = []
        for name, every in {**unwanted, **chosen}.items():
            first, *others = self._switch(OUTPUTS[name], every)
            commands.append(Dispensable(first) if name in _REFINEMENTS else first)
            commands += map(Dispensable, others)
        if self._takes_keys and any("-" not in name for name in chosen):
            commands += (Dispensable(_set_keys({PORTS[x].nmea_key: 1})) for x in self._ports)
        if any(name in chosen for name in _MONITORS):
            # Older firmware watches for jamming only when told to, and newer refuses to be told.
            # The M8's words hold the thresholds that it is delivered with.
            by_key = _set_keys({JAMMING_MONITOR_KEY: 1})
            by_message = _command(ITFM, "II", 0xAD62ACF3, 0x31E)
            commands.append(Dispensable(by_key if self._takes_keys else by_message))
        return commands

    @property
    def _ports(self) -> tuple[str, ...]:
        """No key means the port in use, so both usual ones are set. Some models have no USB."""
        return (self.receiver_port,) if self.receiver_port else ("UART1", "USB")

    def _switch(self, output: Output, every: int) -> list[bytes]:
        if self._takes_keys:
            return [_set_keys({output.key(port): every}) for port in self._ports]
        return [_command(MSG, "BBB", *divmod(output.message_id, 256), every)]

    def set_interval(self, interval: int) -> bytes:
        if self._takes_keys:
            return _set_keys({PERIOD_KEY: interval, EPOCHS_KEY: 1})
        return _command(RATE, "HHH", interval, 1, 1)

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        """In one command, since the receiver refuses some mixes that lie on the way."""
        named = {x: each for x, each in CONSTELLATIONS.items() if x in (*systems, *self._systems)}
        if self._takes_keys:
            return [_set_keys({each.key: name in systems for name, each in named.items()})]
        blocks = (
            # Bit 16 chooses the L1 signal, and bit 0 turns it on.
            struct.pack("<BBBxI", each.number, *each.channels, 1 << 16 | (name in systems))
            for name, each in named.items()
        )
        return [UBX.frame(GNSS, bytes([0, 0, 0xFF, len(named)]) + b"".join(blocks))]

    def set_baud(self, baud: int) -> bytes:
        port = PORTS[self._ports[0]]
        if not port.baud_key:
            raise Refused("ublox cannot set baud while receiver_port is USB, which has no rate")
        if self._takes_keys:
            return _set_keys({port.baud_key: baud})
        # CFG-PRT sets all of a port: 8N1, and UBX, NMEA and, from protocol 20, RTCM 3.
        taken, sent = (0x23, 0x23) if self._protocol >= 20 else (0x07, 0x03)
        return _command(PRT, "B3xIIHH4x", port.number, 0x08C0, baud, taken, sent)

    def check_role(self, role: str) -> None:
        if self._model and role in _MODELS and self._model[-1] not in _MODELS[role]:
            raise Refused(f"a {self._model} cannot {ROLES[role]}")

    def _turn_on(self, output: Output, every: int, *, needed: bool = True) -> list[bytes]:
        first, *others = self._switch(output, every)
        return [first if needed else Dispensable(first), *map(Dispensable, others)]

    def _each_second(self, now: Configuration) -> int:
        return min(max(round(now.rate_hz), 1), self.largest_divisor)

    def leave_base(self) -> list[bytes]:
        return [_set_keys({BASE_MODE_KEY: ROVER}) if self._takes_keys else _command(TMODE3, "40x")]

    def survey(self, seconds: float, metres: float) -> list[bytes]:
        least, limit = math.ceil(seconds), round(metres * _STEPS_IN_A_METRE)
        keys = {SURVEY_TIME_KEY: least, SURVEY_ACCURACY_KEY: limit, BASE_MODE_KEY: SURVEY}
        by_message = _command(TMODE3, "2xH20xII8x", SURVEY, least, limit)
        return [*self.leave_base(), _set_keys(keys) if self._takes_keys else by_message]

    def fix_base(self, site: "Site") -> list[bytes]:
        """In ECEF, as centimetres and the rest in steps of the same sign."""
        steps = [round(metres * _STEPS_IN_A_METRE) for metres in site.ecef]
        coarse = [int(each / 100) for each in steps]
        parts = [*coarse, *(each - 100 * cm for each, cm in zip(steps, coarse, strict=True))]
        if not self._takes_keys:
            return [_command(TMODE3, "2xH3i3bxI16x", FIXED, *parts, _BASE_ACCURACY)]
        keys = dict(zip((*ECEF_KEYS, *FINE_ECEF_KEYS), parts, strict=True))
        keys |= {POSITION_FORM_KEY: 0, POSITION_ACCURACY_KEY: _BASE_ACCURACY, BASE_MODE_KEY: FIXED}
        return [_set_keys(keys)]

    def base_output(self, now: Configuration, with_raw: bool) -> list[bytes]:
        every = self._each_second(now)
        commands = self._turn_on(SURVEY_OUTPUT, every)
        for number, output in RTCM_OUTPUTS.items():
            # A model may lack a system, as the M8P lacks Galileo.
            commands += self._turn_on(output, every, needed=number in (1005, 1074))
        if self._takes_keys:
            commands += (Dispensable(_set_keys({PORTS[x].rtcm_key: 1})) for x in self._ports)
        return commands

    @staticmethod
    def survey_progress(record: Sentence) -> "Progress | None":
        if record.type != "NAV-SVIN":
            return None
        from ...protocol.sentences.ublox import NavSvin
        from .._roles import Progress

        if not (isinstance(record, NavSvin) and (record.active or record.valid)):
            return None
        return Progress(not record.active, record.duration, record.accuracy)

    def wheel_input(self, now: Configuration) -> list[bytes]:
        commands = []
        if self._takes_keys:
            commands = [
                _set_keys({USE_SPEED_KEY: 1}),
                Dispensable(_set_keys({USE_TICK_PIN_KEY: 0})),
            ]
        if "ESF-STATUS" not in now.sentences:
            commands += self._turn_on(OUTPUTS["ESF-STATUS"], self._each_second(now), needed=False)
        return commands

    def wheel_frame(self, wheel: "WheelSpeed") -> bytes:
        """The speed is in mm/s, as 24 bits of two's complement."""
        time_tag, one_value = round(wheel.clock * 1000) % (1 << 32), 1 << 11
        value = SPEED_SENSOR << 24 | round(wheel.speed * 1000) % (1 << 24)
        return _command(ESF_MEAS, "IHHI", time_tag, one_value, 0, value)

    def wheel_reports(self) -> tuple[type[Sentence], ...]:
        from ...protocol.sentences.ublox import EsfStatus

        return (EsfStatus,)

    def uses_wheel(self, record: Sentence) -> bool:
        """Each sensor has four bytes. The first holds its type, and bit 6 of it says "used"."""
        return any(each & 0x7F == 0x40 | SPEED_SENSOR for each in opened(record.wire)[1][16::4])

    def raw_output(self, now: Configuration) -> list[bytes]:
        return [command for output in RAW_OUTPUTS for command in self._turn_on(output, 1)]


DIALECT = Ublox
