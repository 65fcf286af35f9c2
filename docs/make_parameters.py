"""Prints the parameter reference: `python docs/make_parameters.py > docs/parameters.md`."""

import re
import sys
from collections.abc import Iterator
from fnmatch import fnmatchcase

from bd_gnss_driver.ros.node import all_parameters
from bd_gnss_driver.ros.parameters import Changes, Spec

INTRODUCTION = """\
# Parameters

To set a parameter, put it in a copy of [config/driver.yaml](../config/driver.yaml) or of
[your receiver's file](receivers.md), or give it on the command line:

```sh
bd-gnss run --ros-args --params-file config/driver.yaml -p port:=/dev/ttyUSB0 -p heading_offset:=90
```

A bad value is refused with the allowed ones, and a whole number will do for a real one. A misspelt
name, or a section of the file that is meant for another node name, gets a warning in the log and on
`/diagnostics`. You can change a parameter while the node runs, unless its row says otherwise; the
[lifecycle](setup.md#lifecycle) explains "unconfigured".

This page is made from the node's declarations. After changing one, run
`python docs/make_parameters.py > docs/parameters.md`.
"""

# The title, the page that explains them, and the names. A name goes to the first group that has it.
GROUPS = [
    ("Port", "setup.md#ports", "port baud receiver autostart require_checksum cycle_start"),
    ("Frames and accuracy", "conventions.md", "frame_id heading_* max_wait velocity_sigma epe_*"),
    ("Time", "time.md", "time_* receiver_latency leap_seconds week_rollover chrony_socket"),
    ("RTK", "corrections.md", "ntrip.*"),
    ("Base station and radio", "base-station.md", "base.* corrections.*"),
    ("Wheel speed", "wheel-speed.md", "wheel.*"),
    ("Post-processing", "post-processing.md", "raw_observations"),
    ("GNSS/INS units and aiding", "ins.md", "imu* ins.*"),
    ("Local pose and gate", "local-pose.md", "base_frame antenna_offset local.* gate.*"),
    ("Doubts", "doubts.md", "doubt.*"),
    ("Replay", "bags.md", "replay.*"),
    (
        "Receiver settings",
        "receivers.md#change-its-settings",
        "rate_hz constellations sentences receiver_* save_settings *_commands",
    ),
    ("Short messages", "short-messages.md", "rdss.*"),
    ("Diagnostics", "setup.md#diagnostics", "diagnostics.*"),
    ("Satellite numbers", "dialects.md#satellite-numbers", "beidou_*"),
    ("From nmea_navsat_driver", "migration.md", "use_GNSS_time tf_prefix useRMC"),
]
_WHEN = {
    Changes.ANY_TIME: "",
    Changes.UNCONFIGURED: " *Only while unconfigured.*",
    Changes.NEVER: " *Only at start.*",
}


def _shown(value: object) -> str:
    if value in ("", []):
        return "empty"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, int | float) else f"`{value}`"


def _allowed(spec: Spec) -> str:
    if spec.choices:
        return ", ".join(map(_shown, spec.choices))
    return re.sub(r"^a number from |^a ", "", spec.allowed)


def _row(spec: Spec) -> str:
    # Markdown would make links of the addresses, and a formula of a dollar sign.
    meaning = re.sub(r"\w+://[\w:@/]*|\$\w+", r"`\g<0>`", spec.description) + _WHEN[spec.changes]
    return f"| `{spec.name}` | {_shown(spec.default)} | {_allowed(spec)} | {meaning} |"


def _sections() -> Iterator[str]:
    left = {spec.name: spec for spec in all_parameters()}
    for title, page, patterns in GROUPS:
        yield f"## {title}\n\nThe manual [explains these]({page}).\n"
        yield "| Name | Default | Allowed | Meaning |\n|---|---|---|---|"
        for pattern in patterns.split():
            yield from (_row(left.pop(name)) for name in list(left) if fnmatchcase(name, pattern))
        yield ""
    if left:
        raise ValueError(f"Add {', '.join(left)} to a group in {__file__}.")


def reference() -> str:
    return "\n".join([INTRODUCTION, *_sections()])


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())
