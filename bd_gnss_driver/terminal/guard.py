"""Finds the commands that destroy, erase or rekey, in the stream of bytes to the receiver.

Nobody knows how forgiving a terminal's parser is, so the stream is read in each way that one
might read it: in any case, without spaces and line ends, and with or without the top bit. Binary
commands are looked for in the bytes as they are.
"""

import re

from .outcome import Refused

_GAPS = bytes(range(0x21)) + b"\x7f"
_HIGH = bytes(range(0x80, 0x100))
_SEVEN_BITS = bytes(range(0x80)) * 2
_ESCAPE = re.compile(rb"\^([0-9A-Fa-f]{2})")
_MEMORY = 96  # bytes; more than the longest pattern
_NOT_A_READ = rb"(?!0*2[,*])"

_ERASING = [
    ("PCAS10,3, which erases the saved settings,", rb"PCAS10,[+0]*3"),
    ("PMTK104, which erases the saved settings,", rb"PMTK0*104"),
    ("PMTK184, which erases the logged track,", rb"PMTK0*184"),
    ("PQTMRESTOREPAR, which erases the saved settings,", rb"PQTMREST"),
    ("CCDFT, which erases the saved settings,", rb"CCDFT,"),
    ("FRESET, which erases stored data,", rb"FRESET"),
    ("AUTH with REMOVE or ERASE, which erases a licence,", rb"AUTH(?:REMOVE|ERASE|CLEAN)"),
    ("factoryReset, which erases the saved settings,", rb"FACTORYRESET"),
    (
        "exeCopyConfigFile from RxDefault, which erases the settings,",
        rb"(?:EXECOPYCONFIGFILE|ECCF),RXDEFAULT",
    ),
    (
        "exeResetReceiver with Config or all, which erases the saved settings,",
        rb"(?:EXERESETRECEIVER|ERST),\w{0,7},\+?(?:\w{1,20}\+){0,3}(?:CONFIG|ALL)",
    ),
    ("exeManageDisk with Format, which erases the logs,", rb"(?:EXEMANAGEDISK|EMD),\w{0,4},FORMAT"),
    ("exeRemoveFile, which erases logs,", rb"EXEREMOVEFILE|ERF,(?:DSK\d|ALL),"),
]
_BINARY = [
    (name, re.compile(pattern, re.DOTALL).search)
    for name, pattern in (
        # The first word of these two says what to clear. With zero there, they only save or load.
        ("UBX-CFG-CFG, which erases the saved settings,", rb"\xb5\x62\x06\x09..\0{0,3}[^\0]"),
        ("UBX-CFG-NVS, which erases stored data,", rb"\xb5\x62\x06\x22..\0{0,3}[^\0]"),
        ("UBX-CFG-VALDEL, which erases saved settings,", rb"\xb5\x62\x06\x8c"),
        ("UBX-CFG-OTP, which writes a setting for good,", rb"\xb5\x62\x06\x41(?:[^\0]|\0[^\0])"),
        ("UBX-LOG-ERASE, which erases the logged track,", rb"\xb5\x62\x21\x03"),
    )
]
_ZHS, _GXM = "ZHS, the self-destruct command,", "GXM, which rewrites the management data,"
# Three letters turn up by chance in binary data, so there a command needs some of its context.
_ANYWHERE = [
    (name, re.compile(pattern).search)
    for name, pattern in (
        (_ZHS, rb"[$!][\w-]{0,2}ZHS[,*\r\n]|ZHS\W?AA55"),
        (_GXM, rb"[$!][\w-]{0,2}GXM," + _NOT_A_READ + rb"|(?<!RMO,)GXM,0*1,"),
        *_ERASING,
    )
]
_ADDRESSED = re.compile(rb"\$[A-Z]{2}ZHS").search
# An ordinary restart. What went before may end in F by chance: OFF, a checksum, an RTCM frame.
_RESTART = re.compile(rb"(\r\n)?RESET(?: [ \w]*)?\r\n", re.IGNORECASE).fullmatch
_IN_TEXT = [
    (_ZHS, re.compile(rb"ZHS").search),
    (_GXM, re.compile(rb"(?<!RMO,)GXM," + _NOT_A_READ).search),
    *_ANYWHERE,
]


def _readings(data: bytes) -> list[bytes]:
    plain = data.upper()
    masked = data.translate(_SEVEN_BITS).upper()
    return [plain, plain.translate(None, _GAPS + _HIGH), masked.translate(None, _GAPS), data]


def _refuse(name: str) -> Refused:
    return Refused(f"{name} is written only if allow_destructive_commands is set at start")


def check_text(frame: bytes) -> None:
    """Raises Refused if the command is destructive by itself."""
    unescaped = _ESCAPE.sub(lambda match: bytes([int(match[1], 16)]), frame)
    for text in (frame, unescaped):
        squeezed = text.upper().translate(None, _GAPS + _HIGH)
        for name, found_in in _IN_TEXT:
            if found_in(squeezed):
                raise _refuse(name)


class Guard:
    """Remembers the end of what was written, so that no command passes in pieces."""

    def __init__(self) -> None:
        self._tails = _readings(b"")

    def set_apart(self, command: bytes) -> bytes:
        """With a line end before it, if a restart would otherwise be read as FRESET."""
        if _RESTART(command) and not self._at_line_start:
            return b"\r\n" + command if any(t.endswith(b"F") for t in self._tails) else command
        return command

    @property
    def _at_line_start(self) -> bool:
        return self._tails[0].endswith(b"\r\n")

    def check(self, frame: bytes, *, binary: bool = False) -> None:
        """Raises Refused."""
        if not binary:
            check_text(frame)
            if (restart := _RESTART(frame)) and (restart[1] or self._at_line_start):
                return
        streams = self._continued(frame)
        if _ADDRESSED(streams[0]):
            raise _refuse(_ZHS)
        sought = (_ANYWHERE, _ANYWHERE, _ANYWHERE, _BINARY)
        for stream, tail, commands in zip(streams, self._tails, sought, strict=True):
            for name, found_in in commands:
                found = found_in(stream)
                # A match within the tail was harmless in the context that has been cut off.
                while found and found.end() <= len(tail):
                    found = found_in(stream, found.start() + 1)
                if found:
                    raise _refuse(name)

    def note_written(self, frame: bytes) -> None:
        self._tails = [stream[-_MEMORY:] for stream in self._continued(frame)]

    def _continued(self, frame: bytes) -> list[bytes]:
        return [tail + new for tail, new in zip(self._tails, _readings(frame), strict=True)]
