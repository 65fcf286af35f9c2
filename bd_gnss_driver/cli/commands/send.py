"""Send a BeiDou short message through a running node, and show each change of its state.

The exit status is 0 once the terminal has transmitted it, or with --confirm once the recipient's
driver has it, and 1 otherwise.
"""

import argparse
from functools import partial

from ...protocol.sentences.rdss_fields import LARGEST_ADDRESS, Coding
from ...ros.rdss.client import Sender
from ...terminal.rdss.composing import LONGEST_TIME, USUAL_TRIES
from ..errors import CommandError, positive_number
from ..messages.arguments import add_node_arguments, discovery_time, node_client, whole_number
from ..messages.progress import add_wait_argument, watch_queued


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
    parser.add_argument("recipient", type=whole_number(1, LARGEST_ADDRESS), help="a card number")
    # With nargs="?", argparse would refuse a text that comes after a flag.
    parser.add_argument("text", type=_text, help="sent as GBK; or give --hex").required = False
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
        "--priority", type=whole_number(0, 255), default=0, metavar="N", help="highest goes first"
    )
    parser.add_argument(
        "--lifetime",
        type=positive_number,
        default=0.0,
        metavar="S",
        help="expire if not sent by then",
    )
    parser.add_argument(
        "--confirm", action="store_true", help="repeat it until the recipient's driver answers"
    )
    parser.add_argument(
        "--tries",
        type=whole_number(1, 255),
        default=0,
        metavar="N",
        help=f"the most transmissions with --confirm (default: {USUAL_TRIES})",
    )
    parser.add_argument(
        "--patience",
        type=positive_number,
        default=0.0,
        metavar="S",
        help="how long to wait for each answer (default: five of the card's intervals)",
    )
    add_wait_argument(parser)
    add_node_arguments(parser)


def run(options: argparse.Namespace) -> int:
    if bool(options.text) == bool(options.hex):
        raise CommandError("give the message either as text or with --hex")
    if (options.tries or options.patience) and not options.confirm:
        raise CommandError("--tries and --patience need --confirm")
    confirmation = {"tries": options.tries, "patience": min(options.patience, LONGEST_TIME)}
    with node_client(Sender, options) as client:
        queue = partial(client.deliver, **confirmation) if options.confirm else client.send
        response = queue(
            discovery_time=discovery_time(options),
            recipient=options.recipient,
            text=options.text or "",
            data=list(options.hex or b""),
            encoding=Coding[options.encoding.upper()].value,
            express=options.express,
            split=options.split,
            priority=options.priority,
            lifetime=min(options.lifetime, LONGEST_TIME),
        )
        return watch_queued(client, response, options)
