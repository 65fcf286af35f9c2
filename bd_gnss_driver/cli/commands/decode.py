"""Decode a log: one JSON object a sentence, or with --solutions one an epoch.

Damage is summed up on standard error.
"""

import argparse
import io
import json
import sys
from collections.abc import Iterator

from ..formats import FORMATS, JsonLines
from ..reading import Reading, add_reading_arguments, damage_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", default="-", metavar="FILE", help="a log, a bag, or - for standard input"
    )
    parser.add_argument("--solutions", action="store_true", help="one object an epoch")
    parser.add_argument(
        "--format",
        default="json",
        choices=FORMATS,
        type=str.lower,
        help="of the solutions; any but json implies --solutions (default: json)",
    )
    add_reading_arguments(parser)


def run(options: argparse.Namespace) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    reading = Reading(options.file, options)
    # On one terminal, the bar and the output would overwrite each other.
    chunks = _flushing(reading.chunks(bar=not sys.stdout.isatty()))
    try:
        if options.solutions or options.format != "json":
            _write_solutions(reading, chunks, FORMATS[options.format](sys.stdout))
        else:
            _write_sentences(reading, chunks)
    except KeyboardInterrupt:
        for line in reading.caveats.lines() + damage_lines(reading.parser):
            print(line, file=sys.stderr)
        raise
    sys.stdout.flush()
    reading.finish()
    return 0


def _flushing(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """What a chunk gave is out before the next is waited for."""
    for chunk in chunks:
        yield chunk
        sys.stdout.flush()


def _write_sentences(reading: Reading, chunks: Iterator[bytes]) -> None:
    for chunk in chunks:
        for record in reading.parser.scan(chunk):
            print(json.dumps(record.as_dict()))
    for record in reading.parser.flush():
        print(json.dumps(record.as_dict()))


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
