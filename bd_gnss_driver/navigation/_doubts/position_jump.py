"""Finds a step of the position that neither the motion nor the accuracy explains.

Each step is set against the mean of the velocities at its two ends, or against the step before it
where there are none. What is left over is the miss. It is a jump if it exceeds the sum of a margin
for noise and one for manoeuvres. The ground plane and the height are judged apart, by one rule.
"""

import math
from typing import Any

from .._geometry.geodesy import radii
from .._model.doubt import POSITION_JUMP, Doubt
from .._model.epoch import Epoch
from .._model.settings import Settings
from .._model.timescales import seconds_between
from .register import Register

# Real errors have longer tails than normal ones, so a miss must be this many times the usual one.
_USUAL_MISSES = 5.0
_STEPS_REMEMBERED = 50
# However steady a receiver is, a change of satellites moves it by about its stated sigma.
_SIGMAS_WHEN_STEADY = 1.5
# After a gap or a change of quality the two errors are unrelated, and each may be this large.
_SIGMAS_WHEN_UNRELATED = 4.0
_GAP = 2.5  # times the step before
# These margins in metres cover a mast that sways, and heights that are rounded to decimetres.
_LEAST_ON_GROUND, _LEAST_IN_HEIGHT = 0.05, 0.2
# Tyres brake with up to 1 g, and a drone starts to climb with less than half of that.
_HARDEST_ON_GROUND, _HARDEST_IN_HEIGHT = 10.0, 4.0  # m/s²
# A swerve that is undone before the next fix shows in neither velocity. It builds up this fast.
_SWERVE = 2.0  # m/s³
# Receivers smooth their velocity, which makes it this much older than they say.
_VELOCITY_LAG = 0.3  # s
# Until there is a track, any speed up to an airliner's is believed.
_FASTEST = 300.0  # m/s
# A step has come back if it leaves at most this share of the jump, or no more than the margin.
_LEFT_OVER = 0.25
# The radii of the Earth are worked out anew after this many degrees of latitude.
_SAME_LATITUDE = 0.001

_ADVICE = (
    "Stop, or go by other sensors. Either side of the jump may be the true one. Look for walls, "
    "trees or a change of base station"
)


class _Track:
    """Follows the ground plane, as east + north * 1j, or the height."""

    def __init__(self, least: float, hardest: float) -> None:
        self.miss: complex = 0.0
        self.margin = 0.0
        self._least, self._hardest = least, hardest
        self._speed: complex | None = None
        self._span = math.inf
        self._steps = 0
        self._mean_square = 0.0

    def forget_steadiness(self) -> None:
        self._steps = 0

    def jumps(
        self,
        step: complex,
        span: float,
        velocities: tuple[complex, complex] | None,
        lag: float,
        sigma_before: float,
        sigma: float,
    ) -> bool:
        stated = math.hypot(sigma_before, sigma)
        if not self._steps:
            # Until it is learned, each position is taken to scatter by all of its stated sigma.
            self._mean_square, self._steps = 4 * stated * stated, 1
        noise = _USUAL_MISSES * math.sqrt(self._mean_square)
        if span > _GAP * self._span:
            noise = max(noise, _SIGMAS_WHEN_UNRELATED * stated)
        elif noise < _SIGMAS_WHEN_STEADY * stated:
            noise = _SIGMAS_WHEN_STEADY * stated
        noise += _SIGMAS_WHEN_UNRELATED * abs(sigma - sigma_before) + self._least
        if velocities is not None:
            before, now = velocities
            miss = step - (before + now) * (span / 2)
            swerve = min(_SWERVE * span, self._hardest) * span * span / 4
            margin = noise + abs(now - before) * (span / 2 + lag) + swerve
        elif self._speed is not None:
            miss = step - self._speed * span
            margin = noise * max(1.0, span / self._span)
            margin += self._hardest * span * (span + self._span) / 2
        else:
            self.miss, self.margin = step, noise + _FASTEST * span
            if abs(step) > self.margin:
                return True
            self.miss, self._speed, self._span = 0.0, step / span, span
            return False
        size = abs(miss)
        # The same miss twice over is no new jump: it is the velocity that is wrong.
        is_jump = size > margin and abs(miss - self.miss) > margin
        self.miss, self.margin = miss, margin
        # A jump counts only as far as the noise goes, so that it does not hide the next one.
        self._steps += self._steps < _STEPS_REMEMBERED
        size = size if size < noise else noise
        self._mean_square += (size * size - self._mean_square) / self._steps
        if not is_jump:
            self._speed, self._span = step / span, span
        return is_jump


class PositionJumps:
    def __init__(self, register: Register) -> None:
        self._register = register
        self._last: Epoch | None = None
        self._latitude = math.inf
        self._metres_east = self._metres_north = 0.0
        self._start()

    def _start(self) -> None:
        self._ground = _Track(_LEAST_ON_GROUND, _HARDEST_ON_GROUND)
        self._height = _Track(_LEAST_IN_HEIGHT, _HARDEST_IN_HEIGHT)
        self._offset: tuple[complex, complex] = (0.0, 0.0)
        """The jumps that are in doubt add up to this, on the ground and in height."""
        self._is_confirmed = False
        """Two fixes in a row have agreed."""

    def judge(self, epoch: Epoch, settings: Settings) -> None:
        """The epoch has a measured position."""
        if epoch.time is None or epoch.time_is_doubted or epoch.time_is_loose:
            return
        last, self._last = self._last, epoch
        if last is None:
            return
        span = seconds_between(last.time, epoch.time)  # type: ignore[arg-type]
        if span <= 0:
            self._start()
            return
        is_jump = self._has_jumped(last, epoch, span, settings)
        register = self._register
        if POSITION_JUMP in register.by_name:
            # A first fix that stood alone is outvoted by two that agree.
            if self._has_come_back() or not (is_jump or self._is_confirmed):
                register.end(POSITION_JUMP, epoch)
                is_jump = False
        elif is_jump:
            self._offset = (0.0, 0.0)
        if is_jump:
            ground, height = self._ground.miss, self._height.miss
            self._offset = (self._offset[0] + ground, self._offset[1] + height)
            doubt = register.by_name.get(POSITION_JUMP) or _doubt(abs(ground), abs(height))
            register.begin(doubt, epoch, settings.doubt_hold)
        else:
            self._is_confirmed = True

    def _has_jumped(self, last: Epoch, epoch: Epoch, span: float, settings: Settings) -> bool:
        old: Any = last.fix
        new: Any = epoch.fix
        if abs(new.latitude - self._latitude) > _SAME_LATITUDE:
            self._latitude = new.latitude
            along, across = map(math.radians, radii(new.latitude))
            self._metres_north = along
            self._metres_east = across * math.cos(math.radians(new.latitude))
        step = complex(
            math.remainder(new.longitude - old.longitude, 360) * self._metres_east,
            (new.latitude - old.latitude) * self._metres_north,
        )
        before, after = old.covariance, new.covariance
        sigma_before = math.sqrt(before.east if before.east > before.north else before.north)
        sigma = math.sqrt(after.east if after.east > after.north else after.north)
        up_before, up = math.sqrt(before.up), math.sqrt(after.up)
        if has_changed := new.quality is not old.quality:
            # A float solution is often further off than it says, and shows it only as it fixes.
            usual = max(settings.range_errors[old.quality], settings.range_errors[new.quality])
            sigma_before, up_before = max(sigma_before, usual), max(up_before, 2 * usual)
            sigma, up = max(sigma, usual), max(up, 2 * usual)
            self._forget_steadiness()
        velocities = climbs = None
        if (earlier := last.velocity) is not None and (later := epoch.velocity) is not None:
            velocities = complex(earlier.east, earlier.north), complex(later.east, later.north)
            if earlier.up is not None and later.up is not None:
                climbs = earlier.up, later.up
        lag = _VELOCITY_LAG + epoch.velocity_latency
        is_jump = self._ground.jumps(step, span, velocities, lag, sigma_before, sigma)
        has_new_datum = old.height_is_sea_level != new.height_is_sea_level
        if old.height is None or new.height is None or has_new_datum:
            self._height = _Track(_LEAST_IN_HEIGHT, _HARDEST_IN_HEIGHT)
        elif self._height.jumps(new.height - old.height, span, climbs, lag, up_before, up):
            is_jump = True
        if has_changed:
            self._forget_steadiness()
        return is_jump

    def _forget_steadiness(self) -> None:
        self._ground.forget_steadiness()
        self._height.forget_steadiness()

    def _has_come_back(self) -> bool:
        ground, height = self._offset
        size = math.hypot(abs(ground), abs(height))
        left = math.hypot(abs(ground + self._ground.miss), abs(height + self._height.miss))
        return left <= min(size / 2, max(size * _LEFT_OVER, self._ground.margin))


def _doubt(ground: float, height: float) -> Doubt:
    size = math.hypot(ground, height)
    shown = f"{size / 1000:.1f} km" if size >= 1000 else f"{size:.2f} m"
    subject = "height" if height > ground else "position"
    return Doubt(POSITION_JUMP, f"The {subject} jumped by {shown}", _ADVICE, size, "m")
