"""The alarms of a protocol 2.1 terminal."""

from collections.abc import Iterable

from ...protocol.sentences.equipment21 import ZTI
from ...protocol.sentences.tracking21 import IDV
from .._model.doubt import ANTENNA, FAULTY, JAMMING, Alarm
from .alarm_registry import raises_alarms

INTERFERENCE_LASTS = 30.0
"""A terminal may just stop sending IDV when it is over, so it counts for this many seconds."""


@raises_alarms(ZTI)
def alarms_of_zti(zti: ZTI) -> Iterable[Alarm]:
    if zti.antenna_fault is not None:
        yield Alarm(ANTENNA, FAULTY if zti.antenna_fault else None)


@raises_alarms(IDV)
def alarms_of_idv(idv: IDV) -> Iterable[Alarm]:
    is_jammed = idv.count or idv.sources
    yield Alarm(JAMMING, "interference is detected" if is_jammed else None, INTERFERENCE_LASTS)
