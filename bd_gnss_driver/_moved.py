"""Keeps the imports of earlier releases working after a module or a name has moved.

An entry points only at the very same object, never at one that is merely alike. What the driver no
longer has is kept in `_released`, and its entry points there.

Each package that lost something imports this first. The top `__init__.py` cannot, since a ROS
build may empty it.
"""

import importlib
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

_PREFIX = "bd_gnss_driver."

# A module stands for itself and all that is below it; `module:name` is a single name.
MOVED = {
    "navigation.announcer": "_released.announcer",
    "navigation.assembler": "_released.assembler",
    "navigation.attitude": "navigation._resolve.attitude",
    "navigation.cadence": "_released.cadence",
    "navigation.carry_over": "navigation._resolve.carry_over",
    "navigation.covariance": "navigation._model.covariance",
    "navigation.cycle": "_released.cycle",
    "navigation.dating": "navigation._clock.dates",
    "navigation.datum": "navigation._model.datum",
    "navigation.epoch": "navigation._model.epoch",
    "navigation.fix": "navigation._model.fix",
    "navigation.forecast": "_released.forecast",
    "navigation.gate": "navigation._pose.gate",
    "navigation.geodesy": "navigation._geometry.geodesy",
    "navigation.gravity": "navigation._geometry.gravity",
    "navigation.jumps": "_released.jumps",
    "navigation.latecomers": "_released.latecomers",
    "navigation.least_delay": "navigation._clock.least_delay",
    "navigation.live_assembler": "_released.live_assembler",
    "navigation.local_frames": "navigation._geometry.local_frames",
    "navigation.log_assembler": "_released.log_assembler",
    "navigation.log_start": "navigation._assembly.look_ahead",
    "navigation.ntrip": "terminal._caster_gga",
    "navigation.numbering": "navigation._model.numbering",
    "navigation.orientation": "navigation._pose.orientation",
    "navigation.pauses": "_released.pauses",
    "navigation.pose_queue": "navigation._pose.pose_queue",
    "navigation.positioning": "navigation._resolve.position",
    "navigation.punctuality": "_released.punctuality",
    "navigation.quality": "navigation._model.quality",
    "navigation.readiness": "_released.readiness",
    "navigation.receiver_clock": "_released.receiver_clock",
    "navigation.rhythm": "_released.rhythm",
    "navigation.satellites": "navigation._model.satellites",
    "navigation.settings": "navigation._model.settings",
    "navigation.silence": "terminal._silence",
    "navigation.solution": "navigation._model.solution",
    "navigation.sorter": "_released.sorter",
    "navigation.stalls": "_released.stalls",
    "navigation.stamping": "_released.stamping",
    "navigation.tally": "navigation._model.tally",
    "navigation.time_witness": "navigation._clock.time_samples",
    "navigation.timescales": "navigation._model.timescales",
    "navigation.vectors": "navigation._geometry.vectors",
    "navigation.vehicle": "navigation._pose.vehicle",
    "navigation.window": "_released.window",
    "recordings.mcap_storage": "_released.mcap_storage",
    "ros.features.rdss": "ros.rdss.feature",
    "simulator.profiles.commanded_starneto": "simulator.profiles.starneto",
    "simulator.profiles.commanded_terminals": "simulator.profiles.bd21",
    "simulator.quectel": "simulator.profiles.quectel",
    "terminal.dialects.base": "terminal.dialects.generic",
    "transport.bags": "recordings.bags",
    "transport.configurator": "control.configurator",
    "transport.conversation": "control.conversation",
    "transport.definitions": "recordings.definitions",
    "transport.logs": "recordings.logs",
    "transport.replay": "recordings.replay",
    "transport.saved": "recordings.saved",
    "transport.switchboard": "control.switchboard",
    "transport.timeline": "recordings.timeline",
    "navigation._clock.time_samples:TimeWitness": "navigation._clock.time_samples:TimeSampler",
    "navigation._model.fix:FixMemory": "_released.fix_memory:FixMemory",
    "navigation._model.fix:MAX_ACCURACY_AGE": "_released.fix_memory:MAX_ACCURACY_AGE",
    "navigation._resolve.attitude:HeadingMemory": "_released.heading_memory:HeadingMemory",
    "navigation._resolve.attitude:Quaternion": "navigation._geometry.vectors:Quaternion",
    "navigation._resolve.attitude:in_vehicle_axes": "navigation._pose.angles:in_vehicle_axes",
    "navigation._resolve.attitude:quaternion": "navigation._geometry.vectors:quaternion",
    "navigation._resolve.attitude:rep103_angles": "navigation._pose.angles:rep103_angles",
    "navigation.inertial.sampler:Sampler": "_released.sampler:Sampler",
    "navigation.navigator:make_assembler": "_released.assembler:make_assembler",
    "ros.bag_writer:BagError": "recordings.new_bags:BagError",
    "ros.bag_writer:new_bag": "recordings.new_bags:new_bag",
    "ros.main:NEEDS_ROS": "ros.running:NEEDS_ROS",
    "terminal._silence:PositionVigil": "terminal._silence:NoPositionCheck",
    "navigation._model.settings:RECEIVERS": "terminal._makers:RECEIVERS",
    "simulator.profiles.inertial_units:PROFILES": "_released.profile_tables:INERTIAL_UNITS",
    "simulator.profiles.commanded_modules:PROFILES": "_released.profile_tables:MODULES",
    "simulator.profiles.commanded_precision:PROFILES": "_released.profile_tables:PRECISION",
    "terminal.dialects.modules:Casic": "terminal.dialects.casic:Casic",
    "terminal.dialects.modules:CASIC_SYSTEM_BITS": "terminal.dialects.casic:CASIC_SYSTEM_BITS",
    "terminal.dialects.modules:Mediatek": "terminal.dialects.mtk:Mediatek",
    "terminal.dialects.modules:Quectel": "terminal.dialects.quectel:Quectel",
    "terminal.dialects.modules:Techtotop": "terminal.dialects.techtotop:Techtotop",
    "terminal.dialects.modules:SIR_MODES": "terminal.dialects.techtotop:SIR_MODES",
    "terminal.dialects.modules:SIR_STARTS": "terminal.dialects.techtotop:SIR_STARTS",
    "terminal.dialects.precision:Bynav": "terminal.dialects.bynav:Bynav",
    "terminal.dialects.precision:Novatel": "terminal.dialects.novatel:Novatel",
    "terminal.dialects.precision:Unicore": "terminal.dialects.unicore:Unicore",
    "terminal.dialects.precision:log_name": "terminal.dialects._words:log_name",
    "terminal.dialects.protocol21:Bd21": "terminal.dialects.bd21:Bd21",
    "terminal.dialects.protocol21:Bd3": "terminal.dialects.bd3:Bd3",
    "simulator.oem_logs:OEM7_INS": "simulator.profiles.novatel:OEM7_INS",
    "simulator.oem_logs:OEM7_SAMPLES": "simulator.profiles.novatel:OEM7_SAMPLES",
    "simulator.oem_logs:BYNAV_INS": "simulator.profiles.bynav:BYNAV_INS",
    "simulator.oem_logs:BYNAV_SAMPLES": "simulator.profiles.bynav:BYNAV_SAMPLES",
    "simulator.oem_logs:UNICORE_LOGS": "simulator.profiles.unicore:UNICORE_LOGS",
    "simulator.ins_sentences:gpchc": "simulator.profiles.chc:gpchc",
    "simulator.ins_sentences:CHC": "simulator.profiles.chc:CHC",
    "simulator.ins_sentences:fpd": "simulator.profiles.starneto:fpd",
    "simulator.ins_sentences:gtimu": "simulator.profiles.starneto:gtimu",
    "simulator.ins_sentences:STARNETO_INS": "simulator.profiles.starneto:STARNETO_INS",
    "simulator.profiles.commanded_modules:Casic": "simulator.profiles.casic:Casic",
    "simulator.profiles.commanded_modules:Mediatek": "simulator.profiles.mtk:Mediatek",
    "simulator.profiles.commanded_modules:Quectel": "simulator.profiles.quectel:Quectel",
    "simulator.profiles.commanded_modules:Techtotop": "simulator.profiles.techtotop:Techtotop",
    "simulator.profiles.commanded_modules:ModuleOptions": (
        "simulator.profiles._modules:ModuleOptions"
    ),
    "simulator.profiles.commanded_precision:Bynav": "simulator.profiles.bynav:Bynav",
    "simulator.profiles.commanded_precision:Novatel": "simulator.profiles.novatel:Novatel",
    "simulator.profiles.commanded_precision:Unicore": "simulator.profiles.unicore:Unicore",
}
# These are the modules that lost a name, and the packages that lost a module.
_LOST_NAMES = {old.rpartition(":" if ":" in old else ".")[0] for old in MOVED}


def _offer_moved_names(module: ModuleType) -> None:
    def moved_name(name: str) -> Any:
        new = MOVED.get(f"{module.__name__.removeprefix(_PREFIX)}:{name}")
        if new is not None:
            home, _, name = new.partition(":")
            return getattr(importlib.import_module(_PREFIX + home), name)
        # A module that its package used to import was an attribute of that package.
        if _is_submodule(module, name):
            return importlib.import_module(f"{module.__name__}.{name}")
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = moved_name


def _is_submodule(package: ModuleType, name: str) -> bool:
    if "__path__" not in vars(package) or not name.isidentifier() or name.startswith("_"):
        return False
    return importlib.util.find_spec(f"{package.__name__}.{name}") is not None


class _SourceThatLostNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _offer_moved_names(module)


class _GoneModule:
    """Loads the very module of the new name, or else one that has only moved names."""

    def __init__(self, new_name: str | None) -> None:
        self._new_name = new_name

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self._new_name is None:
            _offer_moved_names(module)
        else:
            sys.modules[module.__name__] = importlib.import_module(self._new_name)


class _Finder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, _target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(_PREFIX):
            return None
        own = name.removeprefix(_PREFIX)
        old = next((each for each in MOVED if f"{own}.".startswith(f"{each}.")), None)
        new = old and MOVED[old] + own.removeprefix(old)
        if new is None and own not in _LOST_NAMES:
            return None
        if new is None and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _SourceThatLostNames(name, spec.origin)
            return spec
        loader: Any = _GoneModule(new and _PREFIX + new)
        return ModuleSpec(name, loader)


sys.meta_path.insert(0, _Finder)
# The package that imports this file was found before the finder was in place.
for _name in _LOST_NAMES:
    if _loaded := sys.modules.get(_PREFIX + _name):
        _offer_moved_names(_loaded)
