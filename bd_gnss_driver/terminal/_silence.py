"""Says why intact output gives no position. The node and the commands all use these words."""

from collections.abc import Iterable

from ..navigation._model.settings import Settings
from ..navigation.navigator import solutions
from ..protocol import Parser, Sentence
from ..protocol.sentences.rdss_bds3 import ICP, PWI
from ..protocol.sentences.rdss_terminal import BSI, ICI

SAMPLE_BYTES = 1 << 16
"""More than this need not be kept for `why_no_position`."""
_LIVE_SAMPLE_BYTES = 1 << 14
_NAMES_SHOWN = 8
_CARDS_AND_BEAMS = (ICI, ICP, BSI, PWI)

_FOR_FOREIGN = {
    "UBX": "The driver does not decode UBX: turn on the NMEA sentences GGA, RMC and GST",
    "SBF": "The driver does not decode SBF: turn on GGA, RMC and GST with setNMEAOutput",
    "RTCM": "RTCM is a base station's corrections: read the rover's own port, or turn on GGA",
}
_FOR_LOGS = "Turn on BESTPOS, INSPVAX, BESTNAV or GGA, whichever the receiver has"
_FOR_CASIC = "Turn on GGA, or NAV-PV together with NAV-TIMEUTC"
_CASIC_SYNC = b"\xba\xce"
_FOR_SENTENCES = "Turn on GGA, and RMC for the velocity and the date"


def why_no_position(
    sample: bytes, settings: Settings | None = None, *, require_checksum: bool = True
) -> str | None:
    """What comes and what to turn on, as sentences with no final stop.

    None if nothing in `sample` is intact, or if something speaks of the position, even to say
    that there is no fix.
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
    if protocols:
        cure = _FOR_FOREIGN.get(protocols[0], _FOR_SENTENCES)
    elif any((each.wire or b"").startswith(_CASIC_SYNC) for each in records):
        cure = _FOR_CASIC
    elif any(not (each.wire or b"").startswith((b"$", b"!")) for each in records):
        cure = _FOR_LOGS
    else:
        cure = _FOR_SENTENCES
    if not protocols and parser.damage.total() > 1:
        cure += f", unless it is among those refused ({parser.damage.most_common(1)[0][0].value})"
    return f"The receiver sends {_listed(coming)}, but nothing that gives a position. {cure}"


class NoPositionCheck:
    """`why_no_position` for a live stream, asked anew each time that `patience` seconds pass.

    A short-message terminal does its job without positions, so it gets no explanation.
    """

    def __init__(self, patience: float) -> None:
        self.patience = patience
        self.explanation: str | None = None
        self._sample = bytearray()
        self._since: float | None = None
        self._is_terminal = False

    def reset(self) -> None:
        """A position has come."""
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
            records = Parser(require_checksum=require_checksum).feed(sample)
            self._is_terminal |= any(isinstance(each, _CARDS_AND_BEAMS) for each in records)
            why = why_no_position(sample, settings, require_checksum=require_checksum)
            self.explanation = None if self._is_terminal else why


def _name_of(record: Sentence) -> str:
    """Its type, or its address if it has no declaration."""
    return str(getattr(record, "address", record.type)) if record.type == "unknown" else record.type


def _listed(names: Iterable[str]) -> str:
    *first, last = names
    if len(first) >= _NAMES_SHOWN:
        first, last = first[: _NAMES_SHOWN - 1], "others"
    return f"{', '.join(first)} and {last}" if first else last
