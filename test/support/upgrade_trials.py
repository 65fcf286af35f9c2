"""Upgrades copies of a store, each in a process that is stopped at another point.

Takes the store and a folder for the copies. Each copy's name says what befell its process.
"""

import itertools
import os
import resource
import shutil
import signal
import sqlite3
import sys
from pathlib import Path

from bd_gnss_driver.terminal.rdss.store import Store, StoreError

REFUSED = 3


def kill_at_statement(number):
    connect, statements = sqlite3.connect, itertools.count()

    def traced(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(
            lambda _: next(statements) == number and os.kill(os.getpid(), signal.SIGKILL)
        )
        return connection

    sqlite3.connect = traced


def fill_disk(step):
    resource.setrlimit(resource.RLIMIT_FSIZE, (step * 5000, step * 5000))


def die_in_a_write(step):
    """The signal for too large a file ends it as kill -9 does, in the middle of the commit."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    fill_disk(step)


def main(source, folder):
    for trouble in (kill_at_statement, fill_disk, die_in_a_write):
        for step in itertools.count():
            path = Path(shutil.copyfile(source, folder / f"{trouble.__name__}-{step}.sqlite3"))
            if not os.fork():
                trouble(step)
                try:
                    Store(path).open()
                except StoreError as error:
                    os._exit(REFUSED if "free disk space" in str(error) else 1)
                os._exit(0)
            status = os.waitstatus_to_exitcode(os.wait()[1])
            if not status:
                path.unlink()
                break
            assert status == REFUSED if trouble is fill_disk else status < 0, (path, status)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
