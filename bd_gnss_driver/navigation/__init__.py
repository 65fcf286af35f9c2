"""Sentences to one solution an epoch. No ROS, no I/O, no clock."""

from .. import _moved  # noqa: F401
from ._model.doubt import Doubt
from ._model.epoch import Epoch, Part
from ._model.quality import Quality
from ._model.settings import Settings
from ._model.solution import Solution
from ._model.tally import Tally
from .inertial.sample import Sample
from .inertial.sampler import SampleSink
from .navigator import Navigator, samples, solutions

__all__ = [
    "Doubt",
    "Epoch",
    "Navigator",
    "Part",
    "Quality",
    "Sample",
    "SampleSink",
    "Settings",
    "Solution",
    "Tally",
    "samples",
    "solutions",
]
