"""Fills the monitor from a receiver's own bytes: a port, to which it never writes, or a log."""

import argparse
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from urllib.parse import parse_qsl

from ...navigation import Epoch, Navigator, Part, Sample, Solution, Tally
from ...navigation._model.satellites import Satellite, sky_view
from ...navigation._model.timescales import seconds_between
from ...navigation.inertial.sampler import SampleSink
from ...protocol import Cause, Parser, Sentence
from ...protocol.sentences.rdss_bds3 import ICP, PWI, TCI
from ...protocol.sentences.rdss_messages import TXR
from ...protocol.sentences.rdss_subordinates import XST
from ...protocol.sentences.rdss_terminal import BSI, ICI
from ...terminal._rtcm_stream import RtcmStream
from ...terminal._silence import NoPositionCheck
from ...terminal.dialects import DIALECTS
from ...transport.base import Transport
from ...transport.link import Link
from ..errors import CommandError
from ..reading import Reading, in_pieces, settings_from
from ..remarks import NO_CHECKSUM_OPTION, LogParser, sample_problem
from ..text import clock
from .state import STALE_AFTER, Bar, Entry, Navigation, State, link_counts, message_text

LONGEST_PAUSE = 2.0
"""Seconds; a longer gap in a log is played as this."""
_MOST_SAMPLES = 4000
_ENOUGH_NOISE = 300  # bytes; more than a sentence cut off by the opening of the port
_SURVEY_READERS = [each.survey_progress for each in DIALECTS.values() if each.reports_survey]


def _navigation(solution: Solution) -> Navigation:
    values = solution.as_dict()
    values.update(utc=solution.utc, quality=solution.fix and solution.fix.quality)
    values["ins_state"] = solution.ins_state
    return Navigation(*(values[name] for name in Navigation._fields))


def _bars(sky: tuple[Satellite, ...]) -> tuple[Bar, ...]:
    return tuple(
        Bar(
            each.system.name.lower(),
            each.prn,
            max((signal.cn0 or 0.0 for signal in each.signals), default=0.0),
            each.used,
        )
        for each in sky
    )


def _show_record(state: State, record: Sentence) -> None:
    if isinstance(record, TXR | TCI | XST):
        now = state.navigation.time_of_day
        text = message_text(record.data, record.text)
        state.receive(Entry("" if now is None else clock(now), record.sender, text))
    elif isinstance(record, BSI):
        state.beams = tuple((n, power) for n, power in enumerate(record.powers, 1) if power)
    elif isinstance(record, PWI):
        state.beams = tuple((beam.number, beam.power) for beam in record.beams if beam.power)
    elif isinstance(record, ICI | ICP):
        interval = f", one message in {record.interval:g} s" if record.interval else ""
        state.card = f"{record.address:07d}{interval}" if record.address else "none inserted"
    elif progress := next(filter(None, (read(record) for read in _SURVEY_READERS)), None):
        state.survey = str(progress)


def _show_rtcm(state: State, stream: RtcmStream, frame: bytes) -> None:
    stream.feed(frame, now := time.monotonic())
    state.base, state.heard = stream.summary(now) or "", True


def _show_sample(state: State, sample: Sample) -> None:
    state.set_sample(sample.raw, sample.angular_velocity, sample.linear_acceleration)


def _show_imu_problem(state: State, tally: Tally) -> None:
    """Only for a stream that gives no samples at present."""
    problems = (sample_problem(tally, raw) for raw in (False, True) if not state.sample(raw=raw))
    state.imu_problem = next(filter(None, problems), "")


def _link(parser: Parser) -> str:
    return link_counts(parser.sentences, parser.damage, parser.skipped_bytes)


def _transport(port: str, options: argparse.Namespace) -> Transport:
    scheme, separator, address = port.partition("://")
    try:
        if not separator:
            from ...transport.serial_port import SerialTransport

            return SerialTransport(
                port, options.baud, require_checksum=not options.allow_no_checksum
            )
        if scheme in ("tcp", "udp"):
            from ...transport.network import TcpTransport, UdpTransport

            return TcpTransport(address) if scheme == "tcp" else UdpTransport(address)
        if scheme == "sim":
            from ...simulator.catalogue import DEFAULT_PROFILE, create_device
            from ...simulator.runner import SimulatedTransport

            profile, _, query = address.partition("?")
            chosen = dict(parse_qsl(query, keep_blank_values=True))
            device = create_device(profile or DEFAULT_PROFILE, chosen, time.time() // 1)
            return SimulatedTransport(port, device)
    except ValueError as error:
        raise CommandError(f"{port!r}: {error}") from None
    raise CommandError(
        f"{port!r} must be a serial device, a log, or start with tcp://, udp://, sim:// or "
        "file://. To view a running node, name no source"
    )


class _PortListener:
    def __init__(self, state: State, options: argparse.Namespace) -> None:
        self._state = state
        self._settings = settings_from(options)
        self._require_checksum = not options.allow_no_checksum
        self._parser = Parser(require_checksum=self._require_checksum)
        self._parser.on_foreign = partial(_show_rtcm, state, RtcmStream())
        sink = SampleSink(partial(_show_sample, state))
        self._navigator = Navigator(
            self._on_part, self._settings, self._parser, self._on_records, sink
        )
        self._skipped = self._unchecked = self._foreign = 0
        """The counts at the last sentence."""
        self._no_position = NoPositionCheck(STALE_AFTER)

    @property
    def deadline(self) -> int | None:
        return self._navigator.deadline

    def on_connect(self, now_ns: int) -> None:
        self._state.problem = ""
        self.on_data(b"", now_ns)

    def on_data(self, data: bytes, now_ns: int) -> None:
        parser = self._parser
        self._navigator.feed(data, now_ns)
        self._state.link = _link(parser)
        _show_imu_problem(self._state, self._navigator.tally)
        self._no_position.feed(data)
        self._no_position.check(time.monotonic(), self._settings, self._require_checksum)
        if self._no_position.explanation:
            self._state.problem = self._no_position.explanation
            return
        if parser.foreign.total() != self._foreign:
            self._foreign, self._skipped = parser.foreign.total(), parser.skipped_bytes
        if parser.skipped_bytes - self._skipped < _ENOUGH_NOISE:
            return
        if parser.damage[Cause.NO_CHECKSUM] - self._unchecked > 1:
            self._state.problem = f"Sentences have no checksum; {NO_CHECKSUM_OPTION} lets them in"
        else:
            self._state.problem = "Bytes come but form no sentence. Check --baud; 0 finds it"

    def on_deadline(self, now_ns: int) -> None:
        self._navigator.advance(now_ns)

    def on_disconnect(self, now_ns: int) -> None:
        self._navigator.feed(b"", now_ns)

    def on_problem(self, message: str) -> None:
        self._state.problem = message

    def _on_part(self, part: int, epoch: Epoch) -> None:
        if part == Part.FIX:
            self._no_position.reset()
        elif part == Part.SOLUTION:
            solution = Solution.of(epoch, self._settings, with_sky=False)
            self._state.set_navigation(_navigation(solution))
        elif part == Part.SKY:
            self._state.set_sky(_bars(sky_view(epoch, self._settings)))

    def _on_records(self, records: list[tuple[Sentence, int]]) -> None:
        self._state.heard, self._state.problem = True, self._no_position.explanation or ""
        self._skipped = self._parser.skipped_bytes
        self._unchecked = self._parser.damage[Cause.NO_CHECKSUM]
        for record, _ in records:
            _show_record(self._state, record)


@contextmanager
def watching_port(state: State, options: argparse.Namespace) -> Iterator[None]:
    link = Link(_transport(options.source, options), _PortListener(state, options), time.time_ns)
    link.start()
    try:
        yield
    finally:
        link.stop()


class _ShowingParser(LogParser):
    """Shows the records that are no part of a solution."""

    state: State

    def scan(self, data: bytes, *, final: bool = False) -> Iterator[Sentence]:
        for record in super().scan(data, final=final):
            _show_record(self.state, record)
            yield record
        self.state.link = _link(self)


class LogPlayer:
    def __init__(self, state: State, path: str, options: argparse.Namespace) -> None:
        self._state = state
        self.reading = Reading(path, options)
        self.reading.parser = parser = _ShowingParser(
            require_checksum=not options.allow_no_checksum
        )
        parser.state = state
        parser.on_foreign = partial(_show_rtcm, state, RtcmStream())
        self._samples: deque[Sample] = deque(maxlen=_MOST_SAMPLES)
        """They are read ahead of their epochs."""

    def play(self, speed: float | None, stopped: threading.Event) -> None:
        """At `speed` times the receiver's pace; with None, at once."""
        state, due, before = self._state, time.monotonic(), None
        state.is_live = self.reading.path == "-"
        chunks = in_pieces(self.reading.chunks(bar=False))
        for solution in self.reading.solutions(chunks, self._samples.append):
            if speed is not None and (now := solution.time_of_day) is not None:
                step = 0.0 if before is None else seconds_between(before, now)
                due, before = due + min(max(step, 0.0) / speed, LONGEST_PAUSE), now
                stopped.wait(due - time.monotonic())
            if stopped.is_set():
                return
            if solution.fix or solution.velocity or solution.attitude:
                state.set_navigation(_navigation(solution))
            if solution.satellites:
                state.set_sky(_bars(solution.satellites))
            self._show_samples(solution.time_of_day)
        self._show_samples(None)
        state.is_live = False

    def _show_samples(self, until: float | None) -> None:
        while self._samples:
            utc = self._samples[0].utc
            if utc and until is not None and seconds_between(until, utc.time_of_day) > 0:
                break
            _show_sample(self._state, self._samples.popleft())
        _show_imu_problem(self._state, self.reading.tally)
