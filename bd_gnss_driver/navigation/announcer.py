"""Settles each part of an epoch and hands it on: once, and never after a newer epoch's."""

import math
from collections.abc import Callable

from ._clock.dates import Calendar
from ._geometry.geodesy import ecef_to_enu
from ._model import epoch as slot
from ._model.epoch import INERTIAL_RANK, EcefVelocity, Epoch, InsState, Part, Velocity
from ._model.quality import Quality
from ._model.settings import Settings
from ._model.tally import Tally
from ._model.timescales import NS
from ._resolve.attitude import AttitudeMaker
from ._resolve.carry_over import CarryOver, growth
from ._resolve.position import FixMaker
from .stamping import STAMP_STEP_NS, Stamper
from .window import LONGEST_LAG

Listener = Callable[[int, Epoch], None]
"""Takes a `Part` and its epoch."""

_LARGEST_SQUEEZE_NS = 50_000_000  # more is a step of the host's clock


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

    def can_announce(self, part: int, epoch: Epoch) -> bool:
        latest = self._latest.get(part)
        return latest is None or latest.order < epoch.order

    def announce_fix(self, epoch: Epoch) -> None:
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
