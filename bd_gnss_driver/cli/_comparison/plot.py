"""The differences of two runs over time, as a picture."""

import io
import warnings
from typing import Any

from matplotlib.figure import Figure

from .differences import UNITS, Comparison, Quantity

_WITHIN, _BEYOND, _BAND = "#0072b2", "#d55e00", "#dcefe6"
_SIGNED = ("height", "heading")
_LONGEST_NAME = 45


def render(comparison: Comparison, file_type: str) -> bytes:
    shown = {name: each for name, each in comparison.quantities.items() if each.differences.count}
    figure = Figure(figsize=(10, 2.6 + 1.7 * len(shown)), constrained_layout=True)
    panels = figure.subplots(len(shown) + 1, sharex=True, squeeze=False)[:, 0]
    for axes, (name, quantity) in zip(panels, shown.items(), strict=False):
        _differences(axes, name, quantity)
    _events(panels[-1], comparison)
    # A pair of dollar signs in a file's name would be set as a formula.
    a, b = (run.name[-_LONGEST_NAME:].replace("$", r"\$") for run in comparison.runs)
    figure.suptitle(f"A: {a}    B: {b}")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(picture := io.BytesIO(), format=file_type, dpi=120)
    return picture.getvalue()


def _differences(axes: Any, name: str, quantity: Quantity) -> None:
    unit, limit, is_signed = UNITS[name], quantity.tolerance, name in _SIGNED
    for colour, is_beyond in ((_WITHIN, False), (_BEYOND, True)):
        marks = [each for each in quantity.differences.marks if (abs(each[1]) > limit) == is_beyond]
        axes.plot([x for x, _ in marks], [y for _, y in marks], ".", color=colour, ms=3)
    axes.axhspan(-limit * is_signed, limit, color=_BAND, zorder=0)
    reach = 1.15 * max(quantity.worst, limit, 1e-6)
    axes.set(ylabel=unit, ylim=(-reach if is_signed else -0.05 * reach, reach))
    axes.set_title(
        f"{name.capitalize()}, {'B minus A' if is_signed else 'A to B'}: RMS {quantity.rms:.3f}, "
        f"worst {quantity.worst:.3f}, tolerance {limit:g} {unit}",
        loc="left",
        size=10,
    )
    axes.grid(color="#eeeeee")


def _events(axes: Any, comparison: Comparison) -> None:
    rows = {
        "a value is missing": [
            x for q in comparison.quantities.values() for x in q.one_sided.marks
        ],
        "other quality": comparison.qualities.marks,
        "only in B": comparison.unpaired[1].marks,
        "only in A": comparison.unpaired[0].marks,
    }
    for row, marks in enumerate(rows.values()):
        axes.vlines([x for x, _ in marks], row - 0.35, row + 0.35, color=_BEYOND, lw=1.2)
    axes.set_yticks(range(len(rows)), list(rows))
    axes.set(ylim=(-0.6, len(rows) - 0.4), xlabel=f"seconds after {comparison.start}")
    axes.set_title("Epochs that differ", loc="left", size=10)
