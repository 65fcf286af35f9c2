"""A feature that publishes from epochs, as the navigation topics do."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

from ..navigation import Epoch, Sample
from .feature import Feature


class EpochFeature(Feature, ABC):
    @abstractmethod
    def part_handlers(self) -> Mapping[int, Callable[[Epoch], None]]:
        """By `Part`; asked once. They run in the reader's thread, and only while the node is
        active, after the navigation topics of that part have gone out."""

    def wants_samples(self) -> object:
        """While it gives a true value, corrected samples are made even if `ins/imu` is unheard."""
        return False

    def on_sample(self, sample: Sample) -> None:
        """It runs as the handlers do, for each inertial sample that anyone wants."""
