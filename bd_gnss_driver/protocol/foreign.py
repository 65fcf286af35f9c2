"""RTCM, which is not decoded. Knowing its frames lets the parser say what is coming, and keeps
their bytes from passing for noise or for the start of a sentence.
"""

from .checksums import crc24q_holds
from .declaration import FRAMINGS, Framing, Sentence, UnknownFrame

_LONGEST = 1029
# A sync byte comes about by chance, and a false header holds up what follows for as long as it
# claims. So the type of the message is tested too.
_MESSAGES = (range(1001, 1400), range(4001, 4096))


def _measure(data: bytes) -> int | None:
    if len(data) > 1 and data[1] > 3:
        return 0
    if len(data) < 5:
        return None
    length, number = int.from_bytes(data[1:3], "big"), int.from_bytes(data[3:5], "big") >> 4
    return 6 + length if length >= 2 and any(number in each for each in _MESSAGES) else 0


def _decode(frame: bytes) -> Sentence:
    if not crc24q_holds(frame):
        raise ValueError("RTCM has a wrong checksum")
    return UnknownFrame.of("RTCM", frame)


_ADVICE = "RTCM is a base station's corrections: read the rover's own port, or turn on GGA"
FRAMINGS.append(Framing(b"\xd3", _LONGEST, _measure, _decode, foreign="RTCM", advice=_ADVICE))
