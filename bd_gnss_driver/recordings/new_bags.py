"""Creating a rosbag2, which gets its name only when it is whole."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Final

from .bag_files import METADATA, is_bag_file
from .definitions import typestore

# Their MCAP plugin is a package of its own, which a stock installation lacks.
_WITHOUT_MCAP = ("foxy", "galactic", "humble")
# Version 9 names the QoS policies in words, which Humble cannot read. Later ones read both.
_VERSION: Final = 8


class BagError(Exception):
    """The bag cannot be written. The text names it and the cause."""


def default_storage() -> str:
    """What `ros2 bag play` of the sourced distribution reads."""
    return "sqlite3" if os.environ.get("ROS_DISTRO") in _WITHOUT_MCAP else "mcap"


@contextmanager
def new_bag(path: Path, storage: str, *, replace: bool = False) -> Iterator[Any]:
    """A writer of `rosbags`. The bag gets its name only when it is whole. Raises BagError."""
    typestore()
    from rosbags import rosbag2

    _check_target(path, replace)
    if storage == "sqlite3" and set("?#%") & set(str(path)):
        # rosbags opens the file by a URI that it does not quote.
        raise BagError(f"cannot write {path}: the path of an SQLite bag must be free of ? # %")
    plugin = rosbag2.StoragePlugin[storage.upper()]
    try:
        scratch = Path(tempfile.mkdtemp(prefix=".bd-gnss-", suffix=".partial", dir=path.parent))
        try:
            draft = scratch / path.name
            with rosbag2.Writer(draft, version=_VERSION, storage_plugin=plugin) as writer:
                yield writer
            _check_target(path, replace)
            _move(draft, path)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise BagError(f"cannot write {path}: {error.strerror or error}") from error
    except (sqlite3.Error, rosbag2.WriterError) as error:
        raise BagError(f"cannot write {path}: {error}") from error


def _check_target(path: Path, replace: bool) -> None:
    if not os.path.lexists(path):
        return
    if not replace:
        raise BagError(f"{path} already exists; name a new folder, or add --force")
    # A slip of the keyboard must not cost a folder of other things.
    is_folder = path.is_dir() and not path.is_symlink() and path.name not in ("", "..")
    if not is_folder or not all(
        each.is_file() and (each.name == METADATA or is_bag_file(each)) for each in path.iterdir()
    ):
        raise BagError(f"{path} is not replaced, since it is not a folder that holds only a bag")


def _move(draft: Path, path: Path) -> None:
    """The old bag goes beside the draft, to be removed with it, or back if the move fails."""
    old = draft.with_name(f"{draft.name}.old")
    try:
        if path.exists():
            os.rename(path, old)
        os.rename(draft, path)
    finally:
        if old.exists() and not path.exists():
            os.rename(old, path)
