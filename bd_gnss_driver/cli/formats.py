"""Solutions as JSON lines, CSV, GeoJSON and GPX, one epoch at a time, and inertial samples."""

import csv
import html
import json
from collections.abc import Iterable
from typing import Any, TextIO

from ..navigation import Quality, Sample, Solution
from ..navigation._model.fix import Fix
from ..navigation._model.timescales import DAY
from .text import visible

_AXES = ("east", "north", "up")
_VECTORS = ("sigma", "velocity", "base_to_rover", "velocity_sigma")
_COLUMNS = (
    *("time", "time_of_day", "quality", "latitude", "longitude", "height", "height_is_sea_level"),
    *("geoid_separation", "datum", "sigma_east", "sigma_north", "sigma_up", "velocity_east"),
    *("velocity_north", "velocity_up", "heading", "pitch", "roll", "heading_sigma", "pitch_sigma"),
    *("roll_sigma", "heading_quality", "baseline", "hdop", "vdop", "pdop", "correction_age"),
    *("station", "base_to_rover_east", "base_to_rover_north", "base_to_rover_up"),
    *("horizontal_protection_level", "vertical_protection_level", "satellites_used"),
    *("satellites_in_view", "velocity_sigma_east", "velocity_sigma_north", "velocity_sigma_up"),
    *("ins_state", "doubts"),
)


class JsonLines:
    """The base of all formats: `begin`, `add` for each epoch, then `end`."""

    def __init__(self, output: TextIO) -> None:
        self._output = output

    def begin(self) -> None:
        """Writes what comes before the first epoch."""

    def add(self, solution: Solution) -> None:
        self._output.write(json.dumps(solution.as_dict()) + "\n")

    def end(self) -> None:
        """Closes what `begin` opened."""


def _flat(solution: Solution) -> dict[str, Any]:
    values = solution.as_dict()
    for name in _VECTORS:
        for axis, value in zip(_AXES, values[name] or (None,) * 3, strict=True):
            values[f"{name}_{axis}"] = value
    values["satellites_in_view"] = len(values["satellites"] or ()) or None
    values["doubts"] = " ".join(values["doubts"]) or None
    return {column: values[column] for column in _COLUMNS}


class Csv(JsonLines):
    def begin(self) -> None:
        self._write_row = csv.writer(self._output, lineterminator="\n").writerow
        self._write_row(_COLUMNS)

    def add(self, solution: Solution) -> None:
        self._write_row(map(_cell, _flat(solution).values()))


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    # A spreadsheet runs a cell that begins so as a formula, and in some locales splits at `;`.
    text = visible(value).replace(";", "\\x3b")
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


class GeoJson(JsonLines):
    """RFC 7946: a point for each epoch that has a position."""

    _separator = "\n"

    def begin(self) -> None:
        self._output.write('{"type": "FeatureCollection", "features": [')

    def add(self, solution: Solution) -> None:
        fix = solution.fix
        if fix is None or fix.latitude is None:
            return
        coordinates = [fix.longitude, fix.latitude]
        # The third coordinate is defined against the ellipsoid.
        if fix.height is not None and not fix.height_is_sea_level:
            coordinates.append(fix.height)
        feature = {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": coordinates},
            "properties": _flat(solution),
        }
        self._output.write(self._separator + json.dumps(feature))
        self._separator = ",\n"

    def end(self) -> None:
        self._output.write("\n]}\n")


_CORRECTED = (Quality.SBAS, Quality.DIFFERENTIAL, Quality.PPP, Quality.RTK_FLOAT, Quality.RTK_FIXED)


class Gpx(JsonLines):
    """GPX 1.1: one track, with a new segment after each loss of the fix."""

    _in_segment = False

    def begin(self) -> None:
        self._output.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            '<gpx version="1.1" creator="bd-gnss" xmlns="http://www.topografix.com/GPX/1/1" '
            'xmlns:bd="urn:bd-gnss-driver:gpx:1">\n<trk>\n'
        )

    def add(self, solution: Solution) -> None:
        fix = solution.fix
        if fix is None:
            return
        if fix.latitude is None or fix.longitude is None:
            self._end_segment()
            return
        if not self._in_segment:
            self._output.write("<trkseg>\n")
            self._in_segment = True
        longitude = -180.0 if fix.longitude == 180 else fix.longitude
        heading = solution.attitude and solution.attitude.heading.degrees
        own = {
            "bd:height": None if fix.height_is_sea_level else fix.height,
            "bd:heading": heading,
            "bd:station": solution.station,
            "bd:datum": fix.datum,
        }
        extensions = _elements(own)
        self._output.write(
            f'<trkpt lat="{_decimal(fix.latitude)}" lon="{_decimal(longitude)}">'
            + _elements(_point(solution, fix))
            + (extensions and f"<extensions>{extensions}</extensions>")
            + "</trkpt>\n"
        )

    def end(self) -> None:
        self._end_segment()
        self._output.write("</trk>\n</gpx>\n")

    def _end_segment(self) -> None:
        if self._in_segment:
            self._output.write("</trkseg>\n")
            self._in_segment = False


def _point(solution: Solution, fix: Fix) -> dict[str, Any]:
    """In the order that the schema demands."""
    # Maps take `ele` as above sea level.
    elevation = fix.height
    if elevation is not None and not fix.height_is_sea_level:
        elevation = None if fix.geoid_separation is None else elevation - fix.geoid_separation
    kind = None
    if fix.quality in _CORRECTED:
        kind = "dgps"
    elif fix.quality is Quality.SINGLE and fix.height is not None:
        kind = "3d"
    utc = solution.utc
    return {
        "ele": elevation,
        # XML's times have no leap second.
        "time": utc.isoformat() if utc and utc.time_of_day < DAY else None,
        "geoidheight": fix.geoid_separation,
        "type": fix.quality.value,
        "fix": kind,
        "sat": solution.satellites_used,
        "hdop": solution.hdop,
        "vdop": solution.vdop,
        "pdop": solution.pdop,
        "ageofdgpsdata": solution.correction_age,
    }


def _elements(values: dict[str, Any]) -> str:
    return "".join(
        f"<{name}>{_xml_text(value) if isinstance(value, str) else _decimal(value)}</{name}>"
        for name, value in values.items()
        if value is not None
    )


def _xml_text(text: str) -> str:
    return html.escape(visible(text)).encode("ascii", "xmlcharrefreplace").decode()


def _decimal(number: float) -> str:
    """XML's decimals have no exponent."""
    return f"{number:.11f}".rstrip("0").rstrip(".")


FORMATS = {"json": JsonLines, "csv": Csv, "geojson": GeoJson, "gpx": Gpx}

_SAMPLE_VECTORS = {"angular_velocity": "xyz", "linear_acceleration": "xyz", "orientation": "xyzw"}


def write_samples(samples: Iterable[Sample], output: TextIO, *, as_csv: bool) -> int:
    """Gives their number. With none it writes nothing, not even a header."""
    count, write_row = 0, csv.writer(output, lineterminator="\n").writerow
    for count, sample in enumerate(samples, 1):
        values = sample.as_dict()
        if not as_csv:
            output.write(json.dumps(values) + "\n")
            continue
        for name, axes in _SAMPLE_VECTORS.items():
            parts = values.pop(name) or [None] * len(axes)
            values.update(zip((f"{name}_{axis}" for axis in axes), parts, strict=True))
        if count == 1:
            write_row(values)
        write_row(map(_cell, values.values()))
    return count
