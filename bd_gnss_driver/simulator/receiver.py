"""What a receiver on the route measures: the truth, plus errors of the size that it reports."""

import math
import random
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..navigation import Quality
from ..navigation._geometry.geodesy import Vector
from ..navigation._model.numbering import System
from ..navigation._model.timescales import NS, Utc
from .corrections import CORRECTED, Corrections
from .imu import Sample
from .route import Truth, displaced, truth_at
from .scenario import Scenario
from .sky import Sky, sky_at

_RANGE_SIGMAS = {
    Quality.SINGLE: 2.5,
    Quality.SBAS: 1.2,
    Quality.DIFFERENTIAL: 0.7,
    Quality.PPP: 0.15,
    Quality.RTK_FLOAT: 0.4,
    Quality.RTK_FIXED: 0.02,
    Quality.DEAD_RECKONING: 10.0,
    Quality.MANUAL: 2.5,
    Quality.SIMULATED: 2.5,
}
VELOCITY_SIGMA = 0.02  # m/s
HEADING_SIGMA, PITCH_SIGMA = 0.2, 0.4  # degrees
BASELINE = 1.0  # m between the antennas


class InsState(NamedTuple):
    """What a GNSS/INS unit knows besides its pose."""

    gnss: "Measurement"
    """The same epoch from the satellites alone."""
    sample: Sample | None
    """Since the last epoch, from a unit that sends its IMU with its pose."""
    aligned: bool
    coasted: float = 0.0
    """Seconds since the satellites last corrected it."""
    velocity_sigma: float = 0.0
    attitude_sigma: Vector = (0.0, 0.0, 0.0)
    """Degrees of roll, pitch and heading."""


@dataclass(frozen=True)
class Measurement:
    """With a quality of NONE, only the time, the sky and the truth mean anything."""

    utc: Utc
    truth: Truth
    sky: Sky
    quality: Quality
    latitude: float
    longitude: float
    height: float
    geoid_separation: float
    velocity: Vector
    heading: float
    pitch: float
    range_sigma: float
    covariance: tuple[Vector, ...]
    """East, north, up."""
    correction_age: float = 1.0
    """Of a corrected fix."""
    elapsed: float = 0.0
    """Seconds since the device's start."""
    error: Vector = (0.0, 0.0, 0.0)
    """Of the position: metres east, north and up."""
    roll: float = 0.0
    ins: InsState | None = None

    @property
    def has_fix(self) -> bool:
        return self.quality is not Quality.NONE

    @property
    def speed(self) -> float:
        return math.hypot(*self.velocity[:2])

    @property
    def course(self) -> float:
        return math.degrees(math.atan2(*self.velocity[:2])) % 360

    @property
    def sigma(self) -> Vector:
        east, north, up = (math.sqrt(self.covariance[axis][axis]) for axis in range(3))
        return east, north, up

    @property
    def satellites_used(self) -> int:
        gnss = self.ins.gnss if self.ins else self
        return sum(each.used for each in self.sky.satellites) if gnss.has_fix else 0

    @property
    def corrected(self) -> bool:
        return self.quality in CORRECTED


class Wander:
    """A Gauss-Markov process of unit variance on each of three axes."""

    def __init__(self, chance: random.Random, memory: float) -> None:
        self._chance, self._memory = chance, memory
        self._values = [chance.gauss(0, 1) for _ in range(3)]
        self._elapsed = 0.0

    def at(self, elapsed: float) -> list[float]:
        kept = math.exp(-abs(elapsed - self._elapsed) / self._memory) if self._memory else 0.0
        fresh = math.sqrt(1 - kept * kept)
        self._values = [kept * each + fresh * self._chance.gauss(0, 1) for each in self._values]
        self._elapsed = elapsed
        return self._values


class Receiver:
    def __init__(self, scenario: Scenario, start_time: float) -> None:
        self._scenario = scenario
        self._start_ms = round(start_time * 1000)
        self._random = random.Random(scenario.seed)
        self._errors = Wander(self._random, scenario.correlation_time)
        self._sky: tuple[object, Sky] | None = None
        self.corrections = Corrections(scenario) if scenario.corrections == "rtcm" else None

    def measure(self, elapsed: float, quality: Quality, systems: Collection[System]) -> Measurement:
        """`elapsed` is in seconds, rounded to the millisecond that the sentences can state."""
        scenario = self._scenario
        utc = self.utc_at(elapsed)
        truth = truth_at(scenario, round(elapsed, 3))
        sky = self._sky_at(utc.ns // NS, truth, systems)
        for outage in scenario.outages:
            if outage.start <= round(elapsed, 3) < outage.start + outage.length:
                quality = outage.quality
        if sky.cofactors is None:
            quality = Quality.NONE
        age = Measurement.correction_age
        if self.corrections is not None:
            quality = self.corrections.allow(quality, elapsed)
            age = round(self.corrections.age(elapsed), 1)

        range_sigma = _RANGE_SIGMAS.get(quality, 1.0)
        cofactors = np.eye(3) if sky.cofactors is None else sky.cofactors[:3, :3]
        covariance = range_sigma**2 * cofactors
        error = np.linalg.cholesky(covariance) @ self._errors.at(elapsed) * scenario.noise
        east, north, up = error.tolist()
        latitude, longitude = displaced(truth.latitude, truth.longitude, east, north)
        ve, vn, vu = (part + self._noise(VELOCITY_SIGMA) for part in truth.velocity)
        return Measurement(
            utc=utc,
            truth=truth,
            sky=sky,
            quality=quality,
            latitude=latitude,
            longitude=longitude,
            height=truth.height + up,
            geoid_separation=scenario.geoid_separation,
            velocity=(ve, vn, vu),
            heading=(truth.heading + self._noise(HEADING_SIGMA)) % 360,
            pitch=truth.pitch + self._noise(PITCH_SIGMA),
            range_sigma=range_sigma,
            covariance=tuple(map(tuple, covariance.tolist())),
            correction_age=age,
            elapsed=round(elapsed, 3),
            error=(east, north, up),
        )

    def utc_at(self, elapsed: float) -> Utc:
        day, millisecond = divmod(self._start_ms + round(elapsed * 1000), 86_400_000)
        return Utc(day, millisecond / 1000)

    def _noise(self, sigma: float) -> float:
        return self._random.gauss(0, sigma) * self._scenario.noise

    def _sky_at(self, unix_second: int, truth: Truth, systems: Collection[System]) -> Sky:
        key = (unix_second, frozenset(systems))
        if self._sky is None or self._sky[0] != key:
            self._sky = (key, sky_at(unix_second, truth.latitude, truth.longitude, systems))
        return self._sky[1]
