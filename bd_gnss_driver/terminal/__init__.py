"""Commands, replies and short messages: the driver's side of a dialogue with a terminal."""

from .. import _moved  # noqa: F401
