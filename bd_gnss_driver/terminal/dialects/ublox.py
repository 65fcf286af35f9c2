"""u-blox receivers. From protocol 27 (F9, M9, M10, X20) they take keys, and the M8 takes messages.

u-blox's sentences are imported where they are needed, since only its users should load them.
"""

import re
import struct
from collections.abc import Iterator, Mapping
from typing import ClassVar, NamedTuple

from ...protocol import Sentence
from ...protocol._framings.ublox import UBX
from .._watch import Reply, Unanswered, Watch
from ..configuration import Configuration
from ..outcome import Refused
from ._modules import Module
from .generic import OWN, Dispensable, Sign

ACK, NAK, MON_VER = 0x0501, 0x0500, 0x0A04
PRT, MSG, RST, RATE, CFG = 0x0600, 0x0601, 0x0604, 0x0608, 0x0609
ITFM, GNSS, VALSET = 0x0639, 0x063E, 0x068A
_NAMES = {PRT: "CFG-PRT", MSG: "CFG-MSG", RATE: "CFG-RATE", CFG: "CFG-CFG", MON_VER: "MON-VER"}
_NAMES |= {ITFM: "CFG-ITFM", GNSS: "CFG-GNSS", VALSET: "CFG-VALSET"}
FIRST_WITH_KEYS = 27
PERIOD_KEY, EPOCHS_KEY, JAMMING_MONITOR_KEY = 0x30210001, 0x30210002, 0x1041000D
_RAM = 1
_MOST_KEYS = 64
_VALUE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 8}  # by bits 28 to 30 of the key
_SIGNAL_RESTART = 1.5  # s; an answer takes up to 1 s, and it then needs 0.5 s of rest


class Port(NamedTuple):
    number: int
    nmea_key: int
    """It lets NMEA out."""
    baud_key: int = 0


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
    files = ("ublox_f9p.yaml", "ublox_f9r.yaml", "ublox_moving_base.yaml", "ublox_heading.yaml")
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

    def __init__(self, receiver_port: str = "") -> None:
        super().__init__(receiver_port)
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


DIALECT = Ublox
