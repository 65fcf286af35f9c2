"""The parameters of the port and of the navigation topics."""

import datetime
import os

from ..navigation import Quality, Settings
from ..navigation._assembly.leaders import check_cycle_start
from ..navigation._model.fault import parse_fault
from ..navigation._model.settings import RANGE_ERRORS
from ..terminal._makers import RECEIVERS as RECEIVERS
from .convert import Style
from .imu_parameters import IMU_PARAMETERS
from .parameters import Changes, Parameters, Spec

# The names are nmea_navsat_driver's, by GGA quality.
_EPE_QUALITIES = {
    "epe_quality0": Quality.NONE,
    "epe_quality1": Quality.SINGLE,
    "epe_quality2": Quality.DIFFERENTIAL,
    "epe_quality4": Quality.RTK_FIXED,
    "epe_quality5": Quality.RTK_FLOAT,
    "epe_quality9": Quality.SBAS,
}


def _not_empty(text: str) -> None:
    if not text:
        raise ValueError("it must not be empty")


CORE_PARAMETERS = (
    Spec(
        "port",
        "/dev/ttyUSB0",
        "A serial device, tcp://host:port, udp://host:port, file://path, topic://name "
        "or sim://profile.",
        changes=Changes.UNCONFIGURED,
        check=_not_empty,
    ),
    Spec(
        "baud",
        115200,
        "The serial rate; 0 finds it.",
        low=0,
        high=12_000_000,
        changes=Changes.UNCONFIGURED,
    ),
    Spec(
        "receiver",
        "generic",
        "The command dialect; generic reads everything and writes nothing unasked.",
        choices=RECEIVERS,
        changes=Changes.UNCONFIGURED,
    ),
    Spec("autostart", True, "Configure and activate without a manager.", changes=Changes.NEVER),
    Spec(
        "require_checksum",
        True,
        "Refuse sentences that have no checksum.",
        changes=Changes.UNCONFIGURED,
    ),
    Spec("frame_id", Style.frame_id, "The frame of the position antenna.", check=_not_empty),
    Spec("time_ref_source", Style.time_ref_source, "The source named in time_reference."),
    Spec(
        "time_source",
        Settings.time_source,
        "Stamps: host is ROS time when the epoch's first byte came; measured is ROS time of the "
        "measurement, from the receiver's clock; gnss is the receiver's UTC.",
        choices=("host", "measured", "gnss"),
    ),
    Spec(
        "receiver_latency",
        Settings.receiver_latency,
        "Seconds from a measurement to the earliest arrival of its first byte, for measured.",
        low=0,
        high=10,
    ),
    Spec(
        "heading_offset",
        Settings.heading_offset,
        "Degrees added to the antenna baseline's heading to give the vehicle's.",
        low=-360,
        high=360,
    ),
    Spec(
        "heading_convention",
        Style.heading_convention,
        "compass makes the heading topic, alone, match nmea_navsat_driver's mirror-image yaw.",
        choices=("enu", "compass"),
    ),
    Spec(
        "max_wait",
        Settings.max_wait,
        "Seconds that a position may wait for its own epoch's accuracy.",
        low=0,
        high=10,
    ),
    Spec(
        "cycle_start",
        "",
        "The sentence that begins the receiver's cycle, such as HDT, if no pause shows it.",
        check=check_cycle_start,
    ),
    Spec(
        "doubt.hold",
        Settings.doubt_hold,
        "The most seconds for which a jump stays in doubt.",
        low=0,
        high=86400,
    ),
    Spec(
        "heading_sigma",
        Style.heading_sigma,
        "Degrees of heading error to assume where the receiver reports none.",
        low=0.001,
        high=180,
    ),
    Spec(
        "velocity_sigma",
        Style.velocity_sigma,
        "Metres a second of velocity error to assume on each axis.",
        low=0.0001,
        high=1000,
    ),
    Spec(
        "leap_seconds",
        -1,
        "GPS time minus UTC; -1 takes it from the receiver or from the date.",
        low=-1,
        high=100,
    ),
    Spec(
        "week_rollover",
        "live",
        "Correct a date that has fallen back by 1024 weeks: live (not in a log), always or never.",
        choices=("live", "always", "never"),
    ),
    Spec(
        "beidou_offset",
        0,
        "What the receiver adds to a BeiDou PRN; 0 tells it from the number.",
        low=0,
        high=900,
    ),
    Spec(
        "beidou_signals",
        Settings.beidou_signals,
        "Whose table names BeiDou's signal ids 3 to 6.",
        choices=("nmea411", "bd410004"),
    ),
    *(
        Spec(
            name,
            RANGE_ERRORS[quality],
            f"Metres of sigma at an HDOP of 1 for quality {quality.value}, if none is reported.",
            low=0.0001,
            high=1e100,
        )
        for name, quality in _EPE_QUALITIES.items()
    ),
    *IMU_PARAMETERS,
)


def _is_plain_log(port: str) -> bool:
    """A bag has the host's time of the live run, to judge the receiver's date by."""
    if not port.startswith("file://"):
        return False
    from ..recordings.bags import is_bag

    return not is_bag(os.path.expanduser(port.removeprefix("file://")))


def settings_from(values: Parameters) -> Settings:
    rollover = values["week_rollover"]
    return Settings(
        receiver=values["receiver"],
        time_source=values["time_source"],
        heading_offset=values["heading_offset"],
        receiver_latency=values["receiver_latency"],
        max_wait=values["max_wait"],
        doubt_hold=values["doubt.hold"],
        faults=tuple(map(parse_fault, values["replay.faults"])),
        cycle_start=values["cycle_start"] or None,
        leap_seconds=None if values["leap_seconds"] < 0 else values["leap_seconds"],
        beidou_offset=values["beidou_offset"] or None,
        beidou_signals=values["beidou_signals"],
        week_rollover=rollover == "live" and not _is_plain_log(values["port"]),
        latest_date=datetime.date.today() if rollover == "always" else None,
        imu_rate=values["imu.rate"] or None,
        gyro_scale=values["imu.gyro_scale"] or None,
        accelerometer_scale=values["imu.accelerometer_scale"] or None,
        range_errors={
            **RANGE_ERRORS,
            **{quality: values[name] for name, quality in _EPE_QUALITIES.items()},
        },
    )


def style_from(values: Parameters) -> Style:
    return Style(
        frame_id=values["frame_id"],
        time_ref_source=values["time_ref_source"],
        heading_convention=values["heading_convention"],
        heading_sigma=values["heading_sigma"],
        velocity_sigma=values["velocity_sigma"],
        imu_frame_id=values["imu_frame_id"],
        gyro_sigma=values["imu.gyro_sigma"],
        accelerometer_sigma=values["imu.accelerometer_sigma"],
    )
