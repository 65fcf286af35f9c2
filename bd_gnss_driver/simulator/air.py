"""What carries a simulated terminal's messages to other cards."""

import itertools
import json
import os
import time
from pathlib import Path
from typing import NamedTuple

POLL_INTERVAL = 0.1  # s


class Packet(NamedTuple):
    sender: int
    recipient: int
    coding: int = 0
    content: str = ""
    express: bool = False
    report: str = ""
    """A position report, as the sentence that the recipient's terminal gives."""
    sent_at: str = ""
    received_at: str = ""
    """hhmm. A packet that has it is the receipt for the message of `sent_at`."""
    missed: bool = False
    """It came while the recipient's terminal was off."""


class Air:
    """Joins the terminals of any processes that name one folder. A packet is a file in it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._numbers = itertools.count()
        self._joined_ns = time.time_ns()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ValueError(f"air cannot be {folder}: {error.strerror}") from None

    def send(self, packet: Packet) -> None:
        name = f"{packet.recipient}-{time.time_ns()}-{os.getpid()}-{next(self._numbers)}"
        draft = self._folder / f"{name}.draft"
        draft.write_text(json.dumps(packet))
        draft.rename(draft.with_suffix(".packet"))

    def collect(self, address: int) -> list[Packet]:
        packets = []
        for path in sorted(self._folder.glob(f"{address}-*.packet")):
            try:
                missed = int(path.name.split("-")[1]) < self._joined_ns
                packets.append(Packet(*json.loads(path.read_text()))._replace(missed=missed))
                path.unlink()
            except (OSError, ValueError, TypeError):
                continue  # not ours, or taken by another terminal with this card
        return packets
