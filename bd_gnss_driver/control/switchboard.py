"""Gives each caller a conversation in a worker thread, one after another."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from ..protocol import Sentence
from ..terminal.outcome import Outcome, Refused, Result
from ..transport.base import PortError
from ..transport.writer import Writer
from .conversation import Aborted, Conversation

MAX_CALLERS = 32
Job = Callable[[Conversation], Outcome]


class Switchboard:
    """It has no thread until the first job, and wants records only while a job runs."""

    def __init__(self, writer: Writer, listen: Callable[[bool], None]) -> None:
        self._writer = writer
        self._listen = listen
        self._lock = threading.Lock()
        self._accepted: set[Conversation] = set()
        self._running: tuple[Conversation, ...] = ()
        self._in_turn = ThreadPoolExecutor(1, "commands")
        self._apart = ThreadPoolExecutor(MAX_CALLERS, "slot")
        self._closed = False
        writer.before_write = self._before_write

    def start(self, job: Job, *, apart: bool = False, always: bool = False) -> Future[Outcome]:
        """Never blocks. `apart` is for a job that may wait long, and whose answer names it."""
        with self._lock:
            if not self._closed and len(self._accepted) < MAX_CALLERS * (2 if always else 1):
                self._accepted.add(talk := Conversation(self._writer))
                return (self._apart if apart else self._in_turn).submit(self._run, job, talk)
        refusal: Future[Outcome] = Future()
        reason = "the node is not active" if self._closed else f"{MAX_CALLERS} calls are waiting"
        refusal.set_result(Outcome(Result.REFUSED, reason))
        return refusal

    @property
    def is_busy(self) -> bool:
        return bool(self._accepted)

    def on_record(self, record: Sentence) -> None:
        for talk in self._running:
            talk.on_record(record)

    def abort(self, reason: str) -> None:
        """Ends the jobs that run and those that wait."""
        with self._lock:
            for talk in self._accepted:
                talk.abort(reason)

    def close(self) -> None:
        with self._lock:
            self._closed = True
        self.abort("the node is not active")
        self._in_turn.shutdown()
        self._apart.shutdown()

    def _before_write(self, frame: bytes) -> None:
        for talk in self._running:
            talk.before_write(frame)

    def _run(self, job: Job, talk: Conversation) -> Outcome:
        with self._lock:
            self._running += (talk,)
            self._listen(True)
        try:
            return job(talk)
        except Refused as error:
            return Outcome(Result.REFUSED, str(error))
        except Aborted as error:
            return error.outcome
        except PortError as error:
            return Outcome(Result.TIMED_OUT, str(error))
        except Exception as error:
            # An exception would leave the caller with no answer at all.
            return Outcome(Result.TIMED_OUT, f"internal error: {error!r}")
        finally:
            with self._lock:
                self._accepted.remove(talk)
                self._running = tuple(each for each in self._running if each is not talk)
                self._listen(bool(self._running))
