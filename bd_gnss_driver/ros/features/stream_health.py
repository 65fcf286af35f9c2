"""The diagnostics of the sentences' order and dates."""

import math
import time

from ..feature import OK, WARN, Feature, Health
from ..host import Host

_RECENT = 10.0  # s for which a loss is worth a warning
_DROPPED = (
    "Sentences come too late to be used, or with another time than the positions. Raise the baud "
    "rate or ask for less output; if they are whole seconds apart, check leap_seconds"
)
_WITHHELD = (
    "The INS sends its pose more slowly than the antenna's position, which is left out to avoid "
    "jumps. Ask for the pose, such as INSPVAS, at the rate that you need"
)


class StreamHealth(Feature):
    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._dropped, self._dropped_at = 0, -math.inf
        self._rollovers = self._withheld = self._fixes = 0
        self._is_ins_slow = False

    def tick(self) -> None:
        tally = self.driver.tally
        if tally.dropped != self._dropped:
            self._dropped, self._dropped_at = tally.dropped, time.monotonic()
        withheld, fixes = tally.withheld - self._withheld, self.driver.fixes - self._fixes
        self._is_ins_slow = withheld > max(fixes, 1)
        self._withheld, self._fixes = tally.withheld, self.driver.fixes
        if tally.rollovers > self._rollovers:
            self._rollovers = tally.rollovers
            self.driver.log.warning(f"{self._rollover()}.")

    def _rollover(self) -> str:
        return (
            f"The receiver's date is {1024 * self._rollovers} weeks behind, from a week rollover, "
            "and is corrected. Newer firmware mends it"
        )

    def health(self) -> list[Health]:
        tally = self.driver.tally
        values = {
            "late sentences": tally.late,
            "dropped sentences": tally.dropped,
            "repeated sentences": tally.repeated,
            "doubted times": tally.doubted,
            "antenna positions left out": tally.withheld,
            "restarts of the receiver's clock": tally.restarts,
            "week rollovers corrected": tally.rollovers,
        }
        problems = [_DROPPED] if time.monotonic() - self._dropped_at < _RECENT else []
        if self._is_ins_slow:
            problems.append(_WITHHELD)
        if tally.rollovers and self._rollovers:
            problems.append(self._rollover())
        return [Health("epochs", WARN if problems else OK, ". ".join(problems) or "OK", values)]


FEATURE = StreamHealth
