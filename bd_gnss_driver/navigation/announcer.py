"""Decides when each part of an epoch is as good as it will get, and hands it on, once."""

from collections.abc import Callable

from . import epoch as slot
from .attitude import HeadingMemory
from .cadence import Cadence
from .epoch import EcefVelocity, Epoch, Part, Velocity
from .fix import FixMemory
from .geodesy import ecef_to_enu
from .quality import Quality
from .settings import Settings
from .stamping import Calendar
from .timescales import NS

Listener = Callable[[int, Epoch], None]
"""Takes a `Part` and its epoch."""

_FIX_SLOTS = slice(slot.QUALITY, slot.VELOCITY + 1)
_ATTITUDE_SLOTS = slice(slot.HEADING, slot.ROLL + 1)


class Announcer:
    def __init__(self, listener: Listener, settings: Settings) -> None:
        self.settings = settings
        self.accuracy_deadline: int | None = None
        """When the current position stops waiting for its accuracy."""
        self._listener = listener
        self._memory = FixMemory()
        self._headings = HeadingMemory()
        self._calendar = Calendar()
        self._fix_cadence = Cadence()
        self._attitude_cadence = Cadence()
        self._sentences_due: int | None = None
        self._gsv_groups_due: int | None = None
        self._gsa_due = 0

    def try_fix(self, epoch: Epoch, now_ns: int, *, more_at_hand: bool) -> None:
        """While more sentences are at hand, it also waits for sources that are not due."""
        cadence = self._fix_cadence
        scores, due = epoch.scores, cadence.best if more_at_hand else cadence.due
        if due is None or not epoch.ranks[slot.QUALITY] or scores[slot.QUALITY] < due[slot.QUALITY]:
            return
        if epoch.values[slot.QUALITY] is not Quality.NONE:
            if (
                not epoch.ranks[slot.POSITION]
                or scores[slot.POSITION] < due[slot.POSITION]
                or scores[slot.HEIGHT] < due[slot.HEIGHT]
                or scores[slot.SEPARATION] < due[slot.SEPARATION]
            ):
                return
            if scores[slot.ACCURACY] < due[slot.ACCURACY]:
                if self.accuracy_deadline is None and not more_at_hand:
                    self.accuracy_deadline = now_ns + round(self.settings.max_wait * NS)
                return
        self.announce_fix(epoch)

    def announce_fix(self, epoch: Epoch) -> None:
        self.accuracy_deadline = None
        epoch.fix = self._memory.resolve(epoch, self.settings)
        self._announce(Part.FIX, epoch)

    def announce_ready(self, epoch: Epoch) -> bool:
        """Announces the parts whose sources have all come. True if nothing is left waiting."""
        scores, due = epoch.scores, self._fix_cadence.due
        announced = epoch.announced
        fix_settled = due is not None and (announced & Part.FIX or not due[slot.QUALITY])
        velocity_settled = fix_settled and due and scores[slot.VELOCITY] >= due[slot.VELOCITY]
        if velocity_settled and not announced & Part.VELOCITY:
            self._announce_velocity(epoch)

        attitude_settled = True
        if scores[slot.HEADING] and not announced & Part.ATTITUDE:
            due = self._attitude_cadence.due
            attitude_settled = due is not None and all(
                map(int.__ge__, scores[_ATTITUDE_SLOTS], due)
            )
            if attitude_settled:
                self._announce_attitude(epoch)
        if fix_settled and not announced & Part.TIME:
            self._announce_time(epoch, only_dated=True)

        lists_complete = len(epoch.gsa) >= self._gsa_due
        sky_settled = not epoch.gsv_groups or bool(announced & Part.SKY)
        groups_due = self._gsv_groups_due
        if not sky_settled and lists_complete and groups_due:
            sky_settled = len(epoch.gsv_groups) >= groups_due
            if sky_settled:
                self._announce(Part.SKY, epoch)

        complete = (
            velocity_settled
            and attitude_settled
            and lists_complete
            and len(epoch.seen) >= (self._sentences_due or 0)
            and (announced & Part.FIX or not scores[slot.QUALITY])
        )
        if complete and not announced & Part.SOLUTION:
            self._announce_solution(epoch)
        return bool(complete) and sky_settled

    def announce_all(self, epoch: Epoch) -> None:
        """Nothing more is coming, or not soon."""
        announced = epoch.announced
        if not announced & Part.FIX and epoch.scores[slot.QUALITY]:
            self.announce_fix(epoch)
        if not announced & Part.VELOCITY:
            self._announce_velocity(epoch)
        if not announced & Part.ATTITUDE:
            self._announce_attitude(epoch)
        sky = epoch.gsv_groups or (epoch.gsa and not self._gsv_groups_due)
        if sky and not announced & Part.SKY:
            self._announce(Part.SKY, epoch)
        if not announced & Part.SOLUTION:
            self._announce_solution(epoch)

    def announce_closed(self, epoch: Epoch) -> None:
        self._announce(Part.CLOSED, epoch)

    def conclude(self, epoch: Epoch, *, whole: bool) -> None:
        """Takes from an epoch what later ones need, and learns the cycle from a whole one.

        It may be called again if more sentences come.
        """
        self._calendar.date(epoch, self._memory.quality)
        self._memory.remember(epoch)
        self._headings.remember(epoch)
        if not whole:
            return
        scores = epoch.scores
        if scores[slot.QUALITY] or scores[slot.VELOCITY]:
            self._fix_cadence.learn(scores[_FIX_SLOTS], epoch)
            self._sentences_due, self._gsa_due = len(epoch.seen), len(epoch.gsa)
        if scores[slot.HEADING]:
            self._attitude_cadence.learn(scores[_ATTITUDE_SLOTS], epoch)
        if epoch.gsv_groups:
            self._gsv_groups_due = len(epoch.gsv_groups)

    def _velocity(self, epoch: Epoch) -> Velocity | None:
        velocity = epoch.values[slot.VELOCITY]
        if epoch.fix is None:
            unvouched = epoch.ranks[slot.VELOCITY] <= slot.UNVOUCHED
            no_fix = unvouched and self._memory.quality is Quality.NONE
        else:
            no_fix = epoch.fix.quality is Quality.NONE
        if velocity is slot.INVALID or no_fix:
            return None
        if velocity.__class__ is EcefVelocity:
            position = epoch.values[slot.POSITION] or self._memory.position
            return position and Velocity(*ecef_to_enu(velocity, *position))
        enu: Velocity | None = velocity
        return enu

    def _announce_velocity(self, epoch: Epoch) -> None:
        epoch.velocity = self._velocity(epoch)
        if epoch.velocity is not None:
            self._announce(Part.VELOCITY, epoch)

    def _announce_attitude(self, epoch: Epoch) -> None:
        epoch.attitude = self._headings.attitude(epoch, self.settings.heading_offset)
        if epoch.attitude is not None:
            self._announce(Part.ATTITUDE, epoch)

    def _announce_time(self, epoch: Epoch, *, only_dated: bool) -> None:
        self._calendar.date(epoch, self._memory.quality)
        if epoch.receiver_ns is not None and (epoch.utc or not only_dated):
            self._announce(Part.TIME, epoch)

    def _announce_solution(self, epoch: Epoch) -> None:
        if not epoch.announced & Part.TIME:
            self._announce_time(epoch, only_dated=False)
        if epoch.fix or epoch.velocity or epoch.attitude:
            self._announce(Part.SOLUTION, epoch)

    def _announce(self, part: int, epoch: Epoch) -> None:
        if epoch.stamp_ns is None:
            if self.settings.time_source == "gnss":
                self._calendar.date(epoch, self._memory.quality)
                epoch.stamp_ns = self._calendar.receiver_stamp(epoch)
            else:
                epoch.stamp_ns = epoch.host_ns
        epoch.announced |= part
        self._listener(part, epoch)
