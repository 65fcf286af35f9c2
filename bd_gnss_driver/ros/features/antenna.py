"""The antenna's state, for receivers that report it."""

from ...navigation._doubts.alarms import doubt_of
from ...navigation._model.doubt import ANTENNA, OPEN, UNPOWERED
from ..feature import ERROR, OK, WARN, Feature, Health
from ..host import Host


class Antenna(Feature):
    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._logged = "ok"

    def tick(self) -> None:
        state = self.driver.review.alarms.antenna
        if state is not None and state != self._logged:
            self._logged = state
            if state != "ok":
                self.driver.log.warning(f"{doubt_of(ANTENNA, state)}.", throttle_duration_sec=30)

    def health(self) -> list[Health]:
        state = self.driver.review.alarms.antenna
        if state is None:
            return []
        if state == "ok":
            return [Health("antenna", OK, "OK", {"state": state})]
        level = WARN if state in (OPEN, UNPOWERED) else ERROR
        return [Health("antenna", level, str(doubt_of(ANTENNA, state)), {"state": state})]


FEATURE = Antenna
