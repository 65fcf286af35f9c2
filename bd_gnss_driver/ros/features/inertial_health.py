"""The diagnostics of a GNSS/INS unit: the state of its filter, and its samples."""

import time

from ...navigation._doubts.gyroscopes import scale_advice
from ...navigation._model.epoch import InsState
from ..feature import ERROR, OK, WARN, Feature, Health
from ..host import Host

_TOPICS = ("ins/imu", "ins/imu_raw")
_STATES = {
    InsState.GOOD: (OK, "OK"),
    InsState.INACTIVE: (
        WARN,
        "The INS is not running, so the position is from satellites alone. Check the IMU and the "
        "unit's installation settings",
    ),
    InsState.ALIGNING: (
        WARN,
        "The INS is aligning, and there is no orientation yet. Give it an open sky; with one "
        "antenna, drive straight ahead",
    ),
    InsState.HIGH_VARIANCE: (WARN, "The INS has not converged. Drive some turns under an open sky"),
    InsState.COASTING: (WARN, "The INS is coasting without GNSS, and its error grows"),
    InsState.FAULT: (ERROR, "The INS reports a fault. Restart the unit"),
}
# The first samples come before their rate and an attitude are known.
_TICKS_OF_PATIENCE = 3


class InertialHealth(Feature):
    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._ticked = time.monotonic()
        self._usable, self._unusable = [0, 0], [0, 0]
        self._rates = [0.0, 0.0]
        self._bad_ticks = [0, 0]
        self._logged: set[str] = set()
        self._state: InsState | None = None
        self._fixes, self._state_heard = 0, 0.0

    def tick(self) -> None:
        driver, tally, now = self.driver, self.driver.tally, time.monotonic()
        for raw, topic in enumerate(_TOPICS):
            usable = tally.samples[raw] - self._usable[raw]
            unusable = tally.unusable_samples[raw] - self._unusable[raw]
            self._usable[raw] += usable
            self._unusable[raw] += unusable
            self._rates[raw] = usable / max(now - self._ticked, 1e-3)
            if usable or unusable:
                self._bad_ticks[raw] = self._bad_ticks[raw] + 1 if unusable > usable / 10 else 0
            if (problem := self._problem(raw)) and problem not in self._logged:
                self._logged.add(problem)
                driver.log.warning(f"Samples are missing from {topic}. {problem}.")
        self._ticked = now
        if driver.fixes != self._fixes and driver.latest is not None:
            self._fixes = driver.fixes
            if state := driver.latest.ins_state:
                self._state, self._state_heard = state, now

    def _problem(self, raw: int) -> str | None:
        is_lasting = self._bad_ticks[raw] >= _TICKS_OF_PATIENCE
        return self.driver.tally.sample_problems[raw] if is_lasting else None

    def health(self) -> list[Health]:
        rows = []
        if self._state is not None:
            level, message = _STATES[self._state]
            if self._ticked - self._state_heard > self.driver.parameters["diagnostics.timeout"]:
                level, message = ERROR, "The INS's solution has stopped. Check the unit's output"
            rows.append(Health("inertial solution", level, message, {"state": self._state.value}))
        if any(self._usable) or any(self._unusable):
            rows.append(self._samples())
        return rows

    def _samples(self) -> Health:
        values: dict[str, object] = {"out of order": self.driver.tally.dropped_samples}
        problems = []
        for raw, topic in enumerate(_TOPICS):
            values[f"{topic} (Hz)"] = round(self._rates[raw], 1)
            values[f"{topic} not published"] = self._unusable[raw]
            if problem := self._problem(raw):
                problems.append(f"{topic}: {problem}")
            if factor := self.driver.tally.gyroscope_factors[raw]:
                problems.append(scale_advice(factor, raw=bool(raw)))
        return Health("imu", WARN if problems else OK, ". ".join(problems) or "OK", values)


FEATURE = InertialHealth
