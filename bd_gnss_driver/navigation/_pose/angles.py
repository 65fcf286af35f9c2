"""Converts a receiver's heading, pitch and roll to the conventions of ROS (REP-103)."""

import math

from .._model.epoch import Attitude


def rep103_angles(attitude: Attitude) -> tuple[float, float, float]:
    """Gives roll, pitch and yaw in radians, with x forward, y left, z up, and yaw from east."""
    heading, pitch, roll, _ = attitude
    return (
        math.radians(roll.degrees) if roll else 0.0,
        -math.radians(pitch.degrees) if pitch else 0.0,
        math.radians(180 - (heading.degrees + 90) % 360),
    )


def in_vehicle_axes(
    east: float, north: float, up: float | None, attitude: Attitude
) -> tuple[float, float, float]:
    """Turns a velocity into its forward, left and up parts.

    Without a vertical speed the vehicle is taken as level, since a tilt would invent one.
    """
    roll, pitch, yaw = rep103_angles(attitude)
    forward = east * math.cos(yaw) + north * math.sin(yaw)
    left = north * math.cos(yaw) - east * math.sin(yaw)
    if up is None:
        return forward, left, 0.0
    forward, up = (
        forward * math.cos(pitch) - up * math.sin(pitch),
        forward * math.sin(pitch) + up * math.cos(pitch),
    )
    return (
        forward,
        left * math.cos(roll) + up * math.sin(roll),
        up * math.cos(roll) - left * math.sin(roll),
    )
