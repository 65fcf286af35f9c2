"""A store of format version 1 becomes version 2 whole, or stays as it was."""

import shutil
import sqlite3
import subprocess
import sys
from collections import Counter
from contextlib import closing

import pytest

from bd_gnss_driver.terminal.rdss._schema import STEPS
from bd_gnss_driver.terminal.rdss.store import Store
from support import upgrade_trials
from support.rdss import Rig, txa

RELEASES = ("3cb89b7", "88b0bc3")


@pytest.fixture(params=["written here", *RELEASES])
def old(request, tmp_path):
    path = tmp_path / "old"
    if request.param == "written here":
        with closing(sqlite3.connect(path)) as db:
            db.executescript(f"""BEGIN; {STEPS[0]} PRAGMA user_version = 1;
                INSERT INTO outbox VALUES (4, 1, 654321, x'B1B1B6B7206F6B', 0, 0, 3, 1, 1, 0, 0, '',
                    NULL, 5, 5, 'boot');
                INSERT INTO inbox
                    VALUES (1, 1, 42, 1, x'61', 0, '', 2), (2, 2, 43, 1, x'00', 0, '', 2);
                COMMIT;""")
        return path
    release = request.getfixturevalue("captures").parent / "released" / request.param
    if not release.exists():
        pytest.skip("the stores of the releases are not beside the captures")
    return shutil.copyfile(release / "store.sqlite3", path)


def dump(path):
    with closing(sqlite3.connect(path)) as db:
        return [*db.execute("PRAGMA user_version"), *db.iterdump()]


def upgraded(path):
    with closing(Store(path)) as store:
        store.open()
    return dump(path)


def test_the_messages_are_kept_and_go_out_as_they_would_have(old, tmp_path):
    def rows():
        with closing(sqlite3.connect(old)) as db:
            tables = ("inbox", "outbox", "slot", "sqlite_sequence")
            return [row[:16] for table in tables for row in db.execute(f"SELECT * FROM {table}")]

    def layout(lines):
        return [each for each in lines if "INSERT" not in each]

    before, after = rows(), upgraded(old)
    assert (after[0], rows()) == ((2,), before)
    assert layout(after) == layout(upgraded(tmp_path / "new"))
    rig = Rig(old)
    rig.wait(61)
    assert rig.requests[0] == txa("北斗 ok")
    assert sorted(rig.station.fleet.members) == [42, 43]


@pytest.mark.parametrize("old", RELEASES, indirect=True)
def test_a_kill_or_a_full_disk_leaves_the_old_version(old, tmp_path):
    (folder := tmp_path / "trials").mkdir()
    subprocess.run([sys.executable, upgrade_trials.__file__, old, folder], check=True)
    before, after, seen = dump(old), upgraded(old), Counter()
    for path in folder.glob("*.sqlite3"):
        # A second copy is left for the driver itself to recover, with its journal.
        for file in folder.glob(f"{path.name}*"):
            shutil.copyfile(file, tmp_path / file.name)
        assert dump(path) == before, path.name
        assert upgraded(tmp_path / path.name) == after, path.name
        seen[path.name.partition("-")[0]] += 1
    assert len(seen) == 3
    assert min(seen.values()) > 8
