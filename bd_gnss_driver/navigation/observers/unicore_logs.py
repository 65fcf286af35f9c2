"""Unicore's logs with position, velocity and heading in one."""

from ...protocol.sentences.unicore_logs import AGRICA, BESTNAVA, PVTSLNA
from .._model import epoch as slot
from .._model.epoch import Epoch
from .._model.numbering import System
from .._model.quality import GGA_QUALITY, LOG_QUALITY, Quality
from .._model.settings import Settings
from . import ranks
from .oem_logs import (
    all_forms,
    log_time,
    log_utc,
    notable_latency,
    observe_bestposa,
    offer_log_fix,
)
from .offers import ground_velocity
from .precision_offers import (
    angle,
    offer_base_to_rover,
    offer_dop,
    offer_qualified_attitude,
    quality_of,
)
from .registry import observes
from .velocity_offers import enu_velocity, offer_velocity_sigma

# Behind BESTNAV, since they state no datum, and AGRIC has fewer status codes.
_PVTSLN_BEHIND, _AGRIC_BEHIND = 1, 2
_WITH_SIGMAS = ranks.ENU_VELOCITY + 1
_LEVEL_VELOCITY = ranks.LOG_VELOCITY - 1


@observes(*all_forms(BESTNAVA), time_of=log_time)
def observe_bestnav(log: BESTNAVA, epoch: Epoch, settings: Settings) -> None:
    observe_bestposa(log, epoch, settings)
    if log.velocity_status != "SOL_COMPUTED" or log.velocity_type == "NONE":
        epoch.offer(slot.VELOCITY, _WITH_SIGMAS, slot.INVALID)
    else:
        velocity = ground_velocity(log.speed, log.course, log.velocity_up)
        epoch.offer(slot.VELOCITY, _WITH_SIGMAS, velocity)
        epoch.offer(slot.VELOCITY_LATENCY, _WITH_SIGMAS, notable_latency(log.latency))
        level = log.speed_sigma
        offer_velocity_sigma(epoch, _WITH_SIGMAS, level, level, log.velocity_up_sigma)


@observes(*all_forms(PVTSLNA), time_of=log_time)
def observe_pvtsln(log: PVTSLNA, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, log_utc(log, settings))
    if offer_log_fix(log, epoch, LOG_QUALITY.get(log.solution_type or ""), _PVTSLN_BEHIND):
        epoch.offer(slot.SATELLITES_USED, ranks.LOG - _PVTSLN_BEHIND, log.satellites_used)
        offer_dop(epoch, slot.HDOP, ranks.DETAIL, log.hdop)
        offer_dop(epoch, slot.PDOP, ranks.DETAIL, log.pdop)
        velocity = enu_velocity(log.velocity_east, log.velocity_north, None)
        epoch.offer(slot.VELOCITY, _LEVEL_VELOCITY, velocity)
    else:
        epoch.offer(slot.VELOCITY, ranks.GUESSED_QUALITY, slot.INVALID)
    _offer_heading(log, epoch, LOG_QUALITY.get(log.heading_type or "", Quality.NONE), log.baseline)


@observes(*all_forms(AGRICA), time_of=log_time)
def observe_agric(log: AGRICA, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, log_utc(log, settings))
    stated = None if log.status is None else GGA_QUALITY.get(log.status)
    fixed = offer_log_fix(log, epoch, stated, _AGRIC_BEHIND)
    if fixed:
        counts = {
            System.GPS: log.gps_satellites or 0,
            System.BEIDOU: log.beidou_satellites or 0,
            System.GLONASS: log.glonass_satellites or 0,
            System.GALILEO: log.galileo_satellites or 0,
        }
        epoch.offer(slot.SATELLITES_USED, ranks.DETAIL, sum(counts.values()))
        epoch.named_systems |= sum(system.value for system, count in counts.items() if count)
        offer_base_to_rover(epoch, log.east, log.north, log.up)
    if fixed and not log.velocity_status:
        velocity = enu_velocity(log.velocity_east, log.velocity_north, log.velocity_up)
        epoch.offer(slot.VELOCITY, ranks.ENU_VELOCITY, velocity)
        sigmas = (log.velocity_east_sigma, log.velocity_north_sigma, log.velocity_up_sigma)
        offer_velocity_sigma(epoch, ranks.ENU_VELOCITY, *sigmas)
    else:
        epoch.offer(slot.VELOCITY, ranks.GUESSED_QUALITY, slot.INVALID)
    _offer_heading(log, epoch, quality_of(GGA_QUALITY, log.heading_status), None)


def _offer_heading(
    log: PVTSLNA | AGRICA, epoch: Epoch, quality: Quality, baseline: float | None
) -> None:
    """No source gives the sign of AGRIC's roll, and two antennas cannot measure one."""
    heading, pitch = angle(log.heading), angle(log.pitch)
    offer_qualified_attitude(epoch, ranks.FINE_HEADING, quality, heading, pitch, None, baseline)
