"""Reads rates and accelerations from each kind of sentence, in REP-103's axes and SI units.

In the sentences of all these makers, x points right, y forward and z up. Other makers declare their
readers beside their observers.
"""

import math
from typing import Any

from ...protocol.sentences.combined import GPCHC, GPCHCX, GTIMU
from ...protocol.sentences.ins_logs import (
    CORRIMUDATAA,
    CORRIMUSA,
    IMURATECORRIMUSA,
    RAWIMUA,
    RAWIMUXA,
    Increments,
)
from .._geometry.geodesy import Vector
from .._geometry.gravity import STANDARD_GRAVITY
from .._model.settings import Settings
from .._model.timescales import Utc, utc_from_gps
from ..observers._readers import READERS as READERS
from ..observers._readers import Motion as Motion
from ..observers._readers import Reader as Reader
from ..observers._readers import Unusable as Unusable
from ..observers.oem_logs import log_utc
from .scales import Scale, is_ambiguous, scale_of
from .spacing import Sizes, Spacing

_DEGREE = math.pi / 180
_CHC_SENSOR_FAULTS = 0b11000
_RAW_FAULT, _RAW_ENCRYPTED = 1, 2
_LOST_OR_LOWERED = (
    "Either samples are lost or their rate was lowered, and their scale depends on which. "
    "Raise the baud rate, restart the driver if you lowered the rate, or set imu.rate"
)


def _scaled(right: float | None, forward: float | None, up: float | None, scale: float) -> Vector:
    if right is None or forward is None or up is None:
        raise Unusable("The unit leaves fields of its inertial samples empty. Check its set-up")
    return forward * scale, -right * scale, up * scale


def _rate(spacing: Spacing, settings: Settings) -> float:
    if settings.imu_rate:
        return settings.imu_rate
    if spacing.is_doubtful:
        raise Unusable(_LOST_OR_LOWERED)
    if spacing.period is None:
        raise Unusable("The samples are too irregular to tell their rate. Set imu.rate")
    return 1 / spacing.period


def _from_rates(record: GPCHC | GTIMU, _spacing: Spacing, _settings: Settings) -> Motion | None:
    if isinstance(record, GPCHC) and (record.warnings or 0) & _CHC_SENSOR_FAULTS:
        raise Unusable("The unit reports a fault of its gyroscope or accelerometer")
    forces = (record.acceleration_x, record.acceleration_y, record.acceleration_z)
    if not any(forces):
        # A receiver with no IMU sends zeros, whereas a real one always feels gravity.
        return None
    rates = _scaled(record.gyro_x, record.gyro_y, record.gyro_z, _DEGREE)
    return rates, _scaled(*forces, STANDARD_GRAVITY)


def _per_second(log: Increments, rate: float) -> Motion:
    return (
        _scaled(log.rotation_x, log.rotation_y, log.rotation_z, rate),
        _scaled(log.velocity_change_x, log.velocity_change_y, log.velocity_change_z, rate),
    )


def _from_increments(log: Increments, spacing: Spacing, settings: Settings) -> Motion:
    return _per_second(log, _rate(spacing, settings))


def _from_sums(log: CORRIMUSA, spacing: Spacing, settings: Settings) -> Motion | None:
    if not log.count:
        return None
    if spacing.is_doubtful and not settings.imu_rate:
        raise Unusable(_LOST_OR_LOWERED)
    rate = settings.imu_rate or spacing.summed_rate()
    if rate is None:
        raise Unusable("The samples are too irregular to tell the IMU's rate. Set imu.rate")
    return _per_second(log, rate / log.count)


def _raw_scale(log: RAWIMUA | RAWIMUXA, settings: Settings) -> Scale:
    gyro, accelerometer = settings.gyro_scale, settings.accelerometer_scale
    if gyro and accelerometer:
        return Scale(gyro, accelerometer)
    imu_type = log.imu_type if isinstance(log, RAWIMUXA) else None
    known = scale_of(imu_type, settings.receiver)
    if known is not None and not (known.is_rate and (gyro or accelerometer)):
        return Scale(gyro or known.gyro, accelerometer or known.accelerometer, known.is_rate)
    if is_ambiguous(imu_type, settings.receiver):
        raise Unusable(
            f"IMU type {imu_type} has one scale at NovAtel and another at Bynav. Set receiver"
        )
    cause = f"The scale of IMU type {imu_type} is unknown"
    if imu_type is None:
        cause = f"{log.type} does not name its IMU, as RAWIMUSX does"
    raise Unusable(f"{cause}. Set both imu.gyro_scale and imu.accelerometer_scale")


def _from_counts(log: RAWIMUA | RAWIMUXA, spacing: Spacing, settings: Settings) -> Motion:
    flags = (log.imu_flags or 0) if isinstance(log, RAWIMUXA) else 0
    if flags & (_RAW_FAULT | _RAW_ENCRYPTED):
        cause = "reports a fault of its IMU" if flags & _RAW_FAULT else "encrypts its raw samples"
        raise Unusable(f"The unit {cause}")
    scale = _raw_scale(log, settings)
    rate = 1.0 if scale.is_rate else _rate(spacing, settings)
    forward_turn, forward_push = log.gyro_minus_y, log.acceleration_minus_y
    return (
        _scaled(log.gyro_x, forward_turn and -forward_turn, log.gyro_z, scale.gyro * rate),
        _scaled(
            log.acceleration_x,
            forward_push and -forward_push,
            log.acceleration_z,
            scale.accelerometer * rate,
        ),
    )


def _count(log: CORRIMUSA) -> int:
    return log.count or 0


def _increment_sizes(log: Increments) -> Sizes:
    return (
        _length(log.rotation_x, log.rotation_y, log.rotation_z),
        _length(log.velocity_change_x, log.velocity_change_y, log.velocity_change_z),
    )


def _summed_sizes(log: CORRIMUSA) -> Sizes:
    rotation, velocity_change = _increment_sizes(log)
    return rotation / (log.count or 1), velocity_change / (log.count or 1)


def _raw_sizes(log: RAWIMUA | RAWIMUXA) -> Sizes:
    """The accelerometer alone is enough, since gravity gives it a size in any motion."""
    return (_length(log.acceleration_x, log.acceleration_minus_y, log.acceleration_z),)


def _length(x: float | None, y: float | None, z: float | None) -> float:
    return math.hypot(x or 0.0, y or 0.0, z or 0.0)


def _seconds(record: Any) -> float | None:
    seconds: float | None = record.seconds
    return seconds


def _sample_seconds(log: Any) -> float | None:
    seconds: float | None = log.sample_seconds
    return seconds


def _week_utc(record: GPCHC | GTIMU, settings: Settings) -> Utc | None:
    return utc_from_gps(record.week, record.seconds, settings.leap_seconds)


def _sample_utc(log: Any, settings: Settings) -> Utc | None:
    if log.time_status == "UNKNOWN":
        return None
    return utc_from_gps(log.sample_week, log.sample_seconds, settings.leap_seconds)


_INCREMENTS = Reader(
    _from_increments, _sample_seconds, _sample_utc, lacks_gravity=True, sizes=_increment_sizes
)
_COUNTS = Reader(_from_counts, _sample_seconds, _sample_utc, raw=True, sizes=_raw_sizes)
_LOGS: dict[Any, Reader] = {
    CORRIMUDATAA: _INCREMENTS._replace(
        is_filler=lambda log: not any(_increment_sizes(log)), has_unsure_scale=True
    ),
    IMURATECORRIMUSA: _INCREMENTS,
    CORRIMUSA: Reader(
        _from_sums, _seconds, log_utc, lacks_gravity=True, summed=_count, sizes=_summed_sizes
    ),
    RAWIMUA: _COUNTS,
    RAWIMUXA: _COUNTS,
}
READERS |= {
    **{form: reader for log, reader in _LOGS.items() for form in log.forms.values()},
    **dict.fromkeys((GPCHC, GPCHCX), Reader(_from_rates, _seconds, _week_utc, has_pose=True)),
    GTIMU: Reader(_from_rates, _seconds, _week_utc),
}
