"""Signal bars by constellation, as tall as the terminal has room for."""

from rich.text import Text

from ..palette import SYSTEMS, Look
from .state import Bar

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_FLOOR, _CEILING = 10, 50  # dB-Hz
_HEIGHTS = (8, 4, 2)  # rows; each gives round numbers on the axis
_AXIS = 4
_Group = tuple[Look, list[Bar]]


def signal_lines(sky: tuple[Bar, ...], width: int, room: int) -> list[Text]:
    groups = [
        (look, sorted(bars, key=lambda bar: bar.prn))
        for name, look in SYSTEMS.items()
        if (bars := [bar for bar in sky if bar.system == name and bar.cn0])
    ]
    if not groups:
        return [Text(" No signals reported", "dim")]
    bands = _bands(groups, width - _AXIS)
    for height in _HEIGHTS:
        if bands and len(bands) * (height + 2) <= room:
            return [line for band in bands for line in _tall(band, height)]
    return [_flat(*group, width) for group in groups][: max(room, 1)]


def _style(look: Look, bar: Bar) -> str:
    return f"dim {look.terminal_colour}" if bar.used is False else look.terminal_colour


def _block(bar: Bar, height: int = 1, row: int = 0) -> str:
    eighths = max(round((bar.cn0 - _FLOOR) / (_CEILING - _FLOOR) * 8 * height), 1)
    return _EIGHTHS[min(max(eighths - 8 * row, 0), 8)]


def _cell(bar: Bar) -> int:
    return max(len(str(bar.prn)), 2) + 1


def _width(group: _Group) -> int:
    look, bars = group
    return max(sum(map(_cell, bars)), len(look.name) + 1) + 1


def _bands(groups: list[_Group], width: int) -> list[list[_Group]]:
    """Side by side while they fit; none if one alone is too wide."""
    bands: list[list[_Group]] = []
    for group in groups:
        if _width(group) - 2 > width:
            return []
        fitting = (band for band in bands if sum(map(_width, [*band, group])) - 2 <= width)
        if (band := next(fitting, None)) is None:
            bands.append(band := [])
        band.append(group)
    return bands


def _tall(band: list[_Group], height: int) -> list[Text]:
    step = (_CEILING - _FLOOR) // height
    lines = [Text(f" {_CEILING - index * step} ", "") for index in range(height)]
    for line in lines:
        line.stylize("dim")
    numbers, names = Text(" " * _AXIS), Text(" " * _AXIS)
    for look, bars in band:
        end = len(numbers) + _width((look, bars))
        for bar in bars:
            # Narrow, so that it also shows without colours.
            thickness = 1 if bar.used is False else 2
            for row, line in enumerate(reversed(lines)):
                block = _block(bar, height, row) * thickness
                line.append(block.ljust(_cell(bar)), _style(look, bar))
            numbers.append(f"{bar.prn:02d} ", "dim" if bar.used is False else "")
        names.append(look.name, f"bold {look.terminal_colour}")
        for line in (*lines, numbers, names):
            line.pad_right(end - len(line))
    for line in (*lines, numbers, names):
        line.rstrip()
    return [*lines, numbers, names]


def _flat(look: Look, bars: list[Bar], width: int) -> Text:
    line = Text.assemble((f" {look.name:8}", f"bold {look.terminal_colour}"))
    line.append(f"{len(bars):3}, best {max(bar.cn0 for bar in bars):2.0f}  ")
    numbered = len(line) + sum(_cell(bar) + 1 for bar in bars) <= width + 1
    for bar in bars:
        line.append(f"{bar.prn:02d}" if numbered else "", "dim")
        line.append(_block(bar) + " ", _style(look, bar))
    line.rstrip()
    return line
