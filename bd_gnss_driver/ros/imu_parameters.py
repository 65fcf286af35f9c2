"""The parameters of `ins/imu` and `ins/imu_raw`."""

from .convert import Style
from .fusion_topics import check_frame_name
from .parameters import Spec

IMU_PARAMETERS = (
    Spec("imu_frame_id", Style.imu_frame_id, "The frame of ins/imu_raw.", check=check_frame_name),
    Spec(
        "imu.rate",
        0.0,
        "The IMU's samples a second, to turn increments into rates; 0 takes it from their times, "
        "which CORRIMUDATA from an OEM7 needs.",
        low=0,
        high=100_000,
    ),
    Spec(
        "imu.gyro_scale",
        0.0,
        "Radians for one count of a raw sample; 0 takes it from the IMU's type.",
        low=0,
        high=1,
    ),
    Spec(
        "imu.accelerometer_scale",
        0.0,
        "Metres a second for one count of a raw sample; 0 takes it from the IMU's type.",
        low=0,
        high=1,
    ),
    Spec(
        "imu.gyro_sigma",
        Style.gyro_sigma,
        "Radians a second of error in a sample, on each axis.",
        low=1e-9,
        high=100,
    ),
    Spec(
        "imu.accelerometer_sigma",
        Style.accelerometer_sigma,
        "Metres a second squared of error in a sample, on each axis.",
        low=1e-9,
        high=100,
    ),
)
