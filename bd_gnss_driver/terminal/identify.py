"""Guesses a receiver's dialect from what it says."""

import re
from typing import NamedTuple

from .dialects import DIALECTS


class Clue(NamedTuple):
    dialect: str
    reason: str


class Identifier:
    def __init__(self) -> None:
        signs = [(name, sign) for name, dialect in DIALECTS.items() for sign in dialect.signs]
        self._clues = [
            (Clue(name, sign.reason), re.compile(sign.pattern).match)
            for name, sign in sorted(signs, key=lambda each: -each[1].sureness)
        ]
        self._best = len(signs)

    def feed(self, line: bytes) -> None:
        surer = enumerate(self._clues[: self._best])
        self._best = next((rank for rank, (_, fits) in surer if fits(line)), self._best)

    @property
    def clue(self) -> Clue | None:
        return self._clues[self._best][0] if self._best < len(self._clues) else None
