"""The standard NMEA sentences."""

from ...protocol.sentences.clock import ZDA
from ...protocol.sentences.motion import DHV, HDT, VTG
from ...protocol.sentences.position import GGA, GLL, GNS, GST, RMC
from ...protocol.sentences.sky import GSA, GSV
from .._geometry.geodesy import KMH, KNOT
from .._model import epoch as slot
from .._model.covariance import reported_accuracy
from .._model.epoch import GGA_RANK, Angle, EcefVelocity, Epoch, Height
from .._model.numbering import BY_SYSTEM_ID, BY_TALKER, System, identify
from .._model.quality import GGA_QUALITY, MODE_QUALITY, Quality
from .._model.settings import Settings
from .._model.timescales import Utc
from .offers import ground_velocity, offer_position
from .precision_offers import offer_dop
from .registry import observes

# Where sentences of one epoch give the same thing, the higher rank wins. The gaps leave room for
# the makers' sentences.
GLL_RANK, VTG_RANK, HDT_RANK, RMC_RANK, GNS_RANK = 10, 10, 10, 20, 39
DHV_RANK, GSA_RANK, GST_RANK, ZDA_RANK = 30, 50, 50, 50
# Some receivers send one such sentence for each system, and one system's fix is a fix.
_NO_FIX_GGA_RANK, _NO_FIX_RMC_RANK = GNS_RANK - 1, RMC_RANK - 1

_TALKER_BITS = {"GP": System.GPS.value} | {name: each.value for name, each in BY_TALKER.items()}
_SYSTEM_ID_BITS = {system_id: system.value for system_id, system in BY_SYSTEM_ID.items()}


def _offer_fix(record: GGA | GNS, epoch: Epoch, quality: Quality | None, ellipsoidal: bool) -> None:
    fixed = quality is not Quality.NONE
    rank = GGA_RANK if isinstance(record, GGA) else GNS_RANK
    epoch.offer(slot.QUALITY, rank if fixed else _NO_FIX_GGA_RANK, quality)
    offer_position(epoch, rank, quality, record.latitude, record.longitude)
    altitude = record.altitude if fixed else None
    epoch.offer(slot.HEIGHT, rank, None if altitude is None else Height(altitude, ellipsoidal))
    epoch.offer(slot.SEPARATION, rank, record.geoid_separation if fixed else None)
    epoch.offer(slot.HDOP, rank if fixed else _NO_FIX_GGA_RANK, record.hdop or None)
    if record.correction_age is not None:
        epoch.offer(slot.CORRECTION_AGE, GGA_RANK, record.correction_age)
    if record.station is not None:
        epoch.offer(slot.STATION, GGA_RANK, record.station.strip() or None)


@observes(GGA)
def observe_gga(gga: GGA, epoch: Epoch, settings: Settings) -> None:
    quality = None if gga.quality is None else GGA_QUALITY.get(gga.quality, Quality.NONE)
    if quality is Quality.SBAS and gga.talker == "GA":
        quality = Quality.SINGLE
    # Protocol 2.1 defines its own, longer GGA with the height above the ellipsoid.
    ellipsoidal = (
        settings.receiver in ("bd21", "bd3") and (gga.wire or gga.encode()).count(b",") > 14
    )
    _offer_fix(gga, epoch, quality, ellipsoidal)
    rank = _NO_FIX_GGA_RANK if quality is Quality.NONE else GGA_RANK
    epoch.offer(slot.SATELLITES_USED, rank, gga.satellites_used)
    if gga.vdop:
        epoch.offer(slot.VDOP, GGA_RANK, gga.vdop)
    if quality is not Quality.NONE:
        epoch.named_systems |= _TALKER_BITS.get(gga.talker or "", 0)
    if epoch.gga is None or not epoch.gga.quality:
        epoch.gga = gga


@observes(GNS)
def observe_gns(gns: GNS, epoch: Epoch, _settings: Settings) -> None:
    if gns.modes is None:
        # It is half of a split GNS, or follows the combined one to give a system's corrections.
        _offer_fix(gns, epoch, None, ellipsoidal=False)
        return
    best = next((each for mode, each in MODE_QUALITY.items() if mode in gns.modes), Quality.NONE)
    _offer_fix(gns, epoch, best, ellipsoidal=False)
    # GGA often stops counting at 12, or counts one system.
    epoch.offer(slot.SATELLITES_USED, GGA_RANK + 1, gns.satellites_used)
    if len(gns.modes) == 1:
        epoch.named_systems |= _TALKER_BITS.get(gns.talker or "", 0)
        return
    for system_id, mode in enumerate(gns.modes, start=1):
        if mode != "N":
            epoch.named_systems |= _SYSTEM_ID_BITS.get(system_id, 0)


def _offer_short_fix(record: RMC | GLL, epoch: Epoch, rank: int) -> Quality:
    quality = MODE_QUALITY.get(record.mode or "A", Quality.NONE)
    # The standard sets the status to V for an estimate too.
    void = record.valid is False or (record.valid is None and isinstance(record, RMC))
    if void and (quality is not Quality.DEAD_RECKONING or record.valid is None):
        quality = Quality.NONE
    epoch.offer(slot.QUALITY, rank - (quality is Quality.NONE), quality)
    offer_position(epoch, rank, quality, record.latitude, record.longitude)
    if quality is not Quality.NONE:
        epoch.named_systems |= _TALKER_BITS.get(record.talker or "", 0)
    return quality


@observes(RMC)
def observe_rmc(rmc: RMC, epoch: Epoch, _settings: Settings) -> None:
    if _offer_short_fix(rmc, epoch, RMC_RANK) is Quality.NONE:
        epoch.offer(slot.VELOCITY, _NO_FIX_RMC_RANK, slot.INVALID)
    else:
        speed = None if rmc.speed_knots is None else rmc.speed_knots * KNOT
        epoch.offer(slot.VELOCITY, RMC_RANK, ground_velocity(speed, rmc.course))
    if rmc.date is not None and rmc.time is not None:
        epoch.offer(slot.DATE, RMC_RANK, Utc.on(rmc.date, rmc.time))


@observes(GLL)
def observe_gll(gll: GLL, epoch: Epoch, _settings: Settings) -> None:
    _offer_short_fix(gll, epoch, GLL_RANK)


@observes(GST)
def observe_gst(gst: GST, epoch: Epoch, _settings: Settings) -> None:
    accuracy = reported_accuracy(
        gst.longitude_sigma,
        gst.latitude_sigma,
        gst.height_sigma,
        gst.semi_major,
        gst.semi_minor,
        gst.orientation,
    )
    epoch.offer(slot.ACCURACY, GST_RANK, accuracy)


@observes(VTG, time_of=None)
def observe_vtg(vtg: VTG, epoch: Epoch, _settings: Settings) -> None:
    if vtg.mode == "N":
        epoch.offer(slot.VELOCITY, VTG_RANK, slot.INVALID)
    elif epoch.ranks[slot.VELOCITY] < VTG_RANK:
        speed = None if vtg.speed_kmh is None else vtg.speed_kmh * KMH
        if vtg.speed_knots is not None:
            speed = vtg.speed_knots * KNOT
        rank = VTG_RANK if vtg.mode else slot.UNVOUCHED
        epoch.offer(slot.VELOCITY, rank, ground_velocity(speed, vtg.course))


@observes(DHV)
def observe_dhv(dhv: DHV, epoch: Epoch, _settings: Settings) -> None:
    x, y, z = dhv.velocity_x, dhv.velocity_y, dhv.velocity_z
    scale = KMH if dhv.unit == "K" else 1.0
    if x is None or y is None or z is None:
        epoch.offer(slot.VELOCITY, DHV_RANK, None)
    else:
        epoch.offer(slot.VELOCITY, DHV_RANK, EcefVelocity(x * scale, y * scale, z * scale))


@observes(HDT, time_of=None)
def observe_hdt(hdt: HDT, epoch: Epoch, _settings: Settings) -> None:
    heading = None if hdt.heading is None else Angle(hdt.heading)
    epoch.offer(slot.HEADING, HDT_RANK, heading)
    epoch.values[slot.PLAIN_HEADING] = heading


@observes(ZDA, time_is_loose=True)
def observe_zda(zda: ZDA, epoch: Epoch, _settings: Settings) -> None:
    if zda.date is not None and zda.time is not None:
        epoch.offer(slot.DATE, ZDA_RANK, Utc.on(zda.date, zda.time))


@observes(GSA, time_of=None)
def observe_gsa(gsa: GSA, epoch: Epoch, settings: Settings) -> None:
    epoch.gsa.append(gsa)
    # Even an empty one shows that this kind of sentence is where VDOP comes from.
    epoch.offer(slot.VDOP, GSA_RANK, None)
    if not gsa.satellites:
        return
    if epoch.ranks[slot.PDOP] < GSA_RANK:
        offer_dop(epoch, slot.PDOP, GSA_RANK, gsa.pdop)
        # HDOP stays GGA's, which belongs to the position for certain.
        offer_dop(epoch, slot.HDOP, GLL_RANK, gsa.hdop)
        offer_dop(epoch, slot.VDOP, GSA_RANK, gsa.vdop)
    if gsa.system_id in _SYSTEM_ID_BITS:
        epoch.used_systems |= _SYSTEM_ID_BITS[gsa.system_id]
        return
    for number in gsa.satellites:
        epoch.used_systems |= identify(gsa.talker, None, number, settings.beidou_offset)[0].value


@observes(GSV, time_of=None)
def observe_gsv(_gsv: GSV, _epoch: Epoch, _settings: Settings) -> None:
    """A group can span epochs, so the assembler collects it and hands it over whole."""
