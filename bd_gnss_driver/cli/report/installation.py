"""Checks signs and axes by setting what the unit says against how the vehicle moved.

A check accuses only if another reading fits the drive clearly better than the published one.
"""

import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...navigation._doubts.gyroscopes import ENOUGH_TURN, SCALE_ERROR, SLOWEST_TURN
from ...navigation._geometry.gravity import STANDARD_GRAVITY
from .findings import Findings, Floats
from .motion import Motion, Sensed

_FEWEST_SPELLS = 15
_FEWEST_AT_REST = 3
_AT_REST = 0.15  # m/s
_GRAVITY_ERROR = 0.5  # m/s²
_CLEARLY = 2.0  # times the misfit of the best reading
# Less variation than this may be anything, such as a suspension that flexes.
_LEAST_SLOPE, _LEAST_RATE, _LEAST_FORCE = np.radians(0.5), np.radians(0.1), 0.1

_PITCH, _ROLL = "the pitch has the wrong sign", "the roll has the wrong sign"
_MIRRORED = "the heading turns against the course, so it has the wrong sign"
_SWAPPED = "the roll follows the slope, so pitch and roll are swapped"

_Faults = tuple[str, ...]


class Verdict(NamedTuple):
    subject: str
    needs: str
    """What a drive must have for this check."""
    fault: str | None
    """Empty if it agrees, and None if the drive cannot tell."""


def check_installation(findings: Findings, motion: Motion) -> list[Verdict]:
    """Only the checks for which the log has the data."""
    by_course = _gains(motion.heading_turn[np.newaxis], motion.course_turn)
    if by_course is not None and by_course[0] < 0:
        # Every other check rests on it.
        return [Verdict("heading", "turns", _MIRRORED)]
    verdicts, pitch = [], None
    if np.isfinite(findings.pitch).any():
        verdicts.append(Verdict("pitch", "slopes", pitch := _pitch_fault(motion)))
    corrected, raw = findings.survey.imu
    if corrected.count:
        sensed = motion.sensed(corrected)
        verdicts += [
            Verdict("gravity", "a stop", _gravity_fault(motion, sensed, raw=False)),
            Verdict("gyroscope z", "turns", _turn_fault(motion, sensed, raw=False)),
        ]
        if pitch != _SWAPPED:
            signs = (1, -1) if pitch is None else (-1,) if pitch else (1,)
            rates = _judge(dict(_rate_fits(motion, sensed, signs)), _LEAST_RATE)
            forces = _judge(dict(_force_fits(motion, sensed, signs)), _LEAST_FORCE)
            verdicts.append(Verdict("gyroscope x and y", "tilting", rates))
            verdicts.append(Verdict("accelerometer x and y", "varied turns", forces))
    if raw.count:
        sensed = motion.sensed(raw)
        verdicts += [
            Verdict("raw gravity", "a stop", _gravity_fault(motion, sensed, raw=True)),
            Verdict("raw gyroscope", "turns", _turn_fault(motion, sensed, raw=True)),
        ]
    return verdicts


def _at_rest(motion: Motion, sensed: Sensed) -> Floats | None:
    """The acceleration then."""
    resting = (motion.top_speed < _AT_REST) & np.isfinite(sensed.forces[0])
    if resting.sum() < _FEWEST_AT_REST:
        return None
    force: Floats = np.median(sensed.forces[:, resting], axis=1)
    return force


def _gravity_fault(motion: Motion, sensed: Sensed, *, raw: bool) -> str | None:
    """Raw samples are in the IMU's own axes, and it may be mounted any way up."""
    if (force := _at_rest(motion, sensed)) is None:
        return None
    size, axis = float(np.linalg.norm(force)), int(np.argmax(np.abs(force)))
    if abs(size - STANDARD_GRAVITY) > _GRAVITY_ERROR:
        name = "raw accelerometer" if raw else "accelerometer"
        return f"the {name} reads {size:.2f} m/s² at rest, not 9.8, so its scale or rate is wrong"
    if raw or (axis == 2 and force[2] > 0):
        return ""
    if axis == 2:
        return "the accelerometer's z axis has the wrong sign, or the unit is upside down"
    return f"gravity is on the accelerometer's {'xy'[axis]} axis, not on z"


def _gains(values: Floats, turn: Floats) -> Floats | None:
    """How much of the turn each row shows. None without turns, or if the rows do not follow."""
    turning = (np.abs(turn) > SLOWEST_TURN) & np.isfinite(values).all(axis=0)
    values, turn = values[:, turning], turn[turning]
    if len(turn) < _FEWEST_SPELLS / 3 or np.abs(turn).sum() < ENOUGH_TURN:
        return None
    gains: Floats = values @ turn / (turn @ turn)
    misfit = np.linalg.norm(values - np.outer(gains, turn))
    return gains if misfit * _CLEARLY < np.linalg.norm(values) else None


def _turn_fault(motion: Motion, sensed: Sensed, *, raw: bool) -> str | None:
    if (gains := _gains(sensed.rates, motion.turn)) is None:
        return None
    name = "raw gyroscope" if raw else "gyroscope"
    size, axis = float(np.linalg.norm(gains)), int(np.argmax(np.abs(gains)))
    if abs(size - 1) > SCALE_ERROR:
        # A vehicle that skids or drifts need not turn as much as its course does.
        if motion.turn is motion.course_turn:
            return None
        return f"the {name} reads {size:.3g} times the turn, so its scale or rate is wrong"
    up = _at_rest(motion, sensed) if raw else np.array((0.0, 0.0, 1.0))
    if up is None or not up.any():
        return None
    agreement = float(gains @ up / size / np.linalg.norm(up))
    if agreement > np.sqrt(0.5):
        return ""
    if raw:
        return "the raw gyroscope and the raw accelerometer disagree on which way is up"
    if axis == 2:
        return "the gyroscope's z axis has the wrong sign"
    return f"turns show on the gyroscope's {'xy'[axis]} axis, not on z"


class _Fit(NamedTuple):
    """Root mean squares about the mean, so that a bias or a tilted mount does not count."""

    misfit: float
    variation: float


def _fit(found: Floats, expected: Floats) -> _Fit:
    found, expected = np.atleast_2d(found), np.atleast_2d(expected)
    known = np.isfinite(found + expected).all(axis=0)
    if known.sum() < _FEWEST_SPELLS:
        return _Fit(np.inf, 0.0)
    found, expected = found[:, known], expected[:, known]
    return _Fit(*(float(np.sqrt(each.var(axis=1).sum())) for each in (found - expected, found)))


def _judge(fits: Mapping[_Faults, _Fit], least: float) -> str | None:
    """Of the readings that fit about as well as the best, it names those with the fewest faults."""
    best = min(fits.values())
    if best.variation < least or best.misfit * _CLEARLY > best.variation:
        return None
    limit = _CLEARLY * max(best.misfit, best.variation / 20)
    plausible = [faults for faults, fit in fits.items() if fit.misfit <= limit]
    fewest = min(map(len, plausible))
    if not fewest:
        return None if any(len(faults) == 1 for faults in plausible) else ""
    return ", or ".join(" and ".join(each) for each in plausible if len(each) == fewest)


def _pitch_fault(motion: Motion) -> str | None:
    swapped = min(_fit(motion.slope, motion.roll), _fit(motion.slope, -motion.roll))
    right, mirrored = _fit(motion.slope, motion.pitch), _fit(motion.slope, -motion.pitch)
    return _judge({(): right, (_PITCH,): mirrored, (_SWAPPED,): swapped}, _LEAST_SLOPE)


def _tilts(pitch_signs: tuple[int, ...]) -> Iterator[tuple[_Faults, int, int]]:
    """A wrong pitch that the slopes have shown is not named again."""
    for pitch, roll in itertools.product(pitch_signs, (1, -1)):
        yield (_PITCH,) * (pitch != pitch_signs[0]) + (_ROLL,) * (roll < 0), pitch, roll


def _mountings(name: str, values: Floats) -> Iterator[tuple[_Faults, Floats]]:
    """Each way in which x and y may be confused, and the values ahead and to the left then."""
    for x, y in itertools.product((1, -1), repeat=2):
        wrong = [axis for axis, sign in (("x", x), ("y", y)) if sign < 0]
        faults = tuple(f"the {name}'s {axis} axis has the wrong sign" for axis in wrong)
        yield faults, np.array((x * values[0], y * values[1]))
        ways = "left" if x > 0 else "right", "ahead" if y > 0 else "back"
        swapped = f"the {name}'s x axis points {ways[0]} and its y axis {ways[1]}"
        yield (swapped,), np.array((y * values[1], x * values[0]))


def _rate_fits(
    motion: Motion, sensed: Sensed, pitch_signs: tuple[int, ...]
) -> Iterator[tuple[_Faults, _Fit]]:
    for tilt_faults, p, r in _tilts(pitch_signs):
        pitch, roll = p * motion.pitch, r * motion.roll
        about_x = r * motion.roll_rate + motion.turn * np.sin(pitch)
        about_y = motion.turn * np.cos(pitch) * np.sin(roll) - p * motion.pitch_rate * np.cos(roll)
        for faults, rates in _mountings("gyroscope", sensed.rates):
            yield tilt_faults + faults, _fit(rates, np.array((about_x, about_y)))


def _force_fits(
    motion: Motion, sensed: Sensed, pitch_signs: tuple[int, ...]
) -> Iterator[tuple[_Faults, _Fit]]:
    def gravity(pitch: Floats, roll: Floats) -> Floats:
        felt: Floats = STANDARD_GRAVITY * np.array((np.sin(pitch), np.cos(pitch) * np.sin(roll)))
        return felt

    push = np.array((motion.push_ahead, motion.push_left))
    # Where the maker leaves gravity out, the driver has put it back from the reported attitude.
    without = sensed.forces[:2] - gravity(motion.pitch, motion.roll)
    restored = {faults: _fit(each, push) for faults, each in _mountings("accelerometer", without)}
    for tilt_faults, p, r in _tilts(pitch_signs):
        expected = push + gravity(p * motion.pitch, r * motion.roll)
        for faults, forces in _mountings("accelerometer", sensed.forces):
            fit = _fit(forces, expected)
            yield tilt_faults + faults, fit if tilt_faults else min(fit, restored[faults])
