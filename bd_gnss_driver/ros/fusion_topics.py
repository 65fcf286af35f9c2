"""The topics for filters and mappers. The node and the bag writer share them."""

import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..navigation import Epoch, Part, Sample
from ..navigation._geometry.geodesy import Vector, to_ecef
from ..navigation._geometry.local_frames import PROJECTIONS, LocalFrame, Origin
from ..navigation._model.doubt import ANTENNA, POSITION_JUMP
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
# A first fix was wild if the receiver at once jumps away from it, and stays this far off.
_WILD = 1000.0  # m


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
        self.on_verdict: Callable[[bool, float], None] = lambda _passes, _period: None
        """It is told whether each fix passed the gate, and the receiver's period."""
        self.frame: LocalFrame | None = None
        self.trouble: str | None = None
        """This says why the latest fix that passed the gate gave no pose."""
        self._converter, self._layout = converter, layout
        self._gated, self._gpsfix = outlets.get("fix_gated"), outlets.get("gpsfix")
        self._odometry, self._origin = outlets.get("local/odom"), outlets.get("local/origin")
        self._autoware = outlets.get("autoware_orientation")
        self._tf, self._tf_static = outlets.get("/tf"), outlets.get("/tf_static")
        for outlet in filter(None, (self._tf, self._tf_static)):
            outlet.message.transforms = [converter.create(_TRANSFORM)]
        self._poses = PoseQueue(self._on_whole_epoch)
        self._undecided: set[Epoch] = set()
        self._attitudes, self._gyroscope = AttitudeHistory(), GyroscopeHistory()
        self._sky: Epoch | None = None
        # The reader's thread takes the origin from a fix, and the executor's from the user.
        self._origin_lock = threading.Lock()
        self._origin_is_told = False
        self._origin_is_lone = self._has_jumped = False
        """The origin is a fix that no other has confirmed. A jump has come since it was taken."""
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
            self._origin_is_told = self._origin_is_lone = False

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
        self._undecided = set()
        self.on_verdict(False, self.gate.period)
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
        if self.gate.limits.need_whole_epoch:
            self._undecided.add(epoch)
            self._poses.add(epoch)
        elif self._passes(epoch) and (
            self.frame is None or self._origin_is_lone or self._wants_poses()
        ):
            self._poses.add(epoch)
        if epoch.announced & Part.SOLUTION:
            self._on_solution(epoch)

    def _passes(self, epoch: Epoch) -> bool:
        passes, outlet = self.gate.admits(epoch), self._gated
        if passes and outlet is not None and outlet.wanted():
            self._converter.fix(outlet.message, epoch)
            self._converter.header(outlet.message, stamp_of(epoch))
            outlet.publish()
        self.on_verdict(passes, self.gate.period)
        return passes

    def _wants_poses(self) -> object:
        odometry, tf = self._odometry, self._tf
        return (odometry is not None and odometry.wanted()) or (tf is not None and tf.wanted())

    def _on_whole_epoch(self, epoch: Epoch) -> None:
        """The epoch has its heading, its velocity and its doubts, if it is to have any."""
        if self._origin_is_lone and any(each.name == POSITION_JUMP for each in epoch.doubts):
            self._has_jumped = True
        if epoch in self._undecided:
            self._undecided.discard(epoch)
            if not self._passes(epoch):
                return
        if self.frame is None or self._origin_is_lone:
            self._take_origin(epoch)
        if self._wants_poses():
            self._publish_pose(epoch)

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
        # A passive antenna reads as open for ever, and its robot must still get an origin.
        if doubt := next((each for each in epoch.doubts if each.name != ANTENNA), None):
            self.trouble = f"A doubted fix cannot be the origin. {doubt.detail}"
            return
        with self._origin_lock:
            frame, place = self.frame, place_of(epoch)
            if place is None or not (frame is None or self._origin_is_lone):
                return
            self.trouble = None
            if frame is not None and not self._shows_wild_origin(frame, place):
                self._origin_is_lone = False
                return
            self.frame = PROJECTIONS[self._layout.projection](place)
            self._origin_is_lone, self._has_jumped, self._origin_is_told = True, False, False
            self._publish_origin(stamp_of(epoch))

    def _shows_wild_origin(self, frame: LocalFrame, place: Origin) -> bool:
        is_far = math.dist(to_ecef(*place), to_ecef(*frame.origin)) > _WILD
        return (is_far and self._has_jumped) or frame.place(*place) is None

    def _publish_origin(self, stamp_ns: int) -> None:
        outlet = self._origin
        if outlet is not None and self.frame is not None and not self._origin_is_told:
            self._origin_is_told = True
            fill_origin(outlet.message, self.frame.origin)
            _set_header(outlet.message, self._layout.local_frame, stamp_ns)
            outlet.publish()

    def _publish_pose(self, epoch: Epoch) -> None:
        frame, place = self.frame, place_of(epoch)
        if frame is None or place is None or epoch.fix is None:
            return
        if (antenna := frame.place(*place)) is None:
            self.trouble = (
                f"The fix is too far from the origin at {frame.origin.latitude:.5f}, "
                f"{frame.origin.longitude:.5f} for its UTM zone. Set another origin"
            )
            return
        layout, style, self.trouble = self._layout, self._converter.style, None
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
