"""The diagnostics of `time_source: measured`: the clocks' drift and the arrivals' jitter."""

from ...navigation._model.timescales import NS
from ..feature import OK, WARN, Feature, Health
from ..host import Host

# Ticks with fixes. The clock is learned in ten seconds, or in ten epochs of a slow receiver.
_PATIENCE = 60


class StampHealth(Feature):
    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._fixes = self._unsteady_ticks = 0

    def tick(self) -> None:
        driver = self.driver
        tracking = driver.stamper.clock.tracking
        if tracking is None or tracking.is_steady:
            self._unsteady_ticks = 0
        elif driver.fixes != self._fixes:
            self._unsteady_ticks += 1
        self._fixes = driver.fixes

    def health(self) -> list[Health]:
        driver = self.driver
        if driver.parameters["time_source"] != "measured":
            return []
        tracking, epoch, line = driver.stamper.clock.tracking, driver.latest, driver.link.transport
        if tracking is None:
            return [Health("stamps", OK, "By arrival, until the receiver sends a time", {})]
        epochs = driver.stamper.epochs
        delay = epoch and epoch.measured_ns and (epoch.host_ns - epoch.measured_ns) / NS
        values = {
            "drift (ppm)": round(tracking.drift * 1e6, 1) if tracking.is_steady else None,
            "arrival jitter (ms)": round(epochs.jitter * 1000, 2) if epochs.count else None,
            "delay (ms)": delay and round(delay * 1000, 1),
            "clock steps": tracking.steps,
            "low-latency port": line.low_latency,
        }
        if tracking.is_steady:
            return [Health("stamps", OK, "OK", values)]
        if self._unsteady_ticks < _PATIENCE or not line.reaches_device:
            return [Health("stamps", OK, "Learning the receiver's clock", values)]
        advice = (
            "The receiver's clock and the host's do not keep step, so stamps are no better than "
            "arrival times. Check that the line is fast enough, and the host's clock steady"
        )
        return [Health("stamps", WARN, advice, values)]


FEATURE = StampHealth
