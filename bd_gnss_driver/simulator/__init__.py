"""A receiver with known truth, for demos and tests."""

from .. import _moved  # noqa: F401
