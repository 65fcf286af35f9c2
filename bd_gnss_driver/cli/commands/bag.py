"""Turn a log into a rosbag2 with the node's topics, with no ROS.

Stamps are the receiver's UTC. A log that tells no date is put on the day of --date, or else on
the UTC day on which its file was last written.
"""

import argparse
import datetime
import re
import signal
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ...navigation import Quality
from ...navigation._pose.gate import Gate
from ...recordings.logs import log_name
from ...ros.convert import Style
from ...ros.fusion_topics import TF_TOPICS
from ..errors import CommandError, positive_number
from ..fusion_options import add_fusion_arguments, layout_from
from ..output import add_force_argument, is_part_of_log
from ..reading import Reading, add_fault_argument, add_reading_arguments, number_between
from ..text import counted, visible


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", metavar="LOG", help="a log, or - for standard input")
    parser.add_argument("out", metavar="OUT", type=Path, help="the bag's folder")
    parser.add_argument(
        "--storage",
        choices=("mcap", "sqlite3"),
        help="(default: sqlite3 if Humble is sourced, else mcap)",
    )
    add_force_argument(parser, "bag")
    parser.add_argument(
        "--date", type=_date, metavar="YYYY-MM-DD", help="the UTC day on which a dateless log began"
    )
    parser.add_argument(
        "--topics",
        type=lambda text: [name.strip(" /") for name in text.split(",")],
        metavar="NAME,...",
        help="only these, such as fix,raw (default: all; decoded takes the most time and space)",
    )
    parser.add_argument(
        "--namespace", type=_namespace, default="", metavar="NAME", help="of the topics"
    )
    parser.add_argument(
        "--frame-id", default="gps", metavar="FRAME", help="of the antenna (default: gps)"
    )
    parser.add_argument(
        "--heading-sigma",
        type=number_between(float, 0.001, 180),
        default=Style.heading_sigma,
        metavar="DEGREES",
        help="the error to assume where the receiver reports none (default: %(default)s)",
    )
    parser.add_argument(
        "--velocity-sigma",
        type=number_between(float, 0.0001, 1000),
        default=Style.velocity_sigma,
        metavar="M/S",
        help="likewise, on each horizontal axis (default: %(default)s)",
    )
    parser.add_argument(
        "--imu-frame-id",
        default=Style.imu_frame_id,
        metavar="FRAME",
        help="of ins/imu_raw (default: %(default)s)",
    )
    for name, unit in (("gyro", "RAD/S"), ("accelerometer", "M/S2")):
        parser.add_argument(
            f"--imu-{name}-sigma",
            type=positive_number,
            default=getattr(Style, f"{name}_sigma"),
            metavar=unit,
            help="the error of a sample on each axis (default: %(default)s)",
        )
    add_fusion_arguments(parser)
    add_fault_argument(parser)
    add_reading_arguments(parser)


def _date(text: str) -> datetime.date:
    try:
        if 1980 <= (date := datetime.date.fromisoformat(text)).year <= 2037:
            return date
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a day from 1980-01-01 to 2037-12-31")


def _namespace(text: str) -> str:
    namespace = f"/{text.strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[A-Za-z_][A-Za-z0-9_]*)*", namespace):
        raise argparse.ArgumentTypeError(f"{text!r} is not a ROS namespace, such as /robot/gnss")
    return namespace


@contextmanager
def _tidy_on_termination() -> Iterator[None]:
    """SIGTERM and SIGHUP unwind as Ctrl-C does, so that the unfinished bag is removed."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    caught = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in caught:
        signal.signal(number, lambda number, _frame: sys.exit(128 + number))
    try:
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


def _shut_gate(gate: Gate, topics: Collection[str]) -> str | None:
    """Why the topics behind the gate are missing, if they are."""
    if gate.passed or not gate.last_fault or not {"fix_gated", "local/odom"} & set(topics):
        return None
    return f"No fix passed the gate, for fix_gated and local/odom. {gate.last_fault}"


def run(options: argparse.Namespace) -> int:
    from ...recordings.new_bags import BagError, default_storage, new_bag
    from ...recordings.timeline import cycles, default_date
    from ...ros.bag_writer import BAG_TOPICS, BagWriter

    topics = options.topics or BAG_TOPICS
    if unknown := [name for name in topics if name not in BAG_TOPICS]:
        raise CommandError(f"there is no topic {unknown[0]!r}; there are {', '.join(BAG_TOPICS)}")
    if is_part_of_log(options.out, options.log):
        raise CommandError(f"{visible(str(options.out))} is the log itself; name another folder")
    layout = layout_from(options)
    style = Style(
        options.frame_id,
        heading_sigma=options.heading_sigma,
        velocity_sigma=options.velocity_sigma,
        imu_frame_id=options.imu_frame_id,
        gyro_sigma=options.imu_gyro_sigma,
        accelerometer_sigma=options.imu_accelerometer_sigma,
    )
    written = (*topics, *(TF_TOPICS if options.local_publish_tf else ()))
    kind = options.storage or default_storage()
    reading = Reading(options.log, options)
    settings, parser = reading.settings, reading.parser
    date = options.date or default_date(options.log)
    fixes = guessed = 0
    try:
        with _tidy_on_termination(), new_bag(options.out, kind, replace=options.force) as storage:
            bag = BagWriter(storage, settings, style, written, options.namespace, layout)
            chunks, tally = reading.chunks(), reading.tally
            for cycle in cycles(chunks, settings, parser, date, tally=tally, ending=reading.ending):
                bag.add(cycle)
                fix = cycle.epoch.fix if cycle.epoch else None
                fixes += fix is not None and fix.quality is not Quality.NONE
                guessed += cycle.guessed_date
            bag.finish()
            tally.felt_faults = bag.felt_faults
            # Bytes that cannot be decoded are worth keeping only where `raw` was asked for.
            if not bag.counts or not (parser.sentences or "raw" in (options.topics or ())):
                reading.finish()
                cause = f". {shut}" if (shut := _shut_gate(bag.fusion.gate, topics)) else ""
                raise CommandError(f"the log gives no message on {', '.join(topics)}{cause}")
    except BagError as error:
        raise CommandError(visible(str(error))) from None

    name = visible(log_name(options.log))
    if not parser.sentences:
        print(f"{name} holds no sentence, so the bag has only its bytes", file=sys.stderr)
    elif not fixes:
        why = parser.why_no_position(settings) or "The receiver never reported a position"
        print(f"{name} holds no fix. {visible(why)}", file=sys.stderr)
    elif shut := _shut_gate(bag.fusion.gate, topics):
        print(shut, file=sys.stderr)
    elif bag.fusion.trouble and "local/odom" in topics:
        print(f"Poses are missing from local/odom. {bag.fusion.trouble}", file=sys.stderr)
    if guessed and not options.date and parser.sentences:
        epochs = counted(guessed, "epoch")
        print(
            f"{name} tells no date for {epochs}: took {date}; set it with --date", file=sys.stderr
        )
    elif options.date and not guessed:
        print(f"{name} tells its own date, so --date was not used", file=sys.stderr)
    print(f"Wrote {visible(str(options.out))}")
    width = max(map(len, bag.counts))
    for topic, count in sorted(bag.counts.items()):
        print(f"  {topic:{width}}  {count:>8}")
    # A log that broke off has given a bag of its good part, and still fails.
    if parser.sentences or reading.error:
        reading.finish()
    return 0
