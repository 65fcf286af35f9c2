"""Unicore's logs of jamming."""

from collections.abc import Iterable

from ...protocol.sentences.alarms import FREQJAMSTATUSA, JAMSTATUSA
from .._model.doubt import JAMMING, Alarm
from .alarm_registry import raises_alarms
from .oem_logs import all_forms

_TROUBLES = {0: None, 1: "moderate", 2: "strong"}


@raises_alarms(*all_forms(JAMSTATUSA))
def alarms_of_jamstatus(log: JAMSTATUSA) -> Iterable[Alarm]:
    if log.flag in _TROUBLES:
        yield Alarm(JAMMING, _TROUBLES[log.flag])


@raises_alarms(*all_forms(FREQJAMSTATUSA))
def alarms_of_bands(log: FREQJAMSTATUSA) -> Iterable[Alarm]:
    flags = {"L1": log.l1_flag, "L2": log.l2_flag, "L5": log.l5_flag}
    jammed = (
        f"{how} on {band}" for band, flag in flags.items() if (how := _TROUBLES.get(flag or 0))
    )
    yield Alarm(JAMMING, ", ".join(jammed) or None)
