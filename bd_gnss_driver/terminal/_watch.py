"""What the readers of all makers' replies are built from."""

from ..protocol import Sentence
from .outcome import Outcome, Result

MAX_REPLIES = 100
ANSWER_TIME = 3.0  # s
BRIEF_ANSWER_TIME = 0.4
_OPTIONAL_ANSWER_TIME = 1.0
_DIGEST_TIME = 0.1  # between commands that are never answered; a module's input buffer is small


def shown(line: bytes) -> str:
    """A line as text that is safe in a log or a terminal."""
    text = line.rstrip(b"\r\n").decode("gbk", "replace")
    return "".join(each if each.isprintable() else "\ufffd" for each in text)


def split(line: bytes | None) -> tuple[str, list[str]]:
    """A line's address and fields, in upper case. What is no sentence has neither."""
    if not line or line[0] not in b"$!#%":
        return "", []
    address, *fields = line.decode("latin-1")[1:].rsplit("*", 1)[0].upper().split(",")
    return address, [each.strip() for each in fields]


class Watch:
    """Reads the records that follow a command, until it is `done` or its time is up."""

    name = ""
    """The command, as a message to the user calls it."""
    patience = ANSWER_TIME
    """Seconds to wait, unless the user names a time."""
    expects_nothing = False
    """Waiting longer than `patience` is of no use."""
    done = False
    settled = False
    """The result is known, but more lines of the answer may follow at once."""

    def feed(self, record: Sentence) -> None: ...

    def outcome(self) -> Outcome:
        return Outcome(Result.SENT)


class Reply(Watch):
    """A maker's `feed` calls `_accept` or `_reject`. Silence fails only a `required` reply."""

    def __init__(self, command: bytes, *, required: bool) -> None:
        self.name = shown(command)[:60]
        self._required = required
        self._replies: list[str] = []
        self._verdict: tuple[Result, str] | None = None
        if not required:
            self.patience = _OPTIONAL_ANSWER_TIME

    def _keep(self, record: Sentence) -> None:
        if len(self._replies) < MAX_REPLIES:
            self._replies.append(self._text(record))

    def _text(self, record: Sentence) -> str:
        return shown(record.wire or b"")

    def _accept(self, record: Sentence, result: Result = Result.ACKNOWLEDGED) -> None:
        self._keep(record)
        self._verdict = min(self._verdict or (result, ""), (result, ""))

    def _reject(self, record: Sentence, reason: str) -> None:
        self._keep(record)
        self._verdict = (Result.REJECTED, f"the receiver rejected {self.name}: {reason}")
        self.done = True

    def outcome(self) -> Outcome:
        if self._verdict is not None:
            result, detail = self._verdict
        elif self._required:
            result = Result.TIMED_OUT
            detail = f"no answer to {self.name}; check the dialect and the receiver's RX wire"
        else:
            result, detail = Result.SENT, ""
        return Outcome(result, detail, tuple(self._replies))


class Unanswered(Watch):
    patience = _DIGEST_TIME
    expects_nothing = True
