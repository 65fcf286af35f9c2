"""How much of a serial line a receiver's output takes."""

from collections.abc import Mapping

from ._makers import Dialects

# Typical bytes of a standard line. GSA and GSV come for each constellation.
_LINES = {"GGA": 80, "RMC": 75, "GLL": 52, "VTG": 40, "ZDA": 38, "GST": 60, "HDT": 22, "TXT": 35}
_LINES |= {"GSA": 62, "GSV": 200, "THS": 22}
_OTHER_SIZE = 70
_BITS_A_BYTE = 10


def _size(name: str, systems: int) -> int:
    if name in _LINES:
        return _LINES[name] * (systems if name in ("GSA", "GSV") else 1)
    tables = (dialect.sizes for dialect in Dialects().values())
    return next((sizes[name] for sizes in tables if name in sizes), _OTHER_SIZE)


def baud_needed(rates: Mapping[str, float], systems: int) -> float:
    """For these sentences, each with how often it comes in a second."""
    return sum(_size(name, systems) * rate for name, rate in rates.items()) * _BITS_A_BYTE
