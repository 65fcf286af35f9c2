"""The services `send_command`, `configure` and `restart`, and what is sent after each connect."""

import math
import threading
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bd_gnss_driver.srv import Configure, Restart, SendCommand

from ...navigation import Quality
from ...protocol import Sentence
from ...terminal.commands import frame_command, shown
from ...terminal.configuration import MAX_ITEMS, RESTART_MODES, Configuration
from ...terminal.dialects import DIALECTS, Dialect
from ...terminal.effects import AnySentence
from ...terminal.outcome import Outcome, Refused, Result
from ...terminal.rdss.slot import uses_slot
from ...terminal.replies import watch_for
from ...transport.configurator import Configurator, explained
from ...transport.conversation import Aborted, Conversation
from ...transport.switchboard import Job, Switchboard
from ..feature import OK, WARN, Feature, Health
from ..parameters import Changes, ParameterError, Spec, Values

if TYPE_CHECKING:
    from ..driver import Driver

MAX_TIMEOUT = 3600.0  # s
_SLOT_WAIT = 75.0  # s; more than the usual card's interval
_WAKING_TIME = 1.0  # s; a receiver that was just plugged in may not listen before it speaks
_TRIES = 3
# The parameter for each field of a Configuration.
_SETTINGS = {
    "rate_hz": "rate_hz",
    "constellations": "constellations",
    "sentences": "sentences",
    "baud": "receiver_baud",
    "save": "save_settings",
}


def _check_commands(texts: list[str]) -> None:
    if len(texts) > MAX_ITEMS:
        raise ValueError(f"it may have {MAX_ITEMS} commands")
    for text in texts:
        frame_command(text)


def _settings_in(values: Values) -> Configuration:
    return Configuration.parse(**{field: values[name] for field, name in _SETTINGS.items()})


def _dialect_in(values: Values) -> Dialect:
    return DIALECTS[values["receiver"]](values["receiver_port"])


class Commands(Feature):
    parameters = (
        Spec("startup_commands", [], "Sent after every connect.", check=_check_commands),
        Spec(
            "allow_destructive_commands",
            False,
            "Let through self-destruct (ZHS) and what else erases or rekeys for good.",
            changes=Changes.NEVER,
        ),
        Spec(
            "rate_hz",
            0.0,
            "Fixes a second to set after every connect; 0 leaves it.",
            low=0,
            high=100,
        ),
        Spec(
            "constellations",
            [],
            "Those to set after every connect: gps, beidou, glonass, galileo, qzss.",
            check=lambda names: Configuration.parse(constellations=names),
        ),
        Spec(
            "sentences",
            [],
            "Those to set after every connect, such as GGA; GSV:5 is every fifth epoch.",
            check=lambda names: Configuration.parse(sentences=names),
        ),
        Spec(
            "receiver_baud",
            0,
            "The rate to move the receiver to after every connect; 0 leaves it.",
            low=0,
            high=12_000_000,
        ),
        Spec("save_settings", False, "Write the settings to the receiver's flash, once."),
        Spec(
            "receiver_port",
            "",
            "The receiver's name for the port that the cable is on; unicore needs it to set baud.",
            choices=("", *(f"COM{number}" for number in range(1, 10))),
        ),
    )

    def __init__(self, driver: "Driver") -> None:
        super().__init__(driver)
        line = driver.link.transport
        self._configurator = Configurator(line, _dialect_in(driver.parameters), self._is_talking)
        self.check_parameters(driver.parameters)
        self._switchboard = Switchboard(driver.writer, self._listen)
        self._lock = threading.Lock()
        self._sentences_before = 0
        self._served_connection = 0
        self._problem: str | None = None
        wanted = _settings_in(driver.parameters)
        self._from_parameters = (
            {name: getattr(wanted, name) for name in _SETTINGS} if wanted else {}
        )
        """Settings that the worker has not taken up yet."""
        if wanted.baud:
            line.expect_baud(wanted.baud)
        driver.create_service(SendCommand, "send_command", self._send_command)
        driver.create_service(Configure, "configure", self._configure)
        driver.create_service(Restart, "restart", self._restart)

    def check_parameters(self, values: Values) -> None:
        wanted, dialect = _settings_in(values), _dialect_in(values)
        for field, name in _SETTINGS.items():
            try:
                self._configurator.check(wanted.only(field), dialect)
            except Refused as error:
                raise ParameterError(f"Parameter {name} is {values[name]!r}: {error}.") from None

    def on_parameters(self, changed: set[str]) -> None:
        self._configurator.dialect = _dialect_in(self.driver.parameters)
        wanted = _settings_in(self.driver.parameters)
        fields = [field for field, name in _SETTINGS.items() if name in changed]
        if not fields:
            return
        with self._lock:
            self._from_parameters |= {field: getattr(wanted, field) for field in fields}
        if self.driver.active and self.driver.link.connected:
            self._start_unasked(self._apply_settings)

    def activate(self) -> None:
        if not self._serve_connection() and self._from_parameters and self.driver.link.connected:
            self._start_unasked(self._apply_settings)

    def deactivate(self) -> None:
        self._switchboard.abort("the node was deactivated")

    def close(self) -> None:
        self._switchboard.close()

    def on_connect(self) -> None:
        self._sentences_before = self.driver.parser.sentences
        self._serve_connection()

    def on_disconnect(self) -> None:
        self._switchboard.abort(f"{self.driver.link.transport.name} was disconnected")

    def on_record(self, record: Sentence, stamp_ns: int) -> None:
        self._switchboard.on_record(record)

    def health(self) -> list[Health]:
        kept = self._configurator.kept
        if not (kept or self._problem or self.driver.parameters["startup_commands"]):
            return []
        values = {
            "rate_hz": kept.rate_hz or None,
            "constellations": " ".join(sorted(kept.constellations)),
            "sentences": " ".join(kept.sentences),
            "baud": kept.baud or None,
        }
        return [Health("settings", WARN if self._problem else OK, self._problem or "OK", values)]

    def _listen(self, wanted: bool) -> None:
        self.driver.set_record_types(self, (Sentence,) if wanted else ())

    def _is_talking(self) -> bool:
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
            lambda talk: self._send(talk, command, request.timeout),
            apart=uses_slot(command),
        )

    async def _configure(self, request: Any, response: Any) -> Any:
        def job(talk: Conversation) -> Outcome:
            wanted = Configuration.parse(**{name: getattr(request, name) for name in _SETTINGS})
            return self._warn_of_overload(self._configurator.configure(talk, wanted))

        return await self._serve(response, job)

    async def _restart(self, request: Any, response: Any) -> Any:
        def job(talk: Conversation) -> Outcome:
            if request.mode >= len(RESTART_MODES):
                raise Refused("mode must be 0 (hot), 1 (warm) or 2 (cold)")
            fix = self.driver.latest and self.driver.latest.fix
            had_fix = bool(fix and fix.quality is not Quality.NONE)
            outcome = self._configurator.restart(talk, RESTART_MODES[request.mode], had_fix)
            if outcome.success and self._has_set_up():
                self._start_unasked(self._set_up_after_restart)
            return outcome

        return await self._serve(response, job)

    async def _serve(self, response: Any, job: Job, *, apart: bool = False) -> Any:
        if not self.driver.active:
            return _answer(response, Outcome(Result.REFUSED, "the node is not active"))
        started = self._switchboard.start(job, apart=apart)
        return _answer(response, await self.driver.result_of(started))

    def _send(self, talk: Conversation, command: bytes, timeout: float = 0.0) -> Outcome:
        if not uses_slot(command):
            return self._configurator.send(talk, command, timeout)
        from .rdss import Rdss

        rdss, wait = self.driver.feature(Rdss), timeout or _SLOT_WAIT
        outcome = talk.ask(
            command,
            watch_for(command),
            timeout,
            send=lambda frame: rdss.submit_raw(frame, wait),
            write_time=wait + 1,
        )
        return explained(outcome)

    # What the parameters ask for.

    def _has_set_up(self) -> bool:
        commands = self.driver.parameters["startup_commands"]
        return bool(self._from_parameters or self._configurator.kept or commands)

    def _serve_connection(self) -> bool:
        link = self.driver.link
        with self._lock:
            if not (self.driver.active and link.connected):
                return False
            is_new, self._served_connection = (
                self._served_connection != link.connects,
                link.connects,
            )
        if is_new and self._has_set_up():
            self._start_unasked(self._set_up)
        return is_new

    def _start_unasked(self, job: Job) -> None:
        def reported(talk: Conversation) -> Outcome:
            try:
                outcome = job(talk)
            except Aborted:
                # The next connect or activation starts again.
                self._served_connection = 0
                raise
            self._problem = None if outcome.success else outcome.detail
            if not outcome.success:
                self.driver.log.warning(f"The receiver is not set up as asked: {outcome.detail}.")
            return outcome

        self._switchboard.start(reported, always=True)

    def _set_up_after_restart(self, talk: Conversation) -> Outcome:
        self._configurator.wait_for_boot(talk)
        return self._set_up(talk)

    def _set_up(self, talk: Conversation) -> Outcome:
        if not self._is_talking():
            talk.listen(AnySentence(_WAKING_TIME))
        # The user's own commands come last, to have the last word, but before a save.
        outcomes = [self._apply_settings(talk, everything=True, may_save=False)]
        for text in self.driver.parameters["startup_commands"]:
            command = frame_command(text)
            outcome = self._send(talk, command)
            detail = f"startup command {shown(command)[:60]}: {outcome.detail}"
            outcomes.append(outcome._replace(detail=detail))
        failures = [each for each in outcomes if not each.success]
        if failures:
            return failures[0]._replace(detail="; ".join(each.detail for each in failures))
        return self._apply_settings(talk)

    def _apply_settings(
        self, talk: Conversation, *, everything: bool = False, may_save: bool = True
    ) -> Outcome:
        configurator = self._configurator
        with self._lock:
            fresh, self._from_parameters = self._from_parameters, {}
            if not may_save and fresh.pop("save", False):
                self._from_parameters["save"] = True
        configurator.kept = replace(configurator.kept, **{**fresh, "save": False})
        wanted = configurator.kept if everything else Configuration(**fresh)
        if wanted.baud == self.driver.link.transport.baud:
            wanted = replace(wanted, baud=0)
        outcome = Outcome(Result.SENT)
        for _ in range(_TRIES if wanted else 0):
            try:
                outcome = self._warn_of_overload(configurator.configure(talk, wanted))
            except Refused as error:
                return Outcome(Result.REFUSED, str(error))
            if outcome.success:
                self.driver.log.info(f"Receiver settings: {outcome.result.name.lower()}")
            if outcome.result is not Result.TIMED_OUT or wanted.save:
                break
        return outcome

    def _warn_of_overload(self, outcome: Outcome) -> Outcome:
        if warning := outcome.detail.partition("warning: ")[2]:
            self.driver.log.warning(f"{warning}.")
        return outcome


def _answer(response: Any, outcome: Outcome) -> Any:
    response.success, response.result = outcome.success, int(outcome.result)
    response.replies, response.detail = list(outcome.replies), outcome.detail
    return response


FEATURE = Commands
