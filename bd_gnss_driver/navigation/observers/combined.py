"""The sentences with position, velocity and heading."""

import math

from ...protocol.sentences.combined import (
    FPD,
    GPCHC,
    GPCHCX,
    HPD,
    KSXT,
    AnyKSXT,
    BynavKSXT,
    StarNetoHPD,
    UnicoreHPD,
    WeekAndHeading,
)
from .._geometry.geodesy import KMH
from .._model import epoch as slot
from .._model.epoch import Epoch, InferredHeight, InsState, Velocity
from .._model.quality import (
    BYNAV_FPD_STATUS,
    CHC_STATUS,
    GGA_QUALITY,
    KSXT_QUALITY,
    NO_STATUS,
    STARNETO_STATUS,
    Quality,
)
from .._model.settings import Settings
from .._model.timescales import Utc, utc_from_gps
from . import ranks
from .ins_codes import CHC_STATES, SOLVED, STARNETO_HPD_STATUS, STARNETO_RTK, STARNETO_STATES
from .ins_logs import offer_ins_sigmas
from .offers import ground_velocity, offer_position
from .precision_offers import (
    FARTHEST_BASE,
    angle,
    measured_roll,
    offer_attitude,
    offer_base_to_rover,
    offer_baseline,
    offer_corrections,
    offer_qualified_attitude,
    quality_of,
)
from .registry import observes

_ByWeek = FPD | HPD | StarNetoHPD | UnicoreHPD | GPCHC
_CHC_STARTING = 0
_CHC_PPP = 1 << 15


def _offer_motion(
    record: AnyKSXT | _ByWeek,
    epoch: Epoch,
    quality: Quality,
    velocity: Velocity | None,
    *,
    ellipsoidal: bool,
    inertial: bool = False,
) -> bool:
    """False if the sentence has no fix."""
    rank = ranks.INERTIAL_POSITION if inertial else ranks.REFINING_POSITION
    offer_position(epoch, rank, quality, record.latitude, record.longitude)
    fixed = quality is not Quality.NONE
    # Beside a position of 0,0 the other numbers are placeholders too.
    placed = fixed and bool(record.latitude or record.longitude)
    if placed and record.height is not None:
        height = InferredHeight(record.height, ellipsoidal, record.type)
        epoch.offer(slot.INFERRED_HEIGHT, rank if inertial else ranks.INFERRED_HEIGHT, height)
    epoch.offer(
        slot.VELOCITY, rank if inertial else ranks.ENU_VELOCITY, velocity if placed else None
    )
    if not fixed:
        epoch.offer(slot.VELOCITY, ranks.GUESSED_QUALITY, slot.INVALID)
    epoch.offer(slot.SATELLITES_USED, ranks.DETAIL, record.satellites_used)
    return fixed


@observes(KSXT, BynavKSXT)
def observe_ksxt(ksxt: AnyKSXT, epoch: Epoch, settings: Settings) -> None:
    quality = quality_of(KSXT_QUALITY, ksxt.status)
    known = ksxt.status in KSXT_QUALITY
    epoch.offer(slot.QUALITY, ranks.RTK_QUALITY if known else ranks.GUESSED_QUALITY, quality)
    east, north, up = ksxt.velocity_east_kmh, ksxt.velocity_north_kmh, ksxt.velocity_up_kmh
    if east is None or north is None:
        speed = None if ksxt.speed_kmh is None else ksxt.speed_kmh * KMH
        velocity = ground_velocity(speed, ksxt.course)
    else:
        velocity = Velocity(east * KMH, north * KMH, None if up is None else up * KMH)
    bynav = isinstance(ksxt, BynavKSXT) or settings.receiver == "bynav"
    if _offer_motion(ksxt, epoch, quality, velocity, ellipsoidal=bynav):
        offer_base_to_rover(epoch, ksxt.east, ksxt.north, ksxt.up)
        if isinstance(ksxt, BynavKSXT):
            offer_corrections(epoch, quality, ksxt.correction_age)
    offer_qualified_attitude(
        epoch,
        ranks.QUALIFIED_HEADING,
        quality_of(KSXT_QUALITY, ksxt.heading_status),
        angle(ksxt.heading),
        angle(ksxt.pitch),
        measured_roll(ksxt.roll),
    )
    if ksxt.date is not None and ksxt.time is not None:
        epoch.offer(slot.DATE, ranks.DETAIL, Utc.on(ksxt.date, ksxt.time))


def _time_of(record: WeekAndHeading, settings: Settings) -> float | None:
    utc = utc_from_gps(record.week, record.seconds, settings.leap_seconds)
    return None if utc is None else utc.time_of_day


def _offer_by_week(
    record: _ByWeek,
    epoch: Epoch,
    settings: Settings,
    quality: Quality,
    quality_rank: int,
    *,
    ellipsoidal: bool = True,
    inertial: bool = False,
) -> bool:
    utc = utc_from_gps(record.week, record.seconds, settings.leap_seconds)
    epoch.offer(slot.DATE, ranks.DETAIL, utc)
    epoch.offer(slot.QUALITY, quality_rank, quality)
    east, north = record.velocity_east, record.velocity_north
    velocity = None if east is None or north is None else Velocity(east, north, record.velocity_up)
    return _offer_motion(
        record, epoch, quality, velocity, ellipsoidal=ellipsoidal, inertial=inertial
    )


def _offer_heading(
    record: _ByWeek,
    epoch: Epoch,
    rank: int,
    *,
    valid: bool,
    coasting: bool = False,
    has_imu: bool = False,
) -> None:
    if not valid:
        # Only FPD and GPCHC have a status for the heading; the others' is a guess.
        knows = isinstance(record, FPD | GPCHC)
        epoch.offer(slot.HEADING, max(rank, ranks.NO_HEADING) if knows else rank, slot.INVALID)
        return
    roll = None
    if isinstance(record, FPD | GPCHC):
        roll = angle(record.roll) if has_imu else measured_roll(record.roll)
    offer_attitude(epoch, rank, angle(record.heading), angle(record.pitch), roll)
    if coasting:
        epoch.offer(slot.HEADING_QUALITY, rank, Quality.DEAD_RECKONING)
    if not isinstance(record, GPCHC):
        offer_baseline(epoch, ranks.SECOND_HAND, record.baseline)


@observes(FPD, StarNetoHPD, time_of=_time_of)
def observe_fpd(record: FPD | StarNetoHPD, epoch: Epoch, settings: Settings) -> None:
    status = (record.status or "").upper()
    is_fpd = isinstance(record, FPD)
    is_bynav = len(status) == 1 or (status in BYNAV_FPD_STATUS and settings.receiver != "starneto")
    state = None
    if is_fpd and is_bynav:
        quality, has_heading = BYNAV_FPD_STATUS.get(status, NO_STATUS)
    else:
        table = STARNETO_STATUS if is_fpd else STARNETO_HPD_STATUS
        quality, has_heading = table.get(status[-1:], NO_STATUS)
        if quality is not Quality.NONE and quality is not Quality.DEAD_RECKONING:
            quality = STARNETO_RTK.get(status[:-1], quality)
        state = STARNETO_STATES.get(status[-1:]) if is_fpd else None
    coasting, inertial = quality is Quality.DEAD_RECKONING, state in SOLVED
    rank = ranks.INERTIAL_QUALITY if coasting and inertial else ranks.COARSE_QUALITY
    _offer_by_week(record, epoch, settings, quality, rank, inertial=inertial)
    rank = ranks.FPD_HEADING if is_fpd else ranks.UNQUALIFIED_HEADING
    if state is not None:
        epoch.offer(slot.INS_STATE, ranks.INERTIAL, state)
        rank = ranks.INERTIAL_HEADING
    _offer_heading(record, epoch, rank, valid=has_heading, coasting=coasting, has_imu=inertial)


def _seems_to_have_heading(hpd: HPD | UnicoreHPD) -> bool:
    """No status speaks of the heading. Without one, all that describes the baseline is zero."""
    return hpd.heading_satellites != 0 and bool(hpd.heading or hpd.pitch or (hpd.baseline or 0) > 0)


@observes(HPD, time_of=_time_of)
def observe_hpd(hpd: HPD, epoch: Epoch, settings: Settings) -> None:
    quality = quality_of(GGA_QUALITY, hpd.status)
    rank = ranks.RTK_QUALITY if hpd.status in GGA_QUALITY else ranks.GUESSED_QUALITY
    # Receivers that put grid coordinates here give the same height as their GGA.
    on_grid = hpd.up == hpd.height and math.hypot(hpd.east or 0, hpd.north or 0) > FARTHEST_BASE
    fixed = _offer_by_week(hpd, epoch, settings, quality, rank, ellipsoidal=not on_grid)
    if fixed:
        offer_base_to_rover(epoch, hpd.east, hpd.north, hpd.up)
    valid = fixed and _seems_to_have_heading(hpd)
    _offer_heading(hpd, epoch, ranks.UNQUALIFIED_HEADING, valid=valid)


@observes(UnicoreHPD, time_of=_time_of)
def observe_unicore_hpd(hpd: UnicoreHPD, epoch: Epoch, settings: Settings) -> None:
    placed = (hpd.latitude or hpd.longitude) and hpd.satellites_used != 0
    quality = Quality.SINGLE if placed else Quality.NONE
    fixed = _offer_by_week(hpd, epoch, settings, quality, ranks.GUESSED_QUALITY)
    valid = fixed and _seems_to_have_heading(hpd)
    _offer_heading(hpd, epoch, ranks.UNQUALIFIED_HEADING, valid=valid)


@observes(GPCHC, GPCHCX, time_of=_time_of)
def observe_gpchc(chc: GPCHC, epoch: Epoch, settings: Settings) -> None:
    quality, from_antennas = CHC_STATUS.get(chc.satellite_state or 0, NO_STATUS)
    state = CHC_STATES.get(chc.system_state)
    aligned = state in SOLVED
    if aligned and (
        state is InsState.COASTING or not chc.satellite_state or quality is Quality.DEAD_RECKONING
    ):
        quality, from_antennas, state = Quality.DEAD_RECKONING, False, InsState.COASTING
    elif (chc.warnings or 0) & _CHC_PPP and quality in (Quality.RTK_FIXED, Quality.RTK_FLOAT):
        quality = Quality.PPP
    fixed = _offer_by_week(chc, epoch, settings, quality, ranks.INERTIAL_QUALITY, inertial=True)
    epoch.offer(slot.INS_STATE, ranks.INERTIAL, state)
    offer_corrections(epoch, quality, chc.correction_age)
    valid = fixed and (aligned or (from_antennas and chc.system_state != _CHC_STARTING))
    rank = ranks.INERTIAL_HEADING
    _offer_heading(chc, epoch, rank, valid=valid, coasting=not from_antennas, has_imu=aligned)
    if fixed and isinstance(chc, GPCHCX):
        offer_ins_sigmas(chc, epoch, ranks.INERTIAL)
