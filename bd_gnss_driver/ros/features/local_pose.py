"""The gate, the local pose and the other topics for filters and mappers."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any

from rclpy.parameter import Parameter

from bd_gnss_driver.srv import SetOrigin

from ...navigation import Epoch, Quality, Sample
from ...navigation._geometry.geodesy import to_ecef
from ...navigation._geometry.local_frames import PROJECTIONS, origin_from
from ...navigation._pose.gate import RISING_QUALITIES, Limits
from ...navigation._pose.vehicle import arm_from
from .._trust_beacon import TrustBeacon
from ..epoch_feature import EpochFeature
from ..feature import OK, WARN, Health
from ..fusion_topics import (
    FUSION_TOPICS,
    OPTIONAL_TOPICS,
    TF_TOPICS,
    FusionTopics,
    Layout,
    check_frame_name,
    place_of,
)
from ..host import Host
from ..message_types import is_installed
from ..parameters import Changes, ParameterError, Spec, Values
from ..trust_topics import TRUST_TOPICS

_FAR = 100_000.0  # m; a 32-bit float, as in a point cloud, loses its centimetres about there


def _limit(name: str, description: str) -> Spec:
    return Spec(f"gate.{name}", 0.0, f"{description}; 0 is no limit.", low=0, high=Limits.HIGHEST)


def _layout_from(values: Values) -> Layout:
    return Layout(
        base_frame=values["base_frame"],
        antenna_offset=arm_from(values["antenna_offset"]),
        local_frame=values["local.frame"],
        projection=values["local.projection"],
        origin=origin_from(values["local.origin"]),
        limits=Limits(
            min_quality=Quality(values["gate.min_quality"]),
            max_sigma=values["gate.max_sigma"],
            max_correction_age=values["gate.max_correction_age"],
            settle=values["gate.settle"],
            refuse_doubts=values["gate.refuse_doubts"],
            need_heading=values["gate.need_heading"],
        ),
    )


class LocalPose(EpochFeature):
    parameters = (
        Spec("base_frame", Layout.base_frame, "The vehicle's frame.", check=check_frame_name),
        Spec(
            "antenna_offset",
            list(Layout.antenna_offset),
            "Metres ahead, left and up from base_frame to the point that fix describes.",
            numbers=3,
            check=arm_from,
        ),
        Spec("local.frame", Layout.local_frame, "The frame of local/odom.", check=check_frame_name),
        Spec(
            "local.projection",
            Layout.projection,
            "enu is the tangent plane at the origin; utm is the grid of the origin's zone.",
            choices=tuple(PROJECTIONS),
        ),
        Spec(
            "local.origin",
            [],
            "Latitude, longitude and ellipsoidal height; if empty, the first fix that passes the "
            "gate.",
            numbers=3,
            check=origin_from,
        ),
        Spec(
            "local.publish_tf",
            False,
            "Also publish the local pose on /tf, and the antenna on /tf_static.",
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "gate.min_quality",
            Limits.min_quality.value,
            "The lowest quality that passes the gate.",
            choices=tuple(quality.value for quality in RISING_QUALITIES),
        ),
        _limit("max_sigma", "Metres of horizontal sigma above which the gate is shut"),
        _limit("max_correction_age", "Seconds of correction age above which the gate is shut"),
        _limit("settle", "Seconds for which the fixes must have been good before the gate opens"),
        Spec("gate.refuse_doubts", Limits.refuse_doubts, "Also shut the gate on any doubt."),
        Spec("gate.need_heading", Limits.need_heading, "Also shut the gate on a missing heading."),
    )

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        values = driver.parameters
        self.check_parameters(values)
        topics = FUSION_TOPICS | {
            name: topic for name, topic in OPTIONAL_TOPICS.items() if is_installed(topic.type)
        }
        if values["local.publish_tf"]:
            if not is_installed(TF_TOPICS["/tf"].type):
                raise ParameterError(
                    "Parameter local.publish_tf needs the package tf2_msgs: "
                    "sudo apt install ros-$ROS_DISTRO-tf2-msgs"
                )
            topics |= TF_TOPICS
        self._outlets = {
            name: driver.create_outlet(
                name, topic.type, packing=True, depth=topic.depth, latched=topic.latched
            )
            for name, topic in topics.items()
        }
        driver.outlets.update(self._outlets)
        self._topics = FusionTopics(driver.converter, self._outlets, _layout_from(values))
        self._beacon = TrustBeacon(driver.create_outlet("trusted", TRUST_TOPICS["trusted"].type))
        self._topics.on_verdict = self._beacon.on_verdict
        self._judged, self._judged_at = 0, -math.inf
        self._oriented: Epoch | None = None
        self._oriented_at = -math.inf
        self._logged: str | None = None
        driver.create_service(SetOrigin, "local/set_origin", self._set_origin)

    def part_handlers(self) -> Mapping[int, Callable[[Epoch], None]]:
        return self._topics.handlers

    def wants_samples(self) -> object:
        return self._outlets["local/odom"].wanted()

    def on_sample(self, sample: Sample) -> None:
        self._topics.on_sample(sample)

    def activate(self) -> None:
        self._beacon.start()
        self._publish_latched()

    def deactivate(self) -> None:
        self._beacon.stop()
        self._topics.interrupt()

    def on_disconnect(self) -> None:
        self._topics.interrupt()

    def check_parameters(self, values: Values) -> None:
        frame = values["local.frame"]
        if frame == values["base_frame"] or (
            values["local.publish_tf"] and frame == values["frame_id"]
        ):
            raise ParameterError(
                f"Parameter local.frame is {frame!r}; it must differ from base_frame and frame_id."
            )

    def on_parameters(self, changed: set[str]) -> None:
        self._topics.set_layout(_layout_from(self.driver.parameters))
        if "heading_offset" in changed:
            self._topics.forget_attitudes()
        self._publish_latched()

    def _publish_latched(self) -> None:
        if self.driver.active:
            self._topics.publish_latched(self.driver.now_ns())

    def _set_origin(self, request: Any, response: Any) -> Any:
        numbers = [request.latitude, request.longitude, request.height]
        numbers = numbers if any(numbers) else []
        try:
            origin = origin_from(numbers)
        except ValueError as error:
            response.detail = f"The origin is {numbers}: {error}."
            return response
        if numbers == self.driver.parameters["local.origin"]:
            self._topics.set_origin(origin)
            self._publish_latched()
        else:
            # Through the parameter, which would otherwise name an origin that is not in use.
            self.driver.node.set_parameters([Parameter("local.origin", value=numbers or [""])])
        response.success = True
        response.detail = f"The origin is {numbers or 'the next fix that passes the gate'}."
        return response

    def tick(self) -> None:
        gate, now = self._topics.gate, time.monotonic()
        if (judged := gate.passed + gate.refused) != self._judged:
            self._judged, self._judged_at = judged, now
        if self._topics.trouble not in (None, self._logged):
            self._logged = self._topics.trouble
            self.driver.log.warning(f"No pose goes out. {self._logged}.", throttle_duration_sec=30)
        if self.driver.latest_oriented is not self._oriented:
            self._oriented, self._oriented_at = self.driver.latest_oriented, now

    def health(self) -> list[Health]:
        return [self._gate_health(), self._pose_health()]

    def _is_recent(self, moment: float) -> bool:
        return bool(time.monotonic() - moment <= self.driver.parameters["diagnostics.timeout"])

    def _is_in_use(self, *topics: str) -> bool:
        return "/tf" in self._outlets or any(self._outlets[name].wanted() for name in topics)

    def _gate_health(self) -> Health:
        gate = self._topics.gate
        values = {"passed": gate.passed, "refused": gate.refused, "last refusal": gate.last_fault}
        fault = gate.fault if self._is_recent(self._judged_at) else "No position comes"
        if fault is None:
            return Health("gate", OK, "Open", values)
        # A robot that takes nothing through the gate has no trouble with its being shut.
        matters = gate.limits != Limits() or self._is_in_use("fix_gated", "local/odom")
        return Health("gate", WARN if matters else OK, f"Shut. {fault}", values)

    def _pose_health(self) -> Health:
        frame, latest = self._topics.frame, self.driver.latest
        if frame is None and (trouble := self._topics.trouble):
            return Health("local pose", WARN if self._is_in_use("local/odom") else OK, trouble, {})
        if frame is None:
            return Health("local pose", OK, "The origin waits for a fix that passes the gate", {})
        place = place_of(latest) if latest else None
        distance = place and math.dist(to_ecef(*place), to_ecef(*frame.origin))
        values = {
            "origin": ", ".join(map(str, frame.origin)),
            "distance (m)": distance and round(distance, 1),
        }
        advice = None
        if distance and distance > _FAR and self._is_in_use("local/odom"):
            advice = (
                f"The vehicle is {distance / 1000:.0f} km from the origin. Check that local.origin "
                "has the latitude first, or call local/set_origin"
            )
            advice += ". No pose goes out" if place and frame.place(*place) is None else ""
        elif "/tf" in self._outlets and not self._is_recent(self._oriented_at):
            advice = "No heading, so no transform is sent. /tf needs two antennas or an INS"
        return Health("local pose", WARN if advice else OK, advice or "OK", values)


FEATURE = LocalPose
