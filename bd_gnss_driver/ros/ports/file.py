"""`file://path`: a log or a bag, at its recorded pace."""

import os
import time
from functools import partial

from ...navigation import Tally
from ...protocol import Parser
from ...recordings.bags import is_bag, read_bag
from ...recordings.errors import LogError
from ...recordings.logs import end_of_log, read_log
from ...recordings.replay import NS, FileTransport, Recording
from ...recordings.timeline import cycles, default_date
from ...terminal._silence import why_no_position
from ..convert import fits_ros_time, set_time
from ..core_parameters import settings_from
from ..host import Host

_CLOCK_TICK = 0.01  # s


class _Conductor:
    """Plays by the node's parameters, its state and its clock."""

    def __init__(self, path: str, driver: Host) -> None:
        self._path, self._driver = path, driver
        parameters = self._parameters = driver.parameters
        try:
            self._awaited = list(map(driver.node.resolve_topic_name, parameters["replay.wait_for"]))
        except Exception:
            raise ValueError("replay.wait_for must list topic names, such as fix") from None
        self._start_at: float | None = None
        self._clock = None
        self._clock_ns = 0
        if parameters["replay.publish_clock"]:
            self._clock = driver.create_outlet("/clock", "rosgraph_msgs/msg/Clock", depth=10)
        # Whoever publishes the clock cannot also go by it.
        self._simulated = not self._clock and driver.node.get_parameter("use_sim_time").value
        self.tick = _CLOCK_TICK if self._clock or self._simulated else None

    @property
    def speed(self) -> float:
        return float(self._parameters["replay.speed"])

    def may_play(self) -> bool:
        if not self._driver.active:
            return False
        if self._start_at is None:
            if lacking := self._lacking():
                waits = f"The replay waits for {lacking}"
                if self._driver.standstill is None:
                    self._driver.log.info(waits)
                self._driver.standstill = waits
                return False
            self._start_at = time.monotonic() + self._parameters["replay.delay"]
        has_started = time.monotonic() >= self._start_at
        self._driver.standstill = None if has_started else "The replay waits for replay.delay"
        return has_started

    def _lacking(self) -> str | None:
        node = self._driver.node
        for topic in self._awaited:
            own = [each for each in node.publishers if each.topic_name == topic]
            # The graph knows of a subscriber a moment before a message would reach it.
            if not (own[0].get_subscription_count() if own else node.count_subscribers(topic)):
                return f"a subscriber of {topic}"
        return "/clock" if self._simulated and not self._driver.now_ns() else None

    def pace_ns(self) -> int:
        return self._driver.now_ns() if self._simulated else time.monotonic_ns()

    def on_time(self, recorded_ns: int) -> None:
        # A small step back, which would make every node reset, is only the jitter of the stamps.
        if self._clock is None or 0 <= self._clock_ns - recorded_ns < NS // 10:
            return
        if fits_ros_time(recorded_ns):
            self._clock_ns = recorded_ns
            set_time(self._clock.message.clock, recorded_ns)
            self._clock.publish()

    def on_end(self, error: LogError | None) -> bool:
        driver = self._driver
        if error is None and self._parameters["replay.loop"]:
            return True
        for fault in driver.review.faults.settings.faults:
            if fault not in driver.tally.felt_faults:
                driver.log.warning(f"The fault {fault} changed no epoch of this recording.")
        driver.has_broken_off = error is not None
        driver.standstill = "The replay is over" + (f": {error}" if error else "")
        if error is None:
            driver.log.info(f"The replay of {self._path} has ended")
        else:
            driver.log.error(f"The replay ends early: {error}")
        if self._parameters["replay.exit_at_end"]:
            driver.finish(0 if error is None else 1)
        return False


def _log(path: str, driver: Host) -> Recording:
    parser = Parser(require_checksum=driver.parameters["require_checksum"])
    settings = settings_from(driver.parameters)
    date = default_date(path)
    # The log's times are those of measurement, from which `measured` must take nothing off.
    latency_ns = round(settings.receiver_latency * NS) if settings.time_source == "measured" else 0
    tally, ending = Tally(), partial(end_of_log, path)
    for cycle in cycles(read_log(path), settings, parser, date, tally=tally, ending=ending):
        if not parser.sentences:
            if why := why_no_position(cycle.data):
                raise LogError(f"{path} holds no sentence. {why}")
            unchecked = "" if not parser.damage else " that can be used (`bd-gnss decode` says why)"
            raise LogError(f"{path} holds no sentence{unchecked}")
        yield from ((data, stamp_ns + latency_ns) for data, stamp_ns in cycle.pieces())
    if not parser.sentences:
        raise LogError(f"{path} holds no sentence: it is empty")
    if tally.assumption:
        driver.log.warning(f"{tally.assumption}.", once=True)


def create(address: str, driver: Host) -> FileTransport:
    path = os.path.abspath(os.path.expanduser(address))
    bag = is_bag(path)
    if not address or (not bag and os.path.exists(path) and not os.path.isfile(path)):
        raise ValueError("it must name a log file or a bag, as in file:///data/drive.nmea")
    stamps, own_clock = (driver.parameters[f"replay.{n}"] for n in ("stamps", "publish_clock"))
    if stamps == "now" and own_clock:
        raise ValueError("replay.publish_clock gives the recorded time, so stamps cannot be now")
    live = stamps == "now" or (stamps == "auto" and not bag and not own_clock)
    try:
        return FileTransport(
            f"file://{path}",
            lambda: read_bag(path) if bag else _log(path, driver),
            _Conductor(path, driver),
            lambda now_ns: driver.on_data(b"", now_ns),
            driver.now_ns if live else None,
        )
    except LogError as error:
        # A file that is damaged from its start fails as one that breaks off later does.
        if driver.parameters["replay.exit_at_end"] and os.path.exists(path):
            driver.finish(1)
        raise ValueError(str(error)) from None
