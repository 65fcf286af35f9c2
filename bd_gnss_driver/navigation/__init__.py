"""Sentences to one solution an epoch. No ROS, no I/O, no clock."""

from .epoch import Epoch, Part
from .navigator import Navigator, solutions
from .quality import Quality
from .settings import Settings
from .solution import Solution

__all__ = ["Epoch", "Navigator", "Part", "Quality", "Settings", "Solution", "solutions"]
