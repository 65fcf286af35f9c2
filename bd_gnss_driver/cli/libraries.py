"""The libraries that only some commands need."""

import importlib

from .errors import CommandError


def require(library: str, command: str) -> None:
    try:
        importlib.import_module(library)
    except ImportError as error:
        lack = "is not installed" if error.name == library else f"does not load ({error})"
        raise CommandError(
            f"{command} needs the Python library {library}, which {lack}. Install it with "
            f"`pip install {library}` or `sudo apt install python3-{library}`"
        ) from None
