"""The errands that users can ask for: positions, position reports, queries and timing."""

import math
from collections.abc import Callable
from enum import IntEnum
from typing import Any, NamedTuple

from ...protocol import Sentence
from ...protocol.sentences.rdss_messages import CXA, HZR
from ...protocol.sentences.rdss_positions import DSA, DWA, WAA, WBA, TerminalZDA
from .composing import check_address, check_seconds
from .errands import Errand
from .model import Incoming, Kind, Refused
from .positions import Position, Source

_HIGH_ALTITUDE, _HIGH_ANTENNA = 16300.0, 400.0  # m
_HIGHEST = 100_000.0  # m
_RDSS_TIMING = 1


class Query(IntEnum):
    LATEST_MESSAGE = 0
    MESSAGE_FROM = 1
    RECEIPTS = 2
    POSITIONS = 3
    SUBORDINATES = 4
    TIME = 5


class OwnFix(NamedTuple):
    time: float | None
    latitude: float
    longitude: float
    height: float | None


def _height(metres: float, name: str, low: float) -> float:
    if not low <= metres <= _HIGHEST:
        raise Refused(f"{name} is {metres:g}; it must be from {low:g} to {_HIGHEST:g} m")
    return round(metres, 1)


def _fixed(record: Sentence, **options: Any) -> Errand:
    return Errand(build=record.encode, **options)


def position_request(emergency: bool, antenna_height: float, height: float | None) -> Errand:
    antenna = _height(antenna_height, "antenna_height", 0)
    known = None if height is None else _height(height, "height", -1000)
    high = antenna >= _HIGH_ANTENNA or (known or 0) >= _HIGH_ALTITUDE
    if known is not None and high:
        # At high altitude the antenna's field carries the height.
        antenna, known = known, None
    request = DWA(
        address=0,
        emergency=emergency,
        height_method=int(height is None),
        high_altitude=high,
        height=known,
        antenna_height=antenna if known is None else None,
        period=0,
    )
    return _fixed(
        request,
        urgent=emergency,
        wants=lambda reply: isinstance(reply, Position) and reply.source is Source.OWN,
    )


def _to_report(degrees: float) -> float:
    """Four decimals of a minute, which is finer than a report travels."""
    whole, steps = divmod(round(abs(degrees) * 600_000), 600_000)
    return math.copysign(whole + steps / 10_000 / 60, degrees)


def gnss_report(recipient: int, period: float, fresh_fix: Callable[[], OwnFix | None]) -> Errand:
    check_address(recipient)
    check_seconds(period, "period")
    if not period and fresh_fix() is None:
        raise Refused("there is no fresh GNSS fix to report; SOURCE_RDSS needs none")

    def build() -> bytes | None:
        if (fix := fresh_fix()) is None:
            return None
        report = WAA(
            outgoing=True,
            # The terminal's own repeating would send a stale position, and take every slot.
            period=0,
            address=recipient,
            time=None if fix.time is None else math.floor(fix.time * 100 + 1e-3) / 100,
            latitude=_to_report(fix.latitude),
            longitude=_to_report(fix.longitude),
            height=None if fix.height is None else round(fix.height, 1),
        )
        try:
            return report.encode()
        except ValueError:
            return None  # a height that no receiver can really be at

    return Errand(build=build, recipient=recipient, period=period)


def rdss_report(recipient: int, period: float, antenna_height: float) -> Errand:
    check_address(recipient)
    check_seconds(period, "period")
    antenna = _height(antenna_height, "antenna_height", 0)
    high = antenna >= _HIGH_ANTENNA
    request = WBA(recipient=recipient, high_altitude=high, antenna_height=antenna, period=0)
    return _fixed(request, recipient=recipient, period=period)


def query(kind: Query, address: int, count: int, own_address: Callable[[], int]) -> Errand:
    """Any but the list of subordinates, which needs no slot."""

    def is_message(wanted: Kind) -> Callable[[Any], bool]:
        return lambda reply: isinstance(reply, Incoming) and reply.kind is wanted

    if kind is Query.TIME:
        return Errand(
            build=lambda: DSA(
                address=own_address(),
                two_way=True,
                has_position=False,
                period=0,
                one_way_delay=0,
                added_delay=0,
            ).encode(),
            wants=lambda reply: isinstance(reply, TerminalZDA) and reply.source == _RDSS_TIMING,
        )
    if kind is Query.LATEST_MESSAGE:
        return _fixed(CXA(subject=1, method=1), wants=is_message(Kind.QUERIED_LATEST))
    check_address(address, "address")
    if kind is Query.MESSAGE_FROM:
        request = CXA(subject=1, method=2, address=address)
        return _fixed(request, wants=is_message(Kind.QUERIED_BY_SENDER))
    if kind is Query.RECEIPTS:
        return _fixed(
            CXA(subject=1, method=3, address=address),
            wants=lambda reply: isinstance(reply, HZR) and reply.recipient == address,
        )
    if count > 3:
        raise Refused(f"count is {count}; the control centre keeps 3 positions")
    return _fixed(
        CXA(subject=0, method=count or 1, address=address),
        expected=count or 1,
        wants=lambda reply: (
            isinstance(reply, Position)
            and (reply.source, reply.address) == (Source.QUERIED, address)
        ),
    )
