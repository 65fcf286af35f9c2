"""Where the vehicle truly is: on a figure of eight, over a hill, perhaps after a wait."""

import math
from typing import NamedTuple

from ..navigation._geometry.geodesy import Vector, radii
from .scenario import Scenario

_RADIUS = 60.0  # m of each loop
_ACCELERATION = 1.0  # m/s² when it sets off after a wait
_FIRST_HEADING = math.radians(30)


class Truth(NamedTuple):
    latitude: float
    longitude: float
    height: float
    velocity: Vector
    """East, north, up."""
    heading: float
    pitch: float
    roll: float = 0.0
    """Degrees: clockwise from north, nose up, right side down."""


def displaced(latitude: float, longitude: float, east: float, north: float) -> tuple[float, float]:
    along, across = radii(latitude)
    turned = longitude + math.degrees(east / (across * math.cos(math.radians(latitude))))
    return latitude + math.degrees(north / along), (turned + 180) % 360 - 180


def _progress(scenario: Scenario, elapsed: float) -> tuple[float, float]:
    """The distance covered and the speed, both on the level."""
    if not scenario.wait:
        return scenario.speed * elapsed, scenario.speed
    moving = max(elapsed - scenario.wait, 0.0)
    speed = min(moving * _ACCELERATION, scenario.speed)
    return speed * moving - speed**2 / (2 * _ACCELERATION), speed


def truth_at(scenario: Scenario, elapsed: float) -> Truth:
    distance, speed = _progress(scenario, elapsed)
    angle = distance / _RADIUS
    loop, turned = divmod(angle, math.tau)
    side = -1 if loop % 2 else 1  # right, then left
    heading = _FIRST_HEADING + side * turned
    east = side * _RADIUS * (math.cos(_FIRST_HEADING) - math.cos(heading))
    north = side * _RADIUS * (math.sin(heading) - math.sin(_FIRST_HEADING))
    slope = scenario.hill / (2 * _RADIUS) * math.cos(angle / 2)
    return Truth(
        *displaced(scenario.latitude, scenario.longitude, east, north),
        scenario.height + scenario.hill * math.sin(angle / 2),
        (speed * math.sin(heading), speed * math.cos(heading), speed * slope),
        math.degrees(heading) % 360,
        math.degrees(math.atan(slope)),
        scenario.bank * math.sin(angle / 2),
    )
