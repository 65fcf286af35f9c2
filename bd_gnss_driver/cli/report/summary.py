"""The report in words."""

from collections import Counter
from typing import TypeVar

import numpy as np

from ...navigation import Quality, Solution
from ...navigation._model.epoch import InsState
from ...navigation._model.timescales import Utc
from ..palette import INS_STATES, QUALITIES, SYSTEMS, Look
from ..reading import Reading
from ..remarks import damage_lines, field_lines
from ..text import clock, counted, duration, length, place
from .findings import COURSE_SPEED, Findings
from .installation import check_installation
from .motion import Motion

LOOKS_WRONG = "Looks wrong"
_T = TypeVar("_T")


def summary(findings: Findings, reading: Reading) -> list[tuple[str, str]]:
    """A label and a text for each line."""
    parser = reading.parser
    damage = damage_lines(parser) or ["none"]
    sentences = f"{parser.sentences:,}"
    sentences += "".join(f", {counted(n, f'{x} frame')}" for x, n in parser.foreign.items())
    if parser.skipped_bytes:
        sentences += f", and {counted(parser.skipped_bytes, 'byte')} that were part of none"
    lines = [
        ("Time", time_span(findings)),
        ("Epochs", epochs(findings)),
        ("Fix", _qualities(findings)),
        *_doubts(findings),
        *_position(findings),
        ("Heading", heading(findings)),
        *_inertial(findings),
        *installation(findings),
        ("Satellites", _satellites(findings)),
        ("Gaps", gaps(findings)),
        ("Sentences", sentences),
        *(("Damage", line) for line in damage),
        *(("Fields", line) for line in field_lines(parser)),
        *(("Warning", line) for line in reading.warnings()),
    ]
    return [(label, text) for label, text in lines if text]


def _moment(solution: Solution) -> str:
    return f"{solution.utc.date if solution.utc else ''} {clock(solution.time_of_day or 0)}".strip()


def time_span(findings: Findings) -> str:
    survey = findings.survey
    first, last = survey.first, survey.last
    if first is None or last is None:
        return "no sentence has a time"
    start, end = _moment(first), _moment(last)
    if first.utc and last.utc and first.utc.day == last.utc.day:
        end = clock(last.utc.time_of_day)
    elif last.utc and not first.utc and not survey.clock_jumps:
        # The date often comes a sentence or an epoch after the first time.
        began = Utc.from_ns(last.utc.ns - round(survey.elapsed * 1e9))
        start = f"{began.date} {start}"
        end = clock(last.utc.time_of_day) if began.day == last.utc.day else end
    return f"{start} to {end} UTC ({duration(survey.elapsed)})"


def epochs(findings: Findings) -> str:
    survey = findings.survey
    rate = f" at {1 / survey.period:.3g} Hz" if survey.period else ""
    thinned = f"; plots and figures use 1 in {survey.stride}" if survey.stride > 1 else ""
    return f"{survey.epochs:,}{rate}{thinned}"


def _shares(counts: Counter[_T], looks: dict[_T, Look]) -> dict[_T, str]:
    return {
        each: f"{look.name} {100 * counts[each] / counts.total():.3g} %"
        for each, look in looks.items()
        if counts[each]
    }


def shares(findings: Findings) -> dict[Quality, str]:
    return _shares(findings.survey.qualities, QUALITIES)


def _qualities(findings: Findings) -> str:
    if findings.survey.qualities.keys() - {Quality.NONE}:
        return ", ".join(shares(findings).values())
    if findings.survey.qualities:
        return "no fix in the whole log. Check the antenna and its view of the sky"
    return "no fix: the log has no position sentence, such as GGA or RMC"


def doubt_count(findings: Findings) -> str:
    survey = findings.survey
    if not survey.doubt_count:
        return "none"
    return f"{survey.doubt_count:,}, in {survey.doubted_epochs:,} of {survey.epochs:,} epochs"


def _doubts(findings: Findings) -> list[tuple[str, str]]:
    survey = findings.survey
    lines = [("Doubts", doubt_count(findings))]
    for each in survey.doubts:
        when = f"epoch {each.start:.0f}" if each.time_of_day is None else clock(each.time_of_day)
        lasted = duration(each.end - each.start + (survey.period or 0))
        lines.append(("Doubt", f"{when} {each.doubt.name} for {lasted}: {each.doubt.detail}"))
    if unlisted := survey.doubt_count - len(survey.doubts):
        lines.append(("Doubt", f"and {unlisted:,} more, which `decode --solutions` shows"))
    return lines


def _position(findings: Findings) -> list[tuple[str, str]]:
    if not len(findings.placed):
        return []
    first, still = findings.placed[0], findings.standstill
    lines = [("Start", place(findings.latitude[first], findings.longitude[first]))]
    if still is not None:
        when = "throughout"
        if findings.stood_throughout:
            lines = []
        else:
            when = f"for {duration(still.span.length)}, {duration(still.span.start)} into the log"
        lines.append(("Stood still", f"{when}, at {place(still.latitude, still.longitude)}"))
        lines.append(("Scatter", f"CEP50 {length(still.cep50)}, CEP95 {length(still.cep95)}"))
    if np.isfinite(findings.height).any():
        low, high = np.nanmin(findings.height), np.nanmax(findings.height)
        lines.append(("Height", f"{low:.2f} to {high:.2f} m"))
    if np.isfinite(findings.speed).any() and not findings.stood_throughout:
        distance = "" if findings.distance is None else f", {length(findings.distance)} travelled"
        lines.append(("Speed", f"up to {np.nanmax(findings.speed):.2f} m/s{distance}"))
    return lines


def offset_estimate(findings: Findings) -> str:
    check = findings.heading_check
    if check is None:
        return ""
    if not check.is_steady:
        return "no steady heading_offset"
    # Adding 0 turns -0.0 into 0.0.
    return f"heading_offset estimate: {round(check.estimate, 1) + 0:.1f}°"


def heading(findings: Findings) -> str:
    check = findings.heading_check
    if not np.isfinite(findings.heading).any():
        return "none in the log"
    if check is None:
        return f"not compared with the course, which needs a speed over {COURSE_SPEED} m/s"
    return (
        f"{offset_estimate(findings)} (in use: {findings.heading_offset:g}°; spread "
        f"{check.spread:.1f}° over {counted(len(check.differences), 'epoch')})"
    )


def ins_shares(findings: Findings) -> dict[InsState, str]:
    return _shares(findings.survey.ins_states, INS_STATES)


def _inertial(findings: Findings) -> list[tuple[str, str]]:
    tilts = (
        f"{name} {np.nanmin(values):.1f}° to {np.nanmax(values):.1f}°"
        for name, values in (("pitch", findings.pitch), ("roll", findings.roll))
        if np.isfinite(values).any()
    )
    streams = (
        counted(trace.count, name) + (f" at {1 / trace.period:.3g} Hz" if trace.period else "")
        for name, trace in zip(("sample", "raw sample"), findings.survey.imu, strict=True)
        if trace.count
    )
    return [
        ("Tilt", ", ".join(tilts)),
        ("INS", ", ".join(ins_shares(findings).values())),
        ("IMU", ", ".join(streams)),
    ]


def installation(findings: Findings) -> list[tuple[str, str]]:
    verdicts = check_installation(findings, Motion(findings))
    faults = dict.fromkeys(each.fault for each in verdicts if each.fault)
    untold = (f"{each.subject} (needs {each.needs})" for each in verdicts if each.fault is None)
    return [
        *((LOOKS_WRONG, fault) for fault in faults),
        ("Looks right", ", ".join(each.subject for each in verdicts if each.fault == "")),
        ("Cannot tell", ", ".join(untold)),
    ]


def _satellites(findings: Findings) -> str:
    passes = findings.survey.passes
    seen = Counter(system for system, _ in passes)
    text = ", ".join(f"{look.name} {seen[name]}" for name, look in SYSTEMS.items() if seen[name])
    if strengths := [each.strength for each in passes.values() if each.strength]:
        text += f"; median signal {np.median(strengths):.0f} dB-Hz"
    return text or "none listed"


def gaps(findings: Findings) -> str:
    survey, parts = findings.survey, []
    if findings.gaps:
        parts.append(
            f"{counted(findings.gap_count, 'gap')} with {counted(findings.missing_epochs, 'epoch')}"
            f" missing (longest {duration(max(findings.gaps).length)})"
        )
    if survey.outages and survey.has_times:
        parts.append(f"{counted(survey.outages, 'outage')} ({duration(survey.outage_time)} no fix)")
    if survey.clock_jumps:
        parts.append(counted(survey.clock_jumps, "jump of the clock", "jumps of the clock"))
    return ", ".join(parts) or ("none" if survey.has_times else "")
