"""The GNSS logs of NovAtel and of the makers that follow it, in all their forms."""

from typing import Any

from ...protocol.log_forms import AnyLog
from ...protocol.sentences.oem_logs import (
    BESTGNSSPOSA,
    BESTGNSSVELA,
    BESTPOSA,
    BESTVELA,
    DUALANTENNAHEADINGA,
    HEADING2A,
    HEADINGA,
    PSRPOSA,
    PSRVELA,
    UNIHEADINGA,
    HeadingLog,
    Log,
    PositionLog,
    VelocityLog,
)
from ...protocol.sentences.unicore_logs import AGRICA, BESTNAVA, PVTSLNA
from .._model import epoch as slot
from .._model.covariance import reported_accuracy
from .._model.datum import Datum, is_wgs84
from .._model.epoch import Epoch, Height
from .._model.numbering import System
from .._model.quality import ACCURACY_CLASSES, LOG_QUALITY, Quality
from .._model.settings import Settings
from .._model.timescales import BEIDOU_FIRST_WEEK, BEIDOU_LAG, Utc, utc_from_gps
from . import ranks
from .grids import state_datums
from .offers import ground_velocity, offer_position
from .precision_offers import angle, offer_corrections, offer_qualified_attitude
from .registry import observes

_COMPUTED = "SOL_COMPUTED"
# A velocity that is this little older than its position counts as being of the same moment.
_NEGLIGIBLE_LATENCY = 0.1  # s
_WEEK_AT_START_UP = 1  # Unicore's, while it does not know the time


def all_forms(*logs: type[AnyLog]) -> list[type[Any]]:
    return [form for log in logs for form in log.forms.values()]


def notable_latency(latency: float | None) -> float:
    """The binary form has single precision, so it is rounded to the text's milliseconds."""
    rounded = round(latency or 0.0, 3)
    return rounded if rounded > _NEGLIGIBLE_LATENCY else 0.0


def log_utc(log: AnyLog, settings: Settings) -> Utc | None:
    week, seconds = log.week, log.seconds
    if week is None or seconds is None or log.time_status == "UNKNOWN":
        return None
    leap_seconds = settings.leap_seconds
    if log.time_system in (None, "GPS", "GPST"):
        # A receiver says 0 until it has heard the number.
        leap_seconds = (log.leap_seconds or None) if leap_seconds is None else leap_seconds
        return utc_from_gps(week, seconds, leap_seconds)
    if log.time_system in ("BDS", "BDST", "BDT") and week > _WEEK_AT_START_UP:
        return utc_from_gps(week + BEIDOU_FIRST_WEEK, seconds + BEIDOU_LAG, leap_seconds)
    return None


def log_time(log: AnyLog, settings: Settings) -> float | None:
    utc = log_utc(log, settings)
    return None if utc is None else utc.time_of_day


def _quality(log: Log) -> Quality | None:
    """None for a solution whose type is in no table."""
    if log.solution_status != _COMPUTED:
        return Quality.NONE
    return LOG_QUALITY.get(log.solution_type or "")


def _systems(log: PositionLog) -> int:
    """By the bits that NovAtel and Unicore agree on, and in Unicore's own log by all."""
    older, newer = log.gps_glonass_signals or 0, log.galileo_beidou_signals or 0
    signals = {
        System.GPS: older & 0x07,
        System.GLONASS: older & 0x30,
        System.GALILEO: newer & 0x07,
        System.BEIDOU: newer & 0xF0 or older & 0xC8 if isinstance(log, BESTNAVA) else newer & 0x70,
    }
    return sum(system.value for system, bits in signals.items() if bits)


def offer_log_fix(
    log: PositionLog | PVTSLNA | AGRICA, epoch: Epoch, stated: Quality | None, behind: int = 0
) -> bool:
    """False if the log has no fix. `behind` is by how many ranks it yields to BESTPOS."""
    rank, quality = ranks.LOG - behind, stated or Quality.NONE
    quality_rank = rank if stated else ranks.GUESSED_QUALITY
    if isinstance(log, PositionLog) and log.solution_type in ACCURACY_CLASSES and stated:
        quality_rank = ranks.COARSE_QUALITY
    epoch.offer(slot.QUALITY, quality_rank, quality)
    offer_position(epoch, rank, quality, log.latitude, log.longitude)
    if quality is Quality.NONE or not (log.latitude or log.longitude):
        return False
    height = None if log.altitude is None else Height(log.altitude, ellipsoidal=False)
    epoch.offer(slot.HEIGHT, rank, height)
    epoch.offer(slot.SEPARATION, rank, log.geoid_separation if height else None)
    accuracy = reported_accuracy(log.longitude_sigma, log.latitude_sigma, log.height_sigma)
    epoch.offer(slot.ACCURACY, ranks.LOG_ACCURACY - behind, accuracy)
    epoch.offer(slot.OWN_ACCURACY, ranks.LOG_ACCURACY - behind, accuracy)
    station = log.station if isinstance(log, PositionLog) else None
    offer_corrections(epoch, quality, log.correction_age, station)
    return True


@observes(*all_forms(BESTPOSA, BESTGNSSPOSA, PSRPOSA), time_of=log_time)
def observe_bestposa(log: PositionLog, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, log_utc(log, settings))
    # Both are of the antenna, but only BESTPOS has the help of an IMU.
    behind = int(isinstance(log, BESTGNSSPOSA))
    if isinstance(log, PSRPOSA):
        behind = ranks.LOG - ranks.CODE_ONLY
    quality = _quality(log)
    # ComNav gives that type's binary code to its wide-lane fix.
    is_ambiguous = log.solution_type == "RTK_DIRECT_INS" and log.type.endswith("B")
    if is_ambiguous and quality is Quality.RTK_FIXED and settings.receiver != "novatel":
        quality = Quality.RTK_FLOAT
    if not offer_log_fix(log, epoch, quality, behind):
        return
    epoch.offer(slot.SATELLITES_USED, ranks.LOG - behind, log.satellites_used)
    epoch.named_systems |= _systems(log)
    if log.datum is not None:
        state_datums(epoch, own=Datum(log.datum, is_wgs84(log.datum)))


@observes(*all_forms(BESTVELA, BESTGNSSVELA, PSRVELA), time_of=log_time)
def observe_psrvela(log: VelocityLog, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, log_utc(log, settings))
    rank = ranks.LOG_VELOCITY + isinstance(log, BESTVELA)
    if _quality(log) is Quality.NONE:
        epoch.offer(slot.VELOCITY, rank, slot.INVALID)
    else:
        epoch.offer(slot.VELOCITY, rank, ground_velocity(log.speed, log.course, log.velocity_up))
        epoch.offer(slot.VELOCITY_LATENCY, rank, notable_latency(log.latency))


@observes(*all_forms(HEADINGA, HEADING2A, DUALANTENNAHEADINGA, UNIHEADINGA), time_of=log_time)
def observe_heading(log: HeadingLog, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, log_utc(log, settings))
    heading = angle(log.heading, log.heading_sigma)
    useless = heading is None and log.heading is not None
    quality = Quality.NONE if useless else _quality(log) or Quality.NONE
    pitch = angle(log.pitch, log.pitch_sigma)
    # HEADING2 may be of a baseline to another receiver.
    rank = ranks.LOG - isinstance(log, HEADING2A)
    offer_qualified_attitude(epoch, rank, quality, heading, pitch, baseline=log.baseline)
