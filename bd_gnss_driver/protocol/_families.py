"""Importing the files of a folder, some of them only once their maker's frames come.

A user of NMEA then pays neither memory nor start-up time for a large binary protocol.
"""

import importlib
import pkgutil
import sys
from collections.abc import Collection

_DEFERRED: set[str] = set()
_PACKAGES: list[str] = []


def _import_from(package: str) -> None:
    for family in pkgutil.iter_modules(sys.modules[package].__path__):
        if family.name not in _DEFERRED:
            importlib.import_module(f"{package}.{family.name}")


def import_families(package: str) -> None:
    """Imports each file of the package now or, if its name is deferred, at `load`."""
    _PACKAGES.append(package)
    _import_from(package)


def defer(families: Collection[str]) -> None:
    _DEFERRED.update(families)


def load(families: Collection[str] | None = None) -> None:
    """Imports the deferred files of these names, or else all, in every such package."""
    _DEFERRED.difference_update(tuple(_DEFERRED) if families is None else families)
    for package in _PACKAGES:
        _import_from(package)
