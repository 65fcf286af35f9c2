"""The report as one page."""

import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ..reading import Reading
from ..text import counted, visible
from . import inertial_plots, maps, summary, timelines
from .findings import Findings
from .fonts import legible

_LONGEST_TITLE = 90
_STYLE: Any = {
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handletextpad": 0.3,
    "legend.columnspacing": 1.0,
    "savefig.dpi": 100,
    "svg.fonttype": "none",
    "svg.hashsalt": "bd-gnss",
}


def render(findings: Findings, reading: Reading, title: str, file_type: str) -> bytes:
    """`file_type` is png, pdf or svg."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        output = io.BytesIO()
        figure = _draw(findings, reading, *_title(title, file_type))
        figure.savefig(output, format=file_type, dpi=100 if file_type == "png" else 200)
    return output.getvalue()


def _title(title: str, file_type: str) -> tuple[str, dict[str, Any]]:
    title = visible(title)
    # An SVG file keeps its text, which the viewer draws with fonts of its own.
    title, font = (title, {}) if file_type == "svg" else legible(title)
    return title if len(title) <= _LONGEST_TITLE else "..." + title[-_LONGEST_TITLE:], font


def _draw(findings: Findings, reading: Reading, title: str, font: dict[str, Any]) -> Figure:
    passes = findings.survey.passes.values()
    has_sky = any(each.points for each in passes)
    has_signals = any(each.strength for each in passes)
    plots = _timelines(findings)
    inches = (0.85, 4.3, 1.25 * max(len(plots), 4), 1.8)[: 4 if has_signals else 3]
    figure = Figure(figsize=(13, sum(inches)), constrained_layout=True)
    rows: Any = figure.subfigures(len(inches), 1, height_ratios=inches)
    head, top, middle = rows[:3]
    _heading(head, findings, reading, title, font)

    has_scatter = findings.standstill is not None
    if has_sky:
        top, side = top.subfigures(1, 2, width_ratios=(2, 1))
        maps.sky(side.add_subplot(projection="polar"), findings)
    maps.track(top.add_subplot(1, 1 + has_scatter, 1), findings)
    if has_scatter:
        maps.scatter(top.add_subplot(1, 2, 2), findings)

    if findings.heading_check is not None:
        middle, side = middle.subfigures(1, 2, width_ratios=(2.6, 1))
        # Beside more than four time lines it would be drawn out.
        grid = side.add_gridspec(max(len(plots), 4), 1)
        timelines.heading_check(side.add_subplot(grid[:4]), findings)
    rows_of_events = len(timelines.event_rows(findings))
    heights = [0.2 * rows_of_events] + [1] * (len(plots) - 1)
    axes = middle.subplots(len(plots), 1, sharex=True, gridspec_kw={"height_ratios": heights})
    for plot, each in zip(plots, axes, strict=True):
        plot(each, findings)
    timelines.label_time(axes[-1], findings)

    if has_signals:
        maps.signals(rows[3].add_subplot(), findings)
    return figure


def _timelines(findings: Findings) -> list[Callable[[Any, Findings], None]]:
    plots: list[Callable[[Any, Findings], None]]
    plots = [timelines.events, timelines.height, timelines.speed]
    if np.isfinite(findings.heading).any() or np.isfinite(findings.course).any():
        plots.append(timelines.directions)
    if np.isfinite(findings.pitch).any() or np.isfinite(findings.roll).any():
        plots.append(inertial_plots.tilt)
    if inertial_plots.shown_imu(findings):
        plots += [inertial_plots.rates, inertial_plots.forces]
    return plots


def _heading(
    area: Any, findings: Findings, reading: Reading, title: str, font: dict[str, Any]
) -> None:
    damage = counted(reading.parser.damage.total(), "sentence")
    facts = (
        f"{summary.time_span(findings)}     Epochs: {summary.epochs(findings)}     "
        f"Gaps: {summary.gaps(findings) or 'unknown'}     Refused: {damage}     "
        f"Doubts: {summary.doubt_count(findings)}"
    )
    if not any(each.points or each.strength for each in findings.survey.passes.values()):
        facts += "     No sky view (GSV)"
    faults = (each for each in summary.installation(findings) if each[0] == summary.LOOKS_WRONG)
    warning = ". ".join([*map(": ".join, faults), *reading.caveats.lines()])
    for height, text, style in (
        (0.68, title, {**font, "size": 15, "weight": "bold"}),
        (0.36, facts, {"size": min(10, 10 * 170 / len(facts))}),
        (0.10, warning, {"size": min(9, 10 * 180 / (len(warning) + 1)), "color": "#b2182b"}),
    ):
        # Between two dollar signs, matplotlib would read text as a formula.
        area.text(0.008, height, text.replace("$", r"\$"), **style)
