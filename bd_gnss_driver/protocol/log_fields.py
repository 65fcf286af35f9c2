"""The fields that NovAtel's logs, and those of the makers that follow it, have in common."""

from collections.abc import Mapping, Sequence
from typing import Any

from . import binary as b
from . import fields as f
from . import survey_fields as s


def _table(text: str) -> dict[int, str]:
    words = text.split()
    return dict(zip(map(int, words[::2]), words[1::2], strict=True))


TIME_STATUS = _table(
    "20 UNKNOWN 60 APPROXIMATE 80 COARSEADJUSTING 100 COARSE 120 COARSESTEERING 130 FREEWHEELING "
    "140 FINEADJUSTING 160 FINE 170 FINEBACKUPSTEERING 180 FINESTEERING 200 SATTIME"
)
_SOLUTION_STATUS = _table(
    "0 SOL_COMPUTED 1 INSUFFICIENT_OBS 2 NO_CONVERGENCE 3 SINGULARITY 4 COV_TRACE 5 TEST_DIST "
    "6 COLD_START 7 V_H_LIMIT 8 VARIANCE 9 RESIDUALS 13 INTEGRITY_WARNING 18 PENDING "
    "19 INVALID_FIX 20 UNAUTHORIZED 22 INVALID_RATE"
)
_NOVATEL_TYPES = _table(
    "0 NONE 1 FIXEDPOS 2 FIXEDHEIGHT 4 FLOATCONV 5 WIDELANE 6 NARROWLANE 8 DOPPLER_VELOCITY "
    "16 SINGLE 17 PSRDIFF 18 WAAS 19 PROPAGATED 32 L1_FLOAT 33 IONOFREE_FLOAT 34 NARROW_FLOAT "
    "48 L1_INT 49 WIDE_INT 50 NARROW_INT 51 RTK_DIRECT_INS 52 INS_SBAS 53 INS_PSRSP "
    "54 INS_PSRDIFF 55 INS_RTKFLOAT 56 INS_RTKFIXED 68 PPP_CONVERGING 69 PPP 70 OPERATIONAL "
    "71 WARNING 72 OUT_OF_BOUNDS 73 INS_PPP_CONVERGING 74 INS_PPP 77 PPP_BASIC_CONVERGING "
    "78 PPP_BASIC 79 INS_PPP_BASIC_CONVERGING 80 INS_PPP_BASIC"
)
_UNICORE_TYPES = _NOVATEL_TYPES | {18: "SBAS", 52: "INS"}
_INS_STATUS = _table(
    "0 INS_INACTIVE 1 INS_ALIGNING 2 INS_HIGH_VARIANCE 3 INS_SOLUTION_GOOD 6 INS_SOLUTION_FREE "
    "7 INS_ALIGNMENT_COMPLETE 8 DETERMINING_ORIENTATION 9 WAITING_INITIALPOS 10 WAITING_AZIMUTH "
    "11 INITIALIZING_BIASES 12 MOTION_DETECT"
)
_TYPE_EXAMPLES = "such as NONE, SINGLE, PSRDIFF, NARROW_FLOAT, NARROW_INT"

RESERVED_REAL = b.converted("f", repr, float)


def word(meaning: str) -> Any:
    return f.code(meaning, "[A-Za-z0-9_.-]([A-Za-z0-9_. -]{0,30}[A-Za-z0-9_.-])?")


def _coded(meaning: str, table: Mapping[int, str]) -> Any:
    return b.packed(b.words("I", table), word(meaning))


def solution_status(meaning: str = "SOL_COMPUTED, or why there is no solution") -> Any:
    return _coded(meaning, _SOLUTION_STATUS)


def solution_type(meaning: str = _TYPE_EXAMPLES) -> Any:
    return _coded(meaning, _NOVATEL_TYPES)


def unicore_type(meaning: str = _TYPE_EXAMPLES) -> Any:
    return _coded(meaning, _UNICORE_TYPES)


def ins_status() -> Any:
    return _coded("such as INS_ALIGNING, INS_SOLUTION_GOOD, INS_SOLUTION_FREE", _INS_STATUS)


def datum() -> Any:
    return _coded("such as WGS84", {61: "WGS84", 63: "USER"})


def reserved(packing: b.Packing) -> Any:
    return b.packed(packing, word("as sent"))


def bits(meaning: str) -> Any:
    return b.u8(f.integer(meaning, high=0xFFFF, digits=2, hexadecimal=True))


def long_bits(meaning: str) -> Any:
    return b.u32(f.integer(meaning, high=0xFFFFFFFF, digits=8, hexadecimal=True))


def satellites(meaning: str = "in the solution") -> Any:
    return b.u8(f.minor(s.satellites(meaning)))


def sigma(meaning: str, unit: str) -> Any:
    return b.f32(f.magnitude(meaning, unit))


def age(subject: str = "corrections") -> Any:
    return b.f32(f.minor(f.magnitude(f"age of the {subject}", "s")))


def latency() -> Any:
    return b.f32(f.number("of the velocity; the clock's offset can take it below 0", "s", low=-1))


def velocity(axis: str) -> Any:
    return b.f64(f.minor(s.velocity(axis)))


def _read_quoted(text: str) -> str | None:
    return f.unescape(text.strip(" ").removeprefix('"').removesuffix('"'))


def _write_quoted(value: str | None) -> Sequence[str]:
    # A # would begin the next log.
    return ('"' + f.escape(value).replace("#", "^23").replace('"', "^22") + '"',)


def station(meaning: str = "source of the corrections") -> Any:
    return b.packed(b.FOUR_CHARACTERS, f.declare(f.Kind(_read_quoted, _write_quoted, meaning)))
