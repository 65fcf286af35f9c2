"""Fills the monitor from the topics of a running node."""

import argparse
import math
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from ...navigation import Quality
from ...navigation._model.epoch import InsState
from ...navigation._model.timescales import DAY, NS, Utc
from ...protocol import Cause
from ...ros.watch import Watcher, watch
from ..errors import CommandError
from ..text import clock, counted, duration
from .state import Bar, Entry, Navigation, State, link_counts, message_text

_OUTBOX_STATES = (
    *("QUEUED", "SENT", "FAILED", "EXPIRED", "CANCELLED", "UNCONFIRMED"),
    *("DELIVERED", "UNANSWERED"),
)
_INS_STATES = {each.value: each for each in InsState}
_DISCOVERY = 5.0  # s; DDS announces a participant again after 3 s
_NUMBERS = (
    *("time_of_day", "latitude", "longitude", "height", "heading", "heading_sigma", "pitch"),
    *("roll", "hdop", "vdop", "pdop", "correction_age"),
)


def _known(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None


def _vector(values: Any) -> tuple[float, float, float | None] | None:
    east, north, up = map(_known, values)
    return None if east is None or north is None else (east, north, up)


def _stamp(message: Any) -> str:
    return clock(message.header.stamp.sec % DAY)


class _NodeListener:
    def __init__(self, state: State) -> None:
        self._state = state
        self._status: tuple[Any, float] | None = None
        self._has_driver = False
        self._found_by = time.monotonic() + _DISCOVERY
        """Until then, a driver that has not shown up may still be running."""

    def solution(self, _watcher: Watcher, message: Any) -> None:
        codes = {getattr(message, f"QUALITY_{each.name}"): each for each in Quality}
        numbers: dict[str, Any] = {name: _known(getattr(message, name)) for name in _NUMBERS}
        extra = {pair.key: pair.value for pair in message.extra}
        self._state.set_navigation(
            Navigation(
                quality=codes.get(message.quality),
                utc=Utc.from_ns(message.utc.sec * NS) if message.utc.sec else None,
                height_is_sea_level=message.height_is_sea_level,
                datum=message.datum,
                sigma=_vector(message.sigma),
                velocity=_vector(message.velocity),
                satellites_used=None if message.satellites_used < 0 else message.satellites_used,
                station=message.station,
                ins_state=_INS_STATES.get(extra.get("ins_state", "")),
                doubts=extra.get("doubts", "").replace(",", " ").split(),
                **numbers,
            )
        )

    def imu(self, raw: bool, _watcher: Watcher, message: Any) -> None:
        rates, forces = message.angular_velocity, message.linear_acceleration
        self._state.set_sample(raw, (rates.x, rates.y, rates.z), (forces.x, forces.y, forces.z))

    def satellites(self, _watcher: Watcher, message: Any) -> None:
        # The message cannot say that the receiver gave no list of those in use.
        listed = any(each.used for each in message.satellites)
        self._state.set_sky(
            tuple(
                Bar(
                    each.system,
                    each.prn,
                    max((_known(signal.cn0) or 0.0 for signal in each.signals), default=0.0),
                    each.used if listed else None,
                )
                for each in message.satellites
            )
        )

    def diagnostics(self, watcher: Watcher, message: Any) -> None:
        prefixes = tuple(f"{name[1:]}: " for name in watcher.drivers())
        rows = [row for row in message.status if row.name.startswith(prefixes)]
        if not rows:
            return
        state = self._state
        state.heard = self._has_driver = True
        state.base = next((row.message for row in rows if row.name.endswith(": base")), "")
        for row in rows:
            if row.name.endswith(": link"):
                counts = {
                    pair.key: int(pair.value) for pair in row.values if pair.value.isdecimal()
                }
                damage = {cause: counts[cause.value] for cause in Cause if cause.value in counts}
                state.source = f"{row.name.removesuffix(': link')} on {row.hardware_id}"
                state.link = link_counts(
                    counts.get("sentences", 0), damage, counts.get("bytes skipped", 0)
                )
                if reconnects := counts.get("reconnects"):
                    state.link += f", {counted(reconnects, 'reconnect')}"
        worst = max(rows, key=lambda row: (row.level, row.name.endswith(": link")))
        state.problem = "" if worst.level == worst.OK else worst.message

    def status(self, _watcher: Watcher, message: Any) -> None:
        if message.inhibit != message.INHIBIT_NO_RDSS:
            self._status = (message, time.monotonic())
            locked = tuple((beam.number, beam.power) for beam in message.beams if beam.power > 0)
            self._state.beams = locked if message.beams or message.address else None
            self._show_card()

    def outbox(self, _watcher: Watcher, message: Any) -> None:
        states = {getattr(message, name): name for name in _OUTBOX_STATES}
        part = f" part {message.part}/{message.parts}" if message.parts > 1 else ""
        text = f"id {message.id}{part}{': ' if message.detail else ''}{message.detail}"
        entry = Entry(_stamp(message), message.recipient, text, states.get(message.state, "?"))
        self._state.update_outbox(message.id, entry)

    def message(self, _watcher: Watcher, message: Any) -> None:
        text = message_text(bytes(message.data), message.text)
        self._state.receive(Entry(_stamp(message), message.sender, text))

    def each_second(self, watcher: Watcher) -> None:
        self._show_card()
        if watcher.drivers():
            self._found_by = 0.0
            if not self._has_driver:
                self._has_driver, self._state.problem = True, ""
        elif time.monotonic() >= self._found_by:
            self._has_driver, self._state.problem = False, _no_driver(watcher)

    def _show_card(self) -> None:
        if self._status is None:
            return
        status, received = self._status
        wait = status.next_slot - (time.monotonic() - received)
        slot = f"next slot in {duration(math.ceil(wait))}" if 0 < wait < math.inf else "ready"
        parts = [
            f"{status.address:07d}" if status.address else "unknown",
            f"{status.queued} queued",
            f"held: {status.detail}" if status.inhibit else slot,
        ]
        self._state.card = ", ".join(parts)


def _no_driver(watcher: Watcher) -> str:
    cure = "Start one, check ROS_DOMAIN_ID, or name a port or a log"
    if others := watcher.other_namespaces():
        cure = f"Try --namespace {' or '.join(others[:4])}"
    return f"No driver runs in the namespace {watcher.namespace}. {cure}"


@contextmanager
def watching_node(state: State, options: argparse.Namespace) -> Iterator[None]:
    listener = _NodeListener(state)
    callbacks: dict[str, Callable[[Watcher, Any], None]] = {
        "solution": listener.solution,
        "satellites": listener.satellites,
        "ins/imu": partial(listener.imu, False),
        "ins/imu_raw": partial(listener.imu, True),
        "rdss/status": listener.status,
        "rdss/outbox": listener.outbox,
        "rdss/message": listener.message,
        "/diagnostics": listener.diagnostics,
        "diagnostics": listener.diagnostics,
    }
    with ExitStack() as stack:
        try:
            watcher = stack.enter_context(
                watch(options.namespace, options.ros_args, callbacks, listener.each_second)
            )
        except ValueError as error:
            raise CommandError(str(error)) from None
        state.source = state.source or f"the driver in {watcher.namespace}"
        yield
