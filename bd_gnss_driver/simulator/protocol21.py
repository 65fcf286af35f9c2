"""A measurement in the forms of protocol 2.1, which Techtotop's modules also use."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ..navigation._geometry.geodesy import KMH, local_axes
from ..navigation._model.numbering import BY_SYSTEM_ID, System
from ..protocol.sentences.motion import DHV, VTG
from ..protocol.sentences.position import GGA, GLL, RMC
from ..protocol.sentences.sky import GSA, GSV
from . import nmea
from .nmea import Speaker, rounded
from .receiver import Measurement

_TALKERS = {System.GPS: "GP", System.GLONASS: "GL", System.GALILEO: "GA", System.BEIDOU: "BD"}
_GLL_MODES = {"A": "0", "D": "1", "R": "1", "F": "1", "E": "2", "M": "3", "S": "4"}


def _talker(talker: str | None) -> str | None:
    return "BD" if talker == "GB" else talker


def gga(measured: Measurement) -> Iterator[GGA]:
    for each in nmea.gga(measured):
        if measured.has_fix:
            # Like the devices, it has no geoid model: the height is above the ellipsoid.
            height, vdop = round(measured.height, 2), rounded(measured.sky.dop(2), 2)
            each = replace(each, altitude=height, geoid_separation=0.0, vdop=vdop)
        yield replace(each, talker=_talker(each.talker))


def gll(measured: Measurement) -> Iterator[GLL]:
    for each in nmea.gll(measured):
        yield replace(each, talker=_talker(each.talker), mode=_GLL_MODES.get(each.mode or ""))


def rmc(measured: Measurement) -> Iterator[RMC]:
    for each in nmea.rmc(measured):
        mode = "D" if measured.corrected else each.mode
        yield replace(each, talker=_talker(each.talker), mode=mode, navigation_status=None)


def vtg(measured: Measurement) -> Iterator[VTG]:
    for each in nmea.vtg(measured):
        yield replace(each, mode="B" if each.mode in ("D", "R", "F") else each.mode)


def gsa(measured: Measurement) -> Iterator[GSA]:
    tdop = rounded(measured.sky.dop(3), 2) if measured.has_fix else None
    for each in nmea.gsa(measured):
        talker = _TALKERS[BY_SYSTEM_ID[each.system_id or 0]]
        yield replace(each, talker=talker, system_id=None, tdop=tdop)


def gsv(measured: Measurement) -> Iterator[GSV]:
    for each in nmea.gsv(measured):
        yield replace(each, talker=_talker(each.talker), signal_id=None)


def dhv(measured: Measurement) -> Iterator[DHV]:
    if not measured.has_fix:
        yield DHV(time=measured.utc.time_of_day, unit="K")
        return
    axes = local_axes(measured.latitude, measured.longitude)
    x, y, z = (
        sum(part * axis[index] for part, axis in zip(measured.velocity, axes, strict=True)) / KMH
        for index in range(3)
    )
    yield DHV(
        time=measured.utc.time_of_day,
        speed=round((x * x + y * y + z * z) ** 0.5, 3),
        velocity_x=round(x, 3),
        velocity_y=round(y, 3),
        velocity_z=round(z, 3),
        ground_speed=round(measured.speed / KMH, 3),
        unit="K",
    )


PROTOCOL_21: Mapping[str, Speaker] = {
    speaker.__name__.upper(): speaker
    for speaker in (gga, gll, gsa, gsv, rmc, vtg, dhv, nmea.gst, nmea.zda)
}
