"""The inertial solution in the logs of NovAtel and Bynav."""

import math

from ...protocol.sentences.combined import GPCHCX
from ...protocol.sentences.ins_logs import INSATTQSA, INSCOVA, INSPVAA, INSPVAXA, INSSTDEVA
from .._model import epoch as slot
from .._model.covariance import accuracy_from_variances, believable, reported_accuracy, sigma_of
from .._model.epoch import Epoch, Height, InferredHeight, InsState, Velocity
from .._model.quality import LOG_QUALITY, Quality
from .._model.settings import Settings
from . import ranks
from .ins_codes import LOG_STATES, SOLVED
from .oem_logs import log_time, log_utc
from .offers import offer_position
from .precision_offers import angle, offer_attitude
from .registry import observes
from .velocity_offers import offer_velocity_sigma

_LONGEST_UNAIDED = 2  # s since the last update of the position, beyond which the unit coasts
_UNIT_TOLERANCE = 0.001
# A heading that has not converged can be as far off as one whose ambiguities are not fixed.
_HEADING_QUALITY = {
    InsState.HIGH_VARIANCE: Quality.SINGLE,
    InsState.COASTING: Quality.DEAD_RECKONING,
}


def offer_ins_sigmas(record: INSPVAXA | INSSTDEVA | GPCHCX, epoch: Epoch, rank: int) -> None:
    sigmas = (record.longitude_sigma, record.latitude_sigma, record.height_sigma)
    epoch.offer(slot.ACCURACY, rank, reported_accuracy(*sigmas))
    east, north = believable(record.velocity_east_sigma), believable(record.velocity_north_sigma)
    up = believable(record.velocity_up_sigma)
    epoch.offer(slot.VELOCITY_SIGMA, rank, (east, north, up) if east and north else None)
    angles = (record.heading_sigma, record.pitch_sigma, record.roll_sigma)
    epoch.offer(slot.ATTITUDE_SIGMA, rank, tuple(map(believable, angles)))


def _offer_pose(log: INSPVAA | INSPVAXA, epoch: Epoch, state: InsState, rank: int) -> bool:
    """False if the unit has no solution. The antenna's position then stands alone."""
    epoch.offer(slot.INS_STATE, rank, state)
    if state not in SOLVED or not (log.latitude or log.longitude):
        epoch.offer(slot.QUALITY, ranks.GUESSED_QUALITY, Quality.NONE)
        if state is not InsState.INACTIVE:
            epoch.offer(slot.HEADING, rank, slot.INVALID)
        return False
    offer_position(epoch, rank, None, log.latitude, log.longitude)
    east, north = log.velocity_east, log.velocity_north
    velocity = None if east is None or north is None else Velocity(east, north, log.velocity_up)
    epoch.offer(slot.VELOCITY, rank, velocity or slot.INVALID)
    offer_attitude(epoch, rank, angle(log.heading), angle(log.pitch), angle(log.roll))
    epoch.offer(slot.HEADING_QUALITY, rank, _HEADING_QUALITY.get(state))
    return True


def _state(log: INSPVAA | INSPVAXA | INSATTQSA) -> InsState:
    return LOG_STATES.get(log.ins_status or "", InsState.ALIGNING)


@observes(*INSPVAA.forms.values(), time_of=log_time)
def observe_inspva(log: INSPVAA, epoch: Epoch, settings: Settings) -> None:
    """It has no position type, so any other sentence's quality tells more."""
    epoch.offer(slot.DATE, ranks.DETAIL, log_utc(log, settings))
    state = _state(log)
    if not _offer_pose(log, epoch, state, ranks.INERTIAL):
        return
    if state is InsState.COASTING:
        epoch.offer(slot.QUALITY, ranks.INERTIAL_QUALITY, Quality.DEAD_RECKONING)
    else:
        epoch.offer(slot.QUALITY, ranks.UNTYPED_QUALITY, Quality.SINGLE)
    if log.height is not None and settings.receiver == "novatel":
        epoch.offer(slot.HEIGHT, ranks.INERTIAL, Height(log.height, ellipsoidal=True))
    elif log.height is not None:
        height = InferredHeight(log.height, True, "INSPVA")
        epoch.offer(slot.INFERRED_HEIGHT, ranks.INERTIAL, height)


@observes(*INSPVAXA.forms.values(), time_of=log_time)
def observe_inspvax(log: INSPVAXA, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, log_utc(log, settings))
    state, rank = _state(log), ranks.FULL_INERTIAL
    quality = LOG_QUALITY.get(log.solution_type or "", Quality.NONE)
    is_unaided = quality in (Quality.NONE, Quality.DEAD_RECKONING)
    if state in SOLVED and (is_unaided or (log.since_update or 0) > _LONGEST_UNAIDED):
        state = InsState.COASTING
    if not _offer_pose(log, epoch, state, rank):
        return
    epoch.offer(
        slot.QUALITY, rank, Quality.DEAD_RECKONING if state is InsState.COASTING else quality
    )
    if log.altitude is not None:
        epoch.offer(slot.HEIGHT, rank, Height(log.altitude, ellipsoidal=False))
        epoch.offer(slot.SEPARATION, rank, log.geoid_separation)
    offer_ins_sigmas(log, epoch, rank)


@observes(*INSSTDEVA.forms.values(), time_of=log_time)
def observe_insstdev(log: INSSTDEVA, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, log_utc(log, settings))
    offer_ins_sigmas(log, epoch, ranks.INERTIAL)


@observes(*INSCOVA.forms.values(), time_of=log_time)
def observe_inscov(log: INSCOVA, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, log_utc(log, settings))
    terms = (log.position_ee, log.position_nn, log.position_uu, log.position_en)
    epoch.offer(slot.ACCURACY, ranks.INERTIAL, accuracy_from_variances(*terms))
    speeds = map(sigma_of, (log.velocity_ee, log.velocity_nn, log.velocity_uu))
    offer_velocity_sigma(epoch, ranks.INERTIAL, *speeds)
    # Which of the two level axes is the pitch's depends on the heading, so both get the larger.
    tilt = sigma_of(max(log.attitude_ee or 0.0, log.attitude_nn or 0.0))
    angles = (sigma_of(log.attitude_uu), tilt, tilt)
    epoch.offer(slot.ATTITUDE_SIGMA, ranks.INERTIAL, tuple(map(believable, angles)))


@observes(*INSATTQSA.forms.values(), time_of=log_time)
def observe_insattq(log: INSATTQSA, epoch: Epoch, settings: Settings) -> None:
    """Its state is not offered, since that would pass for a pose with no position."""
    epoch.offer(slot.DATE, ranks.DETAIL, log_utc(log, settings))
    state, rank = _state(log), ranks.INERTIAL
    w, x, y, z = (each or 0.0 for each in (log.w, log.x, log.y, log.z))
    if state not in SOLVED or abs(math.hypot(w, x, y, z) - 1) > _UNIT_TOLERANCE:
        epoch.offer(slot.HEADING, rank, None if state is InsState.INACTIVE else slot.INVALID)
        return
    east, north, up = 2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)
    heading, pitch = math.atan2(east, north), math.atan2(up, math.hypot(east, north))
    roll = math.atan2(2 * (w * y - x * z), 1 - 2 * (x * x + y * y))
    offer_attitude(epoch, rank, *(angle(math.degrees(each)) for each in (heading, pitch, roll)))
    epoch.offer(slot.HEADING_QUALITY, rank, _HEADING_QUALITY.get(state))
