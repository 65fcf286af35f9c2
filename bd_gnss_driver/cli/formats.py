"""Solutions as JSON lines, CSV, GeoJSON, GPX and TUM, one epoch at a time, and inertial samples."""

import csv
import dataclasses
import html
import json
from collections.abc import Iterable
from typing import Any, TextIO

from ..navigation import Quality, Sample, Solution
from ..navigation._geometry.gcj02 import to_gcj02
from ..navigation._geometry.local_frames import Origin, TangentPlane
from ..navigation._model.fix import Fix
from ..navigation._model.timescales import DAY, Utc
from ..navigation._pose.vehicle import vehicle_pose
from .text import counted, visible

_GCJ02 = "GCJ-02"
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

    def remarks(self) -> list[str]:
        """Says what the format has lost or made up, once it has ended."""
        return []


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
    _points = _without_height = _without_geoid = 0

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
        extensions, point = _elements(own), _point(solution, fix)
        self._points += 1
        self._without_height += point["ele"] is None
        self._without_geoid += point["ele"] is None and fix.height is not None
        self._output.write(
            f'<trkpt lat="{_decimal(fix.latitude)}" lon="{_decimal(longitude)}">'
            + _elements(point)
            + (extensions and f"<extensions>{extensions}</extensions>")
            + "</trkpt>\n"
        )

    def end(self) -> None:
        self._end_segment()
        self._output.write("</trk>\n</gpx>\n")

    def remarks(self) -> list[str]:
        if not self._without_height:
            return []
        cause = "the receiver gave none"
        if self._without_geoid:
            cause = (
                "GPX takes them above sea level, and the receiver gave no geoid separation. Turn "
                "on GGA; heights above the ellipsoid are in bd:height, and in CSV"
            )
        share = f"{self._without_height:,} of {counted(self._points, 'point')}"
        return [f"The GPX has no heights for {share}: {cause}"]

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


class Tum(JsonLines):
    """For evo: Unix time, metres east, north and up of the origin, and the quaternion of ROS."""

    _MOST_AWAITING_DATE = 1000

    def __init__(self, output: TextIO, origin: Origin | None = None) -> None:
        super().__init__(output)
        self._origin = origin
        self._frame: TangentPlane | None = None
        self._height = origin.height if origin else 0.0
        self._near: Utc | None = None
        self._held: list[tuple[float, str]] = []
        self._is_dateless = False
        self._untimed = self._unturned = self._flat = 0

    def begin(self) -> None:
        self._output.write("# timestamp tx ty tz qx qy qz qw\n")

    def add(self, solution: Solution) -> None:
        fix, time = solution.fix, solution.time_of_day
        if fix is None or fix.latitude is None or fix.longitude is None:
            return
        if time is None:
            self._untimed += 1
            return
        self._unturned += solution.attitude is None
        self._flat += fix.height is None
        self._height = self._height if fix.height is None else fix.height
        place = Origin(fix.latitude, fix.longitude, self._height)
        if self._frame is None:
            self._frame = TangentPlane(origin := self._origin or place)
            self._output.write(f"# origin {','.join(map(str, origin))}\n")
        antenna = self._frame.place(*place)
        pose = vehicle_pose(antenna, fix.covariance, solution.attitude, (0.0, 0.0, 0.0), 1.0)
        numbers = [*(f"{x:.4f}" for x in pose.position), *(f"{x:.9f}" for x in pose.orientation)]
        self._held.append((time, " ".join(numbers)))
        # The first date also holds for the epochs before it. A late one would be a jump of years.
        if not self._is_dateless:
            self._near = solution.utc or self._near
        if self._near or len(self._held) > self._MOST_AWAITING_DATE:
            self.end()

    def end(self) -> None:
        for time, numbers in self._held:
            self._is_dateless |= self._near is None
            self._near = near = self._near.nearest(time) if self._near else Utc(0, time)
            self._output.write(f"{near.day * DAY + time:.6f} {numbers}\n")
        self._held.clear()

    def remarks(self) -> list[str]:
        lacks = (
            (self._untimed, "left out for lack of a time"),
            (self._unturned, "with no heading, given the identity as orientation"),
            (self._flat, "with no height, given the last one known or else the origin's"),
        )
        lines = [f"{counted(count, 'position')} {text}" for count, text in lacks if count]
        return lines + ["The log tells no date, so times count from midnight"] * self._is_dateless


class Shifted(JsonLines):
    """Gives another format its positions in GCJ-02, and names that as their datum."""

    def __init__(self, writer: JsonLines) -> None:
        self._writer = writer
        self._shifted = self._abroad = 0

    def begin(self) -> None:
        self._writer.begin()

    def add(self, solution: Solution) -> None:
        fix = solution.fix
        if fix is not None and fix.latitude is not None and fix.longitude is not None:
            if shifted := to_gcj02(fix.latitude, fix.longitude):
                fix = fix._replace(latitude=shifted[0], longitude=shifted[1], datum=_GCJ02)
                solution = dataclasses.replace(solution, fix=fix)
            self._shifted += shifted is not None
            self._abroad += shifted is None
        self._writer.add(solution)

    def end(self) -> None:
        self._writer.end()

    def remarks(self) -> list[str]:
        counts = (
            (self._shifted, f"shifted to {_GCJ02}, which is only for Chinese web maps"),
            (self._abroad, "outside China left in WGS 84"),
        )
        return [f"{counted(count, 'position')} {text}" for count, text in counts if count]


FORMATS = {"json": JsonLines, "csv": Csv, "geojson": GeoJson, "gpx": Gpx, "tum": Tum}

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
