"""Send a BeiDou short message through a running node, and show each change of its state.

The exit status is 0 once the terminal has transmitted it, and 1 otherwise.
"""

import argparse
import math
import time
from collections.abc import Callable
from typing import Any

from ...protocol.sentences.rdss_fields import LARGEST_ADDRESS, Coding
from ...terminal.rdss.composing import LONGEST_TIME
from ...terminal.rdss.model import State
from ..errors import CommandError, positive_number
from ..text import visible

_DISCOVERY_TIME = 10.0  # s
_STILL_QUEUED = "the message stays queued in the node; rdss/cancel withdraws it"


def _whole_number(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if text.isdecimal() and len(text) < 20 and low <= int(text) <= high:
            return int(text)
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {low} to {high}")

    return parse


def _hexadecimal(text: str) -> bytes:
    try:
        return bytes.fromhex(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not pairs of hexadecimal digits") from None


def _text(text: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise argparse.ArgumentTypeError("it is not in the locale's encoding; use --hex") from None
    return text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recipient", type=_whole_number(1, LARGEST_ADDRESS), help="a card number")
    parser.add_argument("text", nargs="?", type=_text, help="sent as GBK")
    parser.add_argument("--hex", type=_hexadecimal, metavar="DIGITS", help="bytes, instead of text")
    parser.add_argument(
        "--encoding",
        choices=[coding.name.lower() for coding in Coding],
        default="mixed",
        help="default: mixed, which takes any text or bytes",
    )
    parser.add_argument("--express", action="store_true", help="the express class of protocol 2.1")
    parser.add_argument("--split", action="store_true", help="send a long message in parts")
    parser.add_argument(
        "--priority", type=_whole_number(0, 255), default=0, metavar="N", help="highest goes first"
    )
    parser.add_argument(
        "--lifetime",
        type=positive_number,
        default=0.0,
        metavar="S",
        help="expire if not sent by then",
    )
    parser.add_argument(
        "--timeout", type=positive_number, metavar="S", help="stop watching; it stays queued"
    )
    parser.add_argument("--no-wait", action="store_true", help="exit 0 once it is stored")
    parser.add_argument("--namespace", default="/", help="of the node (default: /)")
    parser.set_defaults(ros_args=[])


def run(options: argparse.Namespace) -> int:
    from ...ros.rdss.client import NodeError, sender

    if bool(options.text) == bool(options.hex):
        raise CommandError("give the message either as text or with --hex")
    try:
        with sender(options.namespace, options.ros_args) as client:
            response = client.send(
                min(options.timeout or math.inf, _DISCOVERY_TIME),
                recipient=options.recipient,
                text=options.text or "",
                data=list(options.hex or b""),
                encoding=Coding[options.encoding.upper()].value,
                express=options.express,
                split=options.split,
                priority=options.priority,
                lifetime=min(options.lifetime, LONGEST_TIME),
            )
            if not response.accepted:
                raise CommandError(f"refused: {visible(response.detail)}")
            ids = ", ".join(map(str, response.ids))
            _show(f"stored as message{'s' * (len(response.ids) > 1)} {ids}", response.detail)
            if options.no_wait:
                return 0
            return _follow(client, list(response.ids), options.timeout or math.inf)
    except NodeError as error:
        raise CommandError(str(error)) from None


def _show(what: str, detail: str) -> None:
    line = f"{time.strftime('%H:%M:%S')}  {what}" + (f": {visible(detail)}" if detail else "")
    print(line, flush=True)


def _follow(client: Any, ids: list[int], timeout: float) -> int:
    states = dict.fromkeys(ids, State.QUEUED)
    try:
        for update in client.updates(ids, time.monotonic() + timeout):
            state = states[update.id] = State(update.state)
            part = f" (part {update.part}/{update.parts})" if update.parts > 1 else ""
            _show(f"message {update.id}{part} {state.name}", update.detail)
            if State.QUEUED not in states.values():
                return int(set(states.values()) != {State.SENT})
    except KeyboardInterrupt:
        _show("interrupted", _STILL_QUEUED)
        raise
    raise CommandError(f"not sent within {timeout:g} s; {_STILL_QUEUED}")
