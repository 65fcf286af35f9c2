"""The report's plots over space: the track, the scatter, the sky and its signals."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch
from matplotlib.transforms import ScaledTranslation
from numpy.typing import NDArray

from ...navigation import Quality
from ..palette import LETTERS, QUALITIES, SYSTEMS
from ..text import duration, length, place
from .findings import Findings, Floats
from .summary import shares
from .survey import QUALITY_CODES

DOUBT_COLOUR = "#b2182b"
_MOST_VECTOR_POINTS = 3000  # more are drawn as a picture inside a PDF or SVG
_MOST_LABELLED_BARS = 100
_RINGS = (30, 60)  # degrees from the zenith
_POINTS_PER_DEGREE = 1.3  # of the sky plot, at the size that the page gives it
_LABEL_SIDES = np.array([8j, -9j, 13, -13, 11 + 8j, -11 + 8j, 11 - 8j, -11 - 8j])  # points
_STRONG_SIGNAL = 40  # dB-Hz


def say_empty(axes: Any, text: str) -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color="#666666")
    axes.set_yticks([])
    axes.grid(False)


def legend_above(axes: Any, handles: list[Any]) -> None:
    axes.legend(
        handles=handles, loc="lower right", bbox_to_anchor=(1, 1), ncol=len(handles), borderpad=0
    )


def _by_quality(codes: Floats) -> Iterator[tuple[Quality, NDArray[np.bool_]]]:
    """The commonest first, so that the rare ones lie on top."""
    masks = {quality: codes == code for quality, code in QUALITY_CODES.items()}
    for quality in sorted(masks, key=lambda each: -masks[each].sum()):
        if quality is not Quality.NONE and masks[quality].any():
            yield quality, masks[quality]


def dots(axes: Any, x: Floats, y: Floats, codes: Floats, size: float = 4) -> None:
    """Coloured by fix quality."""
    many = len(x) > _MOST_VECTOR_POINTS
    size *= 1.5 if len(x) < 100 else 0.7 if many else 1
    for quality, mask in _by_quality(codes):
        colour = QUALITIES[quality].colour
        axes.plot(x[mask], y[mask], "o", color=colour, ms=size, mew=0, rasterized=many)


def _unit(extent: float) -> tuple[str, float]:
    return ("cm", 100.0) if extent < 0.5 else ("m", 1.0) if extent < 5000 else ("km", 0.001)


def track(axes: Any, findings: Findings) -> None:
    axes.set_title("Track")
    rows = findings.placed
    if not len(rows):
        say_empty(axes, "No fix in this log")
        axes.set_xticks([])
        return
    unit, scale = _unit(max(np.ptp(findings.east[rows]), np.ptp(findings.north[rows])) or 1)
    east, north = findings.east * scale, findings.north * scale
    if not findings.stood_throughout:
        axes.plot(east, north, color="#cccccc", lw=0.8, rasterized=len(rows) > _MOST_VECTOR_POINTS)
    dots(axes, east, north, findings.quality)
    ends = [
        axes.plot(east[row], north[row], marker, ms=9, mfc="none", mec="black", label=name)[0]
        for row, marker, name in ((rows[0], "o", "start"), (rows[-1], "s", "end"))
    ]
    if doubts := findings.survey.doubts:
        began = np.searchsorted(findings.time[rows], [each.start for each in doubts])
        at = rows[np.minimum(began, len(rows) - 1)]
        ends += axes.plot(east[at], north[at], "x", ms=9, mew=2, c=DOUBT_COLOUR, label="doubt")
    keys = [
        Line2D([], [], marker="o", ls="", color=QUALITIES[quality].colour, label=share)
        for quality, share in shares(findings).items()
    ]
    axes.legend(handles=keys + ends, frameon=True, framealpha=0.85, edgecolor="none", loc="best")
    axes.set_aspect("equal", adjustable="datalim")
    origin = place(findings.latitude[rows[0]], findings.longitude[rows[0]], decimals=5)
    axes.set(xlabel=f"{unit} east of {origin}", ylabel=f"{unit} north")


def scatter(axes: Any, findings: Findings) -> None:
    still = findings.standstill
    assert still is not None
    reach = max(1.5 * still.cep95, float(np.percentile(np.hypot(still.east, still.north), 99.5)))
    reach = 1.1 * reach if reach > 1e-4 else 1.0
    unit, scale = _unit(reach)
    dots(axes, still.east * scale, still.north * scale, findings.quality[still.rows], size=3.5)
    for name, radius, style in (("CEP50", still.cep50, "-"), ("CEP95", still.cep95, "--")):
        label = f"{name} {length(radius)}"
        axes.add_patch(Circle((0, 0), radius * scale, fill=False, ls=style, label=label, zorder=3))
    keys = [
        Line2D([], [], c="black", ls=p.get_ls(), lw=1, label=p.get_label()) for p in axes.patches
    ]
    axes.legend(handles=keys, loc="upper center", ncol=2, frameon=True, edgecolor="none")
    axes.set_title(f"Standing still for {duration(still.span.length)}")
    limits = (-reach * scale, reach * scale)
    axes.set(xlim=limits, ylim=limits, aspect="equal")
    axes.set(xlabel=f"{unit} east of the mean", ylabel=f"{unit} north")


def sky(axes: Any, findings: Findings) -> None:
    axes.set_title("Sky")
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_ylim(0, 90)
    axes.set_thetagrids((0, 90, 180, 270), ("N", "E", "S", "W"))
    axes.set_rgrids(_RINGS, [f"{90 - ring}°" for ring in _RINGS], angle=0, color="#888888", size=8)
    axes.spines["polar"].set_color("#888888")
    passes = {key: each for key, each in findings.survey.passes.items() if each.points}
    places = []
    for (system, prn), seen in passes.items():
        azimuth, elevation = np.array(list(seen.points)).T
        angle, radius = np.radians(azimuth), 90 - np.clip(elevation, 0, 90)
        colour = SYSTEMS[system].colour
        fill = "white" if seen.used is False else colour
        axes.plot(angle, radius, ".", color=colour, ms=2)
        axes.plot(angle[-1], radius[-1], "o", mec=colour, mfc=fill, ms=7, clip_on=False)
        places.append((f"{LETTERS[system]}{prn:02d}", angle[-1], radius[-1]))
    _label_sky(axes, places)


def _label_sky(axes: Any, places: list[tuple[str, float, float]]) -> None:
    """Each label goes to the side of its satellite that has the most room."""
    taken = [_POINTS_PER_DEGREE * radius * 1j * np.exp(-1j * angle) for _, angle, radius in places]
    taken += [7 + (_POINTS_PER_DEGREE * ring + 4) * 1j for ring in _RINGS]
    for index, (label, angle, radius) in enumerate(places):
        others = np.array(taken[:index] + taken[index + 1 :])
        apart = others - (taken[index] + _LABEL_SIDES)[:, np.newaxis]
        # A label is about twice as wide as it is high.
        room = np.maximum(np.abs(apart.real) / 17, np.abs(apart.imag) / 8).min(axis=1)
        side = _LABEL_SIDES[np.argmax(np.minimum(room, 1))]
        taken.append(taken[index] + side)
        # annotate's own offsets fail on a subfigure in matplotlib 3.5.
        shift = ScaledTranslation(side.real / 72, side.imag / 72, axes.figure.dpi_scale_trans)
        shifted = axes.transData + shift
        axes.text(angle, radius, label, transform=shifted, ha="center", va="center", size=7.5)


def signals(axes: Any, findings: Findings) -> None:
    axes.set_title("Mean signal strength")
    heard = {key: each for key, each in findings.survey.passes.items() if each.strength}
    keys, labels, position = [], {}, 0.0
    for system, look in SYSTEMS.items():
        prns = sorted(prn for each, prn in heard if each == system)
        for prn in prns:
            seen = heard[system, prn]
            fill = "white" if seen.used is False else look.colour
            axes.bar(position, seen.strength, 0.75, color=fill, edgecolor=look.colour)
            labels[position] = f"{LETTERS[system]}{prn:02d}"
            position += 1
        if prns:
            keys.append(Patch(color=look.colour, label=look.name))
            position += 0.6
    if any(each.used is False for each in heard.values()):
        keys.append(Patch(facecolor="white", edgecolor="#555555", label="never used"))
    legend_above(axes, keys)
    shown = list(labels)[:: 1 + len(labels) // _MOST_LABELLED_BARS]
    axes.set_xticks(shown, [labels[each] for each in shown], size=8)
    axes.tick_params(axis="x", length=0, labelrotation=90 if len(labels) > 36 else 0)
    axes.axhline(_STRONG_SIGNAL, color="#999999", lw=0.8, ls=":", zorder=0.6)
    axes.grid(False, axis="x")
    strongest = max(each.strength or 0 for each in heard.values())
    axes.set(xlim=(-0.8, max(position - 0.8, 16)), ylim=(0, max(55, strongest)), ylabel="dB-Hz")
