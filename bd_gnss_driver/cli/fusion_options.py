"""The options of the gate and the local pose, named as the node's parameters are."""

import argparse
import re
from collections.abc import Callable
from typing import Any

from ..navigation import Quality
from ..navigation._geometry.local_frames import PROJECTIONS, origin_from
from ..navigation._pose.gate import RISING_QUALITIES, Limits
from ..navigation._pose.vehicle import arm_from
from ..ros.fusion_topics import Layout, check_frame_name
from .errors import CommandError
from .reading import number_between

_LIMITS = {
    "max-sigma": ("M", "the largest horizontal sigma that passes"),
    "max-correction-age": ("S", "the oldest corrections that pass"),
    "settle": ("S", "how long the fixes must have been good"),
}


def take_negative_lists(parser: argparse.ArgumentParser) -> None:
    """argparse would take a value such as -0.5,0,1.2 for an option."""
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def add_fusion_arguments(parser: argparse.ArgumentParser) -> None:
    take_negative_lists(parser)
    group = parser.add_argument_group("the local pose and the gate, as with the node's parameters")
    for name, default, meaning in (
        ("--base-frame", Layout.base_frame, "of the vehicle"),
        ("--local-frame", Layout.local_frame, "of local/odom"),
    ):
        group.add_argument(
            name,
            default=default,
            type=_explained(check_frame_name),
            metavar="FRAME",
            help=f"{meaning} (default: {default})",
        )
    group.add_argument(
        "--antenna-offset",
        default=Layout.antenna_offset,
        type=_explained(lambda text: arm_from(_three_numbers(text))),
        metavar="X,Y,Z",
        help="metres ahead, left and up from the vehicle's frame to the antenna (default: 0,0,0)",
    )
    group.add_argument(
        "--local-projection",
        default=Layout.projection,
        choices=PROJECTIONS,
        help="a tangent plane, or the grid of the origin's zone (default: %(default)s)",
    )
    add_origin_argument(group, "(default: the first fix that passes the gate)")
    group.add_argument(
        "--local-publish-tf", action="store_true", help="also write /tf and /tf_static"
    )
    qualities = [quality.value for quality in RISING_QUALITIES]
    group.add_argument(
        "--gate-min-quality",
        default=Limits.min_quality.value,
        choices=qualities,
        metavar="QUALITY",
        help=f"the lowest that passes, of {', '.join(qualities)} (default: %(default)s)",
    )
    for name, (unit, meaning) in _LIMITS.items():
        group.add_argument(
            f"--gate-{name}",
            default=0.0,
            type=number_between(float, 0, Limits.HIGHEST),
            metavar=unit,
            help=f"{meaning} (default: 0, no limit)",
        )
    for name, meaning in (("refuse-doubts", "any doubt"), ("need-heading", "a missing heading")):
        group.add_argument(f"--gate-{name}", action="store_true", help=f"also shut it on {meaning}")


def add_origin_argument(parser: argparse._ActionsContainer, meaning: str) -> None:
    parser.add_argument(
        "--local-origin",
        type=_explained(lambda text: origin_from(_three_numbers(text))),
        metavar="LAT,LON,HEIGHT",
        help=meaning,
    )


def layout_from(options: argparse.Namespace) -> Layout:
    """Raises CommandError."""
    if options.local_frame in (options.base_frame, options.local_publish_tf and options.frame_id):
        raise CommandError("--local-frame must differ from --base-frame and --frame-id")
    return Layout(
        base_frame=options.base_frame,
        antenna_offset=options.antenna_offset,
        local_frame=options.local_frame,
        projection=options.local_projection,
        origin=options.local_origin,
        limits=Limits(
            min_quality=Quality(options.gate_min_quality),
            max_sigma=options.gate_max_sigma,
            max_correction_age=options.gate_max_correction_age,
            settle=options.gate_settle,
            refuse_doubts=getattr(options, "gate_refuse_doubts", False),
            need_heading=getattr(options, "gate_need_heading", False),
        ),
    )


def _three_numbers(text: str) -> list[float]:
    try:
        first, second, third = map(float, text.strip("[]").split(","))
    except ValueError:
        raise ValueError("it must be three numbers with commas between them") from None
    return [first, second, third]


def _explained(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """argparse drops the text of a ValueError."""

    def explained(text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(f"{text!r}: {error}") from None

    return explained
