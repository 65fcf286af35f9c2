"""Show a receiver live in the terminal: a port, a log or a running node.

It never writes to a port. q or Ctrl-C ends it. Where the output is no terminal, it prints the
view once a second, or for a log only the last view.
"""

import argparse
import math
import os
import signal
import stat
import threading
from concurrent.futures import Future
from typing import TYPE_CHECKING

from ..errors import CommandError, positive_number
from ..libraries import require
from ..reading import add_reading_arguments, number_between
from ..text import visible

if TYPE_CHECKING:
    from ..monitor.display import Display
    from ..monitor.state import State


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "source",
        nargs="?",
        metavar="SOURCE",
        help="a serial device, tcp://host:port, udp://host:port, sim://profile, a log, a bag, or - "
        "for standard input (default: the running node)",
    )
    source.add_argument("--namespace", metavar="NAME", help="of the running node (default: /)")
    parser.add_argument(
        "--baud",
        type=number_between(int, 0, 12_000_000),
        default=115200,
        help="of a serial device; 0 finds it (default: 115200)",
    )
    parser.add_argument(
        "--speed", type=positive_number, metavar="X", help="plays a log X times as fast"
    )
    parser.add_argument(
        "--duration",
        type=positive_number,
        default=math.inf,
        metavar="S",
        help="ends after S seconds",
    )
    add_reading_arguments(parser)
    parser.set_defaults(ros_args=[])


def run(options: argparse.Namespace) -> int:
    require("rich", "monitor")
    from ..monitor.display import Display
    from ..monitor.state import State

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    source = options.source
    state = State("standard input" if source == "-" else source or "")
    display = Display(state)
    if source is not None and not _is_port(source):
        _show_log(state, display, source.removeprefix("file://"), options)
        return 0
    if source is None:
        from ..monitor.node import watching_node as watching
    else:
        from ..monitor.stream import watching_port as watching
    with watching(state, options):
        display.run(threading.Event(), options.duration, keys=True, repeat=True)
    if not state.heard:
        cause = state.problem.removesuffix(". Retrying.") or f"nothing came from {state.source}"
        raise CommandError(visible(cause))
    display.print()
    return 0


def _is_port(source: str) -> bool:
    try:
        return stat.S_ISCHR(os.stat(source).st_mode)
    except OSError:
        # A receiver may be plugged in later.
        return source.startswith("/dev/") or ("://" in source and not source.startswith("file://"))


def _show_log(state: "State", display: "Display", path: str, options: argparse.Namespace) -> None:
    from ..monitor.stream import LogPlayer

    player, ended = LogPlayer(state, path, options), threading.Event()
    outcome: Future[None] = Future()

    def play() -> None:
        try:
            player.play(speed, ended)
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)
        ended.set()

    speed = options.speed or (1.0 if display.is_terminal else None)
    # It may be left waiting for a pipe.
    threading.Thread(target=play, name="player", daemon=True).start()
    display.run(ended, options.duration, keys=path != "-", repeat=bool(speed) or path == "-")
    finished = ended.is_set()
    ended.set()
    if player.reading.parser.sentences:
        display.print()
    if finished:
        outcome.result()
        player.reading.finish()
