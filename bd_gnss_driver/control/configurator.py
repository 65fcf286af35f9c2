"""Carries out settings, restarts and raw commands, and keeps what must be applied again."""

from collections.abc import Callable, Collection, Sequence
from contextlib import nullcontext
from dataclasses import replace

from ..protocol import Sentence
from ..terminal import effects
from ..terminal.commands import baud_set_by
from ..terminal.configuration import Configuration
from ..terminal.dialects import Change, Dialect
from ..terminal.dialects.generic import Dispensable
from ..terminal.outcome import Outcome, Refused, Result, combined
from ..terminal.replies import Watch, watch_for
from ..terminal.survey import Survey
from ..transport.base import Transport
from .conversation import Conversation

_SWITCH_TIME = 0.15  # s for a receiver to change its rate, and for old bytes to be read
_VERDICT_TIME = 0.5  # s; the answer to a baud command may already come at the new rate
_LONGEST_DRAIN = 5.0
_HEARING_TIME = 2.5
_BOOT_TIME = 15.0
_UNCONFIRMED = "written, but nothing from the receiver confirms it"
_RESTART = (
    "this receiver may need a save and a restart first: call configure with save, then restart"
)


class Configurator:
    """For one thread at a time. Methods raise Refused before they write, and Aborted."""

    def __init__(self, line: Transport, dialect: Dialect, is_talking: Callable[[], bool]) -> None:
        """`is_talking` says whether a sentence has come since the line was opened."""
        self.dialect = dialect
        self.kept = Configuration()
        """What the receiver is to have, also after it has lost power."""
        self._line = line
        self._is_talking = is_talking
        self._first_baud = 0
        self._output = Configuration()
        self._awaiting_restart = frozenset[str]()
        """Settings that were acknowledged, but that the output does not show."""

    def send(self, talk: Conversation, command: bytes, timeout: float = 0.0) -> Outcome:
        if self._line.baud and (baud := baud_set_by(command, self.dialect.receiver_port)):
            return self._change_baud(talk, command, baud, self.kept)
        return explained(talk.ask(command, self._answer_to(command), timeout))

    def configure(self, talk: Conversation, wanted: Configuration) -> Outcome:
        """Goes on past whatever the receiver rejects, and stops once it does not follow at all.

        Half of what was asked is never saved.
        """
        if not wanted:
            raise Refused("the request names no setting")
        dialect = self.dialect  # a change of parameters may replace it, with what it has learned
        self.check(wanted, dialect)
        changes_load = wanted.only("rate_hz", "sentences", "constellations", "baud")
        now = self.present(talk) if changes_load else self.kept
        if changes_load and (failure := self.inquire(talk, dialect)):
            return failure
        after = wanted.over(now)
        outcomes, done = list[Outcome](), list[str]()
        for change in dialect.plan(wanted, now):
            if change.settings == ("save",) and not all(each.success for each in outcomes):
                outcomes.append(Outcome(Result.SENT, "nothing was saved"))
                break
            outcome, is_set = self._carry_out(talk, change, after)
            # After a failed change of baud, the line still works at the old rate.
            stops = outcome.result > Result.REJECTED and change.settings != ("baud",)
            details = [_UNCONFIRMED if outcome.result is Result.SENT else "", outcome.detail]
            if stops and done:
                details.append(f"set before that: {', '.join(done)}")
            if detail := "; ".join(filter(None, details)):
                detail = f"{' and '.join(change.settings)}: {detail}"
            outcomes.append(outcome._replace(detail=detail))
            if stops:
                break
            if not is_set:
                after = now.only(*change.settings).over(after)
                continue
            done += change.settings
            self.kept = replace(wanted.only(*change.settings).over(self.kept), save=False)
            if changes_load:
                self._output = wanted.only(*done).over(now)
        # Also after a failure: on an overfull line, answers get lost.
        warnings = [after.overload(self.dialect.at_imu_rate), self._restart_warning(done)]
        return combined([*outcomes, *(Outcome(Result.ACKNOWLEDGED, w) for w in warnings if w)])

    def inquire(self, talk: Conversation, dialect: Dialect) -> Outcome | None:
        """Lets the dialect learn the model. It gives an outcome only if that fails."""
        for inquiry in dialect.inquiries:
            answer = talk.ask(inquiry, _Both(self._verdict_on(inquiry), _Lesson(dialect)))
            if not answer.success:
                return answer
        return None

    def apply(self, talk: Conversation, commands: Sequence[bytes]) -> Outcome:
        """Sends commands that build on each other, and stops at the first that fails."""
        outcomes = [Outcome(Result.ACKNOWLEDGED)]
        for command in commands:
            outcome = talk.ask(command, self._verdict_on(command))
            if outcome.success or not isinstance(command, Dispensable):
                outcomes.append(outcome)
            if not outcomes[-1].success:
                break
            if command in self.dialect.restarts.values():
                self.wait_for_boot(talk)
        return combined(outcomes)

    @property
    def warnings(self) -> list[str]:
        """What is amiss with the settings in force, although the receiver took them."""
        overload = replace(self._output, baud=self._line.baud).overload(self.dialect.at_imu_rate)
        found = (overload, self._restart_warning(self._awaiting_restart))
        return [each.removeprefix("warning: ") for each in found if each]

    def _restart_warning(self, settings: Collection[str]) -> str | None:
        names = sorted(self._awaiting_restart.intersection(settings))
        return f"warning: {' and '.join(names)} did not change yet; {_RESTART}" if names else None

    def check(self, wanted: Configuration, dialect: Dialect) -> None:
        dialect.check(wanted)
        if wanted.baud and not self._line.baud:
            raise Refused(f"baud cannot be set through {self._line.name}, which could not follow")

    def restart(self, talk: Conversation, mode: str, had_fix: bool) -> Outcome:
        command = self.dialect.restart(mode, self.kept)
        if self.dialect.restart_sets_constellations:
            command = self.dialect.restart(mode, self.present(talk))
        effect = effects.RestartEffect(had_fix, self.dialect)
        outcome = talk.ask(command, _Both(self._verdict_on(command), effect))
        if outcome.result is Result.SENT and (self._is_talking() or effect.done):
            outcome = talk.listen_on(effect)
        return explained(outcome)

    def wait_for_boot(self, talk: Conversation) -> bool:
        """Whether it spoke. After a restart it may be back at the rate that it had at first."""
        rates = tuple(dict.fromkeys(filter(None, (self._line.baud, self._first_baud))))
        talk.pause(1.0)
        with talk.writer.paused() if len(rates) > 1 else nullcontext():
            for turn in range(round(_BOOT_TIME / _HEARING_TIME)):
                if len(rates) > 1:
                    self._line.set_baud(rates[turn % len(rates)])
                if self._hears(talk, self.kept):
                    return True
        return False

    def present(self, talk: Conversation) -> Configuration:
        """The settings in force, as far as listening shows them."""
        survey = Survey()
        if self._is_talking():
            talk.listen(survey)
        known = self.dialect.sentences
        sent = {name.upper(): every for name, every in survey.sentences.items()}
        heard = Configuration(
            survey.rate_hz or 0.0,
            frozenset(survey.systems),
            {name: n for name, n in sent.items() if name in known or not known},
        )
        # What was set earlier may be too slow to have been heard, or its satellites out of sight.
        sentences = {**self.kept.sentences, **heard.sentences}
        now = self.kept.only("constellations").over(heard.over(self.kept))
        return replace(now, sentences=sentences, baud=self._line.baud)

    def _carry_out(
        self, talk: Conversation, change: Change, after: Configuration
    ) -> tuple[Outcome, bool]:
        """With whether the receiver took it, if only in part."""
        if change.settings == ("baud",):
            outcome = self._change_baud(talk, change.commands[0], after.baud, after)
            return outcome, outcome.success
        outcomes, missed = list[Outcome](), list[str]()
        for command in change.commands:
            outcome = talk.ask(command, watch := self._verdict_on(command))
            if isinstance(command, Dispensable) and outcome.result is not Result.REFUSED:
                missed += [] if outcome.success else [watch.name]
                continue
            outcomes.append(outcome)
            # A model may lack a sentence or a constellation, which is no reason to do without the
            # others. But none is turned off unless the first of those wanted is on.
            is_needed = change.settings == ("constellations",) and len(outcomes) == 1
            if outcome.result > (Result.SENT if is_needed else Result.REJECTED):
                return combined(outcomes), False
        note = f"did without {', '.join(missed)}" if missed else ""
        replied = combined([*outcomes, Outcome(Result.ACKNOWLEDGED, note)])
        if not replied.success:
            return _with_advice(replied, change), any(each.success for each in outcomes)
        self._awaiting_restart = self._awaiting_restart.difference(change.settings)
        is_in_doubt = replied.result is Result.SENT or change.needs_restart
        watches = self._effects(change, after) if is_in_doubt and self._is_talking() else []
        if not watches:
            return replied, True
        seen = combined([talk.listen(each) for each in watches])._replace(replies=replied.replies)
        if replied.result is Result.SENT:
            return _with_advice(seen, change), seen.success
        if not seen.success:
            self._awaiting_restart = self._awaiting_restart.union(change.settings)
        return replied, True

    def _verdict_on(self, command: bytes) -> Watch:
        return self._answer_to(command, brief=True)

    def _answer_to(self, command: bytes, *, brief: bool = False) -> Watch:
        own = self.dialect.watch_words(command) if command[:1].isalpha() else None
        return own or watch_for(command, brief=brief, words_are_answered=self.dialect.answers_words)

    def _effects(self, change: Change, after: Configuration) -> list[Watch]:
        # The rate is set last, so the output may still come once a second.
        period = max(1 / (after.rate_hz or 1), 1.0)
        watches: list[Watch] = []
        if "constellations" in change.settings:
            watches.append(effects.ConstellationEffect(after.constellations, period))
        if "sentences" in change.settings:
            # Corrected samples come only once the unit has aligned.
            known, optional = self.dialect.sentences, self.dialect.at_imu_rate
            watches.append(effects.SentenceEffect(after.sentences, known, period, optional))
        if "rate_hz" in change.settings and min(after.sentences.values(), default=1) == 1:
            watches.append(effects.RateEffect(after.rate_hz))
        return watches

    def _change_baud(
        self, talk: Conversation, command: bytes, baud: int, after: Configuration
    ) -> Outcome:
        line, old = self._line, self._line.baud
        if baud == old:
            verdict = talk.ask(command, self._verdict_on(command))
            is_evident = verdict.result is Result.SENT and self._is_talking()
            return verdict._replace(result=Result.OBSERVED) if is_evident else explained(verdict)
        self._first_baud = self._first_baud or old
        with talk.writer.paused():
            verdict = talk.ask(
                command,
                self._verdict_on(command),
                _VERDICT_TIME + line.backlog,
                send=lambda frame: talk.writer.send(frame, urgent=True),
            )
            if verdict.result in (Result.REJECTED, Result.REFUSED):
                return verdict
            line.expect_baud(baud)
            talk.pause(min(line.backlog, _LONGEST_DRAIN) + len(command) * 10 / old)
            line.set_baud(baud)
            if self._hears(talk, after):
                return Outcome(min(verdict.result, Result.OBSERVED), "", verdict.replies)
            line.set_baud(old)
        detail = f"no sentence came at {baud} baud, so the driver went back to {old}"
        return Outcome(Result.TIMED_OUT, detail, verdict.replies)

    def _hears(self, talk: Conversation, settings: Configuration) -> bool:
        talk.pause(_SWITCH_TIME)
        if talk.listen(effects.AnySentence(_HEARING_TIME / 2)).success:
            return True
        # It may speak rarely, or only when asked.
        period = min(1 / (settings.rate_hz or 1), _BOOT_TIME)
        watch = effects.AnySentence(max(_HEARING_TIME / 2, period))
        if not self.dialect.query:
            return talk.listen_on(watch).success
        return talk.ask(
            self.dialect.query, watch, send=lambda frame: talk.writer.send(frame, urgent=True)
        ).success


class _Both(Watch):
    """Waits for a verdict, while a second watch sees the same records."""

    def __init__(self, verdict: Watch, bystander: Watch) -> None:
        self._verdict, self._bystander = verdict, bystander
        self.patience = verdict.patience

    def feed(self, record: Sentence) -> None:
        self._verdict.feed(record)
        self.done = self._verdict.done
        if not self._bystander.done:
            self._bystander.feed(record)

    def outcome(self) -> Outcome:
        return self._verdict.outcome()


class _Lesson(Watch):
    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect

    def feed(self, record: Sentence) -> None:
        self._dialect.learn(record)


def _with_advice(outcome: Outcome, change: Change) -> Outcome:
    if outcome.success or not change.needs_restart:
        return outcome
    return outcome._replace(detail=f"{outcome.detail}; {_RESTART}")


def explained(outcome: Outcome) -> Outcome:
    return outcome._replace(detail=_UNCONFIRMED) if outcome.result is Result.SENT else outcome
