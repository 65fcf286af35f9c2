"""Messages for a reader and for a program. A stranger wrote them, so none may steer a terminal."""

import datetime
import json
import shutil
import sys
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from itertools import accumulate
from typing import Any

from ...terminal.rdss.model import Kind, State
from ..text import counted, visible

Record = dict[str, Any]
_BYTES_A_LINE = 16
_INDENT = " " * 9


def _name(kind: type[IntEnum], number: int) -> str:
    """A newer driver may know more of them."""
    return next((each.name for each in kind if each == number), str(number))


def iso_time(stamp: Any) -> str | None:
    if not stamp.sec:
        return None
    moment = datetime.datetime.fromtimestamp(stamp.sec, datetime.timezone.utc)
    return f"{moment:%Y-%m-%dT%H:%M:%S}.{stamp.nanosec // 10**6:03d}Z"


def tries_of(message: Any) -> str | None:
    """Such as 2/5. Only a message that asks for an answer has them."""
    return next((each.value for each in getattr(message, "extra", ()) if each.key == "tries"), None)


def record_of(message: Any, box: str) -> Record:
    """Of a StoredMessage or a ShortMessage. What is unknown is None."""
    return {
        "box": box,
        "id": message.id or None,
        "time": iso_time(message.header.stamp if hasattr(message, "header") else message.stamp),
        "sender": message.sender or None,
        "recipient": getattr(message, "recipient", 0) or None,
        "kind": _name(Kind, message.kind).lower(),
        "state": _name(State, message.state) if box == "outbox" else None,
        "tries": tries_of(message),
        "text": message.text or None,
        "hex": bytes(message.data).hex(),
        "detail": getattr(message, "detail", "") or None,
    }


def _fits_terminal(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def print_line(line: str) -> None:
    print(_fits_terminal(visible(line)), flush=True)


def print_note(text: str) -> None:
    print(f"bd-gnss: {visible(text)}", file=sys.stderr)


def print_json(record: Record) -> None:
    readable = json.dumps(record, ensure_ascii=False)
    print(readable if readable == _fits_terminal(visible(readable)) else json.dumps(record))
    sys.stdout.flush()


def _local_time(record: Record) -> str:
    if record["time"] is None:
        return "-"
    moment = datetime.datetime.fromisoformat(record["time"].replace("Z", "+00:00"))
    return f"{moment.astimezone():%Y-%m-%d %H:%M:%S}"


def card_number(number: int | None) -> str:
    return "-" if number is None else f"{number:07d}"


def content_of(record: Record) -> str:
    data = bytes.fromhex(record["hex"])
    return record["text"] or f"({counted(len(data), 'byte')}) {data.hex(' ')}".rstrip()


def _columns(number: object, time: str, card: str, state: str, content: str) -> str:
    return f"{number:>5}  {time:19}  {card:8}  {state:11}  {content}"


def heading(box: str) -> str:
    words = ("From", "Kind") if box == "inbox" else ("To", "State")
    return _columns("Id", "Time", *words, "Message")


def _row(record: Record) -> str:
    card = record["sender" if record["box"] == "inbox" else "recipient"]
    state = record["state"] or record["kind"].partition("_")[0]
    return _columns(
        record["id"] or "-", _local_time(record), card_number(card), state, content_of(record)
    )


def _fitting(line: str, columns: int) -> int:
    """How many of its characters fit. A Chinese one takes two columns."""
    widths = (1 + (unicodedata.east_asian_width(each) in "WF") for each in line)
    return sum(end <= columns for end in accumulate(widths))


def _terminal_width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize


def print_table(box: str, records: Sequence[Record]) -> None:
    print_rows([heading(box), *map(_row, records)])


def print_rows(lines: Sequence[str]) -> None:
    """On a terminal each keeps to one line."""
    columns = _terminal_width()
    for line in lines:
        line = _fits_terminal(visible(line))
        is_cut = _fitting(line, columns) < len(line)
        print_line(line[: _fitting(line, columns - len("..."))] + "..." if is_cut else line)


def _print_wrapped(line: str) -> None:
    """Left to the terminal, the rest of a padded text could pass for another message or field."""
    columns = max(_terminal_width(), 2 * len(_INDENT))
    line = _fits_terminal(visible(line))
    while (fitting := _fitting(line, columns)) < len(line):
        print_line(line[:fitting])
        line = _INDENT + line[fitting:]
    print_line(line)


def print_row(record: Record) -> None:
    _print_wrapped(_row(record))


def print_whole(record: Record) -> None:
    data = bytes.fromhex(record["hex"])
    lines = [data[at : at + _BYTES_A_LINE].hex(" ") for at in range(0, len(data), _BYTES_A_LINE)]
    fields = {
        "Message": [f"{record['id']} of the {record['box']}, {counted(len(data), 'byte')}"],
        "Time": [_local_time(record)],
        "From": [record["sender"] and card_number(record["sender"])],
        "To": [record["recipient"] and card_number(record["recipient"])],
        "Kind": [record["kind"].replace("_", " ")],
        "State": [record["state"]],
        "Tries": [record["tries"]],
        "Detail": [record["detail"]],
        # Indented, so that no line of the text can pass for a field.
        "Text": (record["text"] or "").replace("\r\n", "\n").split("\n"),
        "Bytes": lines,
    }
    for label, values in fields.items():
        for index, value in enumerate(values if any(values) else ()):
            _print_wrapped(f"{'' if index else label:{len(_INDENT)}}{value}")
