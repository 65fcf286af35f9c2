"""Makes a receiver a base station, and keeps it on one position.

A rover's fix is only as right as the position that its base sends. So:

1. A position is given to the receiver only if the receiver, left to itself, finds that it is near.
2. Frames go on to rovers only while the position in the receiver's own RTCM is the one that was
   given or surveyed. That catches a wrong height datum whatever the maker.
3. A survey that has ended is never repeated. From then on its result is the given position.
"""

import math
import time
from collections import deque
from enum import Enum
from statistics import fmean

from ..navigation import Quality
from ..navigation._geometry.geodesy import Vector, ecef_to_enu, from_ecef, to_ecef
from ..navigation._model.fix import Fix
from ..protocol import Sentence
from ..terminal._roles import Progress, Site
from ..terminal.configuration import Configuration
from ..terminal.dialects import Dialect
from ..terminal.outcome import Outcome
from ..terminal.rtcm import base_position
from .configurator import Configurator
from .conversation import Conversation

_SAME = 0.02  # m
_NEAR, _NEAR_IN_HEIGHT = 20.0, 10.0  # m
_USUAL_ERROR = 5.0  # m, of a height with no corrections
_LARGEST_SEPARATION = 110.0  # m between sea level and the ellipsoid, anywhere
_LEAST_FIXES, _MOST_FIXES = 3, 30
_REPORT_TIME = 1.2  # s; the reports and the position come once a second
_NOT_MEASURED = (Quality.NONE, Quality.MANUAL, Quality.DEAD_RECKONING)


class Stage(Enum):
    SETTING_UP = "setting up"
    SURVEYING = "surveying"
    CHECKING = "checking the position"
    SERVING = "serving"


class BaseStation:
    """`on_` methods are for the reader's thread, and those that take `talk` for a worker's."""

    def __init__(
        self,
        configurator: Configurator,
        position: Vector | None,
        survey_time: float,
        survey_accuracy: float,
        *,
        with_raw: bool = False,
    ) -> None:
        """With no latitude, longitude and ellipsoidal height in `position`, it surveys."""
        self.stage = Stage.SETTING_UP
        self.position = position and to_ecef(*position)
        self.sent: Vector | None = None
        """The position in the receiver's RTCM. Both are in ECEF metres."""
        self.progress: Progress | None = None
        self.refusal: str | None = None
        self._configurator = configurator
        self._time, self._accuracy, self._with_raw = survey_time, survey_accuracy, with_raw
        self._is_typed, self._is_checked = position is not None, False
        self._began = math.inf
        self._sent_before: Vector | None = None
        self._offsets: deque[Vector] = deque(maxlen=_MOST_FIXES)
        self._separation = 0.0
        self._present = Configuration()

    @property
    def is_confirmed(self) -> bool:
        """Its frames may go on to rovers."""
        return self.stage is Stage.SERVING and self._sends_its_position

    @property
    def _sends_its_position(self) -> bool:
        sent, position = self.sent, self.position
        return bool(sent and position and math.dist(sent, position) <= _SAME)

    @property
    def survey_seconds(self) -> float:
        """By the receiver's count, if it has one."""
        stated = self.progress and self.progress.seconds
        return max(time.monotonic() - self._began, 0.0) if stated is None else stated

    def on_record(self, record: Sentence) -> None:
        if progress := self._configurator.dialect.survey_progress(record):
            self.progress = progress

    def on_frame(self, frame: bytes) -> None:
        if (sent := base_position(frame)) is None:
            return
        # Some receivers send their running mean, so the position must also have come to rest.
        if self.stage is Stage.SURVEYING and sent == self.sent and self._is_survey_done():
            self.position, self._is_checked, self.stage = sent, True, Stage.SERVING
        self.sent = sent

    def _is_survey_done(self) -> bool:
        if self._configurator.dialect.reports_survey:
            return bool(self.progress and self.progress.is_done)
        # It may go on sending its old position until it has the new one.
        return self.survey_seconds >= self._time and self.sent != self._sent_before

    def check(self, fix: Fix) -> bool:
        """Takes a new fix while the stage is CHECKING, and says whether `settle` is due."""
        if fix.quality in _NOT_MEASURED or self.position is None:
            return False
        if fix.latitude is None or fix.longitude is None or fix.height is None:
            return False
        found = to_ecef(fix.latitude, fix.longitude, fix.height)
        self._offsets.append(_offset(self.position, found))
        self._separation = fix.geoid_separation or 0.0
        if len(self._offsets) < _LEAST_FIXES:
            return False
        east, north, up = map(fmean, zip(*self._offsets, strict=True))
        allowed = _NEAR_IN_HEIGHT + _LARGEST_SEPARATION * fix.height_is_sea_level
        # A height above sea level, given by mistake, lies off by the geoid's separation.
        is_sea_level = self._is_typed and abs(up + self._separation) < abs(up) > _USUAL_ERROR
        self.refusal = None
        if (away := math.hypot(east, north)) > _NEAR:
            self.refusal = (
                f"The base's position is {away:.0f} m from where the receiver finds itself. Check "
                "base.position, or survey anew if the antenna has moved"
            )
        elif abs(up) > allowed or is_sea_level:
            self.refusal = (
                f"The base's height is {abs(up):.0f} m {'above' if up > 0 else 'below'} where the "
                "receiver finds itself. base.position takes the height above the ellipsoid, not "
                "above sea level"
            )
        return self.refusal is None

    def set_up(self, talk: Conversation, dialect: Dialect, present: Configuration) -> Outcome:
        """After each connect. A receiver that is already doing the right thing is left to it."""
        self._present = present
        if not (self._is_checked and self.is_confirmed):
            self.stage = Stage.SETTING_UP
        self.progress = None
        talk.pause(_REPORT_TIME)
        if self._is_checked and self._sends_its_position:
            return self._enter(talk, Stage.SERVING, self._output(dialect))
        if self.position is None and self._has_good_survey():
            return self._enter(talk, Stage.SURVEYING, self._output(dialect))
        if self.position is None:
            commands = [*dialect.survey(self._time, self._accuracy), *self._output(dialect)]
            return self._enter(talk, Stage.SURVEYING, commands, anew=True)
        self._offsets.clear()
        return self._enter(talk, Stage.CHECKING, dialect.leave_base(), anew=True)

    def _has_good_survey(self) -> bool:
        """One that runs counts only if it is the driver's own, whose limits are known."""
        if (progress := self.progress) is None or progress.seconds is None:
            return False
        if not progress.is_done:
            return self._began < math.inf
        return progress.seconds >= self._time and (progress.accuracy or 0) <= self._accuracy

    def settle(self, talk: Conversation, dialect: Dialect) -> Outcome:
        """Gives the receiver the position that `check` has passed."""
        assert self.position is not None
        latitude, longitude, height = from_ecef(*self.position)
        site = Site(latitude, longitude, height, height - self._separation, self.position)
        commands = [*dialect.fix_base(site), *self._output(dialect)]
        outcome = self._enter(talk, Stage.SERVING, commands, anew=True)
        if outcome.success and dialect.base_takes_altitude:
            # Its own geoid may differ from the one that it reports. The RTCM shows by how much.
            talk.pause(_REPORT_TIME)
            if (sent := self.sent) and not self._sends_its_position:
                site = site._replace(altitude=site.altitude - _offset(sent, self.position)[2])
                outcome = self._enter(talk, Stage.SERVING, dialect.fix_base(site), anew=True)
        self._is_checked = outcome.success
        return outcome

    def _output(self, dialect: Dialect) -> list[bytes]:
        return dialect.base_output(self._present, self._with_raw)

    def _enter(
        self, talk: Conversation, stage: Stage, commands: list[bytes], *, anew: bool = False
    ) -> Outcome:
        if anew:
            self.stage, self._sent_before = Stage.SETTING_UP, self.sent
        outcome = self._configurator.apply(talk, commands)
        if outcome.success and anew:
            # What is still on its way speaks of the time before.
            talk.pause(_REPORT_TIME / 2)
            self.progress, self.sent, self._began = None, None, time.monotonic()
        if outcome.success:
            self.stage = stage
        return outcome


def _offset(point: Vector, origin: Vector) -> Vector:
    """East, north and up, between two points in ECEF."""
    x, y, z = (a - b for a, b in zip(point, origin, strict=True))
    east, north, up = ecef_to_enu((x, y, z), *from_ecef(*origin)[:2])
    if math.hypot(east, north) < abs(up) and abs(up) > 1e5:
        return math.hypot(x, y, z), 0.0, 0.0  # it lies on the far side of the Earth
    return east, north, up
