"""Binary protocols that are not decoded. Knowing their frames lets the parser say what is coming,
and keeps their bytes from passing for noise or for the start of a sentence.
"""

import binascii
from collections.abc import Callable

from .checksums import crc24q_holds
from .declaration import FRAMINGS, Framing, Sentence, UnknownFrame

_LONGEST = 8192
# Two sync bytes come about by chance, and a false header holds up what follows for as long as it
# claims. So all else that a header offers is tested too.
_SBF_BLOCKS = range(4000, 6000)
_RTCM_MESSAGES = (range(1001, 1400), range(4001, 4096))


def _measure_sbf(data: bytes) -> int | None:
    if len(data) < 8:
        return None
    block, length = int.from_bytes(data[4:6], "little"), int.from_bytes(data[6:8], "little")
    plausible = block & 0x1FFF in _SBF_BLOCKS and 8 <= length <= _LONGEST and length % 4 == 0
    return length if plausible else 0


def _sbf_holds(frame: bytes) -> bool:
    return binascii.crc_hqx(frame[4:], 0) == int.from_bytes(frame[2:4], "little")


def _measure_rtcm(data: bytes) -> int | None:
    if len(data) > 1 and data[1] > 3:
        return 0
    if len(data) < 5:
        return None
    length, number = int.from_bytes(data[1:3], "big"), int.from_bytes(data[3:5], "big") >> 4
    return 6 + length if length >= 2 and any(number in each for each in _RTCM_MESSAGES) else 0


def _recognise(
    protocol: str,
    prefix: bytes,
    measure: Callable[[bytes], int | None],
    holds: Callable[[bytes], bool],
) -> None:
    def decode(frame: bytes) -> Sentence:
        if not holds(frame):
            raise ValueError(f"{protocol} has a wrong checksum")
        return UnknownFrame.of(protocol, frame)

    FRAMINGS.append(Framing(prefix, _LONGEST, measure, decode, foreign=protocol))


_recognise("SBF", b"$@", _measure_sbf, _sbf_holds)
_recognise("RTCM", b"\xd3", _measure_rtcm, crc24q_holds)
