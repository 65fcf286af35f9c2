"""Where inertial samples go."""

from collections.abc import Callable
from dataclasses import dataclass

from .sample import Sample


@dataclass
class SampleSink:
    """Where samples go. Each pair is of the corrected and the raw stream."""

    on_sample: Callable[[Sample], None]
    wanted: tuple[Callable[[], object], Callable[[], object]] = (lambda: True, lambda: True)
    """While one gives a false value, its samples are only checked and counted."""
