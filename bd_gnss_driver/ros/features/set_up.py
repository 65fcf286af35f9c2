"""The settings and `startup_commands` that are sent after each connect and restart."""

import threading
from collections.abc import Iterable
from dataclasses import replace

from ...control.conversation import Aborted, Conversation
from ...control.switchboard import Job
from ...terminal.commands import frame_command, shown
from ...terminal.configuration import MAX_ITEMS, Configuration
from ...terminal.effects import AnySentence
from ...terminal.outcome import Outcome, Refused, Result
from ..feature import OK, WARN, Feature, Health
from ..host import Host
from ..parameters import ParameterError, Spec, Values
from .commands import Commands, dialect_in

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


class SetUp(Feature):
    """It works through `Commands`, whose name makes it the earlier feature."""

    parameters = (
        Spec("startup_commands", [], "Sent after every connect.", check=_check_commands),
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
    )

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._commands = driver.feature(Commands)
        self._commands.after_restart = self._on_restart
        self._configurator = self._commands.configurator
        self._is_replay = driver.is_replay
        self.check_parameters(driver.parameters)
        self._note_skipped(_SETTINGS.values())
        self._lock = threading.Lock()
        self._served_connection = 0
        self._problem: str | None = None
        self._failed_commands: list[Outcome] = []
        self._silent_since: int | None = None
        """The count of sentences, while the settings went to a receiver that may have been deaf."""
        wanted = self._taken_by_port()
        self._from_parameters = (
            {name: getattr(wanted, name) for name in _SETTINGS} if wanted else {}
        )
        """Settings that the worker has not taken up yet."""
        if wanted.baud:
            driver.link.transport.expect_baud(wanted.baud)

    def check_parameters(self, values: Values) -> None:
        wanted, dialect = _settings_in(values), dialect_in(values)
        for field, name in _SETTINGS.items():
            try:
                dialect.check(wanted.only(field))
            except Refused as error:
                raise ParameterError(f"Parameter {name} is {values[name]!r}: {error}.") from None

    def _can_take(self, name: str) -> bool:
        """A parameter file must also serve a replay, and a line that has no baud rate."""
        has_baud = bool(self.driver.link.transport.baud)
        return not self._is_replay and (has_baud or name != "receiver_baud")

    def _taken_by_port(self) -> Configuration:
        fields = (field for field, name in _SETTINGS.items() if self._can_take(name))
        return _settings_in(self.driver.parameters).only(*fields)

    def _note_skipped(self, names: Iterable[str]) -> None:
        driver = self.driver
        given = (name for name in (*names, "startup_commands") if driver.parameters[name])
        if skipped := ", ".join(name for name in given if not self._can_take(name)):
            cause = "is a replay" if self._is_replay else "has no baud rate"
            driver.log.info(f"Skipped {skipped}, since {driver.link.transport.name} {cause}")

    def on_parameters(self, changed: set[str]) -> None:
        wanted = self._taken_by_port()
        if names := sorted(changed.intersection(_SETTINGS.values())):
            self._note_skipped(names)
        fields = [f for f, name in _SETTINGS.items() if name in names and self._can_take(name)]
        if not fields:
            return
        with self._lock:
            self._from_parameters |= {field: getattr(wanted, field) for field in fields}
        if self.driver.active and self.driver.link.connected:
            self._start_unasked(self._apply_settings)

    def activate(self) -> None:
        if not self._serve_connection() and self._from_parameters and self.driver.link.connected:
            self._start_unasked(self._apply_settings)

    def on_connect(self) -> None:
        self._silent_since = None
        self._serve_connection()

    def tick(self) -> None:
        driver, since = self.driver, self._silent_since
        if since is not None and driver.active and driver.parser.sentences > since:
            self._silent_since = None
            self._start_unasked(self._repeat_settings)

    def health(self) -> list[Health]:
        kept = self._configurator.kept
        if not (kept or self._problem or self._has_commands()):
            return []
        values = {
            "rate_hz": kept.rate_hz or None,
            "constellations": " ".join(sorted(kept.constellations)),
            "sentences": " ".join(kept.sentences),
            "baud": kept.baud or None,
        }
        problems = "; ".join(filter(None, [self._problem, *self._configurator.warnings]))
        return [Health("settings", WARN if problems else OK, problems or "OK", values)]

    def _on_restart(self) -> None:
        if self._has_set_up():
            self._start_unasked(self._set_up_after_restart)

    def _has_set_up(self) -> bool:
        return bool(self._from_parameters or self._configurator.kept or self._has_commands())

    def _has_commands(self) -> bool:
        return bool(self.driver.parameters["startup_commands"]) and not self._is_replay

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
            failures = [
                each.detail.partition("; warning: ")[0]  # warnings are logged and shown apart
                for each in (outcome, *self._failed_commands)
                if not each.success
            ]
            self._problem = "; ".join(failures) or None
            if failures:
                self.driver.log.warning(f"The receiver is not set up as asked: {self._problem}.")
            return outcome

        self._commands.switchboard.start(reported, always=True)

    def _set_up(self, talk: Conversation) -> Outcome:
        awake = self._commands.is_talking() or talk.listen(AnySentence(_WAKING_TIME)).success
        return self._send_all(talk, awake=awake)

    def _set_up_after_restart(self, talk: Conversation) -> Outcome:
        if not self._commands.is_talking():
            # It did not speak before, so the wait for its boot would only hold other calls up.
            return self._set_up(talk)
        return self._send_all(talk, awake=self._configurator.wait_for_boot(talk))

    def _send_all(self, talk: Conversation, *, awake: bool) -> Outcome:
        """Gives the outcome of the settings."""
        self._silent_since, self._failed_commands = None, []
        sentences = self.driver.parser.sentences
        outcome = self._apply_settings(talk, everything=True, may_save=False)
        if not awake and self._configurator.kept and outcome.result > Result.OBSERVED:
            self._silent_since = sentences
        # The user's own commands come last, to have the last word, but before a save.
        for text in self.driver.parameters["startup_commands"]:
            command = frame_command(text)
            if not (sent := self._commands.send(talk, command)).success:
                detail = f"startup command {shown(text.strip().encode('gbk'))[:60]}: {sent.detail}"
                self._failed_commands.append(sent._replace(detail=detail))
        return self._save_after(talk, outcome)

    def _repeat_settings(self, talk: Conversation) -> Outcome:
        outcome = self._apply_settings(talk, everything=True, may_save=False)
        return self._save_after(talk, outcome)

    def _save_after(self, talk: Conversation, settings: Outcome) -> Outcome:
        """Half of what was asked is never saved."""
        if not settings.success or self._failed_commands:
            return settings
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
                outcome = self._commands.configure(talk, wanted)
            except Refused as error:
                return Outcome(Result.REFUSED, str(error))
            if outcome.success:
                notes = outcome.detail.partition("warning: ")[0].removesuffix("; ")
                verdict = outcome.result.name.lower()
                self.driver.log.info(f"Receiver settings: {verdict}{notes and f' ({notes})'}")
            if outcome.result is not Result.TIMED_OUT or wanted.save:
                break
        return outcome


FEATURE = SetUp
