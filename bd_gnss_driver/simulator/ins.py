"""A GNSS/INS unit: it aligns, smooths the attitude, coasts through outages and sends samples."""

import math
import random
from dataclasses import dataclass, replace

from ..navigation import Quality
from ..navigation._geometry.geodesy import Vector
from ..protocol import Sentence
from .device import Behaviour, Device
from .imu import Imu, Sample
from .receiver import VELOCITY_SIGMA, InsState, Measurement, Wander
from .route import displaced
from .scenario import between, option

_ATTITUDE_SIGMAS = (0.02, 0.02, 0.08)  # degrees of roll, pitch and heading
_ATTITUDE_MEMORY = 10.0  # s
# What makes the errors grow while it coasts.
_DRIFT = 0.005  # degrees/s
_PUSH = 0.005  # m/s²


def _imu_rate(text: str) -> float:
    rate = between(10, 200)(text)
    if not math.isclose(1000 / rate, round(1000 / rate)):
        raise ValueError("its period must be whole milliseconds, as at 50, 100, 125 or 200")
    return rate


@dataclass(frozen=True)
class InsOptions:
    align: float = option(3.0, between(0, 1e6), "s from the first fix to the first attitude")
    imu_noise: float = option(1.0, between(0, 100), "the IMU's noise, as a multiple of the usual")
    imu_bias: float = option(1.0, between(0, 100), "the IMU's bias, as a multiple of the usual")


@dataclass(frozen=True)
class SamplingOptions(InsOptions):
    imu_rate: float = option(100.0, _imu_rate, "IMU samples a second, up to 200")


class Ins(Behaviour):
    """The antenna is at the IMU's centre, which is the point that the route describes."""

    def __init__(self, device: Device, options: InsOptions) -> None:
        self._device, self._align = device, options.align
        self._noise = device.scenario.noise
        self._chance = random.Random(f"ins {device.scenario.seed}")
        noise, bias = options.imu_noise * self._noise, options.imu_bias * self._noise
        self._imu = Imu(noise, bias, self._chance)
        self._attitude_errors = Wander(self._chance, _ATTITUDE_MEMORY)
        self._aligned_at = math.inf
        self._aided: Measurement | None = None
        self._push: list[float] = []
        self._samples = 0
        if isinstance(options, SamplingOptions):
            device.imu_rate = options.imu_rate
            self.next_event = 1 / options.imu_rate

    def poll(self, now: float) -> bytes:
        device, rate, output = self._device, self._device.imu_rate, list[Sentence]()
        # After a stall the samples must not run ahead of the poses, which come one a call.
        while self.next_event <= min(now, device.next_epoch):
            self._samples += 1
            samples: dict[int, Sample] = {}  # so that logs of one interval share their noise
            for name, count in device.sample_logs.items():
                if self._samples % count == 0 and device.latest is not None:
                    if count not in samples:
                        samples[count] = self._sample(self.next_event, count / rate)
                    output += device.profile.samplers[name](samples[count], count, device.latest)
            self.next_event = (self._samples + 1) / rate
        return b"".join([each.encode() for each in output])

    def refine(self, measured: Measurement) -> Measurement:
        now, restarted = measured.elapsed, measured.elapsed < self._device.searching_until
        aided = measured.quality not in (Quality.NONE, Quality.DEAD_RECKONING)
        if restarted or (not aided and now < self._aligned_at):
            self._aligned_at, self._aided = math.inf, None
        elif aided:
            self._aligned_at = min(self._aligned_at, now + self._align)
            self._aided, self._push = measured, []
        sample = None if self._device.imu_rate else self._sample(now, 1 / self._device.rate)
        if now < self._aligned_at or self._aided is None:
            state = InsState(measured, sample, aligned=False)
            return replace(measured, heading=0.0, pitch=0.0, ins=state)

        coasted = now - self._aided.elapsed
        sigmas = _vector([math.hypot(each, _DRIFT * coasted) for each in _ATTITUDE_SIGMAS])
        errors = zip(sigmas, self._attitude_errors.at(now), strict=True)
        roll, pitch, heading = (sigma * error * self._noise for sigma, error in errors)
        velocity_sigma = math.hypot(VELOCITY_SIGMA, _PUSH * coasted)
        truth = measured.truth
        return replace(
            measured if aided else self._coast(self._aided, measured),
            roll=truth.roll + roll,
            pitch=truth.pitch + pitch,
            heading=(truth.heading + heading) % 360,
            ins=InsState(measured, sample, True, coasted, velocity_sigma, sigmas),
        )

    def _coast(self, aided: Measurement, measured: Measurement) -> Measurement:
        """The errors of the last aided epoch carry on, under a steady false acceleration."""
        self._push = self._push or [self._chance.gauss(0, _PUSH) * self._noise for _ in range(3)]
        seconds, truth = measured.elapsed - aided.elapsed, measured.truth
        errors, velocity = [], []
        for axis, push in enumerate(self._push):
            slip = aided.velocity[axis] - aided.truth.velocity[axis]
            errors.append(aided.error[axis] + slip * seconds + push * seconds**2 / 2)
            velocity.append(truth.velocity[axis] + slip + push * seconds)
        grown = (VELOCITY_SIGMA * seconds) ** 2 + (_PUSH * seconds**2 / 2) ** 2
        latitude, longitude = displaced(truth.latitude, truth.longitude, *errors[:2])
        return replace(
            measured,
            quality=Quality.DEAD_RECKONING,
            latitude=latitude,
            longitude=longitude,
            height=truth.height + errors[2],
            error=_vector(errors),
            velocity=_vector(velocity),
            covariance=tuple(
                _vector([each + grown * (column == axis) for column, each in enumerate(row)])
                for axis, row in enumerate(aided.covariance)
            ),
        )

    def _sample(self, now: float, interval: float) -> Sample:
        device = self._device
        before, after = device.truth_at(now - interval), device.truth_at(now)
        return self._imu.sample(device.utc_at(now), interval, before, after)


def _vector(parts: list[float]) -> Vector:
    x, y, z = parts
    return x, y, z
