"""What the commands say of a log beside their output: damage, caveats and what was left out."""

import re
import sys
from collections.abc import Iterator

from ..navigation import Settings, Solution, Tally
from ..navigation._doubts.gyroscopes import scale_advice
from ..navigation._model.datum import is_wgs84
from ..protocol import Cause, Damage, Parser, Sentence
from ..recordings.logs import log_name
from ..terminal._silence import SAMPLE_BYTES, why_no_position
from .errors import CommandError
from .text import counted, visible

NO_CHECKSUM_OPTION = "--allow-no-checksum"
_CHECKSUM = re.compile(rb"\*[0-9A-Fa-f]{2}").search
_IMU_PARAMETER = re.compile(r"\bimu\.\w+|(?<=Set )receiver").sub
_EXAMPLE_LENGTH = 60
_FIELDS_SHOWN = 5
_SETTLING_SAMPLES = 100
_REPLACEMENT = "\ufffd".encode()


class LogParser(Parser):
    """Also keeps the first case of each kind of damage, for the summary."""

    def __init__(self, *, require_checksum: bool = True) -> None:
        super().__init__(require_checksum=require_checksum, on_damage=self._note)
        self.examples: dict[Cause, Damage] = {}
        self.lost_texts = 0
        self.sample = b""
        """The start of the log."""

    def scan(self, data: bytes, *, final: bool = False) -> Iterator[Sentence]:
        if len(self.sample) < SAMPLE_BYTES:
            self.sample += data
        return super().scan(data, final=final)

    def why_no_position(self, settings: Settings | None = None) -> str | None:
        return why_no_position(self.sample, settings, require_checksum=self._require_checksum)

    def _note(self, damage: Damage) -> None:
        self.examples.setdefault(damage.cause, damage)
        if damage.cause is Cause.WRONG_CHECKSUM:
            self.lost_texts += _REPLACEMENT in damage.data or b"??" in damage.data


def damage_lines(parser: Parser) -> list[str]:
    """One line for each cause, with its count and its first case."""
    lines = []
    examples = parser.examples if isinstance(parser, LogParser) else {}
    # Where others have a checksum, a line without one is a piece, whose last number may be cut.
    has_checksums = parser.sentences or (isinstance(parser, LogParser) and _CHECKSUM(parser.sample))
    for cause, count in parser.damage.most_common():
        is_piece = cause is Cause.NO_CHECKSUM and has_checksums
        line = (
            f"{counted(count, 'sentence')} refused: {'cut or split' if is_piece else cause.value}"
        )
        if cause is Cause.NO_CHECKSUM and not is_piece:
            line += f"; {NO_CHECKSUM_OPTION} lets them in"
        elif example := examples.get(cause):
            shown = visible(example.detail) or ascii(example.data.decode("latin-1"))[1:-1]
            cut = "..." if len(shown) > _EXAMPLE_LENGTH else ""
            line += f" (first: {shown[:_EXAMPLE_LENGTH]}{cut})"
        lines.append(line)
    if isinstance(parser, LogParser) and parser.lost_texts:
        lines.append(
            f"{counted(parser.lost_texts, 'wrong checksum')} with replacement characters: an "
            "editor saved GBK text as UTF-8 or ASCII and lost it. Use the original log"
        )
    return lines


def field_lines(parser: Parser) -> list[str]:
    """The minor fields that could not be right, in sentences that were kept."""
    if not (fields := parser.bad_fields).total():
        return []
    names = [f"{name} ({count:,})" for name, count in fields.most_common(_FIELDS_SHOWN)]
    more = ", ..." if len(fields) > _FIELDS_SHOWN else ""
    return [
        f"{counted(fields.total(), 'impossible value')} read as empty: {', '.join(names)}{more}"
    ]


def report_damage(parser: Parser, path: str) -> None:
    """Sums up on stderr. Raises CommandError if there was no sentence."""
    name = visible(log_name(path))
    if not parser.sentences and isinstance(parser, LogParser) and (why := parser.why_no_position()):
        raise CommandError(f"{name} holds no sentence. {why}")
    for line in damage_lines(parser) + field_lines(parser):
        print(line, file=sys.stderr)
    if parser.sentences:
        return
    if parser.damage:
        raise CommandError(f"{name} holds no sentence that can be used")
    if not parser.skipped_bytes:
        raise CommandError(f"{name} holds no sentence: it is empty")
    raise CommandError(
        f"{name} holds no sentence in its {counted(parser.skipped_bytes, 'byte')}. If it is from a "
        "receiver, the baud rate was wrong, or the receiver's NMEA output was off"
    )


class Caveats:
    """Counts the epochs whose height or datum needs a word of warning."""

    def __init__(self) -> None:
        self._sea_level = self._converted = self._withheld = 0
        self._datum = ""

    def add(self, solution: Solution) -> None:
        if (fix := solution.fix) is not None:
            self._sea_level += fix.height_is_sea_level and fix.height is not None
            if fix.datum and not is_wgs84(fix.datum):
                self._converted += fix.latitude is not None
                self._withheld += fix.latitude is None
                self._datum = self._datum or visible(fix.datum[:20])

    def lines(self) -> list[str]:
        datum = f"in the datum {self._datum}"
        remarks = (
            (self._sea_level, "height", "above sea level: the receiver gave no geoid separation"),
            (self._converted, "position", f"{datum}, moved to WGS 84 by the receiver's offsets"),
            (self._withheld, "position", f"{datum} left out: set the receiver to WGS 84"),
        )
        return [f"{counted(count, noun)} {text}" for count, noun, text in remarks if count]


def sample_problem(tally: Tally, raw: int) -> str:
    """With the options in place of the node's parameters."""
    return _with_options(tally.sample_problems[raw] or "")


def gyroscope_lines(tally: Tally) -> list[str]:
    factors = enumerate(tally.gyroscope_factors)
    return [_with_options(scale_advice(each, raw=bool(raw))) for raw, each in factors if each]


def _with_options(advice: str) -> str:
    return _IMU_PARAMETER(lambda name: "--" + re.sub("[._]", "-", name[0]), advice)


def tally_lines(tally: Tally, *, with_samples: bool = True) -> list[str]:
    lines = []
    if tally.dropped:
        lines.append(f"{counted(tally.dropped, 'sentence')} dropped: too late for the epoch")
    if tally.doubted:
        lines.append(f"{counted(tally.doubted, 'time')} left out: out of step with its neighbours")
    if tally.assumption:
        lines.append(tally.assumption.replace("set cycle_start to", "give --cycle-start"))
    if tally.restarts:
        lines.append(f"The receiver's clock went back {counted(tally.restarts, 'time')}")
    if tally.rollovers:
        lines.append(f"The dates were moved on by {1024 * tally.rollovers} weeks")
    if not with_samples:
        return lines
    for raw, noun in enumerate(("inertial sample", "raw inertial sample")):
        unusable, usable = tally.unusable_samples[raw], tally.samples[raw]
        # The first few always wait for their rate and an attitude to be known.
        if unusable > _SETTLING_SAMPLES or (unusable and not usable):
            lines.append(f"{counted(unusable, noun)} left out. {sample_problem(tally, raw)}")
    if tally.dropped_samples:
        lines.append(f"{counted(tally.dropped_samples, 'inertial sample')} dropped: out of order")
    return lines
