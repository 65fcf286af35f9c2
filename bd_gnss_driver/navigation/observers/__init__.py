"""What each sentence says about its epoch, a file for each family."""

from ...protocol._families import import_families
from .registry import OBSERVERS, Observer, time_of

__all__ = ["OBSERVERS", "Observer", "time_of"]

import_families(__name__)
