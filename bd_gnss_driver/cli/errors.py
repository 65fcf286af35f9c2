"""Failures that the user can mend, and the checks of arguments that commands share."""

import argparse
import math


class CommandError(Exception):
    """Shown without a traceback. The text gives the cause and, if there is one, the cure."""


def positive_number(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
