"""List, show, cancel and resend a running node's short messages, or follow its inbox.

With no action it lists the latest of both boxes. Inbox and outbox each count their own ids.
"""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from itertools import islice

from ...ros.rdss.client import Client, Sender
from ...terminal.rdss.model import State
from ..errors import CommandError
from ..messages import output
from ..messages.arguments import add_node_arguments, discovery_time, node_client, whole_number
from ..messages.progress import add_wait_argument, watch_queued
from ..text import visible

_BOXES = ("inbox", "outbox")  # in the order of their numbers in ShortMessageHistory
_USUAL_COUNT = 20
_PAGE = 100
_ID = whole_number(1, 2**63 - 1)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_node_arguments(parser)
    parser.set_defaults(action=_list, box=None, state=None, last=_USUAL_COUNT, all=False)
    actions = parser.add_subparsers(title="actions", metavar="ACTION")

    def add(name: str, action: Callable[..., int], about: str) -> argparse.ArgumentParser:
        inner = actions.add_parser(name, help=about, description=about)
        add_node_arguments(inner, inner=True)
        inner.set_defaults(action=action)
        return inner

    listing = add("list", _list, "the latest messages, oldest first")
    listing.add_argument("box", nargs="?", choices=_BOXES, help="default: both")
    amount = listing.add_mutually_exclusive_group()
    amount.add_argument(
        "--last", type=_ID, default=_USUAL_COUNT, metavar="N", help="of each box (default: 20)"
    )
    amount.add_argument("--all", action="store_true", help="all that the store has")
    listing.add_argument(
        "--state",
        action="append",
        type=str.lower,
        choices=[state.name.lower() for state in State],
        help="only the outbox's messages in this state; it may be repeated",
    )

    showing = add("show", _show, "one message in full, with its bytes and the reason for its state")
    showing.add_argument("box", choices=_BOXES)
    showing.add_argument("id", type=_ID)

    cancelling = add("cancel", _cancel, "withdraw messages that the terminal does not have yet")
    cancelling.add_argument("ids", nargs="*", type=_ID, metavar="ID")
    cancelling.add_argument("--all", action="store_true", help="every queued message")

    resending = add("resend", _resend, "queue copies of finished messages, and wait as `send` does")
    resending.add_argument("ids", nargs="+", type=_ID, metavar="ID")
    add_wait_argument(resending)

    following = add("follow", _follow, "the recent incoming messages, then each new one")
    following.add_argument("--count", type=_ID, metavar="N", help="exit after this many")


def run(options: argparse.Namespace) -> int:
    status: int = options.action(options)
    return status


def _newest_first(
    client: Client, options: argparse.Namespace, box: str, page_size: int, before: int = 0
) -> Iterator[output.Record]:
    request = {"box": _BOXES.index(box), "limit": min(page_size, _PAGE), "newest_first": True}
    while True:
        page = client.call("history", discovery_time(options), after_id=before, **request)
        if not page.success:
            raise CommandError(visible(page.detail))
        if page.detail and not before:
            output.print_note(page.detail)
        yield from (output.record_of(each, box) for each in page.messages)
        if not page.more:
            return
        before = page.messages[-1].id


def _list(options: argparse.Namespace) -> int:
    if options.state and options.box == "inbox":
        raise CommandError("only the outbox's messages have a state")
    boxes = ("outbox",) if options.state else (options.box,) if options.box else _BOXES
    # One more than is shown tells whether there are older ones.
    most = sys.maxsize if options.all else min(options.last + 1, sys.maxsize)
    with node_client(Client, options) as client:
        for box in boxes:
            found = _newest_first(client, options, box, _PAGE if options.state else most)
            wanted = (r for r in found if not options.state or r["state"].lower() in options.state)
            records = list(islice(wanted, most))
            has_older, records = len(records) == most, records[: most - 1][::-1]
            if options.json:
                for record in records:
                    output.print_json(record)
                continue
            if box != boxes[0]:
                print()
            extent = f"the last {len(records)}; `list --all` gives all" if has_older else ""
            output.print_line(f"{box.capitalize()}: {extent or len(records) or 'none'}")
            if records:
                output.print_table(box, records)
    return 0


def _show(options: argparse.Namespace) -> int:
    with node_client(Client, options) as client:
        record = next(_newest_first(client, options, options.box, 1, options.id + 1), None)
    if record is None or record["id"] != options.id:
        raise CommandError(f"the {options.box} has no message {options.id}")
    (output.print_json if options.json else output.print_whole)(record)
    return 0


def _cancel(options: argparse.Namespace) -> int:
    if bool(options.ids) == options.all:
        raise CommandError("name the messages either by their ids or with --all")
    with node_client(Client, options) as client:
        response = client.call("cancel", discovery_time(options), ids=options.ids, all=options.all)
    for number in response.cancelled:
        if options.json:
            output.print_json({"id": number, "state": State.CANCELLED.name})
        else:
            output.print_line(f"message {number} {State.CANCELLED.name}")
    if not response.success:
        raise CommandError(visible(response.detail))
    if response.detail:
        output.print_note(response.detail)
    if not len(response.cancelled):
        output.print_note("no message was queued")
    return 0


def _resend(options: argparse.Namespace) -> int:
    with node_client(Sender, options) as client:
        response = client.call("resend", discovery_time(options), ids=options.ids)
        return watch_queued(client, response, options)


def _follow(options: argparse.Namespace) -> int:
    shown = 0
    with node_client(Client, options) as client:
        client.find("history", discovery_time(options))
        if not options.json:
            output.print_line(output.heading("inbox"))
        for message in islice(client.inbox(time.monotonic() + options.timeout), options.count):
            record, shown = output.record_of(message, "inbox"), shown + 1
            if options.json:
                output.print_json(record)
            else:
                output.print_row(record)
    if shown < (options.count or 0):
        raise CommandError(f"{shown} of {options.count} messages came in {options.timeout:g} s")
    return 0
