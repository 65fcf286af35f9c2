"""Write the receiver's bytes out of a bag, exactly as `raw` holds them.

A bag of nmea_msgs/Sentence gives each sentence with CR LF.
"""

import argparse
import os
import sys
from contextlib import nullcontext
from itertools import chain
from pathlib import Path

from ...recordings.bags import is_bag
from ...recordings.errors import LogError
from ..errors import CommandError
from ..output import add_force_argument, check_output, new_file
from ..reading import read_with_progress
from ..text import counted, visible


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bag", metavar="BAG", help="a bag; BAG?topic=/NAME picks one receiver")
    parser.add_argument(
        "--output", "-o", required=True, metavar="FILE", help="the log, or - for standard output"
    )
    add_force_argument(parser)


def run(options: argparse.Namespace) -> int:
    name, path = visible(options.bag), None if options.output == "-" else Path(options.output)
    if not is_bag(options.bag):
        why = "it is no bag" if os.path.exists(options.bag) else "there is no such bag"
        raise CommandError(f"cannot extract from {name}: {why}")
    if path is not None:
        check_output(path, options.force, options.bag)
    elif sys.stdout.isatty():
        raise CommandError("the bytes could upset this terminal; name a file, or use a pipe")
    reads = read_with_progress(options.bag)
    if (first := next(reads, None)) is None:
        raise CommandError(f"{name} holds no byte of a receiver")
    size, damage = 0, None
    with new_file(path, options.force) if path else nullcontext(sys.stdout.buffer) as file:
        try:
            for data in chain([first], reads):
                size += file.write(data)
        except LogError as error:
            # What is left of a damaged bag is kept, and the command still fails.
            damage = error
    if path is not None:
        print(f"Wrote {visible(str(path))}: {counted(size, 'byte')}")
    if damage is not None:
        raise damage
    return 0
