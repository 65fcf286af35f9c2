"""What answers a command. That follows from its form alone, whatever the dialect in use."""

from ..protocol import Sentence
from ._watch import ANSWER_TIME, MAX_REPLIES, Reply, Watch, shown, split
from .dialects import DIALECTS
from .dialects._words import WordsReply
from .dialects.bd21 import TerminalReply
from .outcome import Result

__all__ = ["ANSWER_TIME", "MAX_REPLIES", "Watch", "watch_for"]


class _SameAddress(Reply):
    """Other makers answer under the command's address; NovAtel's `#LOGA` gets `#LOGR`."""

    def __init__(self, command: bytes, address: str) -> None:
        super().__init__(command, required=False)
        self._address = address[:-1] + "R" if command.startswith(b"#") else address

    def feed(self, record: Sentence) -> None:
        address, fields = split(record.wire)
        if address != self._address:
            return
        verdict = ",".join(fields).partition(";")[2]
        if "ERROR" in fields or verdict not in ("", "OK"):
            self._reject(record, shown((verdict or ",".join(fields)).encode("latin-1")))
        else:
            self._accept(record, Result.ACKNOWLEDGED if verdict or "OK" in fields else Result.SENT)
            self.settled = True


def watch_for(command: bytes, *, brief: bool = False, words_are_answered: bool = True) -> Watch:
    """`brief` waits for the verdict only, not for what the command asked the receiver to say."""
    for dialect in DIALECTS.values():
        if watch := dialect.watch(command, brief):
            return watch
    # Many makers have taken over each of these three forms.
    if command[:1] not in b"$!#":
        return WordsReply(command, required=words_are_answered, brief=brief)
    address, fields = split(command)
    if len(address) == 5 and command.startswith(b"$") and not address.startswith("P"):
        return TerminalReply(command, address, fields, brief)
    return _SameAddress(command, address)
