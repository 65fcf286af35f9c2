"""Where the vehicle truly is: on a figure of eight, over a gentle hill, at a steady speed."""

import math
from typing import NamedTuple

from ..navigation.geodesy import Vector, radii
from .scenario import Scenario

_RADIUS = 60.0  # m of each loop
_HILL = 1.5  # m above and below the start
_FIRST_HEADING = math.radians(30)


class Truth(NamedTuple):
    latitude: float
    longitude: float
    height: float
    velocity: Vector
    """East, north, up."""
    heading: float
    pitch: float


def displaced(latitude: float, longitude: float, east: float, north: float) -> tuple[float, float]:
    along, across = radii(latitude)
    turned = longitude + math.degrees(east / (across * math.cos(math.radians(latitude))))
    return latitude + math.degrees(north / along), (turned + 180) % 360 - 180


def truth_at(scenario: Scenario, elapsed: float) -> Truth:
    angle = scenario.speed * elapsed / _RADIUS
    loop, turned = divmod(angle, math.tau)
    side = -1 if loop % 2 else 1  # right, then left
    heading = _FIRST_HEADING + side * turned
    east = side * _RADIUS * (math.cos(_FIRST_HEADING) - math.cos(heading))
    north = side * _RADIUS * (math.sin(heading) - math.sin(_FIRST_HEADING))
    slope = _HILL / (2 * _RADIUS) * math.cos(angle / 2)
    speed = scenario.speed
    return Truth(
        *displaced(scenario.latitude, scenario.longitude, east, north),
        scenario.height + _HILL * math.sin(angle / 2),
        (speed * math.sin(heading), speed * math.cos(heading), speed * slope),
        math.degrees(heading) % 360,
        math.degrees(math.atan(slope)),
    )
