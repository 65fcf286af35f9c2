"""Finds whole, intact RTCM 3 frames in a stream of corrections."""

from functools import cache

_PREAMBLE = b"\xd3"
_HEADER, _CRC = 3, 3
_LONGEST = _HEADER + 1023 + _CRC
_CRC24Q = 0x1864CFB


@cache
def _parity_masks() -> list[int]:
    """For each bit of the CRC's remainder, the bits of a frame, from its end, that flip it."""
    remainders, remainder = [], 1
    for _ in range(_LONGEST * 8):
        remainders.append(f"{remainder:024b}")
        remainder = remainder << 1 ^ (_CRC24Q if remainder >> 23 else 0)
    bits = "".join(reversed(remainders))
    return [int(bits[column::24], 2) for column in range(24)]


def _is_intact(frame: bytes) -> bool:
    # Far faster than a loop over the bytes, and a false header fails after two masks on average.
    number = int.from_bytes(frame, "big")
    return not any((number & mask).bit_count() & 1 for mask in _parity_masks())


class Framer:
    """Holds back less than one frame."""

    def __init__(self) -> None:
        self.skipped_bytes = 0
        """Those that were part of no intact frame."""
        self._pending = b""

    def feed(self, data: bytes) -> list[bytes]:
        buffer = self._pending + data
        frames = []
        used = position = 0
        unfinished: int | None = None
        while (start := buffer.find(_PREAMBLE, position)) >= 0:
            position = start + 1
            header = buffer[position : start + _HEADER]
            if header and header[0] > 3:
                continue
            end = start + _HEADER + int.from_bytes(header, "big") + _CRC
            if end > len(buffer):
                # The search goes on, so that a false header holds no good frame back.
                unfinished = start if unfinished is None else unfinished
            elif _is_intact(frame := buffer[start:end]):
                frames.append(frame)
                self.skipped_bytes += start - used
                used = position = end
                unfinished = None
        kept = len(buffer) if unfinished is None else unfinished
        self.skipped_bytes += kept - used
        self._pending = buffer[kept:]
        return frames
