"""Run the node in this process.

Parameters follow --ros-args, as in: bd-gnss run --ros-args -p port:=/dev/ttyUSB0 -p baud:=9600
"""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [-h] [--ros-args ...]"
    parser.set_defaults(ros_args=[])


def run(options: argparse.Namespace) -> int:
    from ...ros.main import main

    return main(options.ros_args)
