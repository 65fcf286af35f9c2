"""The fleet of a running node, as records and as a table."""

import argparse
import math
import shutil
import sys
from collections.abc import Sequence
from typing import Any

from ...ros.rdss.client import Client
from ..errors import CommandError
from ..text import counted, visible
from .arguments import discovery_time
from .output import Record, card_number, content_of, iso_time, print_note, print_rows, record_of


def known(number: float) -> float | None:
    return number if math.isfinite(number) else None


def read_page(client: Client, options: argparse.Namespace, after_id: int, limit: int) -> Any:
    request = {"card": options.card, "after_id": after_id, "limit": limit}
    page = client.call("tracks", discovery_time(options), **request)
    # Without its store, the node still knows what it has heard since it started.
    if not page.success and not page.fleet.cards:
        raise CommandError(visible(page.detail))
    return page


def read_cards(client: Client, options: argparse.Namespace) -> list[Record]:
    page = read_page(client, options, 0, 1)
    if not page.success and not options.live:
        print_note(f"older cards may be missing: {page.detail}")
    return cards_of(page.fleet, options.card)


def cards_of(fleet: Any, only: int = 0) -> list[Record]:
    """What is unknown is None."""
    now = fleet.header.stamp
    return [
        {
            "card": each.card,
            "latitude": known(each.position.latitude),
            "longitude": known(each.position.longitude),
            "height": known(each.position.height),
            "time": iso_time(each.time),
            "age": known(round(each.age, 1)),
            "emergency": each.position.emergency,
            "heard": iso_time(each.heard),
            "silent_for": max(now.sec - each.heard.sec, 0),
            "message": record_of(each.message, "inbox") if each.has_message else None,
        }
        for each in fleet.cards
        if only in (0, each.card)
    ]


def roughly(seconds: float | None) -> str:
    if seconds is None:
        return "-"
    for unit, size in (("d", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds // size:.0f} {unit}"
    return f"{seconds // 1:.0f} s"


def _degrees(value: float | None, sides: str) -> str:
    return "-" if value is None else f"{abs(value):.5f} {sides[value < 0]}"


def _columns(card: str, north: str, east: str, age: str, heard: str, message: str) -> str:
    return f"{card:9}  {north:>10}  {east:>11}  {age:>7}  {heard:>7}  {message}".rstrip()


def _row(card: Record) -> str:
    return _columns(
        card_number(card["card"]) + "!" * card["emergency"],
        _degrees(card["latitude"], "NS"),
        _degrees(card["longitude"], "EW"),
        roughly(card["age"]),
        roughly(card["silent_for"]),
        content_of(card["message"]) if card["message"] else "",
    )


def print_cards(cards: Sequence[Record], *, fit_screen: bool = False) -> None:
    if not cards:
        print_rows(["No card has been heard from."])
        return
    heading = _columns("Card", "Latitude", "Longitude", "Age", "Heard", "Last message")
    rows = [_row(each) for each in cards]
    urgent = [card_number(each["card"]) for each in cards if each["emergency"]]
    notes = [f"! Emergency: {', '.join(urgent)}"] if urgent else []
    room = max(shutil.get_terminal_size().lines - 2 - len(notes), 1)
    if fit_screen and sys.stdout.isatty() and len(rows) > room:
        rows[room - 1 :] = [f"and {counted(len(rows) - room + 1, 'more card')}"]
    print_rows([heading, *rows, *notes])
