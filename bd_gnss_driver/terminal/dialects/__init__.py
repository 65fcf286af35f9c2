"""All that is one maker's in a dialogue, in a file with the name that `receiver` takes."""

from collections.abc import Mapping

from .._makers import Dialects
from .generic import Change, Dialect

DIALECTS: Mapping[str, type[Dialect]] = Dialects()

__all__ = ["DIALECTS", "Change", "Dialect"]
