"""Epochs from a live line, each part announced as soon as its best source has come."""

from ..protocol import Sentence
from ._model.epoch import Epoch, Part
from ._model.settings import Settings
from ._model.tally import Tally
from ._model.timescales import NS
from .announcer import Listener
from .inertial.sampler import SampleSink
from .latecomers import Latecomers
from .pauses import PauseDetector
from .readiness import Readiness
from .sorter import Sorter
from .stalls import StallCorrector
from .stamping import STAMP_STEP_NS, Stamper
from .window import LONGEST_LAG

# A USB adapter hands its bytes on every 16 ms, which may look like a pause at 50 Hz and above.
_LONGEST_BATCH_NS = 50_000_000


class LiveAssembler(Sorter):
    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        tally: Tally | None = None,
        stamper: Stamper | None = None,
        sink: SampleSink | None = None,
    ) -> None:
        super().__init__(listener, settings, tally, stamper, sink, live=True)
        self.opener: Sentence | None = None
        """The sentence that brought the latest new time."""
        self.last_timed: tuple[float, int] | None = None
        """That time, and when the sentence came."""
        self.orientation_first = False
        """The fix lets an orientation from the same read go before it."""
        self.skips_satellites = False
        """GSV has come, and was not decoded."""
        self._readiness = Readiness(self._announcer)
        self._latecomers = Latecomers(self._announcer, self.tally)
        self._pauses = PauseDetector()
        self._stalls = StallCorrector()
        self._waiting = self._concluded = False
        self._has_closed = False
        """Until then, the port may have opened in the middle of the epoch in progress."""
        self._earliest_ns = self._gap_ns = 0
        self._gave_up: Epoch | None = None

    @property
    def deadline(self) -> int | None:
        """When `advance` next has something to do."""
        latecomers, deadline = self._latecomers, None
        if self._waiting:
            deadline = self._pauses.quiet_at(self._settings.max_wait)
            deadline = min(deadline, self._readiness.accuracy_deadline or deadline)
        elif latecomers.unsolved:
            deadline = self._pauses.heard_ns + round(LONGEST_LAG * NS)
        if latecomers.gathering and (late := latecomers.deadline) is not None:
            return min(late, deadline or late)
        return deadline

    def advance(self, now_ns: int) -> None:
        """Announces what has waited long enough."""
        while (epoch := self._cycle.epoch) and (deadline := self.deadline) is not None:
            # A clock that was set back must not make anything wait for it to catch up.
            if self._pauses.heard_ns <= now_ns < deadline:
                return
            if deadline == self._latecomers.deadline:
                self._latecomers.settle(deadline)
            elif not self._waiting:
                self._latecomers.give_up()
            elif deadline == self._readiness.accuracy_deadline:
                self._readiness.give_up_accuracy(epoch)
                self.settle()
            else:
                self._cycle.release()
                self._gave_up = self._cycle.epoch or epoch
                self._finish(self._gave_up)
                self._waiting = False

    def hear(self, now_ns: int, *, in_sentence: bool = False, after_backlog: bool = False) -> None:
        """Bytes have come, or the port has just opened. The flags tell of the last read."""
        if self._waiting or self._latecomers.unsolved or self._latecomers.gathering:
            self.advance(now_ns)
        gap_ns = now_ns - self._pauses.heard_ns
        if gap_ns < 0:
            self._earliest_ns = 0
            if self.sampler is not None:
                self.sampler.on_clock_set_back()
        if not in_sentence:
            self._cycle.gap_ns = self._gap_ns = gap_ns
        is_pause = self._pauses.hear(now_ns, self._settings.max_wait)
        if is_pause and not ((in_sentence or after_backlog) and gap_ns < _LONGEST_BATCH_NS):
            self._cycle.after_pause = True

    def settle(self) -> None:
        """All the bytes at hand have been added. Only the fix does not wait for this."""
        cycle, readiness, latecomers = self._cycle, self._readiness, self._latecomers
        epoch = cycle.epoch
        if epoch is None:
            return
        if latecomers.gathering:
            latecomers.settle(self._pauses.heard_ns)
        if epoch.time is None and self._settings.time_source != "host" and cycle.awaits_time:
            self._waiting = True
            return
        before = epoch.announced
        if not before & Part.FIX:
            if self.orientation_first:
                readiness.try_attitude(epoch)
            readiness.try_fix(epoch, self._pauses.heard_ns, more_at_hand=False)
        complete = readiness.announce_ready(epoch)
        if before & Part.SOLUTION:
            latecomers.note_habit(epoch.announced & ~before, epoch)
        elif complete:
            if not epoch.announced & Part.TIME:
                self._announcer.announce_time(epoch, only_dated=False)
            latecomers.solve(epoch, epoch.moment)
        sky_waits = epoch.gsv_groups and not epoch.announced & Part.SKY
        self._waiting = bool(not complete or sky_waits or cycle.held)
        if not self._waiting and not self._concluded and epoch.announced & Part.FIX:
            # Now, while the line is quiet, and not when the next fix is waiting.
            self._conclude(epoch)

    def close(self) -> None:
        """The stream has ended."""
        self._cycle.release()
        if self._cycle.epoch is not None:
            self._on_superseded(self._cycle.epoch)
        self._cycle.epoch = None
        self._latecomers.give_up()

    def _finish(self, epoch: Epoch) -> None:
        """Nothing more is coming for the epoch in progress, or not soon."""
        self._readiness.accuracy_deadline = None
        self._announcer.announce_rest(epoch, lists_are_sky=self._lists_are_sky())
        self._latecomers.solve(epoch, epoch.moment)

    def _lists_are_sky(self) -> bool:
        return not (self._readiness.gsv_groups_due or self.skips_satellites)

    def _conclude(self, epoch: Epoch) -> None:
        self._announcer.remember(epoch)
        if self._cycle.opens_cycle or self._has_closed:
            self._readiness.learn(epoch)
        self._concluded = True
        while self._window.pop_expired():
            pass

    def _on_superseded(self, epoch: Epoch) -> None:
        if not self._concluded or self._waiting or (epoch.gsa and self._lists_are_sky()):
            self._finish(epoch)
        if not self._concluded:
            self._conclude(epoch)
        self._waiting, self._concluded, self._has_closed = False, False, True
        self._earliest_ns = epoch.host_ns + STAMP_STEP_NS
        self._announcer.announce(Part.CLOSED, epoch)

    def _on_placed(self, epoch: Epoch, record: Sentence | None, began_ns: int) -> None:
        self._stamper.hear(epoch, max(began_ns, self._earliest_ns))
        if epoch is not self._cycle.epoch:
            return
        if record is not None and (time := epoch.time) is not None:
            if not epoch.announced:
                measured_ns = self._stalls.measured_at(time, began_ns, self._pauses.heard_ns)
                epoch.host_ns += measured_ns - began_ns
            if self.last_timed is not None:
                self._pauses.add_period(began_ns - self.last_timed[1])
            self.opener, self.last_timed = record, (time, began_ns)
            self._cycle.ends_ns = self._pauses.cycle_ends(began_ns)
            self._readiness.expect(epoch)
        # Epochs of one read are dated back, which must not take them past those of the last.
        if epoch.host_ns < self._earliest_ns and not epoch.announced:
            epoch.host_ns = self._earliest_ns

    def _on_sentence(self, epoch: Epoch) -> None:
        current, latecomers = self._cycle.epoch, self._latecomers
        if epoch is not current:
            epoch.heard = current.moment if current else epoch.moment
            latecomers.add(epoch, self._pauses.heard_ns)
            return
        if latecomers.gathering:
            latecomers.make_way_for(epoch)
        if epoch is self._gave_up and epoch.time is not None:
            self._gave_up = None
            self._pauses.note_gap_within_cycle(self._gap_ns)
        self._concluded = False
        if not epoch.announced & Part.FIX and not self.orientation_first:
            self._readiness.try_fix(epoch, self._pauses.heard_ns, more_at_hand=True)
