"""What the consumer modules share."""

import re
from collections.abc import Mapping

from ...protocol.sentences import module_commands as m
from .._typed import typed_sentence
from ..configuration import Configuration
from .generic import Change, Dialect


def with_start(address: bytes, typed: bytes) -> bytes | None:
    """A command whose address shows its maker may be typed without its `$`."""
    return typed_sentence(b"$" + typed) if re.match(address + rb"(?:$|[,*])", typed) else None


class Module(Dialect):
    """It has a rate of its own, and each sentence comes on every n-th fix."""

    def set_output(self, wanted: Configuration, now: Configuration) -> list[Change]:
        changes = []
        if wanted.sentences:
            changes.append(Change(("sentences",), self.switch_sentences(wanted.sentences, now)))
        if wanted.rate_hz:
            command = self.set_interval(self.interval(wanted.rate_hz))
            changes.append(Change(("rate_hz",), [command], self.rate_needs_restart))
        return changes

    def switch_sentences(self, chosen: Mapping[str, int], now: Configuration) -> list[bytes]:
        return [self.choose_sentences(chosen)]

    def choose_sentences(self, chosen: Mapping[str, int]) -> bytes:
        raise self.cannot("set sentences")

    def set_interval(self, interval: int) -> bytes:
        return m.PCAS02(interval=interval).encode()

    def set_baud(self, baud: int) -> bytes:
        return m.PCAS01(baud_index=m.CASIC_BAUDS.index(baud)).encode()


class OneByOne(Module):
    """It takes a command for each sentence."""

    def switch_sentences(self, chosen: Mapping[str, int], now: Configuration) -> list[bytes]:
        unwanted = {name: 0 for name in self.running(now) if name not in chosen}
        return [self.switch(*each) for each in {**unwanted, **chosen}.items()]

    def switch(self, name: str, every: int) -> bytes:
        raise NotImplementedError
