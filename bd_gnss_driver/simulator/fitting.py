"""How a module of `profiles` gives devices a behaviour."""

from collections.abc import Callable
from typing import Any, NamedTuple

from .device import Behaviour, Device


class Fitting(NamedTuple):
    """A behaviour that some profiles have."""

    profiles: tuple[str, ...]
    options: type
    """A dataclass of `scenario.option` fields."""
    create: Callable[[str, Device, Any], Behaviour]
    """Takes the profile's name, the device and the parsed options."""


def fit(behaviour: Callable[[Device, Any], Behaviour], options: type, *profiles: str) -> Fitting:
    """For a behaviour that is the same in each of its profiles."""
    return Fitting(profiles, options, lambda _profile, device, chosen: behaviour(device, chosen))
