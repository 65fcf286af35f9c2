"""The `rdss.*` parameters."""

import os
from pathlib import Path
from typing import Any

from ...terminal.rdss.model import Settings
from ..parameters import Changes, Spec

_PREFIX = "rdss."


def _setting(name: str, low: float, high: float, description: str, **options: Any) -> Spec:
    return Spec(_PREFIX + name, getattr(Settings, name), description, low=low, high=high, **options)


_SETTINGS = (
    Spec("rdss.acknowledge", Settings.acknowledge, "Answer the messages that ask for it."),
    _setting("interval", 0, 86400, "Seconds between transmissions; 0 takes the card's."),
    _setting("payload_limit", 0, 2000, "Bytes in one mixed message; 0 takes the card's."),
    _setting("margin", 0, 600, "Seconds added to the interval."),
    _setting("answer_timeout", 0.1, 120, "Seconds without an answer until UNCONFIRMED."),
    _setting("max_tries", 1, 100, "Refusals with no passing cause until a message is FAILED."),
    _setting("queue_limit", 1, 10_000, "The most messages that may wait in the outbox."),
    _setting(
        "history_limit",
        1,
        100_000,
        "How many positions and received, sent and unsuccessful messages are kept, of each.",
        changes=Changes.UNCONFIGURED,
    ),
    _setting("join_timeout", 0.1, 86400, "Seconds to wait for a split message's next part."),
    _setting("confirmed_join_timeout", 0.1, 604_800, "The same for a confirmed message."),
    _setting("max_fix_age", 0.1, 3600, "Seconds for which a GNSS fix may be reported."),
    _setting("channel", 1, 5, "The BDS-3 uplink channel: 1 to 5 for Lf0 to Lf4."),
)
PARAMETERS = (
    Spec(
        "rdss.store",
        "",
        "The SQLite file of outbox and inbox; empty is one for this node under $ROS_HOME.",
        changes=Changes.UNCONFIGURED,
    ),
    *_SETTINGS,
)


def update_settings(settings: Settings, values: Any) -> None:
    for spec in _SETTINGS:
        setattr(settings, spec.name.removeprefix(_PREFIX), values[spec.name])


def store_path(chosen: str, node: Any) -> Path:
    if chosen:
        return Path(os.path.expanduser(chosen))
    home = os.path.expanduser(os.environ.get("ROS_HOME") or "~/.ros")
    # A ROS name holds no dot, so two nodes never get the same file.
    name = f"{node.get_namespace()}/{node.get_name()}".strip("/").replace("/", ".")
    return Path(home, "bd_gnss_driver", f"{name}.sqlite3")
