"""The services `send_command`, `configure` and `restart`."""

import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from bd_gnss_driver.srv import Configure, Restart, SendCommand

from ...control.configurator import Configurator, explained
from ...control.conversation import Conversation
from ...control.switchboard import Job, Switchboard
from ...navigation import Quality
from ...protocol import Sentence
from ...terminal.commands import frame_command
from ...terminal.configuration import RESTART_MODES, Configuration
from ...terminal.dialects import DIALECTS, Dialect
from ...terminal.outcome import Outcome, Refused, Result
from ...terminal.rdss.slot import uses_slot
from ...terminal.replies import watch_for
from ..feature import Feature
from ..host import Host
from ..parameters import Changes, ParameterError, Spec, Values
from ..rdss.feature import Rdss

MAX_TIMEOUT = 3600.0  # s
_SLOT_WAIT = 75.0  # s; more than the usual card's interval


def dialect_in(values: Values) -> Dialect:
    """Raises ParameterError."""
    dialect, port = DIALECTS[values["receiver"]], values["receiver_port"]
    if port and port not in dialect.ports:
        raise ParameterError(
            f"Parameter receiver_port is {port!r}; for {dialect.name} it must be empty or one of "
            f"{', '.join(dialect.ports)}."
        )
    return dialect(port)


class Commands(Feature):
    parameters = (
        Spec(
            "allow_destructive_commands",
            False,
            "Let through self-destruct (ZHS) and what else erases or rekeys for good.",
            changes=Changes.NEVER,
        ),
        Spec(
            "receiver_port",
            "",
            "The receiver's name for the port that the cable is on, such as COM1 or UART1. "
            "Some dialects need it.",
        ),
    )

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        line = driver.link.transport
        self.configurator = Configurator(line, dialect_in(driver.parameters), self.is_talking)
        self.switchboard = Switchboard(driver.writer, self._listen)
        self.after_restart: Callable[[], None] = lambda: None
        """Called before the restart's caller is answered."""
        self.after_changes: list[Callable[[], None]] = []
        """Called after a restart or new settings, which may have undone what a feature set up."""
        self._sentences_before = 0
        driver.create_service(SendCommand, "send_command", self._send_command)
        driver.create_service(Configure, "configure", self._configure)
        driver.create_service(Restart, "restart", self._restart)

    def on_parameters(self, changed: set[str]) -> None:
        self.configurator.dialect = dialect_in(self.driver.parameters)

    def deactivate(self) -> None:
        self.switchboard.abort("the node was deactivated")

    def close(self) -> None:
        self.switchboard.close()

    def on_connect(self) -> None:
        self._sentences_before = self.driver.parser.sentences

    def on_disconnect(self) -> None:
        self.switchboard.abort(f"{self.driver.link.transport.name} was disconnected")

    def on_record(self, record: Sentence, stamp_ns: int) -> None:
        self.switchboard.on_record(record)

    def _listen(self, wanted: bool) -> None:
        self.driver.set_record_types(self, (Sentence,) if wanted else ())

    def is_talking(self) -> bool:
        return self.driver.link.connected and self.driver.parser.sentences > self._sentences_before

    # The services.

    async def _send_command(self, request: Any, response: Any) -> Any:
        try:
            command = frame_command(request.command)
            if not (math.isfinite(request.timeout) and 0 <= request.timeout <= MAX_TIMEOUT):
                raise Refused(f"timeout must be from 0 to {MAX_TIMEOUT:g} s")
        except Refused as error:
            return _answer(response, Outcome(Result.REFUSED, str(error)))
        return await self._serve(
            response,
            lambda talk: self.send(talk, command, request.timeout),
            apart=uses_slot(command),
        )

    async def _configure(self, request: Any, response: Any) -> Any:
        def job(talk: Conversation) -> Outcome:
            given = {each.name: getattr(request, each.name) for each in fields(Configuration)}
            return self.configure(talk, Configuration.parse(**given))

        return await self._serve(response, job)

    async def _restart(self, request: Any, response: Any) -> Any:
        def job(talk: Conversation) -> Outcome:
            if request.mode >= len(RESTART_MODES):
                raise Refused("mode must be 0 (hot), 1 (warm) or 2 (cold)")
            fix = self.driver.latest and self.driver.latest.fix
            had_fix = bool(fix and fix.quality is not Quality.NONE)
            outcome = self.configurator.restart(talk, RESTART_MODES[request.mode], had_fix)
            if outcome.success:
                self.after_restart()
                self._tell_of_changes()
            return outcome

        return await self._serve(response, job)

    async def _serve(self, response: Any, job: Job, *, apart: bool = False) -> Any:
        if not self.driver.active:
            return _answer(response, Outcome(Result.REFUSED, "the node is not active"))
        started = self.switchboard.start(job, apart=apart)
        return _answer(response, await self.driver.result_of(started))

    # The jobs, in a worker's thread.

    def configure(self, talk: Conversation, wanted: Configuration) -> Outcome:
        outcome = self.configurator.configure(talk, wanted)
        if wanted.rate_hz or wanted.sentences:
            self._tell_of_changes()
        for warning in outcome.detail.split("warning: ")[1:]:
            self.driver.log.warning(f"{warning.removesuffix('; ')}.")
        return outcome

    def _tell_of_changes(self) -> None:
        for listener in self.after_changes:
            listener()

    def send(self, talk: Conversation, command: bytes, timeout: float = 0.0) -> Outcome:
        if not uses_slot(command):
            return self.configurator.send(talk, command, timeout)
        rdss, wait = self.driver.feature(Rdss), timeout or _SLOT_WAIT
        outcome = talk.ask(
            command,
            watch_for(command),
            timeout,
            send=lambda frame: rdss.submit_raw(frame, wait),
            write_time=wait + 1,
        )
        return explained(outcome)


def _answer(response: Any, outcome: Outcome) -> Any:
    response.success, response.result = outcome.success, int(outcome.result)
    response.replies, response.detail = list(outcome.replies), outcome.detail
    return response


FEATURE = Commands
