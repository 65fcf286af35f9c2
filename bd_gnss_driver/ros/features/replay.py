"""The parameters of `file://` and `topic://`, which the modules of those ports read."""

from ..feature import Feature
from ..parameters import Changes, Spec


class Replay(Feature):
    parameters = (
        Spec("replay.speed", 1.0, "How many times faster file:// plays.", low=0.001, high=10_000),
        Spec("replay.loop", False, "Start file:// again at its end."),
        Spec(
            "replay.wait_for",
            [],
            "Topics of this node that must each have a subscriber before file:// starts.",
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "replay.delay",
            1.0,
            "Seconds for subscribers to be discovered, just before file:// starts.",
            low=0,
            high=3600,
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "replay.stamps",
            "auto",
            "The arrival time of replayed bytes: recorded, or now (ROS time). auto is recorded, "
            "but now for a plain log, which has no arrival times.",
            choices=("auto", "recorded", "now"),
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "replay.publish_clock",
            False,
            "Publish the recorded time of file:// on /clock, for nodes with use_sim_time.",
            changes=Changes.UNCONFIGURED,
        ),
    )


FEATURE = Replay
