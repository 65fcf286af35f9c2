"""The topic `doubts`, its row of /diagnostics, and the log's warnings of them."""

from collections import Counter, deque

from ...navigation import Doubt
from ...navigation._doubts.register import Change
from ...navigation._model.doubt import ANTENNA
from ..feature import OK, WARN, Feature, Health
from ..host import Host
from ..trust_topics import TRUST_TOPICS, publish_doubt

_TICKS_BETWEEN_WARNINGS = 10  # of one name
_MOST_IN_A_TICK = 1000


class Doubts(Feature):
    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._outlet = driver.create_outlet("doubts", TRUST_TOPICS["doubts"].type)
        self._begun: deque[Doubt] = deque(maxlen=_MOST_IN_A_TICK)
        self._recent: dict[str, Doubt] = {}
        self._counts: Counter[str] = Counter()
        self._ticks = 0
        self._warned_at: dict[str, int] = {}
        driver.on_doubt = self._on_change

    def _on_change(self, change: Change) -> None:
        if self.driver.active:
            publish_doubt(self._outlet, self.driver.converter, change)
        if change.begins:
            self._begun.append(change.doubt)

    def tick(self) -> None:
        self._ticks += 1
        self._recent = {}
        while self._begun:
            doubt = self._begun.popleft()
            self._recent[doubt.name] = doubt
            self._counts[doubt.name] += 1
        for name, doubt in self._recent.items():
            # The antenna has a row and a warning of its own.
            if name != ANTENNA and self._ticks >= self._warned_at.get(name, 0):
                self._warned_at[name] = self._ticks + _TICKS_BETWEEN_WARNINGS
                self.driver.log.warning(f"{doubt}.")

    def health(self) -> list[Health]:
        """A doubt that came and went since the last row is shown too."""
        in_force = {each.name: each for each in self.driver.review.in_force}
        shown = ". ".join(map(str, (self._recent | in_force).values()))
        values = {"in force": ", ".join(in_force) or None, **self._counts}
        return [Health("doubts", WARN if shown else OK, shown or "None", values)]


FEATURE = Doubts
