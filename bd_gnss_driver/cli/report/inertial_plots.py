"""The report's plots of the tilt and the IMU, each over what the track says it should be."""

from typing import Any

import numpy as np

from .findings import Findings, Floats
from .imu_trace import ImuTrace
from .maps import legend_above
from .motion import Motion, trace_of

_AXES = (("x", "#0072b2"), ("y", "#009e73"), ("z", "#d55e00"))
_MOST_VECTOR_POINTS = 3000
_WILD_SLOPE = 3  # times the steepest pitch or roll


def _reference(axes: Any, motion: Motion, radians: Floats, name: str) -> list[Any]:
    if not np.isfinite(radians).any():
        return []
    return list(axes.plot(motion.time, np.degrees(radians), color="#cccccc", lw=4, label=name))


def _line(axes: Any, time: Floats, values: Floats, name: str, colour: str) -> list[Any]:
    known = np.isfinite(values)
    time, values = time[known], values[known]
    if len(time) < 2:
        return []
    after_gap = np.flatnonzero(np.diff(time) > max(5 * float(np.median(np.diff(time))), 1)) + 1
    broken = (np.insert(each, after_gap, np.nan) for each in (time, values))
    many = len(time) > _MOST_VECTOR_POINTS
    return list(axes.plot(*broken, color=colour, lw=1, label=name, rasterized=many))


def _finish(axes: Any, keys: list[Any], title: str, unit: str) -> None:
    axes.set_title(title)
    axes.set_ylabel(unit)
    if keys:
        legend_above(axes, keys)


def tilt(axes: Any, findings: Findings) -> None:
    motion = Motion(findings)
    angles = np.concatenate((findings.pitch, findings.roll))
    steepest = max(float(np.nanmax(np.abs(angles))), 1.0)
    # A slope from noisy heights must not flatten the angles, so its wildest parts are left out.
    steepness = np.degrees(np.abs(motion.slope))
    fits = steepness <= _WILD_SLOPE * steepest
    is_whole = not (steepness > _WILD_SLOPE * steepest).any()
    name = "slope of the track" + ("" if is_whole else ", where it fits")
    keys = _reference(axes, motion, np.where(fits, motion.slope, np.nan), name)
    keys += _line(axes, findings.time, findings.pitch, "pitch", _AXES[2][1])
    keys += _line(axes, findings.time, findings.roll, "roll", _AXES[0][1])
    reach = 1.3 * float(np.max(steepness[fits], initial=steepest))
    axes.set_ylim(-reach, reach)
    _finish(axes, keys, "Pitch and roll", "degrees")


def shown_imu(findings: Findings) -> tuple[str, ImuTrace] | None:
    """The corrected samples, or else the raw ones."""
    named = zip(("", " (raw)"), findings.survey.imu, strict=True)
    return next((each for each in named if len(each[1].rows)), None)


def _vector(axes: Any, time: Floats, values: Floats) -> list[Any]:
    lines = (_line(axes, time, row, *look) for row, look in zip(values, _AXES, strict=True))
    return [key for line in lines for key in line]


def rates(axes: Any, findings: Findings) -> None:
    motion = Motion(findings)
    kind, trace = shown_imu(findings) or ("", ImuTrace())
    time, sensed = trace_of(trace)
    keys = _reference(axes, motion, motion.turn, "turn to the left")
    keys += _vector(axes, time, np.degrees(sensed.rates))
    _finish(axes, keys, f"Gyroscope{kind}", "degrees/s")


def forces(axes: Any, findings: Findings) -> None:
    kind, trace = shown_imu(findings) or ("", ImuTrace())
    time, sensed = trace_of(trace)
    # With gravity in it, z would flatten the other two.
    offsets = np.round(np.median(sensed.forces, axis=1) / 9.8) * 9.8
    keys = _vector(axes, time, sensed.forces - offsets[:, np.newaxis])
    for key, offset in zip(keys, offsets, strict=False):
        if offset:
            key.set_label(f"{key.get_label()} {'−' if offset > 0 else '+'} {abs(offset):.1f}")
    _finish(axes, keys, f"Accelerometer{kind}", "m/s²")
