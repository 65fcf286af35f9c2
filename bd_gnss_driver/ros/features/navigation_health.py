"""The diagnostics of the fix, the heading and the clock."""

import math
import time
from collections import deque

from ...navigation import Epoch, Quality
from ...navigation._model import epoch as slot
from ...navigation._model.fix import Fix
from ...navigation._model.timescales import NS
from ..feature import ERROR, OK, WARN, Feature, Health
from ..host import Host
from ..parameters import Spec

_RATE_WINDOW = 6  # ticks
_NOT_MEASURED = (Quality.DEAD_RECKONING, Quality.MANUAL, Quality.SIMULATED)


def _doubt_about(fix: Fix) -> str | None:
    """What a user who fuses the fix must know about it."""
    if fix.datum:
        fate = "withheld" if fix.quality is Quality.NONE else "shifted by the offsets in its DTM"
        return (
            f"The receiver gives positions in the datum {fix.datum[:20]!r}, and they are {fate}. "
            "Set it to WGS 84 or CGCS2000"
        )
    if fix.height_is_sea_level:
        return (
            "The receiver gives no geoid separation, so heights are above sea level, not the "
            "ellipsoid. Turn on a GGA that has it, or do not fuse the height"
        )
    return None


class NavigationHealth(Feature):
    parameters = (
        Spec(
            "diagnostics.max_correction_age",
            10.0,
            "Seconds of correction age above which diagnostics warn.",
            low=0,
            high=86400,
        ),
        Spec(
            "diagnostics.max_time_offset",
            1.0,
            "Seconds between the receiver's time and the host's above which diagnostics warn.",
            low=0,
            high=1e10,
        ),
        Spec("diagnostics.expect_heading", False, "Warn also if a heading has never come."),
    )

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._counts: deque[tuple[float, int]] = deque([(time.monotonic(), 0)], _RATE_WINDOW)
        self._fix_heard = self._heading_heard = -math.inf
        self._oriented: Epoch | None = None
        self._previous: Epoch | None = None
        self._speaks_of_heading = False
        self._offset: float | None = None
        self._doubt: str | None = None
        self._losses, self._why_lost = 0, ""

    def tick(self) -> None:
        driver, now = self.driver, time.monotonic()
        if driver.fixes != self._counts[-1][1]:
            self._fix_heard = now
        self._counts.append((now, driver.fixes))
        if driver.latest_oriented is not self._oriented:
            self._oriented, self._heading_heard = driver.latest_oriented, now
        # The latest epoch may still lack the sentences that follow its position.
        latest = driver.latest
        for epoch in filter(None, (self._previous, latest)):
            self._speaks_of_heading |= epoch.scores[slot.HEADING] > 0
            if epoch.receiver_ns is not None:
                self._offset = (epoch.host_ns - epoch.receiver_ns) / NS
        self._previous = latest
        doubt = _doubt_about(latest.fix) if latest and latest.fix else None
        if doubt and doubt != self._doubt:
            self._doubt = doubt
            driver.log.warning(f"{doubt}.", throttle_duration_sec=30)
        self._log_lost_fix()

    def _log_lost_fix(self) -> None:
        """A loss is logged even if the fix is back by now, and again if its cause shows later."""
        review = self.driver.review
        if review.losses != self._losses:
            self._losses, self._why_lost = review.losses, review.why_lost
            self.driver.log.warning(f"{self._why_lost}.")
        elif review.is_lost and (why := review.why_no_fix()) != self._why_lost:
            self._why_lost = why
            self.driver.log.warning(f"{why}.", throttle_duration_sec=10)

    def health(self) -> list[Health]:
        return [self._fix(), self._heading(), self._clock()]

    def _is_recent(self, moment: float) -> bool:
        return bool(time.monotonic() - moment <= self.driver.parameters["diagnostics.timeout"])

    def _fix(self) -> Health:
        epoch = self.driver.latest
        (start, first), (end, last) = self._counts[0], self._counts[-1]
        rate = {"rate (Hz)": round((last - first) / (end - start), 1) if end > start else None}
        is_base = self._is_recent(self.driver.base_heard)
        if epoch is None or epoch.fix is None or not self._is_recent(self._fix_heard):
            if is_base:
                return Health("fix", OK, "A base station, which sends RTCM and no position", rate)
            advice = "No position comes. If the link is OK, turn GGA or RMC on with `configure`"
            return Health("fix", ERROR, advice, rate)
        fix, age = epoch.fix, epoch.values[slot.CORRECTION_AGE]
        values = {
            "quality": fix.quality.value,
            **rate,
            "satellites used": epoch.values[slot.SATELLITES_USED],
            "hdop": epoch.values[slot.HDOP],
            "correction age (s)": age,
            "geoid separation (m)": fix.geoid_separation,
            "height is sea level": fix.height_is_sea_level,
            "datum": fix.datum,
        }
        if fix.quality is Quality.NONE:
            advice = self.driver.review.why_no_fix()
            return Health("fix", WARN, _doubt_about(fix) or advice, values)
        problems = [_doubt_about(fix)]
        if fix.quality in _NOT_MEASURED and not (is_base and fix.quality is Quality.MANUAL):
            problems.append(
                f"The position is {fix.quality.value}, not from satellites. Check the sky view "
                "and the receiver's mode"
            )
        if age is not None and age > self.driver.parameters["diagnostics.max_correction_age"]:
            problems.append(f"The corrections are {age:g} s old. Check their source and its link")
        message = ". ".join(filter(None, problems))
        return Health("fix", WARN if message else OK, message or fix.quality.value, values)

    def _heading(self) -> Health:
        attitude = self._oriented and self._oriented.attitude
        if self._oriented and attitude and self._is_recent(self._heading_heard):
            values = {
                "heading (degrees)": round(attitude.heading.degrees, 2),
                "sigma (degrees)": attitude.heading.sigma,
                "quality": attitude.quality and attitude.quality.value,
                "baseline (m)": self._oriented.values[slot.BASELINE],
            }
            return Health("heading", OK, "OK", values)
        if self._speaks_of_heading or attitude:
            advice = "No heading. Both antennas need power, an open sky and a rigid mount"
            return Health("heading", WARN, advice, {})
        if self.driver.parameters["diagnostics.expect_heading"]:
            advice = "No heading sentence comes. Turn on HDT, THS or HEADINGA with `configure`"
            return Health("heading", WARN, advice, {})
        return Health("heading", OK, "The receiver sends none", {})

    def _clock(self) -> Health:
        offset = self._offset
        if offset is None or not self._is_recent(self._fix_heard):
            return Health("time", OK, "The receiver gives no trusted time", {})
        values = {"host minus receiver (s)": round(offset, 3)}
        if abs(offset) <= self.driver.parameters["diagnostics.max_time_offset"]:
            return Health("time", OK, "OK", values)
        advice = (
            f"The host's clock is {abs(offset):.1f} s {'ahead of' if offset > 0 else 'behind'} "
            "the receiver's. Synchronise it, as with chrony; a line that is too slow also lags"
        )
        return Health("time", WARN, advice, values)


FEATURE = NavigationHealth
