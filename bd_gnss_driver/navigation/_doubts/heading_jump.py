"""Finds a turn of the heading that the gyroscope denies, or that no vehicle can make.

The course plays no part, so reversing and spinning on the spot are honest.
"""

import math
from functools import lru_cache

from .._model.doubt import HEADING_JUMP, Doubt
from .._model.epoch import Angle, Attitude, Epoch
from .._model.quality import Quality
from .._model.settings import Settings
from .._pose.orientation import angle_variances
from .gyroscopes import Gyroscope
from .register import Register

# A robot that steers by its wheels starts or stops a spin of this speed at once.
_SUDDEN_RATE = 120.0  # degrees a second
# Only ten samples of the gyroscope are kept a second, and these margins cover what lies between.
_UNSEEN_TURN, _UNSEEN_RATE = 5.0, 20.0  # degrees, and degrees a second
_SIGMAS = 5.0
_ASSUMED_SIGMA = 1.0  # degrees, for a receiver that states none
# A heading with no time of its own may have been measured this much earlier or later.
_UNCERTAIN_TIME = 0.2  # s
_SLOWEST_PERIOD = 1.0  # s
_ADVICE = (
    "Do not steer by the heading. Either side of the jump may be the true one. Check that both "
    "antennas see the sky and that their cables are not swapped"
)


class HeadingJumps:
    def __init__(self, register: Register, gyroscope: Gyroscope) -> None:
        self._register, self._gyroscope = register, gyroscope
        self._last: Epoch | None = None
        self._rate = self._miss = self._offset = 0.0

    def judge(self, epoch: Epoch, settings: Settings) -> None:
        """The epoch has an attitude."""
        last, self._last = self._last, epoch
        if last is None:
            return
        before: Attitude = last.attitude  # type: ignore[assignment]
        now: Attitude = epoch.attitude  # type: ignore[assignment]
        span = epoch.moment - last.moment
        if span <= 0:
            span = _SLOWEST_PERIOD
        elif epoch.time is None or last.time is None or epoch.time_is_doubted:
            span += _UNCERTAIN_TIME
        turn = math.remainder(now.heading.degrees - before.heading.degrees, 360)
        miss = math.remainder(turn - self._rate * span, 360)
        register, earlier_miss, self._miss = self._register, self._miss, miss
        # Nearly every heading ends here, so that it costs next to nothing.
        if abs(miss) <= _UNSEEN_RATE * span or not (
            self._is_impossible(before, now, epoch.time, span, turn, miss, earlier_miss)
        ):
            self._rate = turn / span
            return
        if (doubt := register.by_name.get(HEADING_JUMP)) is None:
            self._offset = 0.0
        elif abs(math.remainder(self._offset + miss, 360)) <= abs(self._offset) / 2:
            register.end(HEADING_JUMP, epoch)
            return
        self._offset = math.remainder(self._offset + miss, 360)
        register.begin(doubt or _doubt(abs(miss)), epoch, settings.doubt_hold)

    def _is_impossible(
        self,
        before: Attitude,
        now: Attitude,
        time: float | None,
        span: float,
        turn: float,
        miss: float,
        earlier_miss: float,
    ) -> bool:
        margin = _SIGMAS * math.hypot(
            _sigma(before.heading.sigma, before.quality), _sigma(now.heading.sigma, now.quality)
        )
        gyroscope = self._gyroscope
        if (
            gyroscope.samples
            and time is not None
            and (rates := gyroscope.heading_rates(time, span))
        ):
            middle, reach = (max(rates) + min(rates)) / 2, (max(rates) - min(rates)) / 2
            margin += min(_UNSEEN_TURN + _UNSEEN_RATE * span, _SUDDEN_RATE * span)
            unexplained = abs(math.remainder(turn - middle * span, 360)) - reach * span
        else:
            margin += _SUDDEN_RATE * span
            unexplained = abs(turn)
        # A turn that goes on as before is honest. So is the same miss twice, which is a new rate,
        # unless the two make a full circle: that is a flip and its return.
        is_new_rate = abs(miss - earlier_miss) <= margin < 360 - abs(miss + earlier_miss)
        return unexplained > margin and abs(miss) > margin and not is_new_rate


@lru_cache(maxsize=16)
def _sigma(stated: float | None, quality: Quality | None) -> float:
    """Gives in degrees the error that the topics would publish for such a heading."""
    attitude = Attitude(Angle(0.0, stated), None, None, quality)
    return math.degrees(math.sqrt(angle_variances(attitude, _ASSUMED_SIGMA)[2]))


def _doubt(size: float) -> Doubt:
    return Doubt(
        HEADING_JUMP, f"The heading jumped by {size:.0f} degrees", _ADVICE, size, "degrees"
    )
