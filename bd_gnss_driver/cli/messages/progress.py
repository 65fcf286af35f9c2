"""Follows messages that were just queued until each has ended."""

import argparse
import time
from typing import Any

from ...ros.rdss.client import Sender
from ...terminal.rdss.model import State
from ..errors import CommandError
from ..text import visible
from .output import print_json, print_line, tries_of

_STILL_QUEUED = "the message stays queued in the node; `bd-gnss messages cancel` withdraws it"
_STILL_TRIED = "the node goes on trying; `bd-gnss messages cancel` stops it"


def add_wait_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-wait", action="store_true", help="exit 0 once it is stored")


def _show(what: str, detail: str) -> None:
    print_line(f"{time.strftime('%H:%M:%S')}  {what}" + (f": {detail}" if detail else ""))


def _outcome(state: State, confirmed: bool) -> bool | None:
    """Whether it ended well, and None while it goes on."""
    if state is State.QUEUED or (confirmed and state in (State.SENT, State.UNCONFIRMED)):
        return None
    return state in (State.SENT, State.DELIVERED)


def watch_queued(client: Sender, response: Any, options: argparse.Namespace) -> int:
    """Takes the answer of a service that queues. The exit status is 0 if all ended well."""
    if not response.accepted:
        raise CommandError(f"refused: {visible(response.detail)}")
    ids = list(response.ids)
    if options.json:
        print_json({"ids": ids, "detail": response.detail or None})
    else:
        _show(
            f"stored as message{'s' * (len(ids) > 1)} {', '.join(map(str, ids))}", response.detail
        )
    if options.no_wait:
        return 0
    outcomes: dict[int, bool | None] = dict.fromkeys(ids)
    goal, advice = "sent", _STILL_QUEUED
    try:
        for update in client.updates(ids, time.monotonic() + options.timeout):
            state = State(update.state)
            outcomes[update.id] = _outcome(state, confirmed := bool(tries_of(update)))
            if confirmed:
                goal, advice = "delivered", _STILL_TRIED
            if options.json:
                print_json({"id": update.id, "state": state.name, "detail": update.detail or None})
            else:
                part = f" (part {update.part}/{update.parts})" if update.parts > 1 else ""
                _show(f"message {update.id}{part} {state.name}", update.detail)
            if None not in outcomes.values():
                return int(not all(outcomes.values()))
    except KeyboardInterrupt:
        if not options.json:
            _show("interrupted", advice)
        raise
    raise CommandError(f"not {goal} within {options.timeout:g} s; {advice}")
