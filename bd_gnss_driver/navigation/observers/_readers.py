"""How a maker declares the sentences that hold inertial samples: `READERS[cls] = Reader(...)`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ...protocol import Sentence
from .._geometry.geodesy import Vector
from .._model.settings import Settings
from .._model.timescales import Utc


class Unusable(Exception):
    """The sample is not published. The text says why, and what to do."""


Motion = tuple[Vector, Vector]
"""Angular velocity and acceleration."""


class Reader(NamedTuple):
    """How to read one kind of sentence."""

    motion: Callable[[Any, Any, Settings], Motion | None]
    """It takes the sentence and its `Spacing`, gives None for a sentence that holds no sample, and
    may raise Unusable."""
    seconds: Callable[[Any], float | None]
    """The seconds of the week, which count up even while the unit does not know the time."""
    utc: Callable[[Any, Settings], Utc | None] = lambda _record, _settings: None
    raw: bool = False
    lacks_gravity: bool = False
    has_pose: bool = False
    """The sentence holds the unit's pose too, so it also belongs to an epoch."""
    summed: Callable[[Any], int] = lambda _record: 1
    """How many of the IMU's own samples the sentence says that it sums."""
    sizes: Callable[[Any], tuple[float, ...]] = lambda _record: ()
    """What `Spacing` compares to tell lost samples from a lower rate."""
    time_of: Callable[[Any, Settings], float | None] | None = None
    """The UTC time of day of a sentence with no week. Its date is then that of the latest pose."""
    is_filler: Callable[[Any], bool] = lambda _record: False
    """The sentence holds no sample, and the next one stands for its time too."""
    has_unsure_scale: bool = False
    """Units differ in what an increment stands for, so it is checked against the heading."""
    awaits_solution: bool = False
    """The samples count only while the unit's filter has a solution."""


READERS: dict[type[Sentence], Reader] = {}
