"""Gives chrony the receiver's time, so that a robot with no network has the time."""

import time

from ...navigation import Epoch
from ...navigation._clock.time_samples import TimeSampler
from ...navigation._model.timescales import NS
from ...navigation.observers import time_of
from ...protocol import Sentence
from ...transport.base import PortError
from ...transport.chrony import check_socket_path, send_sample
from ..feature import OK, WARN, Feature, Health
from ..host import Host
from ..parameters import Changes, Spec

_REMEMBERED = 256  # times of day, until their epochs are judged
_SILENCE = 16.0  # s; chronyd's usual polling interval


class Chrony(Feature):
    parameters = (
        Spec(
            "chrony_socket",
            "",
            "The socket of a chrony SOCK reference clock, to be given the receiver's time.",
            changes=Changes.UNCONFIGURED,
            check=lambda path: check_socket_path(path) if path else None,
        ),
    )

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._path: str = driver.parameters["chrony_socket"]
        self._sampler = TimeSampler()
        self._arrivals: dict[float, int] = {}
        self._epoch: Epoch | None = None
        self._problem: str | None = None
        self._sent, self._sent_at = 0, 0.0
        self._offset: float | None = None
        if self._path and driver.link.transport.reaches_device:
            driver.set_record_types(self, (Sentence,))

    def on_record(self, record: Sentence, stamp_ns: int) -> None:
        driver, arrivals = self.driver, self._arrivals
        time_of_day = time_of(record, driver.converter.settings)
        if time_of_day is not None and time_of_day not in arrivals:
            # Simulated time says nothing of the system's clock, which has to be read now.
            simulated = driver.node.get_clock().ros_time_is_active
            arrivals[time_of_day] = time.time_ns() if simulated else stamp_ns
            if len(arrivals) > _REMEMBERED:
                del arrivals[next(iter(arrivals))]
        # An epoch is judged when the next has come, since its date may follow its fix.
        epoch, self._epoch = self._epoch, driver.latest
        if epoch is not None and epoch is not self._epoch and epoch.fix:
            latency_ns = round(driver.parameters["receiver_latency"] * NS)
            if epoch.time in arrivals:
                self._sampler.add(epoch.utc, epoch.fix.quality, arrivals[epoch.time] - latency_ns)
            else:
                self._sampler.reset("The receiver sends no time")

    def on_disconnect(self) -> None:
        self._arrivals.clear()
        self._sampler.reset("The port is not connected")

    def tick(self) -> None:
        sample = self._sampler.take()
        if sample is None or not self.driver.active:
            return
        try:
            send_sample(self._path, sample.system_ns, sample.true_ns)
        except PortError as error:
            if str(error) != self._problem:
                self.driver.log.warning(f"{error}.")
            self._problem = str(error)
        else:
            self._problem, self._offset = None, round(-sample.offset_ns / NS, 4)
            self._sent, self._sent_at = self._sent + 1, time.monotonic()

    def health(self) -> list[Health]:
        if not self._path:
            return []
        values = {"samples sent": self._sent, "host minus receiver (s)": self._offset}
        if not self.driver.link.transport.reaches_device:
            return [Health("chrony", OK, "Not fed from a replay or a simulation", values)]
        problem = self._sampler.doubt or self._problem
        if not problem and self._sent and time.monotonic() - self._sent_at > _SILENCE:
            problem = "No fix comes"
        return [Health("chrony", WARN if problem else OK, problem or "OK", values)]


FEATURE = Chrony
