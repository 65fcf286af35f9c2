"""The contract of a dialect. By itself it is `generic`, which can set nothing."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from ...protocol import Sentence
from .._trouble import Reporter
from .._watch import Watch
from ..configuration import Configuration
from ..outcome import Refused

if TYPE_CHECKING:
    from .._roles import Progress, Site, WheelSpeed

# How sure a sign is: only this maker sends it, another maker does too, or it is mere wording.
OWN, SHARED, HINT = 30, 20, 10
ROLES = {"base": "be a base station", "wheel": "take wheel speed", "raw": "send raw observations"}


class Sign(NamedTuple):
    """Something in a receiver's output by which `probe` knows its maker."""

    sureness: int
    reason: str
    pattern: bytes
    """A regular expression for the start of a record's bytes."""


class Dispensable(bytes):
    """A command that the set-up can do without. Its failure is only noted."""


class Change(NamedTuple):
    settings: tuple[str, ...]
    """The fields of a Configuration that the commands carry out."""
    commands: Sequence[bytes]
    needs_restart: bool = False
    """The receiver may carry it out only after a save and a restart."""


def listed(values: Iterable[object]) -> str:
    return ", ".join(f"{each:g}" if isinstance(each, float) else str(each) for each in values)


def baud_after(pattern: bytes, command: bytes) -> int | None:
    """The number that follows this start of a command, in any case."""
    found = re.match(pattern + rb"([1-9]\d{2,6})\b", command, re.IGNORECASE)
    return int(found[1]) if found else None


class Dialect:
    """Methods raise Refused. `now` is what is known of the receiver's present settings."""

    name: ClassVar[str] = "generic"

    # How it is known.

    signs: ClassVar[Sequence[Sign]] = ()
    files: ClassVar[Sequence[str]] = ()
    """Its parameter files in `config`, which `probe` names."""
    query: ClassVar[bytes] = b""
    """Changes nothing, transmits nothing, and is answered."""

    # What it can set.

    intervals: ClassVar[Sequence[int]] = ()
    """Milliseconds between fixes."""
    constellations: ClassVar[Collection[str]] = ()
    sentences: ClassVar[Collection[str]] = ()
    at_imu_rate: ClassVar[Collection[str]] = ()
    """Those of `sentences` that come for each IMU sample, whatever the rate."""
    largest_divisor: ClassVar[int] = 9999
    bauds: ClassVar[Collection[int]] = ()
    save_command: ClassVar[bytes] = b""
    restarts: ClassVar[Mapping[str, bytes]] = {}
    restart_sets_constellations: ClassVar[bool] = False
    constellations_need_restart: ClassVar[bool] = False
    rate_needs_restart: ClassVar[bool] = False
    ports: ClassVar[Collection[str]] = tuple(f"COM{number}" for number in range(10))
    """What `receiver_port` may be."""
    inquiries: ClassVar[Sequence[bytes]] = ()
    """Sent before each `plan`, where the commands depend on the model. `learn` gets the answers."""

    # What it says.

    sizes: ClassVar[Mapping[str, int]] = {}
    """The usual bytes of its own sentences, for the warning of an overfull line."""
    start_up: ClassVar[bytes] = b""
    """A regular expression for the notice that it sends when it has restarted."""
    answers_words: ClassVar[bool] = True
    """A command of plain words that gets no answer has failed."""
    reporter: ClassVar[type[Reporter] | None] = None
    """Reads what it says of its own health, for /diagnostics."""

    # What else it can do.

    roles: ClassVar[Collection[str]] = ()
    """Those of ROLES whose methods it has."""
    reports_survey: ClassVar[bool] = False
    """Otherwise a survey is taken to end when its time is over."""
    survey_caveat: ClassVar[str] = ""
    """A sentence on how its survey differs from what was asked."""
    base_takes_altitude: ClassVar[bool] = False
    """`fix_base` uses the height above sea level."""
    wheel_rate: ClassVar[float] = 10.0
    answers_wheel: ClassVar[bool] = False
    """It answers each wheel speed as it answers a command."""
    raw_sizes: ClassVar[tuple[int, int]] = (1200, 200)
    """The usual bytes of an epoch's observations, and of a second's ephemerides."""

    def __init__(self, receiver_port: str = "") -> None:
        self.receiver_port = receiver_port

    # Raw commands work under any `receiver`, so these three give None for other makers' commands.

    @staticmethod
    def frame(typed: bytes) -> bytes | None:
        """The bytes for a typed command that is neither an NMEA sentence nor plain words."""
        return None

    @staticmethod
    def watch(command: bytes, brief: bool) -> Watch | None:
        """What reads the answer. `brief` waits for the verdict only."""
        return None

    @staticmethod
    def baud_set_by(command: bytes, own_port: str) -> int | None:
        """The rate that a command sets on the port that it comes in by."""
        return None

    def watch_words(self, command: bytes) -> Watch | None:
        """What reads its answer to any plain words, if that is not NovAtel's or Unicore's."""
        return None

    def learn(self, record: Sentence) -> None:
        """Sees what comes while `inquiries` are answered."""

    def says_no_fix(self, record: Sentence) -> bool:
        """Whether one of its own records reports the loss of the fix, as after a restart."""
        return False

    def correction_reports(self) -> tuple[type[Sentence], ...]:
        """The records that `used_correction` reads."""
        return ()

    def used_correction(self, record: Sentence) -> bool | None:
        """Whether it used the correction that it reports on. None if it does not say."""
        return None

    def check_role(self, role: str) -> None:
        """It is asked before anything is written, and again once `learn` has seen the model."""
        if role not in self.roles:
            raise self.cannot(ROLES[role])

    def survey(self, seconds: float, metres: float) -> list[bytes]:
        """Starts a new survey, whatever the receiver was doing."""
        raise NotImplementedError

    def fix_base(self, site: "Site") -> list[bytes]:
        raise NotImplementedError

    def leave_base(self) -> list[bytes]:
        """Makes it find its own position again."""
        raise NotImplementedError

    def base_output(self, now: Configuration, with_raw: bool) -> list[bytes]:
        """Turns on the position, MSM for all systems and the survey's report, once a second."""
        raise NotImplementedError

    @staticmethod
    def survey_progress(record: Sentence) -> "Progress | None":
        """It sees every record. It gives None unless a survey runs or is done."""
        return None

    def wheel_input(self, now: Configuration) -> list[bytes]:
        """What the unit must be told before it takes wheel speed."""
        return []

    def wheel_frame(self, wheel: "WheelSpeed") -> bytes | None:
        """None if it needs the time, and that is not known."""
        raise NotImplementedError

    def wheel_reports(self) -> tuple[type[Sentence], ...]:
        """The records that `uses_wheel` reads."""
        return ()

    def uses_wheel(self, record: Sentence) -> bool:
        raise NotImplementedError

    def raw_output(self, now: Configuration) -> list[bytes]:
        """Turns on the observations of each epoch, and the ephemerides."""
        raise NotImplementedError

    def check(self, wanted: Configuration) -> None:
        """Whether the dialect can do it at all."""
        if wanted.rate_hz and self.interval(wanted.rate_hz) not in self.intervals:
            if isinstance(self.intervals, range):
                span = f"{1000 / self.intervals[-1]:.3g} to {1000 / self.intervals[0]:g}"
            else:
                span = listed(1000 / each for each in reversed(self.intervals))
            raise self.cannot("set rate_hz", f"{wanted.rate_hz:g}", span)
        if extra := sorted(wanted.constellations.difference(self.constellations)):
            raise self.cannot("set constellations", listed(extra), listed(self.constellations))
        if extra := [name for name in wanted.sentences if name not in self.sentences]:
            raise self.cannot("set sentences", listed(extra), listed(self.sentences))
        for name, every in wanted.sentences.items():
            if every > self.largest_divisor:
                most = f"{name}:1 to {name}:{self.largest_divisor}"
                raise self.cannot("set sentences", f"{name}:{every}", most)
        if wanted.baud and wanted.baud not in self.bauds:
            raise self.cannot("set baud", str(wanted.baud), listed(self.bauds))
        if wanted.save and not self.save_command:
            raise self.cannot("save")
        if wanted.constellations:
            self.choose_constellations(wanted.constellations)
        if wanted.baud:
            self.set_baud(wanted.baud)

    def plan(self, wanted: Configuration, now: Configuration) -> list[Change]:
        """In the order in which the line is never fuller than at the start or the end."""
        self.check(wanted)
        changes = []
        if wanted.constellations:
            commands = self.choose_constellations(wanted.constellations)
            changes.append(Change(("constellations",), commands, self.constellations_need_restart))
        if wanted.rate_hz or wanted.sentences:
            changes += self.set_output(wanted, now)
        if wanted.baud:
            place = 0 if wanted.baud > now.baud else len(changes)
            changes.insert(place, Change(("baud",), [self.set_baud(wanted.baud)]))
        if wanted.save:
            changes.append(Change(("save",), [self.save_command]))
        return changes

    def restart(self, mode: str, now: Configuration) -> bytes:
        if mode not in self.restarts:
            others = f"; it can restart {listed(self.restarts)}" if self.restarts else ""
            raise Refused(f"{self.cannot(f'restart {mode}')}{others}")
        return self.restarts[mode]

    def set_output(self, wanted: Configuration, now: Configuration) -> list[Change]:
        raise self.cannot("set rate_hz or sentences")

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        raise self.cannot("set constellations")

    def set_baud(self, baud: int) -> bytes:
        raise self.cannot("set baud")

    def running(self, now: Configuration) -> dict[str, int]:
        """The sentences that are on, of those that the dialect can switch."""
        return {name: n for name, n in now.sentences.items() if name in self.sentences}

    @staticmethod
    def interval(rate_hz: float) -> int:
        return round(1000 / rate_hz)

    def cannot(self, what: str, value: str = "", allowed: str = "") -> Refused:
        if self.name == Dialect.name:
            return Refused(f"generic cannot {what}; set the parameter receiver to a dialect")
        if not allowed:
            return Refused(f"{self.name} cannot {what}")
        return Refused(f"{self.name} cannot {what} to {value}; it has {allowed}")


class PeriodDialect(Dialect):
    """It has no rate of its own: each sentence is turned on with its period."""

    def set_output(self, wanted: Configuration, now: Configuration) -> list[Change]:
        running = self.running(now)
        rate_hz = wanted.rate_hz or now.rate_hz or 1.0
        # A new rate leaves alone the sentences that come less often than the fix.
        chosen = wanted.sentences or {name: 1 for name, every in running.items() if every == 1}
        if not chosen:
            raise Refused(
                f"{self.name} sets rate_hz sentence by sentence, and none is heard; "
                "give sentences too"
            )
        periods = {name: self.interval(rate_hz) * n / 1000 for name, n in chosen.items()}
        preparations = self.prepare(periods, now)
        commands = self.silence(running, chosen) if wanted.sentences else []
        commands += self.extras(wanted.sentences)
        commands += [*preparations, *(self.turn_on(*each) for each in periods.items())]
        settings = tuple(name for name in ("sentences", "rate_hz") if getattr(wanted, name))
        return [Change(settings, commands, self.rate_needs_restart and bool(preparations))]

    def prepare(self, periods: Mapping[str, float], now: Configuration) -> list[bytes]:
        """What the receiver must be told before it will send these."""
        return []

    def extras(self, chosen: Collection[str]) -> list[bytes]:
        """What makes these sentences say more."""
        return []

    def silence(self, running: Collection[str], chosen: Collection[str]) -> list[bytes]:
        return [self.turn_off(name) for name in self.to_turn_off(running) if name not in chosen]

    def to_turn_off(self, running: Collection[str]) -> Collection[str]:
        return running

    def turn_on(self, name: str, period: float) -> bytes:
        raise NotImplementedError

    def turn_off(self, name: str) -> bytes:
        raise NotImplementedError


DIALECT = Dialect
