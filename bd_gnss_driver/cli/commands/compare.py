"""Compare two logs or bags, epoch by epoch.

A log is decoded. Of a bag, the topics fix, vel, heading and solution are read as they were stored;
BAG?topic=/NAME picks one receiver, any NavSatFix, or raw. The exit code is 0 if the two agree
within the tolerances, 1 if they do not, and 2 if they cannot be compared.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from ...recordings.errors import LogError
from .._comparison.differences import UNITS, Comparison, Series
from .._comparison.runs import Run
from ..errors import CommandError, positive_number
from ..libraries import require
from ..output import add_force_argument, check_output, check_picture, new_file
from ..reading import add_reading_arguments, number_between
from ..text import counted, visible


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help="a log or a bag, such as the reference")
    parser.add_argument("b", metavar="B", help="another")
    for flag, unit, meaning in (
        ("--tolerance", "M", "of position and of height"),
        ("--velocity-tolerance", "M/S", "of velocity"),
        ("--heading-tolerance", "DEGREES", "of heading"),
    ):
        parser.add_argument(
            flag,
            type=number_between(float, 0, 10**8),
            default=0.001,
            metavar=unit,
            help=f"the largest difference {meaning} that passes (default: %(default)s)",
        )
    parser.add_argument(
        "--window",
        type=positive_number,
        default=0.002,
        metavar="S",
        help="the most by which the times of a pair may differ (default: %(default)s)",
    )
    parser.add_argument("--json", action="store_true", help="the result as one JSON object")
    parser.add_argument(
        "--output", "--plot", "-o", type=Path, metavar="FILE", help="plot to a .png, .pdf or .svg"
    )
    add_force_argument(parser, "plot")
    add_reading_arguments(parser)


def run(options: argparse.Namespace) -> int:
    try:
        comparison = _compare(options)
    except (CommandError, LogError, OSError) as error:
        # The usual code of an error, 1, would say that the runs differ.
        print(f"bd-gnss: {error}", file=sys.stderr)
        return 2
    if options.json:
        print(json.dumps(comparison.as_dict()))
    else:
        for label, text in _lines(comparison):
            print(f"{label:10}{text}")
    return 0 if comparison.agrees else 1


def _compare(options: argparse.Namespace) -> Comparison:
    if options.a == options.b == "-":
        raise CommandError("only one of the two can be standard input")
    if plot := options.output:
        check_picture(plot)
        for log in (options.a, options.b):
            check_output(plot, options.force, log)
        require("matplotlib", "compare")
    limits = (options.tolerance,) * 2 + (options.velocity_tolerance, options.heading_tolerance)
    runs = Run(options.a, options), Run(options.b, options)
    comparison = Comparison(*runs, dict(zip(UNITS, limits, strict=True)), options.window)
    if not comparison.paired.count:
        raise CommandError(_why_no_pair(comparison, options.window))
    if plot:
        from .._comparison.plot import render

        picture = render(comparison, plot.suffix[1:].lower())
        with new_file(plot, options.force) as file:
            file.write(picture)
    return comparison


def _why_no_pair(comparison: Comparison, window: float) -> str:
    spans = []
    for side, epochs in zip(comparison.runs, comparison.all, strict=True):
        if not epochs.count:
            return f"{side.name} has no epoch with a time to compare by"
        spans.append(f"{side.name} runs from {epochs.first} to {epochs.last}")
    return (
        f"the two have no time in common: {', and '.join(spans)}. Epochs are paired within "
        f"{window:g} s, which --window widens"
    )


def _lines(comparison: Comparison) -> Iterator[tuple[str, str]]:
    for label, side in zip("AB", comparison.runs, strict=True):
        topics = visible(", ".join(name for name, _ in side.topics.values()))
        yield label, f"{side.name}: {f'{topics} as stored' if topics else 'decoded'}"
    clock = "their stamps" if comparison.by_stamps else "time"
    yield "Paired", f"{counted(comparison.paired.count, 'epoch')}, by {clock}"
    for label, unpaired, untimed in zip("AB", comparison.unpaired, comparison.untimed, strict=True):
        if unpaired.count:
            yield f"Only in {label}", _span(unpaired)
        if untimed:
            yield "Left out", f"{counted(untimed, 'epoch')} of {label} with no time"
    if first := comparison.first_qualities:
        at_first = f"at first A has {first[0]} and B {first[1]}"
        yield "Quality", f"differs in {_span(comparison.qualities)}; {at_first}"
    for name, unit in UNITS.items():
        label, each = name.capitalize(), comparison.quantities.get(name)
        if each is None:
            yield label, "not compared, since a bag lacks its topic"
            continue
        if each.differences.count:
            text = f"RMS {each.rms:.4f} {unit}, worst {each.worst:.4f} {unit}"
            text += f" at {each.worst_time}" if round(each.worst, 4) or not each.is_within else ""
            yield label, text + ("" if each.is_within else f", beyond {each.tolerance:g}")
        if each.one_sided.count:
            yield label, f"only one has it in {_span(each.one_sided)}"
        elif not each.differences.count:
            yield label, "neither has it"
    yield "Verdict", "they agree" if comparison.agrees else "they differ"


def _span(series: Series) -> str:
    when = f"at {series.first}" if series.count == 1 else f"from {series.first} to {series.last}"
    return f"{counted(series.count, 'epoch')} {when}"
