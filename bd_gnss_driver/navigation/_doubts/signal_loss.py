"""Finds that most signals have fallen together, each against its own recent level."""

from statistics import median

from .._model.doubt import SIGNAL_LOSS, Doubt
from .._model.epoch import Epoch
from .._model.numbering import System
from .._model.satellites import sky_view
from .._model.settings import Settings
from .register import Register

# The sky costs more to decode than the fix, so it is looked at once in this many seconds.
_PERIOD = 2.0
# Reflections swing a signal by a few decibels. This is a fall to a tenth of the power.
_FALL = 10.0  # dB
# A weaker signal comes and goes by itself.
_WEAKEST = 28.0  # dB-Hz
_FEWEST_SIGNALS = 4
# A wall hides up to half of the sky, so more than that must fall. It is over below one half.
_SHARE_THAT_BEGINS, _SHARE_THAT_ENDS = 0.7, 0.5
# Each look moves a level this far towards the signal. In doubt it moves slowly, so that a lasting
# fall becomes the new level only after about a minute.
_FOLLOWING, _FOLLOWING_IN_DOUBT = 0.2, 0.025
# A satellite that has been lost for this long may have set.
_LONGEST_ABSENCE = 300.0  # s

_FELL = "That is usual under a bridge or trees. In the open, look for a jammer or a radio nearby"
_VANISHED = "That is usual in a tunnel or indoors. In the open, check the antenna's cable and plug"

_Signal = tuple[System, str | None, int]


class SignalLoss:
    def __init__(self, register: Register) -> None:
        self._register = register
        self._levels: dict[_Signal, tuple[float, float]] = {}
        """Each signal has its recent level, and the moment at which it was last heard."""
        self._looked: float | None = None
        self._was_empty = False

    @property
    def has_looked(self) -> bool:
        return self._looked is not None

    def is_due(self, epoch: Epoch) -> bool:
        return epoch.moment // _PERIOD != self._looked

    def judge(self, epoch: Epoch, settings: Settings) -> None:
        self._looked = epoch.moment // _PERIOD
        heard = {
            (satellite.system, signal.name, satellite.prn): signal.cn0 or 0.0
            for satellite in sky_view(epoch, settings)
            for signal in satellite.signals
        }
        # Some receivers list one system with each epoch, so one that is not listed is not lost.
        # For the same reason an empty list counts only the second time.
        bands = {key[:2] for key in heard}
        is_empty, self._was_empty = self._was_empty and not heard, not heard
        known = {key: each for key, each in self._levels.items() if is_empty or key[:2] in bands}
        if heard or is_empty:
            self._compare(epoch, known, heard)
        in_doubt = self._register.by_name.get(SIGNAL_LOSS) is not None
        following = _FOLLOWING_IN_DOUBT if in_doubt else _FOLLOWING
        for key, (_, heard_at) in known.items():
            is_missed = in_doubt and epoch.moment - heard_at < _LONGEST_ABSENCE
            if not (heard.get(key) or is_missed):
                del self._levels[key]
        for key, cn0 in heard.items():
            if cn0:
                level = known[key][0] if key in known else cn0
                self._levels[key] = (level + following * (cn0 - level), epoch.moment)

    def _compare(
        self, epoch: Epoch, known: dict[_Signal, tuple[float, float]], heard: dict[_Signal, float]
    ) -> None:
        pairs = [(was, heard.get(key, 0.0)) for key, (was, _) in known.items() if was >= _WEAKEST]
        fallen = [(was, now) for was, now in pairs if was - now >= _FALL]
        if len(fallen) < _SHARE_THAT_ENDS * len(pairs) or not pairs:
            self._register.end(SIGNAL_LOSS, epoch)
        elif len(pairs) >= _FEWEST_SIGNALS and len(fallen) >= _SHARE_THAT_BEGINS * len(pairs):
            size = median(was - now for was, now in fallen)
            has_vanished = not median(now for _, now in fallen)
            what = "vanished at once" if has_vanished else f"fell together, by {size:.0f} dB"
            detail = f"{len(fallen)} of {len(pairs)} signals {what}"
            advice = _VANISHED if has_vanished else _FELL
            self._register.begin(Doubt(SIGNAL_LOSS, detail, advice, size, "dB"), epoch)
