"""Velocities that come as their parts along the axes."""

from .._model import epoch as slot
from .._model.covariance import believable
from .._model.epoch import Epoch, Velocity


def enu_velocity(east: float | None, north: float | None, up: float | None) -> Velocity | None:
    return None if east is None or north is None else Velocity(east, north, up)


def offer_velocity_sigma(
    epoch: Epoch, rank: int, east: float | None, north: float | None, up: float | None
) -> None:
    east, north = believable(east), believable(north)
    sigma = (east, north, believable(up)) if east and north else None
    epoch.offer(slot.VELOCITY_SIGMA, rank, sigma)
