"""Gives the card's slot to one request at a time, and matches the terminal's answers to them.

An FKI names only the command, so answers are matched by their order. A request is tried again
only when an answer that is certainly its own says that it was not transmitted.

After a missed answer nothing is written for half of the answer timeout. If the next request then
gets one answer for the two, it waits out its own timeout, and is SENT if that answer reported a
transmission and UNCONFIRMED if not. So a state can be wrong only if an answer comes after the next
request was written, and that request's own answer is lost or late too.

A message that asks for an answer is also queued again by the rules of `_delivery.py`. Each of its
rounds is a request of its own here.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from ._delivery import ConfirmingOutbox
from .answers import MESSAGE, Answer, family
from .composing import request_for, why_unfit
from .errands import Errand, Errands
from .model import Job, Outgoing, Refused, Settings, State
from .radio import Radio
from .slot import Moment, Pace, slot_command
from .store import STORE_RETRY, Slot, Store, StoreError

LATEST_ANSWER = 300.0  # s after the write; a later one is taken to be lost

_LONGEST_PROBE_WAIT = 10.0  # s between tries while the terminal refuses for a passing cause
_RETRY = 1.0  # s after a frame that did not leave, or a report that had no fix
_WAIT_ROUNDING = 1.0  # s; the terminal cuts its wait down to whole seconds
_STOPPED_IN_FLIGHT = "the driver stopped before the answer came; it may have gone out"


@dataclass
class _Ledger:
    """The requests of one command whose answers may still come, and the answers so far."""

    requests: list[tuple[Job, float]] = field(default_factory=list)
    answers: list[Answer] = field(default_factory=list)
    refused: tuple[Job, float] | None = None
    """The last request, if it was queued again on the terminal's word."""

    def forget_before(self, time: float, keep: Job | None) -> None:
        while self.requests and self.requests[0][1] < time and self.requests[0][0] is not keep:
            del self.requests[0], self.answers[:1]
        if self.refused and self.refused[1] < time:
            self.refused = None


@dataclass
class _Flight:
    job: Job
    command: str
    pace_before: Pace
    deadline: float = math.inf
    """For the answer; it is set once the write has ended."""
    heard: Answer | None = None
    """An answer that may be an earlier request's."""


class Transmitter:
    def __init__(self, store: Store, radio: Radio, settings: Settings) -> None:
        self.outbox = ConfirmingOutbox(store, settings)
        self.errands = Errands()
        self.loaded = False
        self._store, self._radio, self._settings = store, radio, settings
        self._pace = Pace()
        self._flight: _Flight | None = None
        self._ledgers: defaultdict[str, _Ledger] = defaultdict(_Ledger)
        self._message_went_last = False
        self._slot_unsaved = False
        self._store_retry_at = self._look_again_at = -math.inf

    def load(self, now: Moment) -> None:
        """Takes up where the last run ended, once. Raises StoreError."""
        if self.loaded:
            return
        unsettled = [*self._store.queued(now), *self._store.unanswered(now)]
        known = {each.id: each for each in unsettled}
        slot = self._store.slot() or Slot(Pace(), [], False, now)
        unanswered = [
            (command, known.get(number) or self._store.outgoing(number, now) or Job())
            for command, number in slot.unanswered
        ]
        self.loaded = True
        self.outbox.take_up(unsettled)
        pace = slot.pace.resumed(slot.saved, now)
        if slot.in_flight:
            # The frame may have left at any time up to the crash.
            pace = Pace(now.steady, now.steady + self._grace)
        self._pace = Pace(*map(max, self._pace, pace))
        since = slot.saved.steady if now.continues(slot.saved) else now.steady
        for command, job in reversed(unanswered):
            self._ledgers[command].requests.insert(0, (job, since))
            if job.state is State.QUEUED:
                self._change(job, State.UNCONFIRMED, _STOPPED_IN_FLIGHT)

    @property
    def _grace(self) -> float:
        """Nothing is written for this long after a missed answer, so that it cannot be mistaken."""
        return self._settings.answer_timeout / 2

    @property
    def next_slot(self) -> float:
        return self._pace.next_slot(self._radio.spacing)

    def is_in_flight(self, job: Job) -> bool:
        return self._flight is not None and self._flight.job is job

    def slot(self, now: Moment) -> Slot:
        unanswered = [
            (command, job.id if isinstance(job, Outgoing) else 0)
            for command, ledger in self._ledgers.items()
            for job, since in ledger.requests
            if now.steady - since <= LATEST_ANSWER or self.is_in_flight(job)
        ]
        return Slot(self._pace, unanswered, self._flight is not None, now)

    # The passing of time.

    def advance(self, now: Moment) -> None:
        """Ends what has run out of time, and saves what has changed."""
        flight = self._flight
        if flight is not None and now.steady >= flight.deadline:
            self._give_up(flight, now.steady)
        for job in self._waiting():
            if now.steady >= job.deadline:
                self._change(job, State.EXPIRED, self._why_expired(job, now.steady))
        for message in self.outbox.advance(now.steady, self._radio.spacing):
            self._disown(message)
        if self._has_unsaved and now.steady >= self._store_retry_at:
            self._save(now)

    def _disown(self, job: Job) -> None:
        """A late word of the terminal on an earlier round must not pass for the next round's."""
        ledger = self._ledgers[MESSAGE]
        ledger.requests = [(Job() if each is job else each, at) for each, at in ledger.requests]

    def stop(self, now: Moment) -> None:
        """Saves, and then gives each job the state that its caller may rely on from now on.

        Those states are not saved: the next run derives them from the slot, and publishes them.
        """
        self._store_retry_at = -math.inf
        self.advance(now)
        if self._flight is not None:
            self._change(self._flight.job, State.UNCONFIRMED, _STOPPED_IN_FLIGHT)
        for job in self._waiting():
            if isinstance(job, Errand) or self._store.path is None:
                self._change(job, State.FAILED, "the driver stopped before it could be sent")

    def next_event(self, now: float, *, active: bool) -> float:
        """When `advance` and `begin` next have work, if nothing happens before."""
        times = [self.outbox.next_event, *(job.deadline for job in self._waiting())]
        if self._has_unsaved:
            times.append(self._store_retry_at)
        if self._flight is not None:
            times.append(self._flight.deadline)
        elif active:
            starts = [self.next_slot, self._store_retry_at, self._look_again_at]
            starts += (errand.due for errand in self.errands.waiting)
            if self.outbox.queued or self.errands.waiting:
                times += (start for start in starts if start > now)
        return min(times)

    def _waiting(self) -> list[Job]:
        jobs: list[Job] = [*self.outbox.queued.values(), *self.errands.waiting]
        return [job for job in jobs if not self.is_in_flight(job)]

    def _why_expired(self, job: Job, now: float) -> str:
        cause = self._radio.inhibit(now).advice or job.detail
        if isinstance(job, Outgoing):
            return "its lifetime ended before it could be sent" + (f": {cause}" if cause else "")
        wait = max(self.next_slot - now, 0.0)
        return f"the card's slot did not come in time: {cause or f'the next is in {wait:.0f} s'}"

    @property
    def _has_unsaved(self) -> bool:
        return self.loaded and (self._slot_unsaved or bool(self.outbox.unsaved))

    def _save(self, now: Moment) -> bool:
        self._slot_unsaved = True
        if not self.loaded:
            return False
        try:
            self.outbox.save(self.slot(now))
        except StoreError:
            self._store_retry_at = now.steady + STORE_RETRY
            return False
        self._slot_unsaved = False
        return True

    # Starting a request.

    def begin(self, now: Moment) -> bytes | None:
        """The frame to write now, if any. `written` or `not_written` must follow it."""
        blocked = bool(self._radio.obstacle(now.steady))
        if not blocked:
            self._fail_unfit()
        if self._flight is not None or now.steady < self.next_slot:
            return None
        for job in self._in_turn(now.steady, blocked):
            if isinstance(job, Outgoing):
                frame: bytes | None = request_for(job, self._settings)
            else:
                frame = job.build()
            if frame is None:
                self._change(job, State.QUEUED, "there is no fresh GNSS fix to report")
                self._look_again_at = now.steady + _RETRY
            elif self._take_off(job, frame, now):
                return frame
        return None

    def _fail_unfit(self) -> None:
        bits, receiver = self._radio.bits, self._settings.receiver
        for job in self._waiting():
            if isinstance(job, Outgoing) and (problem := why_unfit(job, bits, receiver)):
                self._change(job, State.FAILED, problem)

    def _in_turn(self, now: float, blocked: bool) -> list[Outgoing | Errand]:
        """Messages and errands take turns, so that neither starves the other."""
        due = [e for e in self.errands.waiting if e.due <= now and (e.raw or not blocked)]
        due.sort(key=lambda errand: (not errand.urgent, errand.due))
        sends = not blocked and now >= self._store_retry_at and self._settings.can_transmit
        message = self.outbox.first() if sends else None
        if message is None:
            return [*due]
        if self._message_went_last:
            # Only a routine report gives way to a message with a priority.
            ahead = [each for each in due if not (each.period and message.priority)]
        else:
            ahead = [each for each in due if each.urgent]
        return [*ahead, message, *(each for each in due if each not in ahead)]

    def _take_off(self, job: Outgoing | Errand, frame: bytes, now: Moment) -> bool:
        command = family(slot_command(frame) or MESSAGE)
        ledger = self._ledgers[command]
        ledger.forget_before(now.steady - LATEST_ANSWER, None)
        ledger.requests.append((job, now.steady))
        self._flight = _Flight(job, command, self._pace)
        self._pace = Pace(now.steady)
        # Without this mark on disk, a crash would send the message again.
        if not self._save(now) and isinstance(job, Outgoing):
            self._abort()
            return False
        ledger.refused = None
        self._message_went_last = isinstance(job, Outgoing)
        if isinstance(job, Errand):
            job.due = now.steady
            self.errands.listen(job, now.steady)
        return True

    def _abort(self) -> None:
        assert self._flight is not None
        self._ledgers[self._flight.command].requests.pop()
        self._pace, self._flight = self._flight.pace_before, None
        self._slot_unsaved = True

    @property
    def in_flight(self) -> Job | None:
        return self._flight.job if self._flight else None

    def written(self, job: Job, now: float, error: BaseException | None = None) -> None:
        """With an error, the frame may have left in part or whole."""
        if isinstance(job, Errand):
            self.errands.tell_write(job, error)
        if self._flight is not None and self._flight.job is job:
            self._flight.deadline = now + self._settings.answer_timeout
            self._pace = self._pace._replace(used_at=now)

    def not_written(self, job: Job, now: float, reason: str, *, for_good: bool = False) -> None:
        """No byte left, so it is safe to try again."""
        if isinstance(job, Errand):
            self.errands.tell_write(job, Refused(reason))
        if self.is_in_flight(job):
            self._abort()
            self._pace = self._pace._replace(not_before=now + _RETRY)
            raw = isinstance(job, Errand) and job.raw
            self._change(job, State.FAILED if raw or for_good else State.QUEUED, reason)

    # Ending a request.

    def on_answer(self, answer: Answer, now: float) -> None:
        flight, ledger = self._flight, self._ledgers[answer.command]
        ledger.forget_before(now - LATEST_ANSWER, self.in_flight)
        self._slot_unsaved = True
        if answer.transmitted:
            self._pace = self._pace._replace(used_at=now)
        if answer.wait is not None:
            wait = answer.wait + max(self._settings.margin, _WAIT_ROUNDING)
            self._pace = self._pace._replace(not_before=max(self._pace.not_before, now + wait))
        if not ledger.requests:
            if answer.transmitted and ledger.refused and ledger.refused[0].state is State.QUEUED:
                # Some terminals keep a refused request and transmit it by themselves.
                detail = "the terminal refused it, but then reported a transmission"
                self._change(ledger.refused[0], State.UNCONFIRMED, detail)
            return
        ledger.answers.append(answer)
        if len(ledger.answers) < len(ledger.requests):
            if flight is not None and flight.command == answer.command:
                flight.heard = answer
            return
        matched = list(zip(ledger.requests, ledger.answers, strict=True))
        ledger.requests, ledger.answers = [], []
        for (job, _), its_answer in matched:
            if flight is not None and flight.job is job:
                self._land(flight, its_answer, now, alone=len(matched) == 1)
            elif its_answer.transmitted:
                self._change(job, State.SENT, "the terminal's answer came late")
            else:
                # The user may have acted on UNCONFIRMED, so it is not queued again.
                self._change(job, State.FAILED, f"not transmitted: {its_answer.reason}")

    def _land(self, flight: _Flight, answer: Answer, now: float, *, alone: bool) -> None:
        job, self._flight = flight.job, None
        if isinstance(job, Errand):
            # A quick answer can overtake the writer's word that the frame has left.
            self.errands.tell_write(job, None)
        if answer.transmitted:
            self._change(job, State.SENT, "")
            return
        passing = answer.wait is not None or answer.inhibit
        if passing and alone:
            # The slot was not used after all.
            probe = now + min(self._radio.spacing, _LONGEST_PROBE_WAIT)
            not_before = probe if answer.inhibit else self._pace.not_before
            self._pace = Pace(flight.pace_before.used_at, not_before)
        job.tries += not passing
        if isinstance(job, Errand) and job.raw:
            self._change(job, State.FAILED, answer.reason)
        elif job.tries >= self._settings.max_tries and not passing:
            self._change(job, State.FAILED, f"{answer.reason} (tried {job.tries} times)")
        else:
            self._ledgers[flight.command].refused = (job, now)
            self._change(job, State.QUEUED, answer.reason)

    def _give_up(self, flight: _Flight, now: float) -> None:
        self._flight, self._slot_unsaved = None, True
        if flight.heard is None:
            detail = f"no answer within {self._settings.answer_timeout:g} s; it may have gone out"
        else:
            # Fewer answers than requests: the earlier ones are taken to be lost.
            self._ledgers[flight.command] = _Ledger()
            if flight.heard.transmitted:
                self._change(flight.job, State.SENT, "")
                return
            # That guess is not good enough to transmit on.
            detail = f"an answer that may be an earlier request's said: {flight.heard.reason}"
        not_before = max(self._pace.not_before, now + self._grace)
        self._pace = self._pace._replace(not_before=not_before)
        self._change(flight.job, State.UNCONFIRMED, detail)

    def _change(self, job: Job, state: State, detail: str) -> None:
        if isinstance(job, Outgoing):
            self.outbox.change(job, state, detail)
        elif isinstance(job, Errand):
            self.errands.change(job, state, detail)
