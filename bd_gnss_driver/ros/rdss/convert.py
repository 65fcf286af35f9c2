"""RDSS values to ROS messages."""

import math
from array import array
from collections.abc import Mapping
from typing import Any

from ...protocol.sentences.rdss_fields import printable_text
from ...protocol.sentences.rdss_messages import HZR
from ...terminal.rdss._fleet import Member, measured_ns
from ...terminal.rdss.model import Incoming, Kind, Outgoing
from ...terminal.rdss.positions import Position, Source
from ...terminal.rdss.station import Status
from ..convert import Message, MessageFactory, fits_ros_time, set_time
from ..message_types import create_message

_STATUS_FIX, _SERVICE_COMPASS, _COVARIANCE_APPROXIMATED = 0, 4, 1
_COARSEST = 100.0  # m


def _create(name: str) -> Message:
    return create_message(f"bd_gnss_driver/msg/{name}")


def _set_stamp(time: Any, stamp_ns: int) -> None:
    if fits_ros_time(stamp_ns):
        set_time(time, stamp_ns)


def _stamped(message: Message, stamp_ns: int, frame_id: str) -> Message:
    _set_stamp(message.header.stamp, stamp_ns)
    message.header.frame_id = frame_id
    return message


def _number(value: float | None) -> float:
    return math.nan if value is None else float(value)


def _with_payload(message: Message, data: bytes) -> Message:
    message.data, message.text = array("B", data), printable_text(data) or ""
    return message


def _with_tries(message: Message, outgoing: Outgoing) -> Message:
    if outgoing.confirmed:
        message.extra.append(entry := create_message("diagnostic_msgs/msg/KeyValue"))
        entry.key, entry.value = "tries", f"{outgoing.rounds}/{outgoing.most_rounds}"
    return message


def short_message(
    incoming: Incoming, frame_id: str, create: MessageFactory = create_message
) -> Message:
    message = _stamped(create("bd_gnss_driver/msg/ShortMessage"), incoming.stamp_ns, frame_id)
    message.id, message.sender, message.kind = incoming.id, incoming.sender, int(incoming.kind)
    return _with_payload(message, incoming.data)


def outbox_update(outgoing: Outgoing, stamp_ns: int, frame_id: str) -> Message:
    message = _stamped(_create("OutboxUpdate"), stamp_ns, frame_id)
    message.id, message.recipient = outgoing.id, outgoing.recipient
    message.state, message.detail = int(outgoing.state), outgoing.detail
    message.part, message.parts = outgoing.part, outgoing.parts
    return _with_tries(message, outgoing)


def stored_message(stored: Incoming | Outgoing) -> Message:
    message = _create("StoredMessage")
    _set_stamp(message.stamp, stored.stamp_ns)
    message.id, message.recipient, message.detail = stored.id, stored.recipient, stored.detail
    if isinstance(stored, Incoming):
        message.sender, message.kind = stored.sender, int(stored.kind)
    else:
        _with_tries(message, stored).state = int(stored.state)
        message.kind = int(Kind.EXPRESS if stored.express else Kind.NORMAL)
    return _with_payload(message, stored.data)


def rdss_status(status: Status, now: float, stamp_ns: int, frame_id: str) -> Message:
    message = _stamped(_create("RdssStatus"), stamp_ns, frame_id)
    if card := status.card:
        message.address, message.broadcast_address = card.address, card.broadcast_address
        message.level, message.encrypted = card.level, card.encrypted
    message.interval, message.payload_limit = float(status.interval), status.payload_limit
    message.subordinates = list(status.subordinates)
    for beam in status.beams:
        message.beams.append(entry := _create("RdssBeam"))
        entry.number, entry.bds3, entry.power = beam.number, beam.bds3, float(beam.power)
    message.inhibit, message.detail = int(status.inhibit), status.detail
    message.next_slot, message.queued = max(status.next_slot - now, 0.0), status.queued
    return message


def rdss_position(position: Position, frame_id: str) -> Message:
    # Someone else's position is not in our antenna's frame.
    frame_id = frame_id if position.source is Source.OWN else ""
    message = _stamped(_create("RdssPosition"), position.stamp_ns, frame_id)
    message.source, message.address = int(position.source), position.address
    message.time_of_day = _number(position.time)
    message.latitude, message.longitude = position.latitude, position.longitude
    message.height = _number(position.height)
    message.height_anomaly = _number(position.height_anomaly)
    message.accuracy = _number(position.accuracy)
    message.emergency, message.ambiguous = position.emergency, position.ambiguous
    return message


def rdss_fleet(members: Mapping[int, Member], stamp_ns: int, frame_id: str) -> Message:
    fleet = _stamped(_create("RdssFleet"), stamp_ns, "")
    for card, member in sorted(members.items()):
        fleet.cards.append(entry := _create("RdssFleetCard"))
        entry.card = card
        _set_stamp(entry.heard, member.heard_ns)
        if position := member.position:
            time_ns = measured_ns(position.stamp_ns, position.time)
            entry.has_position, entry.position = True, rdss_position(position, frame_id)
            entry.age = max(stamp_ns - time_ns, 0) / 1e9
            _set_stamp(entry.time, time_ns)
        else:
            nowhere = Position(0, Source.UNKNOWN, card, None, math.nan, math.nan, None)
            entry.position, entry.age = rdss_position(nowhere, frame_id), math.nan
        if member.message:
            entry.has_message, entry.message = True, short_message(member.message, frame_id)
    return fleet


def rdss_fix(position: Position, frame_id: str) -> Message | None:
    """None unless it is our own position, and the only solution."""
    if position.source is not Source.OWN or position.ambiguous:
        return None
    message = _stamped(create_message("sensor_msgs/msg/NavSatFix"), position.stamp_ns, frame_id)
    message.status.status, message.status.service = _STATUS_FIX, _SERVICE_COMPASS
    message.latitude, message.longitude = position.latitude, position.longitude
    message.altitude = _number(position.height)
    for index in (0, 4, 8):
        message.position_covariance[index] = (position.accuracy or _COARSEST) ** 2
    message.position_covariance_type = _COVARIANCE_APPROXIMATED
    return message


def rdss_receipts(record: HZR, stamp_ns: int, frame_id: str) -> Message:
    message = _stamped(_create("RdssReceipts"), stamp_ns, frame_id)
    message.recipient = record.recipient or 0
    message.sent = [receipt.sent for receipt in record.receipts]
    message.received = [receipt.received for receipt in record.receipts]
    return message
