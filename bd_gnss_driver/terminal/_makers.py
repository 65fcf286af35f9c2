"""Finds the makers by their folder: each file of `dialects` is one, unless it begins with `_`.

Listing them imports none, so a command that only reads a log does not pay for the dialects.
"""

import importlib
import pkgutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

_FILES = pkgutil.iter_modules([str(Path(__file__).with_name("dialects"))])
RECEIVERS = tuple(
    sorted(
        (each.name for each in _FILES if not each.name.startswith("_")),
        key=lambda name: (name != "generic", name),
    )
)
"""The values of the parameter `receiver`."""


class Dialects(Mapping[str, Any]):
    """The class that each file names `DIALECT`, by the file's name."""

    def __getitem__(self, name: str) -> Any:
        if name not in RECEIVERS:
            raise KeyError(name)
        return importlib.import_module(f"{__package__}.dialects.{name}").DIALECT

    def __iter__(self) -> Iterator[str]:
        return iter(RECEIVERS)

    def __len__(self) -> int:
        return len(RECEIVERS)
