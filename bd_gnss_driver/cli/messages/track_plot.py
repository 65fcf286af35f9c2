"""The fleet's tracks as a picture. It shows no text that a stranger wrote."""

import io
import math
from collections.abc import Sequence

from matplotlib.figure import Figure

from ..text import counted
from .output import card_number
from .tracks import Track


def _short_way(longitude: float, middle: float) -> float:
    return middle + (longitude - middle + 180) % 360 - 180


def render(tracks: Sequence[Track], file_type: str) -> bytes:
    figure = Figure(figsize=(10, 8), constrained_layout=True)
    axes = figure.add_subplot(xlabel="Longitude (° east)", ylabel="Latitude (° north)")
    shown = {track.card: points for track in tracks if (points := track.certain)}
    everything = [point for points in shown.values() for point in points]
    for card, points in shown.items():
        # A fleet on both sides of 180° is drawn in one piece.
        east = [_short_way(each["longitude"], everything[0]["longitude"]) for each in points]
        north = [each["latitude"] for each in points]
        (line,) = axes.plot(east, north, ".-", lw=1, ms=3)
        urgent = points[-1]["emergency"]
        colour = "red" if urgent else line.get_color()
        axes.plot(east[-1], north[-1], "X" if urgent else "o", ms=8, color=colour, mec="black")
        label = card_number(card) + " EMERGENCY" * urgent
        axes.annotate(label, (east[-1], north[-1]), (6, 6), textcoords="offset points", size=9)
    title = f"{counted(len(shown), 'card')}, {counted(len(everything), 'position')}"
    if times := sorted(each["time"][:16].replace("T", " ") for each in everything if each["time"]):
        title += f", from {times[0]} to {times[-1]} UTC"
    if everything:
        middle = sum(each["latitude"] for each in everything) / len(everything)
        axes.set_aspect(1 / max(math.cos(math.radians(middle)), 0.05), adjustable="datalim")
    axes.set_title(title)
    axes.margins(0.1)
    axes.ticklabel_format(useOffset=False)
    axes.grid(color="#dddddd")
    figure.savefig(picture := io.BytesIO(), format=file_type, dpi=120)
    return picture.getvalue()
