"""Unicore's sentences about the second antenna or a second baseline.

Each has the fields of the sentence that it is named after, but is no subclass of it: no
`isinstance` must take one antenna for the other. None of them enters a solution.
"""

import dataclasses
from typing import TypeVar, cast

from .. import fields as f
from ..checksums import frame
from ..declaration import Sentence, declared_fields, sentence
from .heading import HPR, THS, TRA
from .integrity import GRS
from .motion import VTG
from .position import GGA, GLL, GNS, GST, RMC
from .sky import GSA, GSV

_S = TypeVar("_S", bound=Sentence)


def _like(first: type[_S], suffix: str, subject: str) -> type[_S]:
    name, layout = first.type + suffix, first.layout
    fields = {each.name: each for each in dataclasses.fields(first)}
    kinds = dict(declared_fields(first))
    members = {
        "__module__": __name__,
        "__doc__": f"{first.type} for {subject}.",
        "__annotations__": {field: fields[field].type for field in kinds},
        "from_wire": staticmethod(first.from_wire),
        "to_wire": staticmethod(first.to_wire),
        **{field: f.declare(kind, fields[field].default) for field, kind in kinds.items()},
    }
    body = layout.sample[1 : layout.sample.index("*")].replace(first.type, name, 1)
    sample = frame(body.encode()).decode().rstrip()
    declare = sentence(name, sample=sample, least=layout.least, talker=layout.talker)
    return declare(cast(type[_S], type(name, (Sentence,), members)))


_ANTENNA, _BASELINE = ("H", "the second antenna"), ("2", "the baseline from a moving base")

GGAH = _like(GGA, *_ANTENNA)
GLLH = _like(GLL, *_ANTENNA)
GNSH = _like(GNS, *_ANTENNA)
GRSH = _like(GRS, *_ANTENNA)
GSAH = _like(GSA, *_ANTENNA)
GSTH = _like(GST, *_ANTENNA)
GSVH = _like(GSV, *_ANTENNA)
RMCH = _like(RMC, *_ANTENNA)
VTGH = _like(VTG, *_ANTENNA)
HPR2 = _like(HPR, *_BASELINE)
THS2 = _like(THS, *_BASELINE)
TRA2 = _like(TRA, *_BASELINE)
