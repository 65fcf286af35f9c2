"""Poses to ROS messages. It needs no rclpy: it fills whatever objects it is given."""

import math

from ..navigation._geometry.geodesy import Vector
from ..navigation._geometry.local_frames import Origin
from ..navigation._geometry.vectors import Quaternion, quaternion
from ..navigation._model.epoch import Attitude
from ..navigation._pose.angles import rep103_angles
from ..navigation._pose.orientation import angle_variances
from ..navigation._pose.vehicle import Pose, Twist
from .convert import Message, fill_twist, set_quaternion, set_vector


def fill_odometry(message: Message, child_frame: str, pose: Pose, twist: Twist) -> None:
    message.child_frame_id = child_frame
    set_vector(message.pose.pose.position, pose.position)
    set_quaternion(message.pose.pose.orientation, pose.orientation)
    message.pose.covariance[:] = pose.covariance
    fill_twist(message.twist, twist)


def fill_transform(message: Message, child_frame: str, shift: Vector, turn: Quaternion) -> None:
    message.child_frame_id = child_frame
    set_vector(message.transform.translation, shift)
    set_quaternion(message.transform.rotation, turn)


def fill_origin(message: Message, origin: Origin) -> None:
    """It defines the frame, and so has no error."""
    message.status.status = 0  # FIX
    message.latitude, message.longitude, message.altitude = map(float, origin)


def fill_autoware_orientation(message: Message, attitude: Attitude, heading_sigma: float) -> None:
    body = message.orientation
    set_quaternion(body.orientation, quaternion(*rep103_angles(attitude)))
    # Half a turn is as unknown as an angle can be.
    body.rmse_rotation_x, body.rmse_rotation_y, body.rmse_rotation_z = (
        math.pi if variance is None else min(math.sqrt(variance), math.pi)
        for variance in angle_variances(attitude, heading_sigma)
    )
