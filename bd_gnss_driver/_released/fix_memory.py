"""An epoch's position, completed with the little that may be taken from earlier epochs."""

from ..navigation._model import epoch as slot
from ..navigation._model.covariance import GEOID_VARIANCE, UNKNOWN_VARIANCE, covariance
from ..navigation._model.datum import Datum, StatedDatums
from ..navigation._model.epoch import Accuracy, Epoch
from ..navigation._model.fix import Fix
from ..navigation._model.numbering import System
from ..navigation._model.quality import Quality
from ..navigation._model.settings import Settings
from ..navigation._model.timescales import seconds_between
from ..navigation.observers.ranks import REFINING_POSITION
from ..protocol.sentences.position import GGA

MAX_ACCURACY_AGE = 1.05
"""Seconds for which a reported accuracy may stand in: many receivers send GST at 1 Hz only."""
_GPS = System.GPS.value
_FINE_DECIMALS = 6  # of a minute: 2 mm


class FixMemory:
    """What outlives an epoch, each for as long as it stays true."""

    def __init__(self) -> None:
        self.quality: Quality | None = None
        self.position: tuple[float, float] | None = None
        self._separation: float | None = None
        self._datums: StatedDatums | None = None
        self._accuracy: tuple[Accuracy | None, float] | None = None
        self._used_systems = 0
        self._gsa_count = 0
        self._was_flat = False

    def resolve(self, epoch: Epoch, settings: Settings) -> Fix:
        values = epoch.values
        quality, position = values[slot.QUALITY], values[slot.POSITION]
        if position is None or quality is None or quality is Quality.NONE:
            return Fix(Quality.NONE)

        separation = values[slot.SEPARATION]
        if separation is None:
            separation = self._separation
        error = covariance(
            epoch.accuracy if epoch.scores[slot.ACCURACY] else self._stand_in(quality, epoch.time),
            settings.range_errors[quality],
            values[slot.HDOP],
            values[slot.VDOP],
        )
        is_inferred = epoch.ranks[slot.INFERRED_HEIGHT] > epoch.ranks[slot.HEIGHT]
        stated = values[slot.INFERRED_HEIGHT if is_inferred else slot.HEIGHT]
        height, ellipsoidal, *_ = stated or (None, True)
        sea_level = not ellipsoidal and separation is None
        if height is None:
            error = error._replace(up=UNKNOWN_VARIANCE)
        elif sea_level:
            error = error._replace(up=error.up + GEOID_VARIANCE)
        elif not ellipsoidal:
            height = round(height + separation, 9)
        if (_is_flat(epoch) if epoch.gsa else self._was_flat) and quality is Quality.SINGLE:
            error = error._replace(up=UNKNOWN_VARIANCE)
        latitude, longitude = position
        if epoch.ranks[slot.POSITION] == REFINING_POSITION and epoch.gga is not None:
            latitude, longitude = _refined(epoch.gga, position)
        systems = self._systems(epoch)
        fix = Fix(quality, latitude, longitude, height, sea_level, separation, error, systems)
        if values[slot.DATUM] is None and self._datums is None:
            return fix
        return _in_wgs84(fix, (latitude, longitude), self._datum_of(epoch))

    def remember(self, epoch: Epoch) -> None:
        values = epoch.values
        quality = values[slot.QUALITY]
        if quality is not None and quality is not self.quality:
            self.quality, self._accuracy = quality, None
        if (stated := values[slot.DATUM]) is not None:
            known = self._datums or stated
            self._datums = StatedDatums(
                None, stated.latest or known.latest, stated.own or known.own
            )
        if epoch.gsa:
            self._used_systems, self._gsa_count = epoch.used_systems, len(epoch.gsa)
            self._was_flat = _is_flat(epoch)
        if self.quality is Quality.NONE:
            return
        self.position = values[slot.POSITION] or self.position
        if values[slot.SEPARATION] is not None:
            self._separation = values[slot.SEPARATION]
        if epoch.scores[slot.ACCURACY] and epoch.time is not None:
            self._accuracy = (epoch.accuracy, epoch.time)

    def _datum_of(self, epoch: Epoch) -> Datum | None:
        stated: StatedDatums = epoch.values[slot.DATUM] or StatedDatums()
        known = self._datums or StatedDatums()
        return stated.own or stated.before_position or known.latest or stated.latest or known.own

    def _stand_in(self, quality: Quality, time: float | None) -> Accuracy | None:
        if self._accuracy is None or quality is not self.quality or time is None:
            return None
        accuracy, reported = self._accuracy
        return accuracy if 0 <= seconds_between(reported, time) <= MAX_ACCURACY_AGE else None

    def _systems(self, epoch: Epoch) -> int:
        if epoch.used_systems and len(epoch.gsa) >= self._gsa_count:
            return epoch.used_systems
        # The lists of satellites usually follow the position, which does not wait for them. A
        # talker or a mode names the systems too, except that GP is also used for all of them.
        if epoch.named_systems & ~_GPS:
            return epoch.named_systems
        return epoch.used_systems | self._used_systems or epoch.named_systems


def _is_flat(epoch: Epoch) -> bool:
    """In a 2-D fix the height is one that the receiver assumes."""
    return epoch.gsa[0].dimension == 2 and all(gsa.dimension != 3 for gsa in epoch.gsa)


def _refined(gga: GGA, position: tuple[float, float]) -> tuple[float, float]:
    """The quality is GGA's, so another position may only add the digits that GGA leaves out."""
    if gga.latitude is None or gga.longitude is None or not (gga.latitude or gga.longitude):
        return position
    decimals = len((gga.wire or gga.encode()).split(b",", 3)[2].strip().partition(b".")[2])
    step = 10.0**-decimals / 60
    agrees = abs(position[0] - gga.latitude) <= step and abs(position[1] - gga.longitude) <= step
    return position if agrees and decimals < _FINE_DECIMALS else (gga.latitude, gga.longitude)


def _in_wgs84(fix: Fix, local: tuple[float, float], datum: Datum | None) -> Fix:
    if datum is None or datum.is_wgs84:
        return fix
    offsets = datum.offsets
    position = offsets.removed_from(*local) if offsets else None
    if offsets is None or position is None:
        # It could be hundreds of metres off, and a filter would believe it.
        return Fix(Quality.NONE, datum=datum.name)
    east, north = offsets.variances(position[0])
    error, height = fix.covariance, fix.height
    error = error._replace(east=error.east + east, north=error.north + north)
    if height is not None and not fix.height_is_sea_level:
        if offsets.height is None:
            height, error = None, error._replace(up=UNKNOWN_VARIANCE)
        else:
            height = round(height - offsets.height, 9)
    return fix._replace(
        latitude=position[0],
        longitude=position[1],
        height=height,
        covariance=error,
        datum=datum.name,
    )
