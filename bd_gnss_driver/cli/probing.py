"""What `probe` learns from a receiver's output, and the parameter file that follows from it."""

import json
from collections import Counter, deque
from collections.abc import Mapping

from ..navigation import solutions
from ..navigation.inertial.readings import READERS
from ..protocol import Sentence
from ..terminal._rtcm_stream import RtcmStream
from ..terminal.dialects import DIALECTS
from ..terminal.identify import Identifier
from ..terminal.survey import Survey, name_of
from .remarks import LogParser
from .text import visible

_MOST_NAMES = 100
_KEPT_TIMES = 1000
_KEPT_RECORDS = 5000


class Findings:
    def __init__(self) -> None:
        self.parser, self.identifier, self._survey = LogParser(), Identifier(), Survey()
        self._counts: Counter[str] = Counter()
        self._sample_times: dict[str, deque[float]] = {}
        """Inertial samples have times of their own, and may come faster than the epochs."""
        self._latest: deque[bytes] = deque(maxlen=_KEPT_RECORDS)
        self._rtcm = RtcmStream()
        self.parser.on_foreign = lambda frame: self._rtcm.feed(frame, 0.0)

    @property
    def base(self) -> str | None:
        """What it sends as a base station, if it is one."""
        return self._rtcm.summary(0.0)

    @property
    def has_heard(self) -> bool:
        return bool(self.parser.sentences or self.base)

    def add(self, records: list[Sentence]) -> None:
        for record in records:
            self.identifier.feed(record.wire or b"")
            self._survey.feed(record)
            self._latest.append(record.wire or b"")
            name = name_of(record)
            name = getattr(record, "address", name) if name == "unknown" else name
            if name in self._counts or len(self._counts) < _MOST_NAMES:
                self._counts[name] += 1
            if (reader := READERS.get(type(record))) and (time := reader.seconds(record)):
                self._sample_times.setdefault(name, deque(maxlen=_KEPT_TIMES)).append(time)

    def notes(self, within: str, *, could_ask: bool) -> list[str]:
        """`within` follows the count of a sentence that has no steady rate."""
        survey, clue = self._survey, self.identifier.clue
        rate = survey.rate_hz
        notes = [f"Epochs: {rate:.3g} Hz" if rate else "Epochs: too few to tell their rate"]
        if survey.systems:
            notes.append(f"Constellations: {', '.join(sorted(survey.systems))}")
        notes.append(f"Sentences ({self.parser.damage.total()} damaged):")
        for name, count in self._counts.items():
            turns = sum(name in each.names for each in survey.cycles)
            times = self._sample_times.get(name, deque())
            if len(times) > 2 and times[-1] > times[0]:
                notes.append(f"  {name:<16} {(len(times) - 1) / (times[-1] - times[0]):.3g} Hz")
            elif rate and turns > 1:
                notes.append(f"  {name:<16} {rate * turns / len(survey.cycles):.3g} Hz")
            else:
                notes.append(f"  {name:<16} {count} {within}")
        notes += (f"  {x:<16} {n} {within}, not decoded" for x, n in self.parser.foreign.items())
        if self.base:
            notes.append(f"Base station: {self.base}")
        if clue:
            notes.append(f"Dialect: probably {clue.dialect}, from {clue.reason}")
            if files := DIALECTS[clue.dialect].files:
                notes.append(f"Shipped for it in config/: {', '.join(files)}")
        else:
            notes.append("Dialect: not known" + ("; --query may tell" if could_ask else ""))
        return notes

    def parameter_file(self, notes: list[str], values: Mapping[str, object]) -> str:
        clue = self.identifier.clue
        values = {**values, "receiver": clue.dialect if clue else "generic"}
        heard = solutions(wire + b"\r\n" for wire in self._latest)
        if any(each.as_dict()["heading"] is not None for each in heard):
            values["diagnostics.expect_heading"] = True
        settings = (f"    {key}: {json.dumps(x, ensure_ascii=False)}" for key, x in values.items())
        comments = (f"# {visible(note)}" for note in notes)
        return "\n".join([*comments, "/**:", "  ros__parameters:", *settings])
