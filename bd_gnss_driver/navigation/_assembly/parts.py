"""Resolves each part of an epoch and hands it on: once, and never after a newer epoch's."""

from collections.abc import Callable

from .._clock.dates import Calendar
from .._clock.stamps import gnss_stamp
from .._model import epoch as slot
from .._model.epoch import Epoch, InsState, Part
from .._model.quality import Quality
from .._model.settings import Settings
from .._model.tally import Tally
from .._model.timescales import NS
from .._resolve.attitude import AttitudeMaker
from .._resolve.carry_over import CarryOver
from .._resolve.position import FixMaker
from .._resolve.velocity import velocity_of, velocity_sigma_of

Listener = Callable[[int, Epoch], None]
"""It takes a `Part` and its epoch."""

_LARGEST_MISESTIMATE_NS = NS // 2


class Parts:
    def __init__(self, listener: Listener, settings: Settings, tally: Tally, *, live: bool) -> None:
        self.settings = settings
        self.calendar = Calendar(settings, tally)
        self._listener, self._tally, self._live = listener, tally, live
        self._carried = CarryOver()
        self._fixes = FixMaker(self._carried)
        self._attitudes = AttitudeMaker(self._carried)
        self._latest: dict[int, Epoch] = {}

    def passed(self, epoch: Epoch) -> int:
        """Gives the parts that a newer epoch has already handed on."""
        return sum(part for part, latest in self._latest.items() if latest.order > epoch.order)

    def fix(self, epoch: Epoch) -> None:
        carried = self._carried
        if carried.belongs_to_ins(slot.POSITION, epoch):
            self._tally.withheld += not epoch.withheld
            epoch.withheld = True
        elif carried.belongs_to_antenna(epoch):
            epoch.withheld = True
        elif self._is_in_turn(Part.FIX, epoch):
            epoch.withheld = False
            epoch.fix = self._fixes.resolve(epoch, self.settings)
            self._settle_ins_state(epoch)
            self._announce(Part.FIX, epoch)

    def velocity(self, epoch: Epoch) -> None:
        velocity = velocity_of(epoch, self._carried, self._fixes)
        if velocity is not None and self._is_in_turn(Part.VELOCITY, epoch):
            epoch.velocity, epoch.velocity_sigma = velocity, velocity_sigma_of(epoch, self._carried)
            self._announce(Part.VELOCITY, epoch)

    def attitude(self, epoch: Epoch) -> None:
        attitude = self._attitudes.attitude(epoch, self.settings.heading_offset)
        if attitude is not None and self._is_in_turn(Part.ATTITUDE, epoch):
            epoch.attitude = attitude
            self._announce(Part.ATTITUDE, epoch)

    def time(self, epoch: Epoch, *, only_dated: bool = False) -> None:
        self.date(epoch)
        is_known = epoch.receiver_ns is not None and (epoch.utc or not only_dated)
        if is_known and self._is_in_turn(Part.TIME, epoch):
            self._announce(Part.TIME, epoch)

    def sky(self, epoch: Epoch) -> None:
        if self._is_in_turn(Part.SKY, epoch):
            self._announce(Part.SKY, epoch)

    def solution(self, epoch: Epoch) -> None:
        if epoch.fix is None:
            self._settle_ins_state(epoch)
        has_news = epoch.fix or epoch.velocity or epoch.attitude
        if has_news and self._is_in_turn(Part.SOLUTION, epoch):
            self._announce(Part.SOLUTION, epoch)

    def closed(self, epoch: Epoch) -> None:
        self._announce(Part.CLOSED, epoch)

    def date(self, epoch: Epoch) -> None:
        self.calendar.date(epoch, self._fixes.quality)

    def remember(self, epoch: Epoch) -> None:
        """Takes from an epoch what later ones need. It may be called again if more comes."""
        if epoch.utc is None:
            self.date(epoch)
        self._fixes.remember(epoch)

    def stamp(self, epoch: Epoch) -> int:
        if epoch.stamp_ns is None:
            epoch.stamp_ns = epoch.host_ns
            if self.settings.time_source == "gnss":
                self.date(epoch)
                if epoch.utc is None and epoch.receiver_ns is not None:
                    epoch.stamp_ns = epoch.receiver_ns
                else:
                    utc = epoch.utc if epoch.receiver_ns is not None else None
                    epoch.stamp_ns = gnss_stamp(utc, epoch.host_ns, self.calendar)
        return epoch.stamp_ns

    def _announce(self, part: int, epoch: Epoch) -> None:
        if epoch.stamp_ns is None:
            self.stamp(epoch)
        epoch.announced |= part
        self._latest[part] = epoch
        self._listener(part, epoch)

    def _is_in_turn(self, part: int, epoch: Epoch) -> bool:
        latest = self._latest.get(part)
        if latest is None:
            return True
        if latest.order >= epoch.order:
            return False
        if self._live and part != Part.FIX and None in (latest.time, epoch.time):
            # The stamp of an epoch with no time is an estimate, which may pass its neighbour's.
            return not 0 <= self.stamp(latest) - self.stamp(epoch) < _LARGEST_MISESTIMATE_NS
        return True

    def _settle_ins_state(self, epoch: Epoch) -> None:
        source = self._carried.source(slot.INS_STATE, epoch, inertial=True)
        epoch.ins_state = source.values[slot.INS_STATE] if source else None
        if epoch.fix and epoch.fix.inertial and epoch.fix.quality is Quality.DEAD_RECKONING:
            epoch.ins_state = InsState.COASTING
