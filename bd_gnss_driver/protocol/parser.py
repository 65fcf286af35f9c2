"""Finds the sentences in a stream of bytes."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from enum import Enum
from typing import NamedTuple

from .checksums import crc32, running_xor, xor
from .declaration import _RECORDS, FRAMINGS, BadValue, Framing, Sentence
from .decoding import BadField, Decoder, route
from .recent import MOST_LINES, RecentLines

MAX_SENTENCE_BYTES = 8192
"""Twice the longest BDS-3 short message in hex."""

_ADDRESS = rb"[A-Za-z0-9_]{3,24}"
_HEAD = re.compile(rb".(?:(%s)(?=[,*\r\n])|[A-Za-z0-9_]{0,24}\Z)" % _ADDRESS, re.DOTALL).match
# By start character. A line holds only starts of the rows below its own, so no byte is scanned
# more than three times.
_BODIES = {
    start: re.compile(rb"[^\x00-\x1f$*%s]*" % ends).match
    for starts, ends in ((b"$", b""), (b"#!", b"#!"), (b"%", b"#!%"))
    for start in starts
}
_TO_LINE_END = re.compile(rb"[^\r\n]*").match
_CHECK_DIGITS = re.compile(rb"\*([0-9A-Fa-f]{0,8})").match
_FINAL_CHECKSUM = re.compile(rb"\*[0-9A-Fa-f]{2}").fullmatch

# For the short way through the parser, which nearly every line takes.
_IN_A_BODY = bytes(byte for byte in range(32, 256) if byte not in b"$*")
_TIDY_RUN = re.compile(rb"(?:\$\*\r\n)+|(?:\$\*\n)*").match
_RUN_BYTES = 4096  # a line that fails ends its run, and the rest is looked at again
_HEX = [f"{value:02X}" for value in range(256)]
_WHOLE_LOG = re.compile(
    rb"[#%%]%s,[^\x00-\x1f$*#!%%]*\*([0-9a-fA-F]{8})(?:\r?\n)?" % _ADDRESS
).match
_MAX_FAMILIAR_ADDRESSES = 128
_DOLLAR = ord("$")


class Cause(Enum):
    WRONG_CHECKSUM = "wrong checksum"
    NO_CHECKSUM = "no checksum"
    CUT_OFF = "cut off"
    TOO_LONG = "too long"
    BAD_FIELD = "impossible field"
    BAD_FRAME = "damaged binary frame"


class Damage(NamedTuple):
    """A sentence that could not be used."""

    cause: Cause
    data: bytes
    detail: str = ""


_Found = tuple[int, Sentence | None]
"""The length of what stands at a start character, and its record. With no length, the search goes
on behind that character."""
_NOTHING: _Found = (0, None)


class Parser:
    """Bytes in, records out, the same for any chunking. It never raises on what a device sends.

    Damage gives no record. It is counted in `damage` and passed to `on_damage`.
    """

    def __init__(
        self, *, require_checksum: bool = True, on_damage: Callable[[Damage], None] | None = None
    ) -> None:
        self.sentences = 0
        self.damage: Counter[Cause] = Counter()
        self.bad_fields: Counter[str] = Counter()
        """Minor fields that were read as None, by names such as `RMC.magnetic_variation`."""
        self.foreign: Counter[str] = Counter()
        """Intact frames of protocols that are not decoded, such as RTCM. They give no record."""
        self.on_foreign: Callable[[bytes], None] | None = None
        """Gets each of those frames."""
        self.skipped_bytes = 0
        """Bytes, line ends aside, that were part of no intact sentence or frame."""
        self.skip_satellites: Callable[[], bool] = bool
        """Asked at a scan's first GSV. If true, they are counted but give no record."""
        self.bytes_fed = 0
        self.began_at = 0
        """The record that `scan` gave last began after this many of the bytes fed."""
        self._require_checksum = require_checksum
        self._on_damage = on_damage
        self._pending = b""
        self._read_declarations()

    def _read_declarations(self) -> None:
        self._declared = len(_RECORDS) + len(FRAMINGS)
        self._familiar: dict[str, tuple[Decoder, str | None]] = {}
        self._recent = RecentLines()
        self._framings: dict[int, list[Framing]] = {start: [] for start in _BODIES}
        # The first whose prefix fits takes the frame, so a declared one wins over a foreign one.
        for framing in sorted(FRAMINGS, key=lambda framing: bool(framing.foreign)):
            self._framings.setdefault(framing.prefix[0], []).append(framing)
        self._prefixes = tuple(framing.prefix for framing in FRAMINGS)
        starts = bytes(self._framings)
        self._find_start = re.compile(b"[%s]" % re.escape(starts)).search

    def feed(self, data: bytes) -> list[Sentence]:
        """The records that `data` completes."""
        return list(self.scan(data))

    def flush(self) -> list[Sentence]:
        """Ends the stream: gives what waited for more bytes. The parser can then start anew."""
        return list(self.scan(b"", final=True))

    @property
    def require_checksum(self) -> bool:
        return self._require_checksum

    @property
    def pending_bytes(self) -> int:
        """The length of the unfinished sentence that is held back."""
        return len(self._pending)

    @property
    def awaits_frame(self) -> bool:
        """A binary frame has begun. If its header was false, sentences may wait behind it."""
        return self._pending.startswith(self._prefixes)

    def abandon_frame(self) -> list[Sentence]:
        """Gives up the frame that `awaits_frame` tells of, as a live reader does on silence."""
        return list(self.scan_behind_frame())

    def scan_behind_frame(self) -> Iterator[Sentence]:
        """As `abandon_frame`, but each record comes before the next is decoded."""
        if self.awaits_frame:
            self._report(Cause.CUT_OFF, self._pending)
            self.skipped_bytes += 1
            self._pending = self._pending[1:]
            yield from self.scan(b"")

    def scan(self, data: bytes, *, final: bool = False) -> Iterator[Sentence]:
        """As `feed`, but each record comes before the next is decoded. Run it to its end."""
        if self._declared != len(_RECORDS) + len(FRAMINGS):
            self._read_declarations()
        buffer = self._pending + data
        self._pending = b""
        self.bytes_fed += len(data)
        position, size = 0, len(buffer)
        origin = self.bytes_fed - size
        familiar, recent = self._familiar, self._recent.table(self.sentences)
        sums, skips = b"", None
        while position < size:
            # The short way takes intact `$` lines whose address the long way has already met.
            if (first := buffer[position]) == _DOLLAR and (run := _tidy_run(buffer, position)):
                sums = sums or running_xor(buffer)
                (wires, to_next_line), before = run, position
                for wire in wires:
                    body, _, check = wire.decode("latin-1").partition("*")
                    star = position + len(body)
                    if _HEX[sums[position] ^ sums[star - 1]] != check:
                        break
                    if skips is not False and body[3:7] == "GSV,":
                        skips = skips or self.skip_satellites()
                        if skips:
                            position = star + to_next_line
                            self.sentences += 1
                            continue
                    if recent and wire in recent:
                        record, self._recent.has_served = recent[wire], True
                    else:
                        texts = body.split(",")
                        try:
                            decode, talker = familiar[texts.pop(0)]
                            record = decode(talker, texts, wire)
                        except (KeyError, ValueError):
                            break  # the long way tries harder, and reports
                        if recent is not None and len(recent) < MOST_LINES:
                            recent[wire] = record
                    self.began_at = origin + position
                    position = star + to_next_line
                    self.sentences += 1
                    yield record
                if position > before:
                    continue
            elif first not in self._framings:
                start = self._find_start(buffer, position)
                noise = buffer[position : start.start() if start else size]
                self.skipped_bytes += len(noise) - noise.count(b"\r") - noise.count(b"\n")
                position += len(noise)
                continue
            found = self._examine(buffer, position, final)
            if found is None:
                self._pending = buffer[position:]
                return
            length, examined = found
            self.began_at = origin + position
            if not length:
                self.skipped_bytes += 1
            position += length or 1
            if examined is not None and not (
                examined.type == "GSV" and (skips or self.skip_satellites())
            ):
                yield examined

    def _examine(self, buffer: bytes, start: int, final: bool) -> _Found | None:
        """None while the answer depends on bytes that have not come."""
        for framing in self._framings[buffer[start]]:
            head = buffer[start : start + len(framing.prefix)]
            if head == framing.prefix:
                return self._examine_frame(framing, buffer[start : start + framing.longest], final)
            if not final and framing.prefix.startswith(head):
                return None
        if log := _WHOLE_LOG(buffer, start, start + MAX_SENTENCE_BYTES):
            wire = buffer[start : log.end(1)]
            if crc32(wire[1:-9]) == int(log[1], 16):
                return log.end() - start, self._decode(wire, len(wire) - 9)
        if buffer[start] not in _BODIES or not (address := _HEAD(buffer, start)):
            return _NOTHING
        if address[1] is None:
            return _NOTHING if final else None
        return self._examine_line(buffer, start, address.end(), final)

    def _examine_frame(self, framing: Framing, data: bytes, final: bool) -> _Found | None:
        length = framing.measure(data)
        if length is None or length > len(data):
            if not final and len(data) < framing.longest:
                return None
            return self._report(Cause.CUT_OFF, data)
        if not length:
            return _NOTHING
        wire = data[:length]
        try:
            record = framing.decode(wire)
        except BadValue as error:
            if error.record is None:
                self._report(Cause.BAD_FIELD, wire, str(error))
                return length, None
            record = error.record
            self.bad_fields.update(f"{record.type}.{name}" for name in error.lost)
        except ValueError as error:
            return self._report(Cause.BAD_FRAME, wire, str(error))
        if framing.foreign:
            self.foreign[framing.foreign] += 1
            if self.on_foreign is not None:
                self.on_foreign(wire)
            return length, None
        if record.wire is None:
            object.__setattr__(record, "wire", wire)
        self.sentences += 1
        return length, record

    def _examine_line(self, buffer: bytes, start: int, fields: int, final: bool) -> _Found | None:
        way = route(buffer[start:fields].decode("ascii"))
        limit = start + MAX_SENTENCE_BYTES
        if way.free_text:
            # The whole line comes first, so that text which looks like a sentence stays text.
            end = _end_of(_TO_LINE_END(buffer, fields, limit))
            if end == len(buffer) and end < limit and not final:
                return None
            if (
                end < limit
                and _FINAL_CHECKSUM(buffer, end - 3, end)
                and xor(buffer[start + 1 : end - 3]) == int(buffer[end - 2 : end], 16)
            ):
                record = self._decode(buffer[start:end], end - 3 - start)
                # If it makes no sense, it was cut off, and the next sentence's checksum fit it.
                return _NOTHING if record is None else (end - start, record)

        end = _end_of(_BODIES[buffer[start]](buffer, fields, limit))
        line = buffer[start:end]
        if end == limit:
            return self._report(Cause.TOO_LONG, line)
        if end == len(buffer):
            return self._report(Cause.CUT_OFF, line) if final else None
        if buffer[end] in b"\r\n":
            if self._require_checksum:
                return self._report(Cause.NO_CHECKSUM, line)
            return len(line), self._decode(line, len(line))
        check = _CHECK_DIGITS(buffer, end)
        if check is None:
            return self._report(Cause.CUT_OFF, line)
        digits = check[1]
        if check.end() == len(buffer) and len(digits) < 8 and not final:
            return None
        if len(digits) < 2:
            return self._report(Cause.CUT_OFF, line + check[0])
        if len(digits) < 8 or int(digits, 16) != crc32(line[1:]):
            sums = [xor(line[1:]), xor(line)] if way.checksum_covers_start else [xor(line[1:])]
            # Eight digits are a CRC, whose first two could pass for the XOR by chance.
            if len(digits) == 8 or int(digits[:2], 16) not in sums:
                return self._report(Cause.WRONG_CHECKSUM, line + check[0])
            digits = digits[:2]
        wire = line + b"*" + digits
        return len(wire), self._decode(wire, len(line))

    def _decode(self, wire: bytes, body_end: int) -> Sentence | None:
        texts = wire[:body_end].decode("latin-1").split(",")
        address = texts.pop(0)
        decode, talker, _, _ = route(address)
        if len(self._familiar) >= _MAX_FAMILIAR_ADDRESSES:
            self._familiar.clear()
        self._familiar[address] = (decode, talker)
        try:
            try:
                record = decode(talker, texts, wire)
            except ValueError:
                record = self._decode_untidy(decode, talker, texts, wire, body_end < len(wire))
        except ValueError as error:
            self._report(Cause.BAD_FIELD, wire, f"{address[1:]} {error}")
            return None
        self.sentences += 1
        return record

    def _decode_untidy(
        self, decode: Decoder, talker: str | None, texts: list[str], wire: bytes, checked: bool
    ) -> Sentence:
        try:
            # Some devices, and every printed example, pad fields with spaces.
            return decode(talker, [text.strip(" ") for text in texts], wire)
        except BadField as error:
            if not checked:
                raise  # with no checksum, a bad field is the only sign of damage
            record, lost = error.salvage(talker, wire)
        self.bad_fields.update(f"{record.type}.{name}" for name in lost)
        return record

    def _report(self, cause: Cause, data: bytes, detail: str = "") -> _Found:
        self.damage[cause] += 1
        if self._on_damage is not None:
            self._on_damage(Damage(cause, data, detail))
        return _NOTHING


def _tidy_run(buffer: bytes, start: int) -> tuple[list[bytes], int] | None:
    """The next lines that have one `$`, one `*` and no control character; and how far it is from
    a line's `*` to the next line.
    """
    stretch = buffer[start : start + _RUN_BYTES]
    marks = stretch.translate(None, _IN_A_BODY)
    line_end = b"\r\n" if marks[2:3] == b"\r" else b"\n"
    count = _end_of(_TIDY_RUN(marks)) // (2 + len(line_end))
    return (stretch.split(line_end, count)[:-1], 3 + len(line_end)) if count else None


def _end_of(match: re.Match[bytes] | None) -> int:
    assert match is not None  # these patterns also match no byte at all
    return match.end()
