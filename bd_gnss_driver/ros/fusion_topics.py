"""The topics for filters and mappers. The node and the bag writer share them."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..navigation import Epoch, Part, Sample
from ..navigation._geometry.geodesy import Vector
from ..navigation._geometry.local_frames import PROJECTIONS, LocalFrame, Origin
from ..navigation._pose.gate import Gate, Limits
from ..navigation._pose.orientation import AttitudeHistory, Rate
from ..navigation._pose.pose_queue import PoseQueue
from ..navigation._pose.vehicle import Twist, vehicle_pose, vehicle_twist
from ..navigation.inertial._gyroscope import GyroscopeHistory
from .convert import Converter, Message, measured_fix, set_time, stamp_of
from .convert_gpsfix import fill_gpsfix
from .convert_poses import fill_autoware_orientation, fill_odometry, fill_origin, fill_transform
from .topics import Outlet


class FusionTopic(NamedTuple):
    type: str
    latched: bool = False

    @property
    def depth(self) -> int:
        return 1 if self.latched else 100


FUSION_TOPICS = {
    "fix_gated": FusionTopic("sensor_msgs/msg/NavSatFix"),
    "local/odom": FusionTopic("nav_msgs/msg/Odometry"),
    "local/origin": FusionTopic("sensor_msgs/msg/NavSatFix", latched=True),
}
OPTIONAL_TOPICS = {
    "gpsfix": FusionTopic("gps_msgs/msg/GPSFix"),
    "autoware_orientation": FusionTopic("autoware_sensing_msgs/msg/GnssInsOrientationStamped"),
}
"""A robot need not have their packages."""
TF_TOPICS = {
    "/tf": FusionTopic("tf2_msgs/msg/TFMessage"),
    "/tf_static": FusionTopic("tf2_msgs/msg/TFMessage", latched=True),
}

_TRANSFORM = "geometry_msgs/msg/TransformStamped"
_NO_TURN = (0.0, 0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Layout:
    """The user's choices that shape these topics."""

    base_frame: str = "base_link"
    antenna_offset: Vector = (0.0, 0.0, 0.0)
    local_frame: str = "map"
    projection: str = "enu"
    origin: Origin | None = None
    """None takes the first fix that passes the gate."""
    limits: Limits = field(default_factory=Limits)


def check_frame_name(name: str) -> str:
    """Raises ValueError with the cause."""
    if not name or name.startswith("/"):
        raise ValueError("tf2 takes no frame that is empty or begins with a slash")
    return name


class FusionTopics:
    """The gate, the origin and the past attitudes are kept up whether or not anyone listens, so
    that a late subscriber gets what an early one does. Only the gyroscope's samples are not,
    since they are many. Topics without an outlet are left out."""

    def __init__(self, converter: Converter, outlets: Mapping[str, Outlet], layout: Layout) -> None:
        self.gate = Gate(layout.limits)
        self.frame: LocalFrame | None = None
        self._converter, self._layout = converter, layout
        self._gated, self._gpsfix = outlets.get("fix_gated"), outlets.get("gpsfix")
        self._odometry, self._origin = outlets.get("local/odom"), outlets.get("local/origin")
        self._autoware = outlets.get("autoware_orientation")
        self._tf, self._tf_static = outlets.get("/tf"), outlets.get("/tf_static")
        for outlet in filter(None, (self._tf, self._tf_static)):
            outlet.message.transforms = [converter.create(_TRANSFORM)]
        self._poses = PoseQueue(self._publish_pose)
        self._attitudes, self._gyroscope = AttitudeHistory(), GyroscopeHistory()
        self._sky: Epoch | None = None
        # The reader's thread takes the origin from a fix, and the executor's from the user.
        self._origin_lock = threading.Lock()
        self._origin_is_told = False
        self._told_antenna: tuple[str, str, Vector] | None = None
        self.set_origin(layout.origin)

    @property
    def handlers(self) -> Mapping[int, Callable[[Epoch], None]]:
        return {
            Part.ATTITUDE: self._on_attitude,
            Part.FIX: self._on_fix,
            Part.VELOCITY: self._poses.advance,
            Part.SKY: self._on_sky,
            Part.SOLUTION: self._on_solution,
        }

    def on_sample(self, sample: Sample) -> None:
        """`local/odom` needs each sample before the pose that takes its turn rates from it."""
        if self._odometry is not None and self._odometry.wanted():
            self._gyroscope.add(sample)

    # These take effect at once, and `publish_latched` tells of them.

    def set_layout(self, layout: Layout) -> None:
        earlier, self._layout = self._layout, layout
        self.gate.limits = layout.limits
        if layout.origin != earlier.origin:
            self.set_origin(layout.origin)
        elif (layout.projection, layout.local_frame) != (earlier.projection, earlier.local_frame):
            with self._origin_lock:
                self.frame = self.frame and PROJECTIONS[layout.projection](self.frame.origin)
                self._origin_is_told = False

    def set_origin(self, origin: Origin | None) -> None:
        """None takes the next fix that passes the gate."""
        with self._origin_lock:
            self.frame = origin and PROJECTIONS[self._layout.projection](origin)
            self._origin_is_told = False

    def publish_latched(self, stamp_ns: int) -> None:
        """Whatever has changed since the last call."""
        with self._origin_lock:
            self._publish_origin(stamp_ns)
        layout, outlet = self._layout, self._tf_static
        antenna = (layout.base_frame, self._converter.style.frame_id, layout.antenna_offset)
        parent, child, offset = antenna
        if outlet is not None and antenna != self._told_antenna and parent != child:
            self._told_antenna = antenna
            # No turn: with heading_offset the headings are already the vehicle's.
            fill_transform(outlet.message.transforms[0], child, offset, _NO_TURN)
            _set_header(outlet.message.transforms[0], parent, stamp_ns)
            outlet.publish()

    def interrupt(self) -> None:
        """Epochs have been missed, or will be."""
        self.gate.interrupt()
        self._poses.clear()
        self.forget_attitudes()

    def forget_attitudes(self) -> None:
        """The past attitudes and samples no longer tell how the vehicle turns."""
        self._attitudes.clear()
        self._gyroscope.clear()

    def _on_attitude(self, epoch: Epoch) -> None:
        outlet = self._autoware
        if outlet is not None and epoch.attitude is not None and outlet.wanted():
            sigma = self._converter.style.heading_sigma
            fill_autoware_orientation(outlet.message, epoch.attitude, sigma)
            self._converter.header(outlet.message, stamp_of(epoch))
            outlet.publish()
        self._attitudes.add(epoch)
        self._poses.advance(epoch)

    def _on_fix(self, epoch: Epoch) -> None:
        if self.gate.admits(epoch):
            outlet = self._gated
            if outlet is not None and outlet.wanted():
                self._converter.fix(outlet.message, epoch)
                self._converter.header(outlet.message, stamp_of(epoch))
                outlet.publish()
            if self.frame is None:
                self._take_origin(epoch)
            odometry, tf = self._odometry, self._tf
            if (odometry is not None and odometry.wanted()) or (tf is not None and tf.wanted()):
                self._poses.add(epoch)
        if epoch.announced & Part.SOLUTION:
            self._on_solution(epoch)

    def _on_sky(self, epoch: Epoch) -> None:
        self._sky = epoch

    def _on_solution(self, epoch: Epoch) -> None:
        self._poses.advance(epoch)
        outlet = self._gpsfix
        if outlet is not None and epoch.announced & Part.FIX and outlet.wanted():
            fill_gpsfix(outlet.message, epoch, self._sky, self._converter)
            for message in (outlet.message, outlet.message.status):
                self._converter.header(message, stamp_of(epoch))
            outlet.publish()

    def _take_origin(self, epoch: Epoch) -> None:
        with self._origin_lock:
            if self.frame is None and (place := place_of(epoch)):
                self.frame = PROJECTIONS[self._layout.projection](place)
                self._publish_origin(stamp_of(epoch))

    def _publish_origin(self, stamp_ns: int) -> None:
        outlet = self._origin
        if outlet is not None and self.frame is not None and not self._origin_is_told:
            self._origin_is_told = True
            fill_origin(outlet.message, self.frame.origin)
            _set_header(outlet.message, self._layout.local_frame, stamp_ns)
            outlet.publish()

    def _publish_pose(self, epoch: Epoch) -> None:
        if self.frame is None:
            self._take_origin(epoch)
        frame, place, layout, style = (
            self.frame,
            place_of(epoch),
            self._layout,
            self._converter.style,
        )
        antenna = frame.place(*place) if frame and place else None
        if antenna is None or epoch.fix is None:
            return
        arm, stamp_ns = layout.antenna_offset, stamp_of(epoch)
        pose = vehicle_pose(antenna, epoch.fix.covariance, epoch.attitude, arm, style.heading_sigma)
        outlet = self._tf
        # A transform has no covariance by which to say that its yaw is unknown.
        if outlet is not None and epoch.attitude is not None and outlet.wanted():
            transform = outlet.message.transforms[0]
            fill_transform(transform, layout.base_frame, pose.position, pose.orientation)
            _set_header(transform, layout.local_frame, stamp_ns)
            outlet.publish()
        outlet = self._odometry
        if outlet is not None and outlet.wanted():
            fill_odometry(outlet.message, layout.base_frame, pose, self._twist(epoch, arm))
            _set_header(outlet.message, layout.local_frame, stamp_ns)
            outlet.publish()

    def _twist(self, epoch: Epoch, arm: Vector) -> Twist:
        style = self._converter.style
        sigmas = style.heading_sigma, style.velocity_sigma
        if (measured := self._gyroscope.rates(epoch)) is None:
            rates = self._attitudes.rates(epoch, style.heading_sigma)
            return vehicle_twist(epoch, rates, arm, *sigmas)
        rates = tuple(Rate(each, style.gyro_sigma**2) for each in measured)
        return vehicle_twist(epoch, rates, arm, *sigmas, about_own_axes=True)


def place_of(epoch: Epoch) -> Origin | None:
    fix = measured_fix(epoch)
    if fix is None or fix.latitude is None or fix.longitude is None or fix.height is None:
        return None
    return Origin(fix.latitude, fix.longitude, fix.height)


def _set_header(message: Message, frame: str, stamp_ns: int) -> None:
    message.header.frame_id = frame
    set_time(message.header.stamp, stamp_ns)
