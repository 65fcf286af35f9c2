"""Decode a log: one JSON object a sentence, an epoch (--solutions) or an IMU sample (--imu).

Damage is summed up on standard error.
"""

import argparse
import io
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ...recordings.logs import log_name
from ..errors import CommandError
from ..formats import FORMATS, JsonLines, Shifted, Tum, write_samples
from ..fusion_options import add_origin_argument, take_negative_lists
from ..output import add_force_argument, check_output, new_file
from ..reading import Reading, add_fault_argument, add_reading_arguments
from ..remarks import gyroscope_lines
from ..text import visible

_SOURCES_OF_SAMPLES = "Turn on CORRIMUS with INSPVAS, or RAWIMUSX, GPCHC or GTIMU"
_FORMAT_OF_SUFFIX = {f".{name}": name for name in FORMATS}
_FORMAT_OF_SUFFIX |= dict.fromkeys((".jsonl", ".ndjson", ".txt"), "json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", default="-", metavar="FILE", help="a log, a bag, or - for standard input"
    )
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--solutions", action="store_true", help="one object an epoch")
    kind.add_argument("--imu", action="store_true", help="one object an inertial sample")
    parser.add_argument(
        "--format",
        choices=FORMATS,
        type=str.lower,
        help="any but json implies --solutions; --imu takes json or csv (default: by the suffix "
        "of --output, else json)",
    )
    parser.add_argument("--output", "-o", metavar="FILE", help="write there, not to the screen")
    add_force_argument(parser)
    parser.add_argument(
        "--gcj02", action="store_true", help="shift csv or geojson to fit Chinese web maps"
    )
    take_negative_lists(parser)
    add_origin_argument(parser, "of tum; give two runs the same (default: the first position)")
    add_fault_argument(parser)
    add_reading_arguments(parser)


def run(options: argparse.Namespace) -> int:
    path = None if options.output in (None, "-") else Path(options.output)
    if path is not None:
        check_output(path, options.force, options.file)
    form = options.format or _format_of(path)
    _check_options(options, form)
    reading = Reading(options.file, options)
    try:
        with _opened(path, options.force) as output:
            # On one terminal, the bar and the output would overwrite each other.
            chunks = _flushing(reading.chunks(bar=not output.isatty()), output)
            if options.imu:
                _write_samples(reading, chunks, output, form)
            elif options.solutions or form != "json":
                _write_solutions(reading, chunks, _writer(options, form, output))
            else:
                _write_sentences(reading, chunks, output)
            output.flush()
            if not reading.parser.sentences:
                # It raises, so that no file is made or replaced.
                reading.finish()
    except KeyboardInterrupt:
        reading.sum_up_so_far()
        raise
    reading.finish()
    return 0


def _format_of(path: Path | None) -> str:
    if path is None or not path.suffix:
        return "json"
    if form := _FORMAT_OF_SUFFIX.get(path.suffix.lower()):
        return form
    raise CommandError(
        f"no format has the suffix {visible(path.suffix)}: use one of "
        f"{', '.join(_FORMAT_OF_SUFFIX)}, or give --format"
    )


def _check_options(options: argparse.Namespace, form: str) -> None:
    if options.imu and form not in ("json", "csv"):
        raise CommandError(f"inertial samples can be written as json or csv, but not as {form}")
    if options.gcj02 and (options.imu or form not in ("csv", "geojson")):
        raise CommandError("--gcj02 is only for maps: it needs epochs as csv or geojson")
    if options.local_origin and form != "tum":
        raise CommandError("--local-origin is only for the format tum")
    if options.fault and (options.imu or (form == "json" and not options.solutions)):
        raise CommandError("--fault changes epochs, and not sentences or samples: use --solutions")


def _writer(options: argparse.Namespace, form: str, output: TextIO) -> JsonLines:
    writer = Tum(output, options.local_origin) if form == "tum" else FORMATS[form](output)
    return Shifted(writer) if options.gcj02 else writer


@contextmanager
def _opened(path: Path | None, force: bool) -> Iterator[TextIO]:
    if path is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        yield sys.stdout
        return
    with new_file(path, force) as file, io.TextIOWrapper(file, "utf-8", newline="") as text:
        yield text


def _flushing(chunks: Iterator[bytes], output: TextIO) -> Iterator[bytes]:
    """What a chunk gave is out before the next is waited for."""
    for chunk in chunks:
        yield chunk
        output.flush()


def _write_sentences(reading: Reading, chunks: Iterator[bytes], output: TextIO) -> None:
    for chunk in chunks:
        for record in reading.parser.scan(chunk):
            print(json.dumps(record.as_dict()), file=output)
    for record in reading.parser.flush():
        print(json.dumps(record.as_dict()), file=output)


def _write_samples(reading: Reading, chunks: Iterator[bytes], output: TextIO, form: str) -> None:
    if write_samples(reading.samples(chunks), output, as_csv=form == "csv"):
        for line in gyroscope_lines(reading.tally):
            print(line, file=sys.stderr)
        return
    reading.finish()
    cure = "" if any(reading.tally.unusable_samples) else f". {_SOURCES_OF_SAMPLES}"
    raise CommandError(f"{visible(log_name(reading.path))} holds no usable inertial sample{cure}")


def _write_solutions(reading: Reading, chunks: Iterator[bytes], writer: JsonLines) -> None:
    solutions = reading.solutions(chunks)
    first = next(solutions, None)
    # What is no log gives no output, not even a header.
    if not reading.parser.sentences:
        return
    writer.begin()
    try:
        if first is not None:
            writer.add(first)
        for solution in solutions:
            writer.add(solution)
    finally:
        # Ctrl-C is how a live pipe ends, and it must leave a whole document.
        writer.end()
        for line in writer.remarks():
            print(line, file=sys.stderr)
