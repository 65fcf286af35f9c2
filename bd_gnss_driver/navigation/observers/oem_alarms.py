"""The alarms in the status word of NovAtel's long header."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ...protocol.log_forms import AnyLog
from ...protocol.sentences.ins_logs import INSPVAA, INSPVAXA
from ...protocol.sentences.oem_logs import BESTGNSSPOSA, BESTPOSA
from .._model.doubt import ANTENNA, JAMMING, OPEN, SHORT, SPOOFING, UNPOWERED, Alarm
from .alarm_registry import raises_alarms
from .oem_logs import all_forms

# Other makers who use this header put a shorter, decimal number in the word's place.
_STATUS_WORD = re.compile("[0-9A-Fa-f]{8}").fullmatch
_ANTENNA_BITS = {6: SHORT, 5: OPEN, 3: UNPOWERED}
_SPOOFING_BIT, _JAMMER_BIT = 9, 15


# Every log has the word, but reading it from the positions alone keeps it off the fast samples.
@raises_alarms(*all_forms(BESTPOSA, BESTGNSSPOSA, INSPVAA, INSPVAXA))
def alarms_of_header(log: AnyLog) -> Iterable[Alarm]:
    return _alarms_of_word(log.receiver_status or "")


@lru_cache(maxsize=4)
def _alarms_of_word(word: str) -> tuple[Alarm, ...]:
    if not _STATUS_WORD(word):
        return ()
    bits = int(word, 16)
    antenna = next((state for bit, state in _ANTENNA_BITS.items() if bits >> bit & 1), None)
    return (
        Alarm(ANTENNA, antenna),
        Alarm(JAMMING, "a jammer is detected" if bits >> _JAMMER_BIT & 1 else None),
        Alarm(SPOOFING, "false signals are detected" if bits >> _SPOOFING_BIT & 1 else None),
    )
