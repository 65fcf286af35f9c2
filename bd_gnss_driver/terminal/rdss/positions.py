"""Positions that come by RDSS, and whose they are."""

from enum import IntEnum
from typing import NamedTuple

from ...protocol.sentences.rdss_positions import DWR, WAA
from ...protocol.sentences.rdss_subordinates import XSD

_ACCURACY = {False: 20.0, True: 100.0, None: None}  # m


class Source(IntEnum):
    OWN = 1
    QUERIED = 2
    REPORTED = 3
    SUBORDINATE = 4
    UNKNOWN = 5


class Position(NamedTuple):
    stamp_ns: int
    source: Source
    address: int
    time: float | None
    latitude: float
    longitude: float
    height: float | None
    height_anomaly: float | None = None
    accuracy: float | None = None
    emergency: bool = False
    ambiguous: bool = False


def read_position(record: DWR | WAA | XSD, stamp_ns: int, own_address: int) -> Position | None:
    """None if it holds no position. `own_address` is 0 while the card is not known."""
    latitude, longitude, address = record.latitude, record.longitude, record.address or 0
    if latitude is None or longitude is None or not (latitude or longitude):
        return None
    place = (address, record.time, latitude, longitude, record.height)
    if isinstance(record, WAA):
        # An outgoing one is the echo of our own report.
        return Position(stamp_ns, Source.REPORTED, *place) if record.outgoing is False else None
    source = (
        Source.SUBORDINATE if isinstance(record, XSD) else Source(record.kind or Source.UNKNOWN)
    )
    if source is Source.OWN and own_address and address not in (0, own_address):
        source = Source.UNKNOWN
    quality = (_ACCURACY[record.coarse], bool(record.emergency), bool(record.ambiguous))
    return Position(stamp_ns, source, *place, record.height_anomaly, *quality)
