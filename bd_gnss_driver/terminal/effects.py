"""Seeing in the output that a command which has no reply was carried out."""

import re
from collections.abc import Collection, Mapping

from ..navigation._model.quality import GGA_QUALITY, Quality
from ..protocol import Sentence
from ..protocol.sentences.position import GGA, RMC
from ._watch import ANSWER_TIME, Watch, shown
from .dialects import DIALECTS, Dialect
from .outcome import Outcome, Result
from .survey import Survey

_LONGEST_WATCH = 15.0  # s


class _Effect(Survey):
    """Output that stays as it was is a failure. No output is not: nothing can be told then."""

    def __init__(self, period: float, cycles: int) -> None:
        super().__init__()
        self.patience = min(ANSWER_TIME + period * cycles, _LONGEST_WATCH)

    def contradiction(self) -> str | None:
        raise NotImplementedError

    def outcome(self) -> Outcome:
        if self.done:
            return Outcome(Result.OBSERVED)
        if len(self.cycles) > 1 and (problem := self.contradiction()):
            advice = "check the receiver parameter and the receiver's RX wire"
            return Outcome(Result.TIMED_OUT, f"{problem}; {advice}")
        return Outcome(Result.SENT)


class RateEffect(_Effect):
    def __init__(self, rate_hz: float) -> None:
        super().__init__(1 / rate_hz, 3)
        self._period = 1 / rate_hz

    def on_cycle(self) -> None:
        # Two in a row, since the change itself may leave one odd step. Times may have 2 decimals.
        steps = [each.seconds for each in self.cycles][-2:]
        self.done = len(steps) == 2 and all(abs(step - self._period) < 0.0101 for step in steps)

    def contradiction(self) -> str | None:
        last = self.cycles[-1].seconds
        if abs(last - self._period) < 0.0101:
            return None
        return f"the output comes at {1 / last:g} Hz, not {1 / self._period:g} Hz"


class ConstellationEffect(_Effect):
    def __init__(self, wanted: Collection[str], period: float) -> None:
        super().__init__(period, 2)
        self._wanted = set(wanted)

    def on_cycle(self) -> None:
        self.done = self.cycles[-1].systems == self._wanted

    def contradiction(self) -> str | None:
        # A system that is missing may just be out of sight.
        last = next((each.systems for each in reversed(self.cycles) if each.systems), set())
        extra = sorted(last - self._wanted)
        return f"GSV still lists {', '.join(extra)}" if extra else None


class SentenceEffect(_Effect):
    def __init__(
        self,
        wanted: Mapping[str, int],
        known: Collection[str],
        period: float,
        optional: Collection[str] = (),
    ) -> None:
        """`optional` are those that may stay away although they are on."""
        self._span = max(wanted.values())
        super().__init__(period, self._span + 1)
        self._wanted, self._unwanted = set(wanted) - set(optional), set(known) - set(wanted)

    def _recent(self) -> set[str]:
        return {name for each in list(self.cycles)[-self._span :] for name in each.names}

    def on_cycle(self) -> None:
        recent = self._recent()
        self.done = self._wanted <= recent and not self._unwanted & recent

    def contradiction(self) -> str | None:
        if extra := sorted(self._unwanted & self.cycles[-1].names):
            return f"{', '.join(extra)} still comes"
        missing = sorted(self._wanted - self.names) if len(self.cycles) > self._span else []
        return f"{', '.join(missing)} does not come" if missing else None


class RestartEffect(Watch):
    """A start-up notice, or the loss of the fix that the receiver had."""

    def __init__(self, had_fix: bool, dialect: Dialect | None = None) -> None:
        self._had_fix, self._dialect = had_fix, dialect or Dialect()
        # One maker's module may have another's chip, and send that one's notice.
        notices = filter(None, (each.start_up for each in DIALECTS.values()))
        self._is_notice = re.compile(b"|".join(notices)).match
        self._notice: tuple[str, ...] = ()

    def feed(self, record: Sentence) -> None:
        if self._is_notice(record.wire or b""):
            self.done, self._notice = True, (shown(record.wire or b""),)
        elif self._had_fix and isinstance(record, GGA):
            self.done = GGA_QUALITY.get(record.quality or 0) is Quality.NONE
        elif self._had_fix and isinstance(record, RMC):
            self.done = record.valid is False
        elif self._had_fix:
            self.done = self._dialect.says_no_fix(record)

    def outcome(self) -> Outcome:
        return Outcome(Result.OBSERVED if self.done else Result.SENT, "", self._notice)


class AnySentence(Watch):
    """Proof that the baud rate is right."""

    def __init__(self, patience: float) -> None:
        self.patience = patience

    def feed(self, record: Sentence) -> None:
        self.done = True

    def outcome(self) -> Outcome:
        return Outcome(Result.OBSERVED if self.done else Result.TIMED_OUT)
