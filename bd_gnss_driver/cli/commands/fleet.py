"""Show each card that a running node has heard from, with its last position and message.

With --output or --format it exports or plots the stored tracks instead.
"""

import argparse
import io
import sys
import time
from pathlib import Path

from ...protocol.sentences.rdss_fields import LARGEST_ADDRESS
from ...ros.rdss.client import Client
from ..errors import CommandError
from ..libraries import require
from ..messages import fleet
from ..messages.arguments import add_node_arguments, node_client, whole_number
from ..messages.output import Record, print_json, print_note
from ..output import add_force_argument, check_output, new_file
from ..text import visible

_TEXTS, _PICTURES = ("geojson", "gpx", "csv"), ("png", "pdf", "svg")
_REFRESH = 1.0  # s
_CLEAR_SCREEN = "\x1b[H\x1b[J"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--live", action="store_true", help="keep it up to date, until Ctrl-C or --timeout"
    )
    parser.add_argument(
        "--card", type=whole_number(1, LARGEST_ADDRESS), default=0, metavar="N", help="only this"
    )
    parser.add_argument(
        "--output",
        "-o",
        type=Path,
        metavar="FILE",
        help="write the tracks to a .geojson, .gpx or .csv, or plot them to a .png, .pdf or .svg",
    )
    parser.add_argument(
        "--format", choices=_TEXTS, help="of the tracks, which go to standard output or FILE"
    )
    add_force_argument(parser)
    add_node_arguments(parser)


def run(options: argparse.Namespace) -> int:
    if options.output or options.format:
        _export(options)
        return 0
    with node_client(Client, options) as client:
        if options.live:
            _follow(client, options)
        else:
            _show(fleet.read_cards(client, options), options)
    return 0


def _show(cards: list[Record], options: argparse.Namespace) -> None:
    if options.json:
        for card in cards:
            print_json(card)
    else:
        fleet.print_cards(cards, fit_screen=options.live)


def _follow(client: Client, options: argparse.Namespace) -> None:
    """A terminal's table is drawn anew. Anything else gets the cards that have changed."""
    end = time.monotonic() + options.timeout
    shown: dict[int, Record] = {}
    while time.monotonic() < end:
        cards = fleet.read_cards(client, options)
        facts = {each["card"]: {**each, "age": 0, "silent_for": 0} for each in cards}
        if sys.stdout.isatty() and not options.json:
            print(end=_CLEAR_SCREEN)
            _show(cards, options)
        elif news := [each for each in cards if facts[each["card"]] != shown.get(each["card"])]:
            _show(news, options)
        shown = facts
        time.sleep(_REFRESH)


def _export(options: argparse.Namespace) -> None:
    from ..messages.tracks import FORMATS, read_tracks

    if options.live or options.json:
        raise CommandError("--live and --json show the cards; they do not go with an export")
    path = None if str(options.output) == "-" else options.output
    kind = options.format or options.output.suffix[1:].lower()
    if kind not in (*_TEXTS, *_PICTURES):
        endings = ", ".join(f".{each}" for each in (*_TEXTS, *_PICTURES))
        raise CommandError(
            f"{visible(str(path or '-'))} needs --format, or one of the endings {endings}"
        )
    if path:
        check_output(path, options.force)
    if kind in _PICTURES:
        require("matplotlib", "a plot of the fleet")
    with node_client(Client, options) as client:
        tracks = read_tracks(client, options)
    if not tracks:
        print_note("the node has stored no position" + " of that card" * bool(options.card))
    if kind in _PICTURES:
        from ..messages.track_plot import render

        data = render(tracks, kind)
    else:
        FORMATS[kind](tracks, text := io.StringIO())
        data = text.getvalue().encode()
    if path:
        with new_file(path, options.force) as file:
            file.write(data)
    else:
        sys.stdout.buffer.write(data)
