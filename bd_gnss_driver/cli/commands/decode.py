"""Decode a log: one JSON object a sentence, or with --solutions one an epoch."""

import argparse
import json
import sys

from ...navigation import Settings, solutions
from ...protocol import Parser
from ...transport.logs import read_log
from ..errors import CommandError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", default="-", help="a log, or - for standard input")
    parser.add_argument("--solutions", action="store_true", help="one object an epoch")


def run(options: argparse.Namespace) -> int:
    parser = Parser()
    if options.solutions:
        for solution in solutions(read_log(options.file), Settings(), parser):
            print(json.dumps(solution.as_dict()))
    else:
        for chunk in read_log(options.file):
            for record in parser.scan(chunk):
                print(json.dumps(record.as_dict()))
        for record in parser.flush():
            print(json.dumps(record.as_dict()))
    for cause, count in parser.damage.items():
        print(f"{count} refused: {cause.value}", file=sys.stderr)
    if not parser.sentences:
        raise CommandError(f"{options.file} holds no sentence")
    return 0
