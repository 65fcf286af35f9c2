"""Settles each part of an epoch and hands it on: once, and never after a newer epoch's."""

import math
from collections.abc import Callable

from ..navigation._clock.dates import Calendar
from ..navigation._geometry.geodesy import ecef_to_enu
from ..navigation._model import epoch as slot
from ..navigation._model.epoch import INERTIAL_RANK, EcefVelocity, Epoch, InsState, Part, Velocity
from ..navigation._model.quality import Quality
from ..navigation._model.settings import Settings
from ..navigation._model.tally import Tally
from ..navigation._model.timescales import NS, seconds_between
from ..navigation._resolve.attitude import AttitudeMaker
from ..navigation._resolve.carry_over import CarryOver, growth
from ..navigation._resolve.position import FixMaker
from .forecast import SourceForecast
from .stamping import STAMP_STEP_NS, Stamper
from .window import LONGEST_LAG

Listener = Callable[[int, Epoch], None]
"""Takes a `Part` and its epoch."""

_LARGEST_SQUEEZE_NS = 50_000_000  # more is a step of the host's clock
_FIX_SLOTS = slice(slot.QUALITY, slot.VELOCITY + 1)
_ATTITUDE_SLOTS = slice(slot.HEADING, slot.ROLL + 1)
_SMALLEST_STEP = 1e-6  # s


class Announcer:
    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        stamper: Stamper | None = None,
        tally: Tally | None = None,
    ) -> None:
        """A live line has a `stamper`."""
        self.settings = settings
        self.calendar = Calendar(settings, tally)
        self.overtaken = 0
        """How many parts were not announced, because a newer epoch's had been."""
        self._listener = listener
        self._is_live = stamper is not None
        self.stamper = stamper or Stamper(settings)
        self.stamper.start(self.calendar)
        self._carried = CarryOver()
        self._fixes = FixMaker(self._carried)
        self._attitudes = AttitudeMaker(self._carried)
        self._latest: dict[int, Epoch] = {}
        self.accuracy_deadline: int | None = None
        """When the position that `try_fix` was given stops waiting for its accuracy."""
        self._fix_sources, self._attitude_sources = SourceForecast(), SourceForecast()
        self._sentences_due = self._gsa_due = self._gsv_groups_due = 0
        self._sets_order = stamper is None and tally is None
        """The caller may be one that leaves `Epoch.order` at zero."""
        self._last_order, self._last_host_ns = 0.0, 0
        self._last_timed: tuple[float, float] | None = None
        """The time of day and the order of the last epoch that had a time."""

    def can_announce(self, part: int, epoch: Epoch) -> bool:
        latest = self._latest.get(part)
        return latest is None or latest.order < epoch.order

    def announce_fix(self, epoch: Epoch) -> None:
        self.accuracy_deadline = None
        if self._sets_order:
            self._set_order(epoch)
        if self._carried.belongs_to_ins(slot.POSITION, epoch):
            self.calendar.tally.withheld += not epoch.withheld
            epoch.withheld = True
        elif self._carried.belongs_to_antenna(epoch):
            epoch.withheld = True
        elif self._is_in_turn(Part.FIX, epoch):
            epoch.withheld = False
            epoch.fix = self._fixes.resolve(epoch, self.settings)
            self._settle_ins_state(epoch)
            self.announce(Part.FIX, epoch)

    def announce_velocity(self, epoch: Epoch) -> None:
        velocity = self._velocity(epoch)
        if velocity is not None and self._is_in_turn(Part.VELOCITY, epoch):
            epoch.velocity, epoch.velocity_sigma = velocity, self._velocity_sigma(epoch)
            self.announce(Part.VELOCITY, epoch)

    def announce_attitude(self, epoch: Epoch) -> None:
        attitude = self._attitudes.attitude(epoch, self.settings.heading_offset)
        if attitude is not None and self._is_in_turn(Part.ATTITUDE, epoch):
            epoch.attitude = attitude
            self.announce(Part.ATTITUDE, epoch)

    def announce_time(self, epoch: Epoch, *, only_dated: bool) -> None:
        self.calendar.date(epoch, self._fixes.quality)
        known = epoch.receiver_ns is not None and (epoch.utc or not only_dated)
        if known and self.can_announce(Part.TIME, epoch):
            self.announce(Part.TIME, epoch)

    def announce_sky(self, epoch: Epoch) -> None:
        if self._is_in_turn(Part.SKY, epoch):
            self.announce(Part.SKY, epoch)

    def announce_solution(self, epoch: Epoch) -> None:
        if epoch.ins_state is None:
            self._settle_ins_state(epoch)
        said = epoch.fix or epoch.velocity or epoch.attitude
        if said and self._is_in_turn(Part.SOLUTION, epoch):
            self.announce(Part.SOLUTION, epoch)

    def announce_rest(self, epoch: Epoch, *, lists_are_sky: bool) -> None:
        """All but the solution, with no more waiting. The orientation goes before its fix."""
        announced, scores = epoch.announced, epoch.scores
        if not announced & Part.ATTITUDE and scores[slot.HEADING]:
            self.announce_attitude(epoch)
        if not announced & Part.FIX and scores[slot.QUALITY]:
            self.announce_fix(epoch)
        if not announced & Part.VELOCITY and scores[slot.VELOCITY]:
            self.announce_velocity(epoch)
        if not announced & Part.SKY and (epoch.gsv_groups or (epoch.gsa and lists_are_sky)):
            self.announce_sky(epoch)
        if not announced & Part.TIME:
            self.announce_time(epoch, only_dated=False)

    def announce(self, part: int, epoch: Epoch) -> None:
        if epoch.stamp_ns is None:
            self.stamp(epoch)
        epoch.announced |= part
        self._latest[part] = epoch
        self._listener(part, epoch)

    def remember(self, epoch: Epoch) -> None:
        """Takes from an epoch what later ones need. It may be called again if more comes."""
        if epoch.utc is None or not epoch.announced & Part.TIME:
            self.calendar.date(epoch, self._fixes.quality)
        self._fixes.remember(epoch)

    def stamp(self, epoch: Epoch) -> int:
        if epoch.stamp_ns is None:
            if self.settings.time_source != "host":
                self.calendar.date(epoch, self._fixes.quality)
            epoch.stamp_ns = self.stamper.of_epoch(epoch)
        return epoch.stamp_ns

    # The next five methods serve a caller that has no `Readiness`, and leaves it to this class to
    # decide when a part is ready. The driver does not call them.

    def try_fix(self, epoch: Epoch, now_ns: int, *, more_at_hand: bool) -> None:
        """While more sentences are at hand, it also waits for sources that are not due."""
        sources = self._fix_sources
        scores, due = epoch.scores, sources.best if more_at_hand else sources.due
        if due is None or not epoch.ranks[slot.QUALITY] or scores[slot.QUALITY] < due[slot.QUALITY]:
            return
        if epoch.values[slot.QUALITY] is not Quality.NONE:
            needed = (slot.POSITION, slot.HEIGHT, slot.SEPARATION)
            if not epoch.ranks[slot.POSITION] or any(scores[each] < due[each] for each in needed):
                return
            if scores[slot.ACCURACY] < due[slot.ACCURACY]:
                if self.accuracy_deadline is None and not more_at_hand:
                    self.accuracy_deadline = now_ns + round(self.settings.max_wait * NS)
                return
        self.announce_fix(epoch)

    def announce_ready(self, epoch: Epoch) -> bool:
        """Announces the parts whose sources have all come. True if nothing is left waiting."""
        self._set_order(epoch)
        scores, due, announced = epoch.scores, self._fix_sources.due, epoch.announced
        has_fix = announced & Part.FIX or epoch.withheld
        fix_settled = due is not None and (has_fix or not due[slot.QUALITY])
        velocity_settled = fix_settled and due and scores[slot.VELOCITY] >= due[slot.VELOCITY]
        if velocity_settled and not announced & Part.VELOCITY:
            self.announce_velocity(epoch)

        attitude_settled = True
        if scores[slot.HEADING] and not announced & Part.ATTITUDE:
            due = self._attitude_sources.due
            attitude_settled = due is not None and all(
                map(int.__ge__, scores[_ATTITUDE_SLOTS], due)
            )
            if attitude_settled:
                self.announce_attitude(epoch)
        if fix_settled and not announced & Part.TIME:
            self.announce_time(epoch, only_dated=True)

        lists_complete = len(epoch.gsa) >= self._gsa_due
        sky_settled = not epoch.gsv_groups or bool(announced & Part.SKY)
        if not sky_settled and lists_complete and 0 < self._gsv_groups_due <= len(epoch.gsv_groups):
            sky_settled = True
            self.announce_sky(epoch)

        complete = (
            velocity_settled
            and attitude_settled
            and lists_complete
            and len(epoch.seen) >= self._sentences_due
            and (has_fix or not scores[slot.QUALITY])
        )
        if complete:
            self._announce_time_and_solution(epoch)
        return bool(complete) and sky_settled

    def announce_all(self, epoch: Epoch) -> None:
        """Announces every part that has not gone out, with no more waiting."""
        self._set_order(epoch)
        announced = epoch.announced
        if not announced & Part.FIX and epoch.scores[slot.QUALITY]:
            self.announce_fix(epoch)
        if not announced & Part.VELOCITY:
            self.announce_velocity(epoch)
        if not announced & Part.ATTITUDE:
            self.announce_attitude(epoch)
        has_sky = epoch.gsv_groups or (epoch.gsa and not self._gsv_groups_due)
        if has_sky and not announced & Part.SKY:
            self.announce_sky(epoch)
        self._announce_time_and_solution(epoch)

    def announce_closed(self, epoch: Epoch) -> None:
        self.announce(Part.CLOSED, epoch)

    def conclude(self, epoch: Epoch, *, whole: bool) -> None:
        """Takes from an epoch what later ones need, and learns the cycle from a whole one.

        It may be called again if more sentences come.
        """
        self._set_order(epoch)
        self.remember(epoch)
        if not whole:
            return
        scores = epoch.scores
        if scores[slot.QUALITY] or scores[slot.VELOCITY]:
            self._fix_sources.learn(scores[_FIX_SLOTS], epoch)
            self._sentences_due, self._gsa_due = len(epoch.seen), len(epoch.gsa)
        if scores[slot.HEADING]:
            self._attitude_sources.learn(scores[_ATTITUDE_SLOTS], epoch)
        if epoch.gsv_groups:
            self._gsv_groups_due = len(epoch.gsv_groups)

    def _announce_time_and_solution(self, epoch: Epoch) -> None:
        if not epoch.announced & Part.SOLUTION:
            if not epoch.announced & Part.TIME:
                self.announce_time(epoch, only_dated=False)
            self.announce_solution(epoch)

    def _set_order(self, epoch: Epoch) -> None:
        """Gives an epoch the order that its caller left out, since values carry over by it."""
        if epoch.order > self._last_order:
            self._sets_order = False
        if not self._sets_order:
            return
        # A caller that sets no order expects every part, even after a newer epoch's.
        self._latest.clear()
        if epoch.order:
            return
        order = self._last_order
        if epoch.time is not None and self._last_timed is not None:
            time, timed_order = self._last_timed
            order = timed_order + abs(seconds_between(time, epoch.time))
        elif order:
            order += (epoch.host_ns - self._last_host_ns) / NS
        order = max(order, self._last_order + _SMALLEST_STEP)
        epoch.order = epoch.moment = epoch.heard = order
        self._last_order, self._last_host_ns = order, epoch.host_ns
        if epoch.time is not None:
            self._last_timed = (epoch.time, order)

    def _settle_ins_state(self, epoch: Epoch) -> None:
        source = self._carried.source(slot.INS_STATE, epoch, inertial=True)
        epoch.ins_state = source.values[slot.INS_STATE] if source else None
        if epoch.fix and epoch.fix.inertial and epoch.fix.quality is Quality.DEAD_RECKONING:
            epoch.ins_state = InsState.COASTING

    def _is_in_turn(self, part: int, epoch: Epoch) -> bool:
        latest = self._latest.get(part)
        if latest is None:
            return True
        in_turn = latest.order < epoch.order
        if in_turn and self._is_live and self.settings.time_source == "host":
            # Epochs of one read are dated back, and may be squeezed past their neighbours.
            latest_ns = self.stamp(latest)
            if 0 < latest_ns + STAMP_STEP_NS - epoch.host_ns < _LARGEST_SQUEEZE_NS:
                if epoch.stamp_ns is None:
                    epoch.host_ns = latest_ns + STAMP_STEP_NS
                in_turn = epoch.host_ns > latest_ns
        elif in_turn and self._is_live and None in (latest.time, epoch.time):
            # The stamp of an epoch with no time is an estimate, and may pass its neighbour's.
            in_turn = not 0 <= self.stamp(latest) - self.stamp(epoch) < LONGEST_LAG * NS
        self.overtaken += not in_turn
        return in_turn

    def _velocity(self, epoch: Epoch) -> Velocity | None:
        velocity = epoch.values[slot.VELOCITY]
        if velocity is None or velocity is slot.INVALID:
            return None
        if epoch.fix is None:
            unvouched = epoch.ranks[slot.VELOCITY] <= slot.UNVOUCHED
            no_fix = unvouched and self._fixes.quality is Quality.NONE
        else:
            no_fix = epoch.fix.quality is Quality.NONE
        if no_fix or self._carried.belongs_to_ins(slot.VELOCITY, epoch):
            return None
        if velocity.__class__ is EcefVelocity:
            position = epoch.values[slot.POSITION] or self._fixes.position
            return position and Velocity(*ecef_to_enu(velocity, *position))
        enu: Velocity | None = velocity
        return enu

    def _velocity_sigma(self, epoch: Epoch) -> tuple[float, float, float | None] | None:
        inertial = epoch.ranks[slot.VELOCITY] >= INERTIAL_RANK
        source = self._carried.source(slot.VELOCITY_SIGMA, epoch, inertial=inertial)
        if source is None or source.values[slot.VELOCITY_SIGMA] is None:
            return None
        if inertial != (source.ranks[slot.VELOCITY_SIGMA] >= INERTIAL_RANK):
            return None
        east, north, up = source.values[slot.VELOCITY_SIGMA]
        scale = math.sqrt(growth(epoch.moment - source.moment))
        return east * scale, north * scale, up and up * scale
