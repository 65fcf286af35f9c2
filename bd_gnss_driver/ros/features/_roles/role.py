"""What the features share that set the receiver up for a task of their own."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import ClassVar

from ....control.conversation import Conversation
from ....terminal.configuration import Configuration
from ....terminal.dialects import Dialect
from ....terminal.outcome import Outcome, Result
from ...feature import Feature
from ...host import Host
from ..commands import Commands

_RETRY_TIME = 10.0  # s


class Role(Feature):
    """Its set-up follows the receiver's settings, after each connect and restart."""

    name: ClassVar[str]
    """As in `Dialect.roles`."""

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self.commands = driver.feature(Commands)
        self.configurator = self.commands.configurator
        self.failure: str | None = None
        self.is_set_up = False
        self._job: Future[Outcome] | None = None
        self._due, self._connection = 0.0, 0
        self._dialect = self.configurator.dialect
        self.commands.after_changes.append(self.set_up_again)

    def set_up(self, talk: Conversation, dialect: Dialect, present: Configuration) -> Outcome:
        """In a worker's thread. The dialect has learned the model."""
        raise NotImplementedError

    def set_up_again(self) -> None:
        self._due = 0.0

    def activate(self) -> None:
        self.set_up_again()

    def on_disconnect(self) -> None:
        self.is_set_up = False

    def on_parameters(self, changed: set[str]) -> None:
        if changed & {"receiver", "receiver_port"}:
            self.is_set_up, self._due = False, 0.0

    @property
    def is_busy(self) -> bool:
        return self._job is not None and not self._job.done()

    def tick(self) -> None:
        driver, now = self.driver, time.monotonic()
        if self.is_busy:
            return
        if (job := self._job) is not None:
            self._job = None
            self._report(job.result(), now)
        is_due = now >= self._due or driver.link.connects != self._connection
        if is_due and driver.active and driver.link.connected:
            self._connection = driver.link.connects
            self._job = self.commands.switchboard.start(self._set_up, always=True)

    def follow_up(self, step: Callable[[Conversation, Dialect], Outcome]) -> None:
        """Starts a later step of the set-up."""
        self._job = self.commands.switchboard.start(lambda talk: step(talk, self._dialect))

    def _set_up(self, talk: Conversation) -> Outcome:
        # What changed while this waited its turn is covered by it.
        self._due = math.inf
        self._dialect = dialect = self.configurator.dialect
        present = self.configurator.present(talk)
        if failure := self.configurator.inquire(talk, dialect):
            return failure
        dialect.check_role(self.name)
        outcome = self.set_up(talk, dialect, present)
        self.is_set_up = outcome.success
        return outcome

    def _report(self, outcome: Outcome, now: float) -> None:
        failure = None if outcome.success else f"The receiver is not set up: {outcome.detail}"
        if failure and failure != self.failure:
            self.driver.log.warning(f"{self.name}: {failure}.")
        self.failure = failure
        if outcome.result is Result.TIMED_OUT:
            self._due = min(self._due, now + _RETRY_TIME)
