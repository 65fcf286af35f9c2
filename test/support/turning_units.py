"""Logs of units whose gyroscope tells another turn than their attitude, which never changes."""

from .field_reports import chc
from .ins_lines import corrimudata, inspva
from .solved import wire

POSES = 12
"""They are 0.1 s apart."""


def yaw_rate(time):
    """Radians a second. It differs for each sample, so it shows which one a pose took."""
    return 0.2 + time


def span_log(lead):
    """Samples at 100 Hz. Those up to `lead` samples past a pose's time come before that pose."""
    lines = []
    for number in range(-20, 10 * POSES):
        time = number / 100
        lines.append(corrimudata(time, turn=(0.0003, 0.0005, yaw_rate(time) / 100)))
        if (number - lead) % 10 == 0 and -1 <= (number - lead) // 10 < POSES - 1:
            lines.append(inspva((number - lead) / 100))
    return wire(*lines)


def chc_log():
    """The gyroscope's z is as many degrees a second as the sentence's number."""
    return wire(*(chc(n / 10).replace("0.1,0.2,0.3", f"0.1,0.2,{n}.0") for n in range(POSES)))
