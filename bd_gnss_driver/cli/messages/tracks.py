"""The stored positions of each card, as GeoJSON, GPX and CSV."""

import argparse
import csv
import json
from collections import defaultdict
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple, TextIO

from ...ros.rdss.client import Client
from ...terminal.rdss._fleet import measured_ns
from ...terminal.rdss.positions import Source
from ..errors import CommandError
from ..formats import _cell, _decimal, _elements
from ..text import visible
from .fleet import cards_of, known, read_page
from .output import Record, card_number, content_of, iso_time, print_note

_PAGE = 500
_COLUMNS = (
    *("card", "time", "latitude", "longitude", "height", "accuracy", "source", "emergency"),
    *("ambiguous", "received", "message"),
)


class Track(NamedTuple):
    card: int
    positions: list[Record]
    """In the order in which they were measured."""
    message: str | None
    """The card's last."""

    @property
    def certain(self) -> list[Record]:
        """A map has no way to show that a position is doubtful."""
        return [p for p in self.positions if not p["ambiguous"] and p["source"] != "unknown"]


def _point(position: Any) -> Record:
    stamp = position.header.stamp
    time_ns = measured_ns(stamp.sec * 10**9 + stamp.nanosec, known(position.time_of_day))
    return {
        "card": position.address,
        "time": iso_time(SimpleNamespace(sec=max(time_ns, 0) // 10**9, nanosec=time_ns % 10**9)),
        "latitude": position.latitude,
        "longitude": position.longitude,
        "height": known(position.height),
        "accuracy": known(position.accuracy),
        "source": Source(position.source).name.lower(),
        "emergency": position.emergency,
        "ambiguous": position.ambiguous,
        "received": iso_time(stamp),
    }


def tracks_of(positions: Sequence[Any], fleet: Any) -> list[Track]:
    by_card = defaultdict(list)
    for point in sorted(map(_point, positions), key=lambda each: each["time"] or ""):
        by_card[point["card"]].append(point)
    messages = {c["card"]: content_of(c["message"]) for c in cards_of(fleet) if c["message"]}
    return [Track(card, by_card[card], messages.get(card)) for card in sorted(by_card)]


def read_tracks(client: Client, options: argparse.Namespace) -> list[Track]:
    pages = [read_page(client, options, 0, _PAGE)]
    while pages[-1].more:
        pages.append(read_page(client, options, pages[-1].last_id, _PAGE))
    if not pages[-1].success:
        raise CommandError(visible(pages[-1].detail))
    if pages[-1].detail:
        print_note(pages[-1].detail)
    return tracks_of([each for page in pages for each in page.positions], pages[0].fleet)


def _write_csv(tracks: Sequence[Track], output: TextIO) -> None:
    """A row for each position. A card's last row also has its last message."""
    write_row = csv.writer(output, lineterminator="\n").writerow
    write_row(_COLUMNS)
    for track in tracks:
        for point in track.positions:
            row = {**point, "message": track.message if point is track.positions[-1] else None}
            write_row(_cell(row[name]) for name in _COLUMNS)


def _write_geojson(tracks: Sequence[Track], output: TextIO) -> None:
    """For each card, a line through its positions and a point at the last."""
    features = []
    for track in tracks:
        points = track.certain
        line = [[each["longitude"], each["latitude"]] for each in points]
        if len(points) > 1:
            times = [each["time"] for each in points]
            features.append(_feature("LineString", line, {"card": track.card, "times": times}))
        if points:
            features.append(_feature("Point", line[-1], {**points[-1], "message": track.message}))
    output.write(json.dumps({"type": "FeatureCollection", "features": features}) + "\n")


def _feature(kind: str, coordinates: list[Any], properties: Record) -> Record:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _write_gpx(tracks: Sequence[Track], output: TextIO) -> None:
    """For each card, a waypoint at its last position and a track."""
    shown = [track for track in tracks if track.certain]
    output.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<gpx version="1.1" creator="bd-gnss" xmlns="http://www.topografix.com/GPX/1/1">\n'
    )
    for track in shown:
        name = card_number(track.card)
        output.write(_gpx_point("wpt", track.certain[-1], name=name, desc=track.message))
    for track in shown:
        output.write(f"<trk><name>{card_number(track.card)}</name><trkseg>\n")
        output.writelines(_gpx_point("trkpt", each) for each in track.certain)
        output.write("</trkseg></trk>\n")
    output.write("</gpx>\n")


def _gpx_point(element: str, point: Record, **texts: str | None) -> str:
    """It has no `ele`, which maps take as above sea level."""
    longitude = -180.0 if point["longitude"] == 180 else point["longitude"]
    place = f'lat="{_decimal(point["latitude"])}" lon="{_decimal(longitude)}"'
    return f"<{element} {place}>{_elements({'time': point['time'], **texts})}</{element}>\n"


FORMATS = {"geojson": _write_geojson, "gpx": _write_gpx, "csv": _write_csv}
