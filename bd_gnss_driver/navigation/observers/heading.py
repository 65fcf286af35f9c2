"""The sentences with a heading but no position."""

from ...protocol.sentences.heading import ATR, AVR, HPR, NTR, ORI, PASHR, THS, TRA, Angles, FromBase
from .._model import epoch as slot
from .._model.epoch import Epoch
from .._model.quality import GGA_QUALITY, TRIMBLE_QUALITY, Quality
from .._model.settings import Settings
from . import ranks
from .precision_offers import (
    CORRECTED,
    angle,
    measured_roll,
    offer_attitude,
    offer_base_to_rover,
    offer_qualified_attitude,
    quality_of,
)
from .registry import observes

# A does not say whether the ambiguities are fixed. A heading that was typed in is no measurement.
_THS_QUALITY = {"A": None, "E": Quality.DEAD_RECKONING, "S": Quality.SIMULATED}


@observes(THS, time_of=None)
def observe_ths(ths: THS, epoch: Epoch, _settings: Settings) -> None:
    if ths.mode in _THS_QUALITY:
        epoch.offer(slot.HEADING, ranks.THS_HEADING, angle(ths.heading))
        epoch.offer(slot.HEADING_QUALITY, ranks.THS_HEADING, _THS_QUALITY[ths.mode])
    else:
        epoch.offer(slot.HEADING, ranks.NO_HEADING, slot.INVALID)


@observes(TRA, HPR)
def observe_angles(record: Angles, epoch: Epoch, _settings: Settings) -> None:
    offer_qualified_attitude(
        epoch,
        ranks.FINE_HEADING if isinstance(record, HPR) else ranks.QUALIFIED_HEADING,
        quality_of(GGA_QUALITY, record.status),
        angle(record.heading),
        angle(record.pitch),
        measured_roll(record.roll),
    )


@observes(ORI, AVR)
def observe_baseline(record: ORI | AVR, epoch: Epoch, _settings: Settings) -> None:
    trimble = isinstance(record, AVR)
    offer_qualified_attitude(
        epoch,
        ranks.FINE_HEADING,
        quality_of(TRIMBLE_QUALITY if trimble else GGA_QUALITY, record.status),
        angle(record.heading),
        angle(record.pitch),
        # AVR leaves out a roll that it does not measure.
        angle(record.roll) if isinstance(record, AVR) else None,
        record.baseline,
    )


def _offer_way_from_base(record: FromBase, epoch: Epoch) -> Quality:
    # The status is not offered: with no position beside it, it would read as a lost fix.
    quality = quality_of(GGA_QUALITY, record.status)
    if quality is not Quality.NONE:
        offer_base_to_rover(epoch, record.east, record.north, record.up)
    return quality


@observes(NTR)
def observe_ntr(ntr: NTR, epoch: Epoch, _settings: Settings) -> None:
    if _offer_way_from_base(ntr, epoch) in CORRECTED:
        epoch.offer(slot.STATION, ranks.DETAIL, ntr.station)


@observes(ATR)
def observe_atr(atr: ATR, epoch: Epoch, _settings: Settings) -> None:
    _offer_way_from_base(atr, epoch)
    quality = quality_of(GGA_QUALITY, atr.heading_status)
    offer_qualified_attitude(
        epoch, ranks.QUALIFIED_HEADING, quality, angle(atr.heading), angle(atr.pitch)
    )


@observes(PASHR)
def observe_pashr(pashr: PASHR, epoch: Epoch, _settings: Settings) -> None:
    heading = angle(pashr.heading, pashr.heading_sigma)
    only_zeros = not (pashr.heading or pashr.pitch or pashr.roll or pashr.heading_sigma)
    if pashr.heading is not None and (heading is None or only_zeros or pashr.status == 0):
        epoch.offer(slot.HEADING, ranks.UNQUALIFIED_HEADING, slot.INVALID)
        heading = None
    offer_attitude(
        epoch,
        ranks.PASHR_HEADING,
        heading,
        angle(pashr.pitch, pashr.pitch_sigma),
        measured_roll(pashr.roll, pashr.roll_sigma),
    )
