"""Binary frames that carry a message id, a length and a check."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

from ._families import defer, load
from .binary import Column, columns_of, pack, padding, structure, unpacker
from .declaration import FRAMINGS, Framing, Sentence, UnknownFrame

# Room for fields that newer firmware adds, and for a list of satellites. A longer claim is a
# damaged header, and waiting for that many bytes would hold up the frames behind it.
_MOST_EXTRA_BYTES = 512


class Envelope(ABC):
    """One maker's frame. Creating it tells the parser of it."""

    maker: str
    sync: bytes
    head_bytes: int
    """As many as `read_head` needs."""
    longest_body: int
    header: Sequence[Column]
    """From the first sync byte. What `write_head` fills is padding here."""
    signature: slice
    """The part of a frame that is the same in all frames of one message."""
    advice = ""
    """As in `Framing`."""
    check_bytes = 4
    """At the frame's end. A framing whose check stands elsewhere has its own `holds`, `sealed`."""
    alignment = 1
    """A frame is padded to a multiple of this."""
    has_polls = False
    """An empty body asks for the message, and so is not that message."""
    families: Sequence[str] = ()
    """The files of sentences and of observers that are not loaded before an intact frame comes."""

    def __init__(self) -> None:
        self.classes: dict[int, type[Sentence]] = {}
        self._longest_bodies: dict[int, int] = {}
        self._variants: dict[int, list[tuple[Callable[[bytes], bool], type[Sentence]]]] = {}
        self._decoders: dict[tuple[type, int], Callable[[bytes], Sentence]] = {}
        self._deferred = self.families
        defer(self.families)
        self._header_bytes = structure(self.header).size
        longest = 2 * self._header_bytes + self.longest_body + self.check_bytes
        FRAMINGS.append(
            Framing(self.sync, longest, self._measure, self._decode, advice=self.advice)
        )

    @abstractmethod
    def read_head(self, data: bytes) -> tuple[int, int, int] | None:
        """The message id and the lengths of header and body; None for a false header."""

    @abstractmethod
    def write_head(self, frame: bytearray, message_id: int, body_bytes: int) -> None: ...

    @abstractmethod
    def check(self, data: bytes) -> int:
        """The value that follows `data`, which is a frame without it."""

    def name(self, message_id: int) -> str:
        return f"{self.maker} {message_id}"

    def holds(self, frame: bytes) -> bool:
        """Whether a whole frame is intact."""
        end = len(frame) - self.check_bytes
        return self.check(frame[:end]) == int.from_bytes(frame[end:], "little")

    def sealed(self, frame: bytes) -> bytes:
        """The whole frame, from one that lacks only its check."""
        return frame + self.check(frame).to_bytes(self.check_bytes, "little")

    def frame(self, message_id: int, body: bytes = b"") -> bytes:
        """A frame around any bytes, with zeros for the fields of its header."""
        return self._finished(bytearray(self._header_bytes) + body, message_id)

    def carry(
        self,
        message_id: int,
        cls: Any,
        size: int = 0,
        when: Callable[[bytes], bool] | None = None,
    ) -> Any:
        """Makes `cls` the record of that message.

        size: the length of a body that ends in reserved bytes, for encoding.
        when: tells this layout from others of the same id by the body. The layout with no `when`
            takes the remaining frames.
        """
        body = columns_of(cls)

        def encode(record: Sentence) -> bytes:
            frame = pack(record, [*self.header, *body])
            return self._finished(frame.ljust(self._header_bytes + size, b"\0"), message_id)

        cls.encode = encode
        cls.signature = property(lambda record: (record.wire or b"")[self.signature])
        if when is None:
            self.classes[message_id] = cls
        else:
            self._variants.setdefault(message_id, []).append((when, cls))
        longest = max(structure(body).size, size) + _MOST_EXTRA_BYTES
        if when or any(packing.group for _, packing in body):
            longest = self.longest_body
        self._longest_bodies[message_id] = max(longest, self._longest_bodies.get(message_id, 0))
        return cls

    def _finished(self, frame: bytearray, message_id: int) -> bytes:
        frame += bytes(-len(frame) % self.alignment)
        frame[: len(self.sync)] = self.sync
        self.write_head(frame, message_id, len(frame) - self._header_bytes)
        return self.sealed(bytes(frame))

    def _measure(self, data: bytes) -> int | None:
        if len(data) < self.head_bytes:
            return None
        if (head := self.read_head(data)) is None:
            return 0
        message_id, header_bytes, body_bytes = head
        if body_bytes > self._longest_bodies.get(message_id, self.longest_body):
            return 0
        return header_bytes + body_bytes + self.check_bytes

    def _decode(self, frame: bytes) -> Sentence:
        head = self.read_head(frame)
        assert head is not None  # it has been measured
        message_id, header_bytes, body_bytes = head
        if not self.holds(frame):
            raise ValueError(f"{self.name(message_id)} has a wrong checksum")
        if self._deferred:
            load(self._deferred)
            self._deferred = ()
        cls = self.classes.get(message_id) if body_bytes or not self.has_polls else None
        if message_id in self._variants:
            body = frame[header_bytes : header_bytes + body_bytes]
            cls = next((each for when, each in self._variants[message_id] if when(body)), cls)
        if cls is None:
            return UnknownFrame.of(self.name(message_id), frame)
        if (decode := self._decoders.get((cls, header_bytes))) is None:
            columns = [*self.header, padding(header_bytes - self._header_bytes), *columns_of(cls)]
            decode = self._decoders[cls, header_bytes] = unpacker(cls, columns, self.check_bytes)
        return decode(frame)
