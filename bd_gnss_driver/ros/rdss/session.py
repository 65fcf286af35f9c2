"""The RDSS thread: it owns the station and its store, and is the only one to touch them."""

import math
import queue
import time
import traceback
import uuid
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ...protocol import Sentence
from ...terminal.rdss.errands import Errand
from ...terminal.rdss.model import Inhibit, Job, Refused, State
from ...terminal.rdss.positions import Position
from ...terminal.rdss.slot import Moment
from ...terminal.rdss.station import Station, Status
from ...terminal.rdss.store import Store
from ...transport.writer import Destructive, NotWritten
from ..feature import ERROR, OK, WARN, Health
from . import convert
from .desk import Desk, SessionTask
from .parameters import store_path
from .services import Pending, Services

MOST_WAITING_CALLS = 256

_COUNTDOWN_STEP = 1.0  # s between two statuses while the next slot comes nearer
_FLEET_SOONEST, _FLEET_LATEST = 1.0, 10.0  # s between two fleets, whose ages go on growing
_LONGEST_SLEEP = 60.0  # s; the queue's own clock stands still while the host is suspended
_FAULT_PAUSE = 0.5  # s


class _Call(NamedTuple):
    deadline: float
    pending: Pending
    answered: Future[None]


def _boot_id() -> str:
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        # Each start then counts as a reboot, which only makes the first wait longer.
        return uuid.uuid4().hex


def _steady() -> float:
    """Seconds since boot, with any time spent suspended."""
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


class Session:
    def __init__(self, feature: Desk) -> None:
        self._feature = feature
        driver = self._driver = feature.driver
        real = driver.link.transport.reaches_device
        path = store_path(driver.parameters["rdss.store"], driver.node) if real else None
        self._boot = _boot_id()
        self._station = Station(Store(path), feature.settings)
        self._services = Services(feature, self._station, self._now)
        self._calls: list[_Call] = []
        self._shown: Status | None = None
        self._show_again_at = math.inf
        self._fleet_shown_at = -math.inf
        self._logged_problem: str | None = None
        self._fault: str | None = None
        # A terminal that can transmit has this thread before its port, and is told of it.
        if not feature.settings.can_transmit:
            self.on_link(connected=driver.link.connected)

    def _now(self) -> Moment:
        return Moment(_steady(), time.time(), self._boot)

    def run(self) -> None:
        tasks, wake_at = self._feature.tasks, 0.0
        while True:
            batch: list[SessionTask | None] = []
            with suppress(queue.Empty):
                batch.append(tasks.get(timeout=min(max(wake_at - _steady(), 0), _LONGEST_SLEEP)))
            # An answer that has come must be seen before its time is called up.
            batch += [tasks.get() for _ in range(tasks.qsize())]
            for task in batch:
                if task is None:
                    self._guarded(self._finish)
                    return
                self._guarded(partial(task, self))
            wake_at = self._guarded(self._step) or _steady() + _FAULT_PAUSE

    def _guarded(self, work: Callable[[], float | None]) -> float | None:
        """A bug that one input sets off must not end the messages for good."""
        try:
            return work()
        except Exception as error:
            if self._fault != repr(error):
                self._driver.log.error(f"Internal error in RDSS:\n{traceback.format_exc()}")
            self._fault = repr(error)
            return None

    def _step(self) -> float:
        """Gives the time of the next one."""
        station, active, now = self._station, self._driver.active, self._now()
        for frame, job in station.step(now, active=active):
            written = self._driver.writer.send(frame)
            if job is not None:
                written.add_done_callback(partial(self._after_write, job))
        status = station.status(now.steady)
        self._report(status)
        with self._feature.publishing:
            if active := active and self._driver.active:
                self._publish(status)
        if active:
            station.inbox.mark_published()
        else:
            station.news.clear()
        # While the node closes, only `_finish` knows what to answer.
        if active or not self._driver.closing:
            self._answer_calls(_steady() if active else math.inf)
        return min(
            station.next_event(now.steady, active=active),
            min(self._show_again_at, self._fleet_due) if active else math.inf,
            *(call.deadline for call in self._calls if active),
        )

    def _finish(self) -> None:
        station = self._station
        try:
            for errand in station.errands.waiting:
                station.errands.tell_write(errand, Refused("the node is not active"))
            station.stop(self._now())
            self._log_changes()
            station.inbox.backlog.give_up()
            station.fleet.lost += len(station.fleet.unsaved)
            self._count_losses()
        finally:
            station.store.close()
            self._answer_calls(math.inf)

    # Tasks.

    def on_activate(self) -> None:
        self._shown = None

    def on_link(self, *, connected: bool) -> None:
        radio = self._station.radio
        (radio.on_connect if connected else radio.on_disconnect)(_steady())

    def on_record(self, record: Sentence, stamp_ns: int) -> None:
        self._station.on_record(record, stamp_ns, _steady())

    def _after_write(self, job: Job, written: Future[None]) -> None:
        """In the writer's thread."""
        self._feature.post(lambda _session: self._on_write(job, written.exception()))

    def _on_write(self, job: Job, error: BaseException | None) -> None:
        transmitter = self._station.transmitter
        if isinstance(error, NotWritten):
            for_good = isinstance(error, Destructive)
            transmitter.not_written(job, _steady(), str(error), for_good=for_good)
        else:
            transmitter.written(job, _steady(), error)

    def submit_raw(self, frame: bytes, timeout: float, written: Future[None]) -> None:
        def build() -> bytes | None:
            if written.running() or (not written.done() and written.set_running_or_notify_cancel()):
                return frame
            self._station.errands.change(errand, State.CANCELLED, "cancelled by the caller")
            return None

        def on_write(error: BaseException | None) -> None:
            if written.done() or not (written.running() or written.set_running_or_notify_cancel()):
                return
            if error is None:
                written.set_result(None)
            else:
                written.set_exception(NotWritten(str(error)) if type(error) is Refused else error)

        now = self._now()
        errand = Errand(build=build, raw=True, deadline=now.steady + timeout, on_write=on_write)
        try:
            if self._feature.is_replay or not self._driver.active:
                self._services.check_can_transmit()
            self._station.run_errand(errand, now)
        except Refused as error:
            on_write(error)

    def serve(self, name: str, request: Any, response: Any, answered: Future[None]) -> None:
        pending: Pending | None = None
        if hasattr(response, "state"):
            response.state = int(State.FAILED)
        try:
            pending = getattr(self._services, name)(request, response)
        except Refused as error:
            response.detail = str(error)
        except Exception as error:
            response.detail = f"internal error: {error!r}"
            raise
        finally:
            if pending is None:
                answered.set_result(None)
        if pending is not None:
            wait = pending.wait if len(self._calls) < MOST_WAITING_CALLS else 0.0
            self._calls.append(_Call(_steady() + wait, pending, answered))

    def _answer_calls(self, now: float) -> None:
        for call in [*self._calls]:
            if now >= call.deadline or call.pending.is_over():
                self._calls.remove(call)
                try:
                    call.pending.fill()
                finally:
                    call.answered.set_result(None)

    # What others see.

    def _publish(self, status: Status) -> None:
        station, now, stamp_ns = self._station, _steady(), self._driver.now_ns()
        frame_id = self._driver.converter.style.frame_id

        def publish(topic: str, message: Any) -> None:
            if message is not None:
                self._feature.outlets[topic].publisher.publish(message)

        for incoming in station.inbox.unpublished:
            publish("message", convert.short_message(incoming, frame_id))
        while station.outbox.updates:
            update = station.outbox.updates.popleft()
            publish("outbox", convert.outbox_update(update, stamp_ns, frame_id))
        while station.news:
            if isinstance(news := station.news.popleft(), Position):
                publish("position", convert.rdss_position(news, frame_id))
                publish("fix", convert.rdss_fix(news, frame_id))
            else:
                publish("receipts", convert.rdss_receipts(news.record, news.stamp_ns, frame_id))
        if now >= self._fleet_due:
            publish("fleet", convert.rdss_fleet(station.fleet.members, stamp_ns, frame_id))
            station.fleet.changed, self._fleet_shown_at = False, now
        if status != self._shown or now >= self._show_again_at:
            publish("status", convert.rdss_status(status, now, stamp_ns, frame_id))
            self._shown, self._show_again_at = status, math.inf
            if status.next_slot > now:
                self._show_again_at = min(now + _COUNTDOWN_STEP, status.next_slot)

    @property
    def _fleet_due(self) -> float:
        fleet = self._station.fleet
        if fleet.changed:
            return self._fleet_shown_at + _FLEET_SOONEST
        return self._fleet_shown_at + _FLEET_LATEST if fleet.members else math.inf

    def _log_changes(self) -> None:
        log, problem = self._driver.log, self._station.store_problem
        if problem != self._logged_problem:
            self._logged_problem = problem
            if problem:
                log.error(f"Short messages: {problem}. Navigation goes on.")
            else:
                log.info("Short messages: the store works again.")
        setbacks = self._station.outbox.setbacks
        while setbacks:
            # Not its text: logs are shared more freely than the store.
            each = setbacks.popleft()
            line = f"Short message {each.id} to {each.recipient:07d} is {each.state.name}"
            if each.state in (State.SENT, State.DELIVERED):
                log.info(f"{line} after all: {each.detail}.")
            else:
                log.warning(f"{line}: {each.detail}.")

    def _count_losses(self) -> None:
        inbox = self._station.inbox
        self._feature.losses = {
            "came while the store could not be written, and are lost from it": inbox.backlog.lost,
            "were never published, as more than rdss.history_limit waited": inbox.never_published,
            "positions could not be written to the store": self._station.fleet.lost,
        }

    def _report(self, status: Status) -> None:
        store, inbox = self._station.store, self._station.inbox
        self._log_changes()
        self._count_losses()
        level, message = (WARN, status.detail) if status.inhibit else (OK, "ready")
        if (problem := self._station.store_problem) or self._fault:
            level, message = ERROR, problem or f"internal error: {self._fault}"
        elif status.inhibit is Inhibit.NO_RDSS:
            level, message = OK, "receiving only"
        values = {
            "card": status.card.address if status.card else "unknown",
            "interval (s)": status.interval,
            "payload limit (bytes)": status.payload_limit,
            "locked beams": sum(beam.power > 0 for beam in status.beams),
            "queued messages": status.queued,
            "received, waiting for the store": inbox.backlog.held,
            "store": store.path or "in memory",
        }
        self._feature.report = [Health("short messages", level, message, values)]
