"""On a live line: when each part of the epoch in progress is as good as it will get."""

from ..navigation._model import epoch as slot
from ..navigation._model.epoch import Epoch, Part
from ..navigation._model.quality import Quality
from ..navigation._model.timescales import NS
from .announcer import Announcer
from .forecast import SourceForecast

_FIX_SLOTS = slice(slot.QUALITY, slot.VELOCITY + 1)
_ATTITUDE_SLOTS = slice(slot.HEADING, slot.ROLL + 1)


class Readiness:
    def __init__(self, announcer: Announcer) -> None:
        self.accuracy_deadline: int | None = None
        """When the position stops waiting for its accuracy."""
        self.gsv_groups_due: int | None = None
        self._announcer = announcer
        self._waited_for: Epoch | None = None
        self._fix_sources = SourceForecast()
        self._attitude_sources = SourceForecast()
        self._sentences_due = self._gsa_due = 0

    def expect(self, epoch: Epoch) -> None:
        self._fix_sources.expect(epoch.moment)
        self._attitude_sources.expect(epoch.moment)

    def try_fix(self, epoch: Epoch, now_ns: int, *, more_at_hand: bool) -> None:
        """While more sentences are at hand, it also waits for sources that are not due."""
        forecast = self._fix_sources
        scores, due = epoch.scores, forecast.best if more_at_hand else forecast.due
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
            if scores[slot.ACCURACY] < due[slot.ACCURACY] and epoch is not self._waited_for:
                if self.accuracy_deadline is None and not more_at_hand:
                    self.accuracy_deadline = now_ns + round(self._announcer.settings.max_wait * NS)
                return
        self.accuracy_deadline = None
        self._announcer.announce_fix(epoch)

    def give_up_accuracy(self, epoch: Epoch) -> None:
        """For good, also if the fix is withheld and may yet come."""
        self.accuracy_deadline, self._waited_for = None, epoch
        self._announcer.announce_fix(epoch)

    def try_attitude(self, epoch: Epoch) -> bool:
        """True if it is not left waiting."""
        scores = epoch.scores
        if not scores[slot.HEADING] or epoch.announced & Part.ATTITUDE:
            return True
        due = self._attitude_sources.due
        if due is None or not all(map(int.__ge__, scores[_ATTITUDE_SLOTS], due)):
            return False
        self._announcer.announce_attitude(epoch)
        return True

    def announce_ready(self, epoch: Epoch) -> bool:
        """Announces the parts whose sources have all come. True if the solution is complete."""
        announcer, scores, due = self._announcer, epoch.scores, self._fix_sources.due
        announced = epoch.announced
        has_fix = announced & Part.FIX or epoch.withheld
        fix_settled = due is not None and (has_fix or not due[slot.QUALITY])
        velocity_settled = fix_settled and due and scores[slot.VELOCITY] >= due[slot.VELOCITY]
        if velocity_settled and not announced & Part.VELOCITY:
            announcer.announce_velocity(epoch)
        attitude_settled = self.try_attitude(epoch)
        if fix_settled and not announced & Part.TIME:
            announcer.announce_time(epoch, only_dated=True)
        lists_complete = len(epoch.gsa) >= self._gsa_due
        groups_due = self.gsv_groups_due
        has_sky = lists_complete and groups_due and len(epoch.gsv_groups) >= groups_due
        if has_sky and not announced & Part.SKY:
            announcer.announce_sky(epoch)
        return bool(
            velocity_settled
            and attitude_settled
            and lists_complete
            and len(epoch.seen) >= self._sentences_due
            and (has_fix or not scores[slot.QUALITY])
        )

    def learn(self, epoch: Epoch) -> None:
        """From a whole cycle. Learning from the same epoch again replaces what it taught."""
        scores = epoch.scores
        if scores[slot.QUALITY] or scores[slot.VELOCITY]:
            self._fix_sources.learn(scores[_FIX_SLOTS], epoch)
            self._sentences_due, self._gsa_due = len(epoch.seen), len(epoch.gsa)
        if scores[slot.HEADING]:
            self._attitude_sources.learn(scores[_ATTITUDE_SLOTS], epoch)
        if epoch.gsv_groups:
            self.gsv_groups_due = len(epoch.gsv_groups)
