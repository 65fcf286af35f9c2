"""Draws the monitor's state as lines of text. Nothing that was received is read as markup."""

import math
import textwrap

from rich.text import Text

from ...navigation._model.datum import is_wgs84
from ..palette import INS_STATES, QUALITIES
from ..text import clock, duration, length, place, visible
from .bars import signal_lines
from .state import Entry, Navigation, State

_LABEL = 10
_UNKNOWN = "-"
_STATE_STYLES = {"SENT": "green", "DELIVERED": "green", "QUEUED": "yellow", "CANCELLED": "dim"}


def screen(state: State, width: int, height: int) -> list[Text]:
    """At most `height` lines of at most `width` cells."""
    top = [_title(state, width), *_navigation(state, width)]
    if state.has_ins:
        top += _inertial(state, width)
    if (state.base or state.survey) and state.silence is None:
        top.append(_rule("Base station", width))
        for text in filter(None, (state.survey, state.base)):
            wrapped = textwrap.wrap(visible(text[:999]), max(width - 1, 20), max_lines=2)
            top += (Text(f" {line}") for line in wrapped)
    bottom = [_rule("Link", width)]
    for text, rows, style in ((state.link or _UNKNOWN, 2, ""), (state.problem, 3, "bold red")):
        wrapped = textwrap.wrap(visible(text[:999]), max(width - 1, 20), max_lines=rows)
        bottom += (Text(f" {line}", style) for line in wrapped)
    if state.has_rdss:
        bottom += _short_messages(state, width, max(height - len(top) - len(bottom) - 11, 3))
    room = height - len(top) - len(bottom) - 1
    signals = signal_lines(() if state.sky_is_stale else state.sky, width, room)
    lines = [*top, _rule("Signals, dB-Hz (thin or faint: not used)", width), *signals, *bottom][
        :height
    ]
    for line in lines:
        line.truncate(width, overflow="ellipsis")
    return lines


def _rule(title: str, width: int) -> Text:
    return Text.assemble(
        ("─ ", "dim"), (title, "bold"), (" " + "─" * (width - len(title) - 3), "dim")
    )


def _row(label: str, value: str | Text, label_width: int = _LABEL) -> Text:
    shown = visible(value) if isinstance(value, str) else value
    return Text.assemble((f" {label:{label_width}}", "dim"), shown)


def _title(state: State, width: int) -> Text:
    now, moment = state.navigation, ""
    if now.time_of_day is not None:
        moment = f"{now.utc.date if now.utc else ''} {clock(now.time_of_day)} UTC"
    if state.period:
        moment += f"  {1 / state.period:.3g} Hz"
    title = Text(f" {visible(state.source)}", "bold")
    title.truncate(max(width - len(moment) - 2, 10), overflow="ellipsis", pad=True)
    return Text.assemble(title, " ", moment)


def _navigation(state: State, width: int) -> list[Text]:
    # What has grown old is not shown at all.
    silence = state.silence
    now = state.navigation if silence is None else Navigation()
    if silence is not None:
        fix = Text(f" NO DATA for {duration(round(silence))} ", "bold reverse red")
    elif now.quality is None:
        fix = Text("no position yet" if state.heard else "waiting for data", "yellow")
    else:
        look = QUALITIES[now.quality]
        fix = Text.assemble((f" {look.name} ", f"bold reverse {look.terminal_colour}"))
        if now.satellites_used is not None:
            fix.append(f" {now.satellites_used} satellites")
    latitude = longitude = _UNKNOWN
    if now.latitude is not None and now.longitude is not None:
        latitude, longitude = place(now.latitude, now.longitude, 8).split(", ")
    elif now.datum and not is_wgs84(now.datum):
        latitude = f"withheld: datum {now.datum}"
    left: tuple[tuple[str, str | Text], ...] = (
        ("Fix", fix),
        ("Latitude", latitude),
        ("Longitude", longitude),
        ("Height", _height(now)),
        ("Speed", _speed(now)),
    )
    right = (
        ("Accuracy", _accuracy(now)),
        ("DOP", _named("{:.1f}", H=now.hdop, V=now.vdop, P=now.pdop)),
        ("Corrections", _corrections(now)),
        ("Heading", _heading(now)),
        ("Tilt", _named("{:.1f}°", pitch=now.pitch, roll=now.roll)),
    )
    lines = [_rule("Position", width)]
    for first, second in zip(left, right, strict=True):
        line = _row(*first)
        line.truncate(min(width // 2, 48), overflow="ellipsis", pad=True)
        lines.append(line + _row(*second, label_width=12))
    if now.doubts:
        names = visible(", ".join(now.doubts).replace("_", " "))
        lines.append(_row("Doubts", Text(f" {names} ", "bold reverse red")))
    return lines


def _inertial(state: State, width: int) -> list[Text]:
    unit = Text(_UNKNOWN)
    if state.silence is None and (ins_state := state.navigation.ins_state):
        look = INS_STATES[ins_state]
        unit = Text.assemble((f" {look.name} ", f"bold reverse {look.terminal_colour}"))
    lines = [_rule("Inertial (x ahead, y left, z up)", width), _row("INS", unit)]
    for label, raw in (("IMU", False), ("Raw IMU", True)):
        if sample := state.sample(raw=raw):
            rates = " ".join(f"{math.degrees(each):7.2f}" for each in sample.angular_velocity)
            forces = " ".join(f"{each:6.2f}" for each in sample.linear_acceleration)
            lines.append(_row(label, f"{rates} °/s    {forces} m/s²"))
    if state.imu_problem:
        wrapped = textwrap.wrap(state.imu_problem, max(width - 1, 20), max_lines=2)
        lines += (Text(f" {line}", "yellow") for line in wrapped)
    return lines


def _named(form: str, **values: float | None) -> str:
    known = (f"{name} {form.format(value)}" for name, value in values.items() if value is not None)
    return "  ".join(known) or _UNKNOWN


def _height(now: Navigation) -> str:
    if now.height is None:
        return _UNKNOWN
    return f"{now.height:.3f} m ({'sea level' if now.height_is_sea_level else 'ellipsoid'})"


def _speed(now: Navigation) -> str:
    if now.velocity is None:
        return _UNKNOWN
    east, north, _ = now.velocity
    speed, course = math.hypot(east, north), round(math.degrees(math.atan2(east, north)), 1) % 360
    return f"{speed:.2f} m/s" + (f", course {course:.1f}°" if speed >= 0.2 else "")


def _accuracy(now: Navigation) -> str:
    if now.sigma is None:
        return _UNKNOWN if now.latitude is None else "not reported"
    east, north, up = now.sigma
    return f"H {length(math.hypot(east, north))}" + ("" if up is None else f"  V {length(up)}")


def _corrections(now: Navigation) -> str:
    if now.correction_age is None:
        return _UNKNOWN
    return f"{now.correction_age:.1f} s old" + (f", from {now.station}" if now.station else "")


def _heading(now: Navigation) -> str:
    if now.heading is None:
        return _UNKNOWN
    sigma = "" if now.heading_sigma is None else f" ± {now.heading_sigma:.2f}°"
    return f"{round(now.heading, 2) % 360:.2f}°{sigma}"


def _short_messages(state: State, width: int, room: int) -> list[Text]:
    """`room` is for the outbox and the inbox together."""
    beams = _UNKNOWN
    if state.beams is not None:
        strongest = sorted(state.beams, key=lambda beam: -beam[1])
        beams = "  ".join(f"#{number}: {power:g}" for number, power in strongest) or "none locked"
    outbox, inbox = state.outbox[::-1], state.inbox[::-1]
    sent = min(len(outbox), max(room // 2, room - len(inbox)))
    return [
        _rule("Short messages", width),
        _row("Card", state.card or _UNKNOWN),
        _row("Beams", beams),
        *(
            _row("" if index else "Outbox", _entry(entry, "to"))
            for index, (_, entry) in enumerate(outbox[:sent])
        ),
        *(
            _row("" if index else "Inbox", _entry(entry, "from"))
            for index, entry in enumerate(inbox[: room - sent])
        ),
    ]


def _entry(entry: Entry, direction: str) -> Text:
    party = "?" if entry.party is None else f"{entry.party:07d}"
    return Text.assemble(
        (entry.time and f"{entry.time} ", "dim"),
        f"{direction:>4} {party}  ",
        (entry.state and f"{entry.state} ", _STATE_STYLES.get(entry.state, "red")),
        visible(entry.text[:500]),
    )
