"""The `rdss/` services. Each fills its response, or raises Refused."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...navigation import Quality
from ...navigation._model.timescales import NS, Utc
from ...protocol.sentences.rdss_messages import HZR
from ...protocol.sentences.rdss_positions import TerminalZDA
from ...terminal.rdss import requests
from ...terminal.rdss.composing import Confirmation, Draft, check_seconds
from ...terminal.rdss.errands import Errand
from ...terminal.rdss.model import Incoming, Inhibit, Job, Outgoing, Refused, State
from ...terminal.rdss.positions import Position
from ...terminal.rdss.requests import OwnFix, Query
from ...terminal.rdss.slot import Moment
from ...terminal.rdss.station import Station
from ..convert import fits_ros_time, set_time
from . import convert
from .desk import Desk

USUAL_PAGE, LONGEST_PAGE = 100, 500

_MOST_REASONS = 5
_KEPT = "stays in the store and goes out when the driver next runs, so do not send it again"
# The state of a split message is that of its worst part.
_WORST_FIRST = (
    *(State.FAILED, State.EXPIRED, State.CANCELLED),
    *(State.UNANSWERED, State.UNCONFIRMED, State.QUEUED, State.SENT, State.DELIVERED),
)


class Pending(NamedTuple):
    """A response that waits for an outcome."""

    wait: float
    is_over: Callable[[], bool]
    fill: Callable[[], None]


class Services:
    def __init__(self, feature: Desk, station: Station, clock: Callable[[], Moment]) -> None:
        self._feature, self._driver = feature, feature.driver
        self._station, self._clock = station, clock

    def check_can_transmit(self) -> None:
        if self._feature.is_replay:
            raise Refused("the port is a replay, and nothing can be sent through it")
        if not self._station.settings.can_transmit:
            raise Refused(Inhibit.NO_RDSS.advice)
        if not self._driver.active:
            raise Refused("the node is not active")

    def _admit(self, request: Any) -> None:
        self.check_can_transmit()
        check_seconds(request.wait, "wait")

    def _describe(self, response: Any, jobs: Sequence[Job]) -> None:
        job = min(jobs, key=lambda each: _WORST_FIRST.index(each.state))
        response.accepted, response.state, response.detail = True, int(job.state), job.detail
        if job.state is State.QUEUED:
            response.detail = self._why_queued(job)
        elif self._driver.closing and any(each.state is State.QUEUED for each in jobs):
            response.detail += f"; what is still queued {_KEPT}"

    def _why_queued(self, job: Job) -> str:
        if self._driver.closing:
            return "the driver stopped" + (f"; it {_KEPT}" if isinstance(job, Outgoing) else "")
        if self._station.transmitter.is_in_flight(job):
            return "the terminal has yet to answer"
        if not self._driver.active:
            return "the node was deactivated; it stays queued"
        now = self._clock().steady
        status = self._station.status(now)
        slot = f"the card's next slot is in {max(status.next_slot - now, 0):.0f} s"
        return status.detail or job.detail or slot

    def send(self, request: Any, response: Any) -> Pending:
        return self._queue(request, response, None)

    def deliver(self, request: Any, response: Any) -> Pending:
        return self._queue(request, response, Confirmation(request.tries, request.patience))

    def _queue(self, request: Any, response: Any, confirmation: Confirmation | None) -> Pending:
        self._admit(request)
        fields = {name: getattr(request, name) for name in Draft._fields}
        draft = Draft(**{**fields, "data": bytes(request.data)})
        messages = self._station.send(draft, self._driver.now_ns(), self._clock(), confirmation)
        response.ids = [message.id for message in messages]
        return Pending(
            request.wait,
            lambda: all(message.finished for message in messages),
            lambda: self._describe(response, messages),
        )

    def resend(self, request: Any, response: Any) -> None:
        self.check_can_transmit()
        copies = self._station.resend(list(request.ids), self._driver.now_ns(), self._clock())
        response.accepted, response.ids = True, [message.id for message in copies]

    def cancel(self, request: Any, response: Any) -> None:
        if not request.all and not len(request.ids):
            raise Refused("name some ids, or set all")
        ids = None if request.all else list(request.ids)
        self._station.load(self._clock())
        went_out = {key for key, each in self._station.outbox.unfinished.items() if each.rounds}
        response.cancelled, reasons = self._station.cancel(ids, self._clock())
        notes = [
            f"message {number} has been transmitted, so it ends as UNANSWERED"
            for number in response.cancelled
            if number in went_out
        ]
        response.success = not reasons
        response.detail = "; ".join([*reasons, *notes][:_MOST_REASONS])

    def history(self, request: Any, response: Any) -> None:
        if request.box not in (request.INBOX, request.OUTBOX):
            raise Refused(f"box is {request.box}; it must be 0 for the inbox or 1 for the outbox")
        limit, outbox = (
            min(request.limit or USUAL_PAGE, LONGEST_PAGE),
            request.box == request.OUTBOX,
        )
        page = self._station.history(
            outbox, request.after_id, limit + 1, request.newest_first, self._clock()
        )
        response.messages = [convert.stored_message(each) for each in page[:limit]]
        response.success, response.more = True, len(page) > limit
        if not outbox and (held := self._station.inbox.backlog.held):
            response.detail = f"{held} newer ones wait in memory: {self._station.store_problem}"

    def tracks(self, request: Any, response: Any) -> None:
        limit, station = min(request.limit or USUAL_PAGE, LONGEST_PAGE), self._station
        station.fleet.catch_up(self._clock().steady)
        # The fleet is given even if the store then refuses the page.
        if not request.after_id:
            members, stamp_ns = station.fleet.members, self._driver.now_ns()
            response.fleet = convert.rdss_fleet(members, stamp_ns, self._frame_id)
        page = station.store.positions_page(request.card, request.after_id, limit + 1)
        ids = list(page)[:limit]
        response.positions = [convert.rdss_position(page[each], self._frame_id) for each in ids]
        response.success, response.more = True, len(page) > limit
        response.last_id = max(ids, default=request.after_id)
        if held := len(station.fleet.unsaved):
            response.detail = f"{held} newer positions wait in memory: {station.store_problem}"

    def request_position(self, request: Any, response: Any) -> Pending:
        self._admit(request)
        height = request.height if request.height_known else None
        errand = requests.position_request(request.emergency, request.antenna_height, height)
        self._station.run_errand(errand, self._clock())

        def take(position: Position) -> None:
            response.position = convert.rdss_position(position, self._frame_id)

        return self._await_replies(errand, request, response, take)

    def report_position(self, request: Any, response: Any) -> Pending | None:
        self._admit(request)
        if request.stop:
            if not (stopped := self._station.errands.stop_reports(request.recipient)):
                raise Refused("there is no such periodic report")
            response.accepted, response.state = True, int(State.CANCELLED)
            response.detail = f"stopped {stopped} periodic report{'s' * (stopped > 1)}"
            return None
        if request.source == request.SOURCE_GNSS:
            errand = requests.gnss_report(request.recipient, request.period, self._fresh_fix)
        elif request.source == request.SOURCE_RDSS:
            errand = requests.rdss_report(request.recipient, request.period, request.antenna_height)
        else:
            raise Refused(f"source is {request.source}; it must be 0 for GNSS or 1 for RDSS")
        self._station.run_errand(errand, self._clock())
        return Pending(
            request.wait,
            lambda: errand.state is not State.QUEUED,
            lambda: self._describe(response, [errand]),
        )

    def query(self, request: Any, response: Any) -> Pending:
        self._admit(request)
        if request.kind not in tuple(Query):
            raise Refused(f"kind is {request.kind}; it must be from 0 to {max(Query).value}")
        kind, station = Query(request.kind), self._station
        if kind is Query.SUBORDINATES:
            errand = station.ask_subordinates(self._clock())
        else:
            errand = requests.query(kind, request.address, request.count, lambda: station.address)
            station.run_errand(errand, self._clock())
        return self._await_replies(
            errand, request, response, lambda r: self._add_reply(response, r)
        )

    def _add_reply(self, response: Any, reply: Any) -> None:
        if isinstance(reply, Incoming):
            response.messages.append(convert.short_message(reply, self._frame_id))
        elif isinstance(reply, Position):
            response.positions.append(convert.rdss_position(reply, self._frame_id))
        elif isinstance(reply, HZR):
            response.receipts = convert.rdss_receipts(reply, self._driver.now_ns(), self._frame_id)
        elif isinstance(reply, list):
            response.subordinates = reply
        elif isinstance(reply, TerminalZDA) and reply.date and reply.time is not None:
            utc_ns = Utc.on(reply.date, reply.time).ns
            set_time(response.utc, utc_ns if fits_ros_time(utc_ns) else 0)

    def _await_replies(
        self, errand: Errand, request: Any, response: Any, take: Callable[[Any], None]
    ) -> Pending:
        def fill() -> None:
            self._describe(response, [errand])
            response.answered = bool(errand.replies)
            if errand.state is State.SENT and not errand.replies:
                response.detail = "the request was transmitted, but no reply has come"
            for reply in errand.replies:
                take(reply)

        ended = (State.FAILED, State.EXPIRED)
        return Pending(request.wait, lambda: errand.answered or errand.state in ended, fill)

    @property
    def _frame_id(self) -> str:
        return self._driver.converter.style.frame_id

    def _fresh_fix(self) -> OwnFix | None:
        epoch = self._driver.latest
        if epoch is None or (fix := epoch.fix) is None or fix.quality is Quality.MANUAL:
            return None
        age = abs(self._driver.now_ns() - epoch.host_ns) / NS
        if (
            fix.latitude is None
            or fix.longitude is None
            or age > self._station.settings.max_fix_age
        ):
            return None
        return OwnFix(epoch.time, fix.latitude, fix.longitude, fix.height)
