"""The sentences of ComNav, Trimble, Hemisphere and Septentrio, and the magnetic compass."""

from ...protocol.sentences.combined import GPYBM
from ...protocol.sentences.grids import GGK
from ...protocol.sentences.heading import HDG, HRP, HemisphereHPR
from .._model import epoch as slot
from .._model.epoch import Angle, Epoch, Height, InferredHeight
from .._model.quality import GGA_QUALITY, GGK_QUALITY, HRP_QUALITY, Quality
from .._model.settings import Settings
from .._model.timescales import Utc
from . import ranks
from .offers import offer_position
from .precision_offers import (
    angle,
    offer_attitude,
    offer_corrections,
    offer_qualified_attitude,
    quality_of,
)
from .registry import observes
from .velocity_offers import enu_velocity

_HRP_INS_MODES = (6, 7, 8)
_COMPASS = 5  # below HDT
_COMPASS_SIGMA = 5.0  # degrees; the default is that of two antennas, which no compass reaches


def _offer_fix(record: GPYBM | GGK, epoch: Epoch, table: dict[int, Quality]) -> Quality:
    quality = quality_of(table, record.status)
    rank = ranks.RTK_QUALITY if record.status in table else ranks.GUESSED_QUALITY
    epoch.offer(slot.QUALITY, rank, quality)
    offer_position(epoch, ranks.REFINING_POSITION, quality, record.latitude, record.longitude)
    epoch.offer(slot.SATELLITES_USED, ranks.DETAIL, record.satellites_used)
    return quality


@observes(GPYBM)
def observe_gpybm(ybm: GPYBM, epoch: Epoch, _settings: Settings) -> None:
    quality = _offer_fix(ybm, epoch, GGA_QUALITY)
    if quality is Quality.NONE:
        epoch.offer(slot.VELOCITY, ranks.GUESSED_QUALITY, slot.INVALID)
    else:
        height = None if ybm.height is None else InferredHeight(ybm.height, True, ybm.type)
        epoch.offer(slot.INFERRED_HEIGHT, ranks.INFERRED_HEIGHT, height)
        # The sign of the vertical speed is not certain.
        velocity = enu_velocity(ybm.velocity_east, ybm.velocity_north, None)
        epoch.offer(slot.VELOCITY, ranks.LOG_VELOCITY - 1, velocity)
        offer_corrections(epoch, quality, ybm.correction_age, ybm.station)
    offer_qualified_attitude(
        epoch,
        ranks.FINE_HEADING,
        quality_of(GGA_QUALITY, ybm.heading_status),
        angle(ybm.heading),
        angle(ybm.pitch),
        baseline=ybm.baseline,
    )


@observes(GGK)
def observe_ggk(ggk: GGK, epoch: Epoch, _settings: Settings) -> None:
    if _offer_fix(ggk, epoch, GGK_QUALITY) is Quality.NONE:
        return
    if ggk.date is not None and ggk.time is not None:
        epoch.offer(slot.DATE, ranks.SECOND_HAND, Utc.on(ggk.date, ggk.time))
    if ggk.height is not None and ggk.height_datum is not None:
        height = Height(ggk.height, ellipsoidal=ggk.height_datum == "EHT")
        epoch.offer(slot.HEIGHT, ranks.GRID_HEIGHT, height)


@observes(HemisphereHPR)
def observe_hemisphere_hpr(hpr: HemisphereHPR, epoch: Epoch, _settings: Settings) -> None:
    rank = ranks.UNQUALIFIED_HEADING
    heading = angle(hpr.heading) if hpr.source in ("N", "G") else None
    offer_attitude(epoch, rank, heading, angle(hpr.pitch), angle(hpr.roll))
    if hpr.source == "G":
        epoch.offer(slot.HEADING_QUALITY, rank, Quality.DEAD_RECKONING)


@observes(HRP)
def observe_hrp(hrp: HRP, epoch: Epoch, _settings: Settings) -> None:
    if hrp.date is not None and hrp.time is not None:
        epoch.offer(slot.DATE, ranks.SECOND_HAND, Utc.on(hrp.date, hrp.time))
    heading, pitch = angle(hrp.heading, hrp.heading_sigma), angle(hrp.pitch, hrp.pitch_sigma)
    roll = angle(hrp.roll, hrp.roll_sigma)
    if hrp.mode in _HRP_INS_MODES:
        offer_attitude(epoch, ranks.LOG, heading, pitch, roll)
    elif not hrp.mode or hrp.mode in HRP_QUALITY:
        quality = quality_of(HRP_QUALITY, hrp.mode) if heading else Quality.NONE
        offer_qualified_attitude(epoch, ranks.LOG, quality, heading, pitch, roll)


@observes(HDG, time_of=None)
def observe_hdg(hdg: HDG, epoch: Epoch, _settings: Settings) -> None:
    """Without the variation, the heading could be tens of degrees from true."""
    heading = None
    if hdg.sensor_heading is not None and hdg.magnetic_variation is not None:
        true = hdg.sensor_heading + (hdg.deviation or 0.0) + hdg.magnetic_variation
        heading = Angle(true % 360, _COMPASS_SIGMA)
    epoch.offer(slot.HEADING, _COMPASS, heading)
