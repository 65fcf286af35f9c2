"""Says why intact output gives no position. The node and the commands all use these words."""

from collections.abc import Iterable

from ..navigation._model.settings import Settings
from ..navigation.navigator import solutions
from ..protocol import Parser, Sentence
from ..protocol.declaration import FRAMINGS
from ..protocol.sentences.rdss_bds3 import ICP, PWI
from ..protocol.sentences.rdss_terminal import BSI, ICI
from .rtcm import is_from_base

SAMPLE_BYTES = 1 << 16
"""`why_no_position` reads only this many bytes, so a caller need not keep more."""
_LIVE_SAMPLE_BYTES = 1 << 14
_NAMES_SHOWN = 8
# Only a short-message terminal reports on its card and its beams.
_TERMINAL_SENTENCES = (ICI, ICP, BSI, PWI)

_ADVICE_FOR_LOGS = "Turn on BESTPOS, INSPVAX, BESTNAV or GGA, whichever the receiver has"
_ADVICE_FOR_NMEA = "Turn on GGA, and RMC for the velocity and the date"


def why_no_position(
    sample: bytes, settings: Settings | None = None, *, require_checksum: bool = True
) -> str | None:
    """Says what the receiver sends and what to turn on. The caller adds the final full stop.

    It gives None if nothing in `sample` is intact, which is a fault of the line. It also gives
    None if a sentence has a position or reports no fix, since the right output is then on.
    """
    sample = sample[:SAMPLE_BYTES]
    parser = Parser(require_checksum=require_checksum)
    if any(each.fix is not None for each in solutions([sample], settings, parser)):
        return None
    records = Parser(require_checksum=require_checksum).feed(sample)
    protocols = [name for name, _ in parser.foreign.most_common()]
    if not records and not protocols:
        return None
    coming = [*(f"{name} frames" for name in protocols), *sorted(set(map(_name_of, records)))]
    wires = [each.wire or b"" for each in records]
    advices = [
        each.advice for each in FRAMINGS if any(wire.startswith(each.prefix) for wire in wires)
    ]
    advices += (each.advice for each in FRAMINGS if each.foreign in protocols)
    if any(advices):
        advice = next(filter(None, advices))
    elif any(not wire.startswith((b"$", b"!")) for wire in wires):
        advice = _ADVICE_FOR_LOGS
    else:
        advice = _ADVICE_FOR_NMEA
    if not protocols and parser.damage.total() > 1:
        advice += f", unless it is among those refused ({parser.damage.most_common(1)[0][0].value})"
    return f"The receiver sends {_listed(coming)}, but nothing that gives a position. {advice}"


class NoPositionCheck:
    """Explains a live stream that has given no position, anew every `patience` seconds.

    A short-message terminal and a base station do their jobs without positions, so they get none.
    """

    def __init__(self, patience: float) -> None:
        self.patience = patience
        self.explanation: str | None = None
        self._sample = bytearray()
        self._since: float | None = None
        self._is_terminal = False

    def reset(self) -> None:
        """Call it when a position has come, which ends the explanation and restarts the wait."""
        self.explanation = self._since = None
        self._sample.clear()

    def feed(self, data: bytes) -> None:
        if len(self._sample) < _LIVE_SAMPLE_BYTES:
            self._sample += data

    # Programs of an earlier release call the method by this name.
    hear = feed

    def check(self, now: float, settings: Settings, require_checksum: bool) -> None:
        if self._since is None:
            self._since = now
        elif now - self._since >= self.patience:
            sample, self._sample, self._since = bytes(self._sample), bytearray(), now
            parser, frames = Parser(require_checksum=require_checksum), list[bytes]()
            parser.on_foreign = frames.append
            records = parser.feed(sample)
            self._is_terminal |= any(isinstance(each, _TERMINAL_SENTENCES) for each in records)
            why = why_no_position(sample, settings, require_checksum=require_checksum)
            self.explanation = None if self._is_terminal or any(map(is_from_base, frames)) else why


def _name_of(record: Sentence) -> str:
    """Gives a sentence's type, or its address if the driver does not know the type."""
    return str(getattr(record, "address", record.type)) if record.type == "unknown" else record.type


def _listed(names: Iterable[str]) -> str:
    *first, last = names
    if len(first) >= _NAMES_SHOWN:
        first, last = first[: _NAMES_SHOWN - 1], "others"
    return f"{', '.join(first)} and {last}" if first else last
