"""The report's plots over time, and the comparison of heading with course."""

from typing import Any

import numpy as np
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MultipleLocator

from ...navigation import Quality
from ..palette import INS_STATES, QUALITIES
from ..text import clock
from .findings import Findings, Floats
from .maps import DOUBT_COLOUR, dots, legend_above, say_empty
from .summary import ins_shares, offset_estimate
from .survey import INS_CODES, QUALITY_CODES

_FEW_POINTS = 400  # a line joins them
_INK = "#333333"
_HEADING = "#d55e00"
_TICK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 86400)


def _end(findings: Findings) -> float:
    return findings.survey.elapsed + (findings.survey.period or 1.0)


def event_rows(findings: Findings) -> list[str]:
    survey = findings.survey
    usual = ("damage", "gaps", "fix", "INS")[: 4 if survey.ins_states else 3]
    return [*usual, *sorted({each.doubt.name for each in survey.doubts})]


def events(axes: Any, findings: Findings) -> None:
    survey = findings.survey
    axes.set_title(f"Fix quality, {'doubts, ' * bool(survey.doubts)}gaps and damage")
    period = survey.period or 1.0
    bars = [
        (2, QUALITIES[quality].colour, _spans(findings, findings.quality, code))
        for quality, code in QUALITY_CODES.items()
    ]
    bars += [
        (3, INS_STATES[state].colour, _spans(findings, findings.ins_state, INS_CODES[state]))
        for state in survey.ins_states
    ]
    # These are exact even where rows have been left out.
    outages = [(each.start, each.length) for each in survey.longest_outages]
    bars.append((2, QUALITIES[Quality.NONE].colour, outages))
    bars.append((1, _INK, [(each.start + period, each.length - period) for each in findings.gaps]))
    for row, colour, spans in bars:
        # The edge keeps a short span visible.
        axes.broken_barh(spans, (row - 0.4, 0.8), color=colour, lw=0.5, rasterized=len(spans) > 999)
    axes.vlines(survey.damage_times, -0.4, 0.4, color=QUALITIES[Quality.NONE].colour, lw=1.2)
    names = event_rows(findings)
    for each in survey.doubts:
        span, row = (each.start, each.end - each.start + period), names.index(each.doubt.name)
        axes.broken_barh([span], (row - 0.4, 0.8), color=DOUBT_COLOUR, lw=1.2)
    axes.set_yticks(range(len(names)), [each.split("_")[0] for each in names], size=9)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(-0.6, len(names) - 0.5)
    if shares := ins_shares(findings):
        keys = (
            Patch(color=INS_STATES[each].colour, label=f"INS {shares[each]}") for each in shares
        )
        legend_above(axes, list(keys))


def _spans(findings: Findings, codes: Floats, code: int) -> list[tuple[float, float]]:
    """The start and length of each run of epochs that have this code."""
    known = np.isfinite(codes)
    time, codes = findings.time[known], codes[known]
    steps, survey = np.diff(time), findings.survey
    usual = max(float(np.median(steps)) if len(steps) else 0, (survey.period or 1) * survey.stride)
    cuts = np.flatnonzero((np.diff(codes) != 0) | (steps > 1.5 * usual)) + 1
    runs = zip((0, *cuts), (*cuts, len(time)), strict=True) if len(time) else ()
    return [(time[a], time[b - 1] - time[a] + usual) for a, b in runs if codes[a] == code]


def _series(axes: Any, findings: Findings, values: Floats, unit: str, least_range: float) -> None:
    if not np.isfinite(values).any():
        say_empty(axes, "None in this log")
        return
    # A velocity may come without a position.
    unplaced = np.isnan(findings.latitude)
    axes.plot(findings.time[unplaced], values[unplaced], ".", color=_INK, ms=2, rasterized=True)
    if len(values) < _FEW_POINTS:
        after_gap = np.flatnonzero(np.diff(findings.time) > 1.5 * (findings.survey.period or 1)) + 1
        line = (np.insert(each, after_gap, np.nan) for each in (findings.time, values))
        axes.plot(*line, color="#cccccc", lw=0.8)
    dots(axes, findings.time, values, findings.quality, size=2.8)
    low, high = axes.get_ylim()
    if np.nanmax(values) - np.nanmin(values) < least_range:
        middle = (np.nanmax(values) + np.nanmin(values)) / 2
        low, high = middle - least_range * 0.6, middle + least_range * 0.6
    axes.set(ylabel=unit, ylim=(low, high))


def height(axes: Any, findings: Findings) -> None:
    sea_level = findings.survey.sea_level_heights
    above = "the ellipsoid"
    if sea_level:
        above = (
            "sea level" if sea_level == findings.survey.heights else "sea level or the ellipsoid"
        )
    axes.set_title(f"Height above {above}")
    _series(axes, findings, findings.height, "m", 0.05)


def speed(axes: Any, findings: Findings) -> None:
    axes.set_title("Speed")
    _series(axes, findings, findings.speed, "m/s", 0.05)
    if np.isfinite(findings.speed).any():
        top = max(float(np.nanmax(findings.speed)) * 1.15, 0.2)
        axes.set_ylim(-0.05 * top, top)


def directions(axes: Any, findings: Findings) -> None:
    axes.set_title("Heading and course")
    both = np.concatenate((findings.course, findings.heading))
    both = both[np.isfinite(both)]
    # Directions that keep to one side are shown around their mean, across north too.
    lowest = np.degrees(np.angle(np.exp(1j * np.radians(both)).sum())) - 180
    is_narrow = np.ptp((both - lowest) % 360) < 120
    lowest = lowest if is_narrow else 0.0
    keys = [
        axes.plot(
            findings.time,
            (values - lowest) % 360 + lowest,
            "o",
            color=colour,
            ms=size * (1.5 if len(values) < 100 else 1),
            mew=0,
            label=name,
            rasterized=len(values) > 3000,
        )[0]
        for name, values, colour, size in (
            ("course over ground", findings.course, "#999999", 4.5),
            ("heading", findings.heading, _HEADING, 2.2),
        )
        if np.isfinite(values).any()
    ]
    legend_above(axes, keys)
    axes.set_ylabel("degrees")
    if is_narrow:
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{round(y, 6) % 360:.6g}"))
    else:
        axes.set(ylim=(-15, 375), yticks=(0, 180, 360))


def label_time(axes: Any, findings: Findings) -> None:
    survey, end = findings.survey, _end(findings)
    axes.set_xlim(-0.005 * end, 1.005 * end)
    if survey.first is None or survey.first.time_of_day is None:
        axes.set_xlabel("epoch")
        return
    start, label = survey.first.time_of_day, "UTC"
    if survey.clock_jumps:
        start, label = 0.0, "time into the log, without the jumps of the receiver's clock"
    step = next((each for each in _TICK_STEPS if end / each <= 9), end // 9)
    ticks = np.arange(-start % step, end, step)
    axes.set_xticks(ticks, [clock((start + tick) % 86400 + 1e-6) for tick in ticks])
    axes.set_xlabel(label)


def heading_check(axes: Any, findings: Findings) -> None:
    check = findings.heading_check
    assert check is not None
    around = (check.differences - check.difference + 180) % 360 - 180
    reach = min(max(3.0, 1.3 * float(np.percentile(np.abs(around), 98))), 180)
    bins = np.linspace(-reach, reach, 42 if len(around) > 400 else 22) + check.difference
    axes.hist(around + check.difference, bins, color="#999999")
    axes.axvline(check.difference, color=_HEADING)
    axes.set_title(f"Course minus heading\n{offset_estimate(findings)}")
    if reach > 90:
        axes.xaxis.set_major_locator(MultipleLocator(90))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{180 - (180 - x) % 360:.4g}"))
    axes.set(xlabel=f"degrees, with heading_offset {findings.heading_offset:g}", ylabel="epochs")
