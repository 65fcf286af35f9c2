"""The base station within the node: its steps, its log and its row of /diagnostics."""

import math
import time

from ....control._base_station import BaseStation, Stage
from ....control.conversation import Conversation
from ....protocol import Sentence
from ....terminal._rtcm_stream import RtcmStream, written
from ....terminal.configuration import Configuration
from ....terminal.dialects import Dialect
from ....terminal.outcome import Outcome
from ...feature import ERROR, OK, WARN, Health
from ...host import Host
from ..rtcm_out import RtcmOut
from .role import Role

_SILENCE = 20.0  # s without its position or a report, after which it has probably lost power
_OVERDUE = 2.0  # times the survey's least time


class Base(Role):
    name = "base"
    record_types = (Sentence,)

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        values = driver.parameters
        self._surveys = values["base.mode"] == "survey"
        self._station = BaseStation(
            self.configurator,
            None if self._surveys else tuple(values["base.position"]),
            values["base.survey_time"],
            values["base.survey_accuracy"],
            with_raw=values["raw_observations"],
        )
        self._stream = RtcmStream()
        self._frames = {True: 0, False: 0}
        """By whether they went on."""
        self._fixes = 0
        self._alive = time.monotonic()
        self._logged: set[str] = set()

    def activate(self) -> None:
        super().activate()
        self.driver.feature(RtcmOut).admits = self._admits

    def set_up(self, talk: Conversation, dialect: Dialect, present: Configuration) -> Outcome:
        return self._station.set_up(talk, dialect, present)

    def on_record(self, record: Sentence, stamp_ns: int) -> None:
        before = self._station.progress
        self._station.on_record(record)
        if self._station.progress is not before and self._station.stage is Stage.SURVEYING:
            self._alive = time.monotonic()

    def on_disconnect(self) -> None:
        super().on_disconnect()
        self._station.sent = None

    def _admits(self, frame: bytes) -> bool:
        self._alive = time.monotonic()
        self._stream.feed(frame, self._alive)
        self._station.on_frame(frame)
        self._frames[is_confirmed := self._station.is_confirmed] += 1
        return is_confirmed

    def tick(self) -> None:
        super().tick()
        driver, station, now = self.driver, self._station, time.monotonic()
        has_new_fix, self._fixes = driver.fixes != self._fixes, driver.fixes
        if self.is_busy or self.failure or not (driver.active and driver.link.connected):
            self._alive = now
        elif station.stage is Stage.CHECKING:
            fix = driver.latest.fix if driver.latest and has_new_fix else None
            if fix and station.check(fix):
                self.follow_up(station.settle)
        elif now - self._alive > _SILENCE and self._should_be_heard:
            station.sent = None
            self.set_up_again()
        self._log()

    @property
    def _should_be_heard(self) -> bool:
        """Without a report, a survey shows nothing until its time is over."""
        station, least = self._station, self.driver.parameters["base.survey_time"]
        if station.stage is not Stage.SURVEYING or station.progress:
            return True
        return bool(station.survey_seconds > _OVERDUE * least + _SILENCE)

    def _log(self) -> None:
        station, log = self._station, self.driver.log
        if self._surveys and station.position and self._is_news("position"):
            log.info(
                "The survey is done. A new one would shift every map, so keep this position with "
                "these lines in the parameter file:\n"
                f"    base.mode: fixed\n    base.position: {written(station.position)}"
            )
        caveat = self.configurator.dialect.survey_caveat
        if station.stage is Stage.SURVEYING and self._is_news("survey"):
            log.info(f"The survey runs. Keep the antenna still. {caveat}".strip())
        if station.is_confirmed and self._is_news("serving"):
            log.info("The base is sending corrections")
        if fault := self._fault():
            log.error(f"{fault}.", throttle_duration_sec=60)

    def _is_news(self, topic: str) -> bool:
        is_news = topic not in self._logged
        self._logged.add(topic)
        return is_news

    def _fault(self) -> str | None:
        station = self._station
        if station.stage is Stage.CHECKING:
            return station.refusal
        sent, position = station.sent, station.position
        if station.stage is not Stage.SERVING or station.is_confirmed or self.is_busy:
            return None
        if sent is None or position is None:
            return None
        return (
            f"The receiver sends the position {written(sent)}, which is "
            f"{math.dist(sent, position):.2f} m from the base's, so its corrections are withheld. "
            "Check its antenna offset and its datum, and restart the node"
        )

    def _verdict(self, now: float) -> tuple[int, str]:
        station, values = self._station, self.driver.parameters
        if fault := self.failure or self._fault():
            return ERROR, fault
        if station.stage is Stage.SURVEYING:
            seconds, least = station.survey_seconds, values["base.survey_time"]
            text = f"Surveying: {seconds:.0f} of {least:g} s"
            if station.progress and (accuracy := station.progress.accuracy) is not None:
                text += f", accuracy {accuracy:.2f} m, wanted {values['base.survey_accuracy']:g} m"
            if seconds > _OVERDUE * least + _SILENCE:
                return WARN, f"{text}. Give the antenna more sky, or raise base.survey_accuracy"
            return OK, text
        if station.stage is Stage.CHECKING:
            return WARN, "Waiting for the receiver's own fix, to check the base's position by it"
        if station.stage is Stage.SETTING_UP:
            return WARN, "Setting the receiver up"
        if not station.is_confirmed or now - self._alive > values["diagnostics.timeout"]:
            return WARN, "Waiting for the receiver's RTCM. If none comes, check its view of the sky"
        return OK, self._stream.summary(now) or "OK"

    def health(self) -> list[Health]:
        station, now = self._station, time.monotonic()
        is_surveying = station.stage is Stage.SURVEYING
        values = {
            "stage": station.stage.value,
            "position": station.position and written(station.position),
            "survey time (s)": round(station.survey_seconds) if is_surveying else None,
            "survey accuracy (m)": station.progress and station.progress.accuracy,
            "systems": " ".join(self._stream.systems(now)),
            "frames sent": self._frames[True],
            "frames withheld": self._frames[False],
        }
        return [Health("base", *self._verdict(now), values)]
