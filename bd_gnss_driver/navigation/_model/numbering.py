"""Which satellite a number means, and which signal an id means."""

from enum import Enum
from functools import lru_cache


class System(Enum):
    """Each value is a bit. The first four equal NavSatStatus's, so they need no conversion."""

    GPS = 1
    GLONASS = 2
    BEIDOU = 4
    GALILEO = 8
    QZSS = 16
    NAVIC = 32
    SBAS = 64
    UNKNOWN = 128

    # Every satellite is looked up by its system, and Enum's own hash is slow as it runs in Python.
    __hash__ = object.__hash__


BY_SYSTEM_ID = {
    1: System.GPS,
    2: System.GLONASS,
    3: System.GALILEO,
    4: System.BEIDOU,
    5: System.QZSS,
    6: System.NAVIC,
}
# The talker GP is left out, because many receivers use it for every system.
BY_TALKER = {
    "GL": System.GLONASS,
    "GA": System.GALILEO,
    "BD": System.BEIDOU,
    "GB": System.BEIDOU,
    "GQ": System.QZSS,
    "QZ": System.QZSS,
    "GI": System.NAVIC,
    "IR": System.NAVIC,
}

# Under these talkers, the numbers up to 64 mean GPS and SBAS. Under a talker that we do not know,
# they may be the PRNs of any system.
_MIXED_TALKERS = (None, "GP", "GN")
_LAST_BARE_PRN = 64

# A range gives its first and last number, its system, and what is added to a PRN to get the number.
_Range = tuple[int, int, System, int]
_NMEA_SBAS: _Range = (33, 64, System.SBAS, -87)
_SBAS: _Range = (120, 158, System.SBAS, 0)
_GLONASS: _Range = (65, 99, System.GLONASS, 64)
_QZSS: _Range = (193, 202, System.QZSS, 192)
_BEIDOU_200: _Range = (201, 263, System.BEIDOU, 200)
_BEIDOU_400: _Range = (401, 463, System.BEIDOU, 400)
_GALILEO_300: _Range = (301, 336, System.GALILEO, 300)
_GPS: _Range = (1, 32, System.GPS, 0)

# Makers' ranges overlap, so their order matters: the first range that holds a number wins. The key
# is the system that the sentence states, if any.
_RANGES: dict[System | None, tuple[_Range, ...]] = {
    None: (
        *(_GPS, _NMEA_SBAS, _GLONASS, _SBAS, (101, 119, System.GALILEO, 100)),
        *(_BEIDOU_200, _QZSS, _GALILEO_300, _BEIDOU_400, (161, 192, System.BEIDOU, 160)),
    ),
    System.GPS: (_GPS, _NMEA_SBAS, _SBAS, _QZSS),
    System.GLONASS: (
        _GLONASS,
        (1, 32, System.GLONASS, 0),
        (38, 61, System.GLONASS, 37),
        _NMEA_SBAS,
    ),
    System.GALILEO: (
        *((1, 36, System.GALILEO, 0), _NMEA_SBAS, (71, 100, System.GALILEO, 70)),
        *((101, 136, System.GALILEO, 100), _GALILEO_300),
    ),
    System.BEIDOU: (
        *((1, 64, System.BEIDOU, 0), _BEIDOU_200, _BEIDOU_400),
        *((161, 200, System.BEIDOU, 160), (141, 160, System.BEIDOU, 140)),
    ),
    System.QZSS: ((1, 10, System.QZSS, 0), _QZSS),
    System.NAVIC: ((1, 18, System.NAVIC, 0),),
}


COMNAV, COMNAV_BEIDOU_OFFSET = "comnav", 140
COMNAV_NUMBERS = {"GL": range(38, 62), "GA": range(71, 101), "BD": range(141, 161)}
"""Only ComNav sends these under these talkers. Its higher numbers clash with other makers'."""


@lru_cache(maxsize=1024)
def identify(
    talker: str | None,
    system_id: int | None,
    number: int,
    beidou_offset: int | None = None,
    receiver: str = "generic",
) -> tuple[System, int]:
    """Gives the system and PRN. The system id counts first, then the talker, then the number."""
    stated = BY_SYSTEM_ID.get(system_id or 0) or BY_TALKER.get(talker or "")
    if beidou_offset and 1 <= number - beidou_offset <= 63:
        # An offset of 50 puts BeiDou among the numbers that GP uses for SBAS and GLONASS.
        clashes = talker == "GP" and beidou_offset < 100
        if stated is System.BEIDOU or (stated is None and not clashes):
            return System.BEIDOU, number - beidou_offset
    if stated is None and talker not in _MIXED_TALKERS and number <= _LAST_BARE_PRN:
        return System.UNKNOWN, number
    if receiver == "casic" and stated in (None, System.GPS) and 33 <= number <= 37:
        return System.QZSS, number - 32
    if receiver == COMNAV and stated is System.GALILEO and 71 <= number <= 106:
        return System.GALILEO, number - 70
    for first, last, system, offset in _RANGES[stated]:
        if first <= number <= last:
            return system, number - offset
    return System.UNKNOWN, number


def identify_21(number: int) -> tuple[System, int]:
    """Gives the system and PRN as BeiDou's protocol 2.1 numbers them in a list of mixed systems."""
    return (System.BEIDOU, number) if number <= 40 else (System.GPS, number - 40)


_SIGNALS = {
    System.GPS: "L1 C/A,L1 P(Y),L1 M,L2 P(Y),L2C-M,L2C-L,L5-I,L5-Q",
    System.SBAS: "L1 C/A,,,,,,L5-I,L5-Q",
    System.GLONASS: "G1 C/A,G1 P,G2 C/A,G2 P",
    System.GALILEO: "E5a,E5b,E5a+b,E6-A,E6-BC,L1-A,L1-BC",
    System.BEIDOU: "B1I,B1Q,B1C,B1A,B2a,B2b,B2a+b,B3I,B3Q,B3A,B2I,B2Q",
    System.QZSS: "L1 C/A,L1C-D,L1C-P,L1S,L2C-M,L2C-L,L5-I,L5-Q,L6D,L6E",
    System.NAVIC: "L5-SPS,S-SPS,L5-RS,S-RS,L1-SPS",
}
_BD410004_SIGNALS = "B1I,B1Q,B2I,B2Q,B3I,B3Q"


@lru_cache(maxsize=256)
def signal_name(system: System, signal_id: int | None, beidou_signals: str) -> str | None:
    if not signal_id:
        return None
    older = system is System.BEIDOU and beidou_signals == "bd410004" and signal_id <= 6
    names = (_BD410004_SIGNALS if older else _SIGNALS.get(system, "")).split(",")
    return (names[signal_id - 1] if signal_id <= len(names) else "") or f"signal {signal_id:X}"
