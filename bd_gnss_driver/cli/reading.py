"""What all commands that read a log share: their options, and one pass with a progress bar."""

import argparse
import datetime
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from typing import TypeVar

from .._libraries import fault_of
from ..navigation import Sample, Settings, Solution, samples, solutions
from ..navigation._assembly.leaders import check_cycle_start
from ..navigation._model.fault import Fault, parse_fault
from ..navigation._model.tally import Tally
from ..recordings.bags import is_bag, read_bag
from ..recordings.errors import LogError
from ..recordings.logs import end_of_log, is_stored, read_log
from ..terminal._makers import RECEIVERS
from .errors import positive_number
from .remarks import (
    NO_CHECKSUM_OPTION,
    Caveats,
    LogParser,
    damage_lines,
    report_damage,
    tally_lines,
)
from .text import visible

_T = TypeVar("_T")
_BAR_DELAY = 0.5  # s; a short log shows no bar
_PIECE = 256  # bytes
_LINE_END = re.compile(rb"[\r\n]+").search


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading, as with the node's parameters of these names")
    group.add_argument(
        NO_CHECKSUM_OPTION,
        action="store_true",
        help="let in sentences that have no checksum (the node: require_checksum:=false)",
    )
    group.add_argument(
        "--receiver",
        default=Settings.receiver,
        choices=RECEIVERS,
        metavar="NAME",
        help=f"settles the clashes between dialects: {', '.join(RECEIVERS)} (default: generic)",
    )
    group.add_argument(
        "--heading-offset",
        default=Settings.heading_offset,
        type=number_between(float, -360, 360),
        metavar="DEGREES",
        help="added to the antenna baseline's heading to give the vehicle's (default: 0)",
    )
    group.add_argument(
        "--cycle-start",
        type=_sentence_type,
        metavar="TYPE",
        help="the sentence that begins the receiver's cycle, such as HDT or GGA (default: told "
        "from the log's two ends)",
    )
    group.add_argument(
        "--leap-seconds",
        default=-1,
        type=number_between(int, -1, 100),
        metavar="S",
        help="GPS time minus UTC (default: from the receiver or the date)",
    )
    group.add_argument(
        "--beidou-offset",
        default=0,
        type=number_between(int, 0, 900),
        metavar="N",
        help="what the receiver adds to a BeiDou PRN (default: told from the number)",
    )
    group.add_argument(
        "--beidou-signals",
        default=Settings.beidou_signals,
        choices=("nmea411", "bd410004"),
        help="whose table names BeiDou's signal ids 3 to 6 (default: nmea411)",
    )
    group.add_argument(
        "--week-rollover",
        action="store_true",
        help="move the dates on by as many periods of 1024 weeks as do not pass today, for a "
        "receiver that is 19.6 years behind (the node: week_rollover:=always)",
    )
    group.add_argument(
        "--doubt-hold",
        default=Settings.doubt_hold,
        type=number_between(float, 0, 86400),
        metavar="S",
        help="the longest that a jump stays in doubt (default: %(default)g)",
    )
    for flag, unit, meaning in (
        ("--imu-rate", "HZ", "of the IMU itself (default: from the samples' times)"),
        ("--imu-gyro-scale", "RAD", "of one count of a raw sample (default: by the IMU's type)"),
        ("--imu-accelerometer-scale", "M/S", "likewise"),
    ):
        group.add_argument(flag, type=positive_number, metavar=unit, help=meaning)


def add_fault_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fault",
        action="append",
        type=_fault,
        metavar="KIND:START:LENGTH[:SIZE]",
        help="put a fault into the epochs, in seconds from the first: outage:20:5, "
        "degrade:20:5:single, jump:20:5:METRES, drift:20:5:M/S or turn:20:5:DEGREES; may be "
        "given more than once",
    )


def _fault(text: str) -> Fault:
    try:
        return parse_fault(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def number_between(kind: type, low: float, high: float) -> Callable[[str], object]:
    def parse(text: str) -> object:
        with suppress(ValueError):
            if low <= (value := kind(text)) <= high:
                return value
        what = "a whole number" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"{text!r} is not {what} from {low} to {high}")

    return parse


def _sentence_type(text: str) -> str:
    try:
        return check_cycle_start(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r}: {error}") from None


def settings_from(options: argparse.Namespace) -> Settings:
    today = datetime.datetime.now(datetime.timezone.utc).date()
    return Settings(
        receiver=options.receiver,
        heading_offset=options.heading_offset,
        leap_seconds=None if options.leap_seconds < 0 else options.leap_seconds,
        beidou_offset=options.beidou_offset or None,
        beidou_signals=options.beidou_signals,
        latest_date=today if options.week_rollover else None,
        cycle_start=getattr(options, "cycle_start", None) or None,
        doubt_hold=getattr(options, "doubt_hold", Settings.doubt_hold),
        faults=tuple(getattr(options, "fault", None) or ()),
        imu_rate=options.imu_rate,
        gyro_scale=options.imu_gyro_scale,
        accelerometer_scale=options.imu_accelerometer_scale,
    )


def parser_from(options: argparse.Namespace) -> LogParser:
    return LogParser(require_checksum=not options.allow_no_checksum)


def read_with_progress(path: str, *, bar: bool = True) -> Iterator[bytes]:
    """`read_log`, with a bar on stderr if that is a terminal and the log takes a while."""
    if path == "-" and sys.stdin and sys.stdin.isatty():
        print("Reading standard input; Ctrl-D ends it.", file=sys.stderr)
    if not bar or path == "-":
        yield from read_log(path)
    elif is_bag(path):
        reads = with_progress(path, lambda tell: read_bag(path, tell))
        yield from (data for data, _ in reads if data)
    elif os.path.isfile(path) and (size := os.path.getsize(path)):
        yield from with_progress(path, lambda tell: read_log(path, lambda at: tell(at / size)))
    else:
        yield from with_progress(path, lambda _tell: read_log(path))


def with_progress(
    path: str, read: Callable[[Callable[[float], None]], Iterator[_T]]
) -> Iterator[_T]:
    """Gives what `read` gives, which may tell its argument how far it is, from 0 to 1."""
    share = 0.0

    def tell(now: float) -> None:
        nonlocal share
        share = now

    if not sys.stderr.isatty():
        yield from read(tell)
        return
    due, show = time.monotonic() + _BAR_DELAY, None
    with ExitStack() as stack:
        for item in read(tell):
            yield item
            if time.monotonic() >= due:
                show = show or _start_bar(stack, path, has_length=share > 0)
                show(share)
                due = time.monotonic() + 0.1


def in_pieces(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """So small that the parser's counts keep in step with the epochs."""
    for chunk in chunks:
        start = 0
        while start < len(chunk):
            # Whole lines, since a log that seems to begin inside a sentence is read differently.
            end = _LINE_END(chunk, start + _PIECE)
            yield chunk[start : (start := end.end() if end else len(chunk))]


def _start_bar(stack: ExitStack, path: str, *, has_length: bool) -> Callable[[float], None]:
    if fault_of("rich.progress"):
        return lambda _share: None
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        *([progress.TextColumn("{task.percentage:>3.0f}%")] if has_length else []),
        *([progress.TimeRemainingColumn()] if has_length else []),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    name = visible(os.path.basename(os.path.abspath(path)))
    # A task that has not started pulses. rich 11 has no other way to show an unknown length.
    task = bar.add_task(name, total=1, start=has_length)
    stack.enter_context(bar)
    return lambda share: bar.update(task, completed=share, refresh=True)


class Reading:
    """One pass over a log. Where it breaks off, what came before is still used."""

    def __init__(self, path: str, options: argparse.Namespace) -> None:
        self.path = path
        self.parser = parser_from(options)
        self.settings = settings_from(options)
        self.caveats = Caveats()
        self.tally = Tally()
        self.error: LogError | None = None
        self._uses_samples = True
        self._lacks_position = False
        """Solutions were asked for, and none has spoken of the position."""

    def chunks(self, *, bar: bool = True) -> Iterator[bytes]:
        try:
            yield from read_with_progress(self.path, bar=bar)
        except LogError as error:
            self.error = error

    def solutions(
        self, chunks: Iterator[bytes], on_sample: Callable[[Sample], None] | None = None
    ) -> Iterator[Solution]:
        self._lacks_position, self._uses_samples = True, on_sample is not None
        prompt = not is_stored(self.path)
        for solution in solutions(
            chunks,
            self.settings,
            self.parser,
            tally=self.tally,
            prompt=prompt,
            ending=self.ending,
            on_sample=on_sample,
        ):
            self.caveats.add(solution)
            self._lacks_position = self._lacks_position and solution.fix is None
            yield solution

    def samples(self, chunks: Iterator[bytes]) -> Iterator[Sample]:
        return samples(chunks, self.settings, self.parser, tally=self.tally)

    def ending(self) -> bytes:
        return end_of_log(self.path)

    def warnings(self) -> list[str]:
        """About the solutions so far."""
        is_silent = self._lacks_position and self.parser.sentences
        why = self.parser.why_no_position(self.settings) if is_silent else None
        counts = tally_lines(self.tally, with_samples=self._uses_samples)
        counts += [
            f"The fault {each} "
            + ("was put in" if each in self.tally.felt_faults else "changed no epoch of this log")
            for each in self.settings.faults
        ]
        return self.caveats.lines() + counts + ([visible(why)] if why else [])

    def sum_up_so_far(self) -> None:
        """After Ctrl-C."""
        for line in self.warnings() + damage_lines(self.parser):
            print(line, file=sys.stderr)

    def finish(self) -> None:
        """Sums up on stderr, and raises if the log broke off or held no sentence."""
        for line in self.warnings():
            print(line, file=sys.stderr)
        if self.parser.sentences or self.error is None:
            report_damage(self.parser, self.path)
        if self.error is not None:
            raise self.error
