"""The row `terminal` of /diagnostics: what the device says of its own health."""

import math
import time

from ...protocol import Sentence
from ...terminal.self_report import RECORDS, SelfReport, Trouble
from ..feature import OK, Feature, Health
from ..host import Host

_FORGOTTEN_AFTER = 60.0  # s without a trouble, before the log names it again


class TerminalHealth(Feature):
    record_types = RECORDS

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._report = SelfReport()
        self._troubles: list[Trouble] = []
        self._last_seen: dict[tuple[int, str], float] = {}

    def on_record(self, record: Sentence, stamp_ns: int) -> None:
        self._report.feed(record, time.monotonic())

    def on_disconnect(self) -> None:
        self._report = SelfReport()

    def tick(self) -> None:
        now, expected = time.monotonic(), self.driver.parameters["diagnostics.expect_heading"]
        self._troubles = self._report.review(now, expect_heading=expected)
        for trouble in self._troubles:
            key = (trouble.severity, trouble.name)
            if trouble.severity and now - self._last_seen.get(key, -math.inf) > _FORGOTTEN_AFTER:
                self.driver.log.warning(f"The terminal reports: {trouble}.")
            self._last_seen[key] = now

    def health(self) -> list[Health]:
        if not (values := self._report.values):
            return []
        serious = [each for each in self._troubles if each.severity]
        if notes := [each.name for each in self._troubles if not each.severity]:
            values["notes"] = ", ".join(notes)
        level = serious[0].severity if serious else OK
        return [Health("terminal", level, ". ".join(map(str, serious)) or "OK", values)]


FEATURE = TerminalHealth
