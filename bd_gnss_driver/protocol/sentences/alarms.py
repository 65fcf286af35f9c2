"""Unicore's and Quectel's reports of jamming and of the antenna."""

from typing import Any

from .. import binary as b
from .. import fields as f
from .. import log_fields as g
from ..declaration import Sentence, sentence
from ..log_forms import AnyLog, log

_FIRST_VERSION: dict[str, Any] = {"talker": None, "when": lambda texts: texts[:1] == ["1"]}
_JAMMING_STATES = "0 unknown, 1 none, 2 jammed, 3 strongly jammed"


def _strength() -> Any:
    return b.u8(f.integer("of the jamming, from 0 to 255", high=255))


def _flag() -> Any:
    return b.u8(f.integer("0 none, 1 jammed, 2 strongly jammed", high=255))


@log(sample="SINGLE,0,0", least=3, unicore=511)
class JAMSTATUSA(AnyLog):
    """Unicore: whether the receiver is jammed."""

    solution_type: str | None = g.unicore_type()
    strength: int | None = _strength()
    flag: int | None = _flag()


@log(sample="SINGLE,0,0,0,0,0,0", least=7, unicore=519)
class FREQJAMSTATUSA(AnyLog):
    """Unicore: whether each band is jammed."""

    solution_type: str | None = g.unicore_type()
    l1_strength: int | None = _strength()
    l1_flag: int | None = _flag()
    l2_strength: int | None = _strength()
    l2_flag: int | None = _flag()
    l5_strength: int | None = _strength()
    l5_flag: int | None = _flag()


@sentence("PQTMANTENNASTATUS", sample="$PQTMANTENNASTATUS,1,1,1*4E", least=2, **_FIRST_VERSION)
class PQTMANTENNASTATUS(Sentence):
    """Quectel: the antenna's state."""

    version: int | None = f.integer("of the layout", low=1, high=1)
    state: int | None = f.integer("0 unknown, 1 fine, 2 open, 3 short", high=9)
    power: int | None = f.integer("of the antenna, as sent", high=9)


@sentence("PQTMJAMMINGSTATUS", sample="$PQTMJAMMINGSTATUS,1,1*47", least=2, **_FIRST_VERSION)
class PQTMJAMMINGSTATUS(Sentence):
    """Quectel: whether the receiver is jammed."""

    version: int | None = f.integer("of the layout", low=1, high=1)
    state: int | None = f.integer(_JAMMING_STATES, high=9)


@sentence("PAIRSPF", sample="$PAIRSPF,1*52", least=1, talker=None)
class PAIRSPF(Sentence):
    """Quectel LC29H: whether L1 is jammed. Despite its name, it says nothing of spoofing."""

    state: int | None = f.integer(_JAMMING_STATES, high=9)
