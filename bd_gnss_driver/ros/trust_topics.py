"""The topics on which a robot stops. The node and the bag writer share them."""

from ..navigation._doubts.register import Change
from .convert import Converter, or_nan, stamp_of
from .fusion_topics import FusionTopic
from .topics import Outlet

TRUST_TOPICS = {
    "trusted": FusionTopic("std_msgs/msg/Bool"),
    "doubts": FusionTopic("bd_gnss_driver/msg/Doubt"),
}


def publish_trusted(outlet: Outlet | None, is_trusted: bool) -> None:
    if outlet is not None:
        outlet.message.data = is_trusted
        outlet.publish()


def publish_doubt(outlet: Outlet | None, converter: Converter, change: Change) -> None:
    if outlet is None:
        return
    message, doubt = outlet.message, change.doubt
    converter.header(message, stamp_of(change.epoch))
    message.name, message.active = doubt.name, change.begins
    message.size, message.unit = or_nan(doubt.size), doubt.unit
    message.detail, message.advice = doubt.detail, doubt.advice
    message.in_force = [each.name for each in change.in_force]
    outlet.publish()
