"""Whole messages from the TXT, RTE and encapsulated sentences that carry them in parts."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from .declaration import Sentence
from .groups import GroupCollector
from .sentences.forms import Encapsulated
from .sentences.notices import TXT
from .sentences.waypoints import RTE


class Text(NamedTuple):
    talker: str | None
    text_id: int | None
    text: str


class Route(NamedTuple):
    talker: str | None
    name: str | None
    complete: bool | None
    """Otherwise it begins with the last waypoint reached."""
    waypoints: tuple[str, ...]


class Payload(NamedTuple):
    address: str | None
    parameters: tuple[str, ...]
    """Those of the first part."""
    bits: str
    """Zeros and ones."""


class MessageJoiner:
    """Give it every record of a stream. As BD 410004 demands, the parts must follow each other."""

    def __init__(self) -> None:
        self._parts: GroupCollector[Any] = GroupCollector()
        self._key: Hashable = None

    def interrupt(self, _damage: object = None) -> None:
        """For the parser's `on_damage`: what follows a loss may be another message's end."""
        if self._key is not None:
            self._parts, self._key = GroupCollector(), None

    def add(self, record: Sentence) -> Text | Route | Payload | None:
        """The message that `record` ends, if none of it was lost."""
        if not isinstance(record, TXT | RTE | Encapsulated):
            self.interrupt()
            return None
        key = (record.type, record.address if isinstance(record, Encapsulated) else record.talker)
        if key != self._key:
            self.interrupt()
            self._key = key
        parts = self._parts.add(key, record.total, record.number, record)
        # A later part may leave out what it would only repeat.
        if parts is None or any(_name(each) not in (None, _name(parts[0])) for each in parts):
            return None
        first = parts[0]
        if isinstance(first, TXT):
            return Text(first.talker, first.text_id, "".join(each.text or "" for each in parts))
        if isinstance(first, RTE):
            complete = None if first.extent is None else first.extent in "Cc"
            waypoints = tuple(name for each in parts for name in each.waypoints)
            return Route(first.talker, first.route, complete, waypoints)
        return Payload(first.address, first.parameters, "".join(each.bits for each in parts))


def _name(part: TXT | RTE | Encapsulated) -> object:
    if isinstance(part, TXT):
        return part.text_id
    return part.route if isinstance(part, RTE) else part.message_id
