"""The logs that NovAtel, Bynav and Unicore share, in text and binary, with either header."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from functools import partial
from typing import Any, NamedTuple

from ..navigation import Quality
from ..navigation._model.timescales import Utc, gps_from_utc
from ..protocol import Sentence
from ..protocol.log_forms import LOGS
from . import precision
from .imu import Sample
from .nmea import NMEA, Speaker
from .receiver import InsState, Measurement

Fields = dict[str, Any]
_INS_TYPES = {
    Quality.SBAS: "INS_SBAS",
    Quality.DIFFERENTIAL: "INS_PSRDIFF",
    Quality.PPP: "INS_PPP",
    Quality.RTK_FLOAT: "INS_RTKFLOAT",
    Quality.RTK_FIXED: "INS_RTKFIXED",
}
_POSITION_UPDATE, _CONVERGED, _ALIGNED_BY_ANTENNAS = 1, 1 << 6, 3 << 26
_LARGEST_COUNT = 2**31 - 1


class ImuModel(NamedTuple):
    """A maker lists them by the rate that each has. At any other rate the first stands in."""

    number: int
    radians: float
    """Of one count."""
    speed: float
    """m/s of one count."""


def _in_all_forms(log: str, describe: Callable[..., Fields | None]) -> dict[str, Any]:
    """Speakers or samplers. Each form takes those of the described fields that the log has."""

    def speak(cls: type[Any], names: set[str], *subject: Any) -> Iterator[Sentence]:
        if (values := describe(*subject)) is not None:
            yield cls(**{name: value for name, value in values.items() if name in names})

    names = {each.name for each in fields(LOGS[f"{log}A"])}
    return {name: partial(speak, cls, names) for name, cls in LOGS[f"{log}A"].forms.items()}


def fields_of(records: Iterator[Sentence]) -> Fields:
    record = next(records)
    return {each.name: getattr(record, each.name) for each in fields(record) if each.init}


def _gnss(measured: Measurement) -> Measurement:
    return measured.ins.gnss if measured.ins else measured


def _ins(measured: Measurement) -> InsState:
    assert measured.ins is not None
    return measured.ins


def position_fields(measured: Measurement) -> Fields:
    values = fields_of(precision.bestposa(measured))
    if measured.ins and measured.ins.aligned:
        # Like the real units, it does not tell by the type that it coasts.
        values["solution_type"] = _INS_TYPES.get(measured.quality, "INS_PSRSP")
    return values


def velocity_fields(measured: Measurement) -> Fields:
    return fields_of(precision.psrvela(measured))


def _heading(measured: Measurement) -> Fields:
    return {**fields_of(precision.headinga(_gnss(measured))), "master_station": "998"}


def _timed(utc: Utc) -> Fields:
    week, seconds = gps_from_utc(utc)
    return {**precision.log_header(utc), "sample_week": week, "sample_seconds": seconds}


def _pose(measured: Measurement) -> Fields:
    ins, values = _ins(measured), {**position_fields(measured), **_timed(measured.utc)}
    values["height"] = round(values["altitude"] + values["geoid_separation"], 4)
    for axis, part in zip(("east", "north", "up"), measured.velocity, strict=True):
        values[f"velocity_{axis}"] = round(part, 4) if measured.has_fix else 0.0
        values[f"velocity_{axis}_sigma"] = round(ins.velocity_sigma, 4)
    for angle, sigma in zip(("roll", "pitch", "heading"), ins.attitude_sigma, strict=True):
        values[angle] = round(getattr(measured, angle), 9)
        values[f"{angle}_sigma"] = round(sigma, 4)
    values["heading"] %= 360
    status, bits = "INS_ALIGNING" if measured.has_fix else "INS_INACTIVE", 0
    if ins.aligned:
        status = "INS_SOLUTION_FREE" if ins.coasted else "INS_SOLUTION_GOOD"
        bits = _ALIGNED_BY_ANTENNAS | _CONVERGED | (0 if ins.coasted else _POSITION_UPDATE)
    since_update = min(int(ins.coasted), 0xFFFF)
    reserved = {f"reserved_{number}": "0" for number in (1, 2, 3)}
    state = {"ins_status": status, "extended_status": bits, "since_update": since_update}
    return values | reserved | state


def increments(sample: Sample, count: int, latest: Measurement) -> Fields | None:
    """Gravity can be taken out only with an attitude."""
    if not _ins(latest).aligned:
        return None
    values = {**_timed(sample.utc), "count": count, "reserved_1": "0.0", "reserved_2": "0"}
    for axis, rate, force, gravity in zip("xyz", *sample.corrected, sample.gravity, strict=True):
        values[f"rotation_{axis}"] = round(rate * sample.interval, 9)
        values[f"velocity_change_{axis}"] = round((force - gravity) * sample.interval, 9)
    return values


def counts(
    models: Mapping[int, ImuModel], sample: Sample, count: int, _latest: Measurement
) -> Fields:
    model = models.get(round(count / sample.interval)) or next(iter(models.values()))
    values = {**_timed(sample.utc), "imu_flags": 0, "imu_type": model.number, "imu_status": 0}
    scales = (model.radians, model.speed)
    for name, (x, y, z), scale in zip(("gyro", "acceleration"), sample.raw, scales, strict=True):
        for axis, part in (("x", x), ("minus_y", -y), ("z", z)):
            counted = round(part * sample.interval / scale)
            values[f"{name}_{axis}"] = max(-_LARGEST_COUNT, min(counted, _LARGEST_COUNT))
    return values


def log_table(**logs: Callable[..., Fields | None]) -> dict[str, Any]:
    forms = (_in_all_forms(log, describe) for log, describe in logs.items())
    return {name: speaker for each in forms for name, speaker in each.items()}


def without(table: Mapping[str, Speaker], log: str) -> dict[str, Speaker]:
    return {name: each for name, each in table.items() if name[:-1] != log}


GNSS_LOGS: Mapping[str, Speaker] = log_table(
    BESTPOS=position_fields,
    BESTGNSSPOS=lambda measured: position_fields(_gnss(measured)),
    BESTVEL=velocity_fields,
    BESTGNSSVEL=lambda measured: velocity_fields(_gnss(measured)),
    PSRVEL=lambda measured: velocity_fields(_gnss(measured)),
    HEADING=_heading,
    HEADING2=_heading,
    DUALANTENNAHEADING=_heading,
)
INS_UNIT: Mapping[str, Speaker] = {
    **{name: NMEA[name] for name in ("GGA", "RMC", "GST", "VTG", "ZDA", "GSA", "GSV")},
    "HDT": lambda measured: NMEA["HDT"](_gnss(measured)),
    **GNSS_LOGS,
    **log_table(INSPVA=_pose, INSPVAX=_pose, INSSTDEV=_pose),
}
