"""Sum up a log in words, and plot it on one page.

The page has the track, the scatter of a standing antenna, height, speed, heading against course,
tilt and the IMU, the sky, signal strengths, gaps and damage. It also checks signs and axes.
"""

import argparse
import io
import os
import sys
from pathlib import Path

from ...recordings.logs import log_name
from ..errors import CommandError
from ..libraries import require
from ..output import add_force_argument, check_output, check_picture, new_file
from ..reading import Reading, add_fault_argument, add_reading_arguments, in_pieces
from ..remarks import report_damage
from ..text import visible


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", metavar="LOG", help="a log, a bag, or - for standard input")
    target = parser.add_mutually_exclusive_group()
    target.add_argument(
        "--output",
        "-o",
        metavar="FILE",
        help="a .png, .pdf or .svg file (default: the log's name with -report.png, in this folder)",
    )
    target.add_argument("--text", action="store_true", help="only the summary, and no page")
    add_force_argument(parser, "page")
    parser.add_argument(
        "--still", action="store_true", help="the antenna stood still throughout, whatever it seems"
    )
    add_fault_argument(parser)
    add_reading_arguments(parser)


def run(options: argparse.Namespace) -> int:
    name = Path(os.path.abspath(options.log)).name if options.log != "-" else "stdin"
    output = None if options.text else _output(options, name)
    if output is not None:
        require("matplotlib", "report")
    require("numpy", "report")
    import numpy

    from ..report.findings import Findings
    from ..report.summary import summary
    from ..report.survey import Survey

    reading, survey = Reading(options.log, options), Survey()
    for solution in reading.solutions(in_pieces(reading.chunks()), survey.add_sample):
        survey.add(solution, reading.parser.damage.total())
    survey.close(reading.parser.damage.total())
    if not survey.epochs:
        if reading.error is not None:
            raise reading.error
        report_damage(reading.parser, options.log)
        why = reading.warnings() or ["`bd-gnss decode` shows its sentences"]
        raise CommandError(f"{visible(log_name(options.log))} has no fix to report. {why[-1]}")

    # NaN stands for what is unknown, and numpy 1.21 warns of its remainder.
    with numpy.errstate(invalid="ignore"):
        findings = Findings(survey, options.heading_offset, still=options.still)
        lines = summary(findings, reading)
        if output is not None:
            from ..report.page import render

            page = render(findings, reading, name, output.suffix[1:].lower())
            with new_file(output, options.force) as file:
                file.write(page)
            lines.append(("Page", visible(str(output))))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    degrees = "°" if "°".encode(sys.stdout.encoding or "utf-8", "ignore") else " deg"
    for label, text in lines:
        print(f"{label:12}{text.replace('°', degrees)}")
    if reading.error is not None:
        raise reading.error
    return 0


def _output(options: argparse.Namespace, name: str) -> Path:
    path = Path(options.output or f"{Path(name.removesuffix('.gz')).stem}-report.png")
    check_picture(path)
    check_output(path, options.force, options.log)
    return path
