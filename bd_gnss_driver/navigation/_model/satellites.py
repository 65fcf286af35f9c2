"""The sky view of an epoch: one entry a satellite."""

import dataclasses
from collections.abc import Container, Iterable
from itertools import islice
from typing import NamedTuple

from .epoch import SIGNALS, SKY, Epoch
from .numbering import (
    COMNAV,
    COMNAV_BEIDOU_OFFSET,
    COMNAV_NUMBERS,
    System,
    identify,
    identify_21,
    signal_name,
)
from .settings import Settings

MAX_SATELLITES = 255


class Signal(NamedTuple):
    name: str | None
    cn0: float | None


class Satellite(NamedTuple):
    system: System
    prn: int
    number: int
    """This is the number that the receiver sent, which may be the PRN plus an offset."""
    used: bool | None
    """It is None if the epoch has no list of the satellites in use."""
    elevation: float | None
    azimuth: float | None
    signals: tuple[Signal, ...]


def sky_view(epoch: Epoch, settings: Settings) -> tuple[Satellite, ...]:
    """Any observer may offer the satellites. GSV and GSA give them where none has."""
    if offered := epoch.values[SKY]:
        return tuple(islice(offered(epoch), MAX_SATELLITES))
    return _from_lists(epoch, settings)


def _from_lists(epoch: Epoch, settings: Settings) -> tuple[Satellite, ...]:
    in_view: dict[tuple[System, int], Satellite] = {}
    if _is_comnav(epoch):
        offset = settings.beidou_offset or COMNAV_BEIDOU_OFFSET
        settings = dataclasses.replace(settings, receiver=COMNAV, beidou_offset=offset)
    numbering = (settings.beidou_offset, settings.receiver)
    for group in epoch.gsv_groups:
        for gsv in group:
            for number, elevation, azimuth, cn0 in gsv.satellites:
                key = identify(gsv.talker, gsv.system_id, number, *numbering)
                signal = Signal(signal_name(key[0], gsv.signal_id, settings.beidou_signals), cn0)
                signals: tuple[Signal, ...] = (signal,)
                if known := in_view.get(key):
                    repeated = any(each.name == signal.name for each in known.signals)
                    signals = known.signals if repeated else (*known.signals, signal)
                    if known.elevation is not None:
                        elevation, azimuth = known.elevation, known.azimuth
                if azimuth is not None:
                    azimuth %= 360
                in_view[key] = Satellite(*key, number, None, elevation, azimuth, signals)
    if not epoch.gsa:
        return tuple(in_view.values())[:MAX_SATELLITES]

    used = satellites_in_use(epoch, settings, in_view)
    sky = [Satellite(*each[:3], key in used, *each[4:]) for key, each in in_view.items()]
    unseen = (key for key in used if key not in in_view)
    sky += (Satellite(*key, used[key], True, None, None, ()) for key in unseen)
    return tuple(sky[:MAX_SATELLITES])


def _is_comnav(epoch: Epoch) -> bool:
    return any(
        satellite.number in numbers
        for group in epoch.gsv_groups
        if (numbers := COMNAV_NUMBERS.get(group[0].talker or ""))
        for gsv in group
        for satellite in gsv.satellites
    )


class SkyViews:
    """Reuses the last sky view while its sentences stay the same, as they do at high rates."""

    def __init__(self) -> None:
        self._source: object = None
        self._view: tuple[Satellite, ...] = ()

    def of(self, epoch: Epoch, settings: Settings) -> tuple[Satellite, ...]:
        lines = [gsv.wire for group in epoch.gsv_groups for gsv in group]
        lines += [gsa.wire for gsa in epoch.gsa]
        source = (lines, settings, epoch.values[SKY], epoch.values[SIGNALS])
        if source != self._source or None in lines:
            self._source, self._view = source, sky_view(epoch, settings)
        return self._view


def satellites_in_use(
    epoch: Epoch, settings: Settings, in_view: dict[tuple[System, int], Satellite]
) -> dict[tuple[System, int], int]:
    """Maps the system and PRN of each satellite in use to the number that the receiver sent."""
    used: dict[tuple[System, int], int] = {}
    for gsa in epoch.gsa:
        keys = [
            identify(gsa.talker, gsa.system_id, number, settings.beidou_offset, settings.receiver)
            for number in gsa.satellites
        ]
        if gsa.talker == "GN" and gsa.system_id is None and not _fits(keys, in_view, used):
            # This GSA names no system, and by the usual numbering it lists satellites that cannot
            # be in use. Another numbering is taken only if it alone fits those in view.
            readings = {tuple(map(identify_21, gsa.satellites))} | {
                tuple(numbered[number] for number in gsa.satellites)
                for system in System
                if (numbered := _numbers_of(system, in_view)).keys() >= set(gsa.satellites)
            }
            fitting = [each for each in readings if _fits(each, in_view, used)]
            if len(fitting) == 1:
                keys = list(fitting[0])
        used.update(zip(keys, gsa.satellites, strict=True))
    return used


def _fits(keys: Iterable[object], in_view: Container[object], listed: Container[object]) -> bool:
    """Tells whether these satellites can be in use: all are in view, and none in another list."""
    return all(key in in_view and key not in listed for key in keys)


def _numbers_of(
    system: System, in_view: dict[tuple[System, int], Satellite]
) -> dict[int, tuple[System, int]]:
    return {each.number: key for key, each in in_view.items() if each.system is system}
