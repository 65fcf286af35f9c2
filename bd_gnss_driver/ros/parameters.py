"""Declaring and checking parameters."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, Protocol

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult


class ParameterError(ValueError):
    """The text names the parameter and what it allows."""


class Values(Protocol):
    def __getitem__(self, name: str, /) -> Any: ...


class Changes(Enum):
    ANY_TIME = "any time"
    UNCONFIGURED = "only while the node is unconfigured"
    NEVER = "only at start"


@dataclass(frozen=True)
class Spec:
    """The default's type is the parameter's; a list holds strings."""

    name: str
    default: Any
    description: str
    choices: tuple[Any, ...] = ()
    low: float = -math.inf
    high: float = math.inf
    changes: Changes = Changes.ANY_TIME
    check: Callable[[Any], object] | None = None
    """Raises ValueError with the cause."""

    @property
    def allowed(self) -> str:
        if self.choices:
            return "one of " + ", ".join(str(choice) or '""' for choice in self.choices)
        kinds = {bool: "true or false", str: "text", list: "a list of texts", int: "a whole number"}
        kind = kinds.get(type(self.default), "a number")
        return f"{kind} from {self.low:g} to {self.high:g}" if self.high < math.inf else kind

    def accept(self, value: Any) -> Any:
        """The value in the parameter's own type."""
        wanted = type(self.default)
        if wanted is float and type(value) is int:
            value = float(value)
        if wanted is list and (value is None or isinstance(value, list | tuple)):
            # An empty list has no type in a parameter file, so [""] stands for it.
            value = [item for item in value or () if item != ""]
        fits = type(value) is wanted and (not self.choices or value in self.choices)
        if fits and wanted in (int, float):
            fits = math.isfinite(value) and self.low <= value <= self.high
        if fits and wanted is list:
            fits = all(isinstance(item, str) for item in value)
        if not fits:
            raise ParameterError(f"Parameter {self.name} is {value!r}; it must be {self.allowed}.")
        if self.check is not None:
            try:
                self.check(value)
            except ValueError as error:
                raise ParameterError(f"Parameter {self.name} is {value!r}: {error}.") from None
        return value


class Parameters:
    """The checked values by name. Raises ParameterError on a bad one given at start."""

    def __init__(self, node: Any, specs: Iterable[Spec]) -> None:
        self.on_change: Callable[[set[str]], None] | None = None
        """Set while the node is configured, and told the names that changed."""
        self.check: Callable[[Values], None] | None = None
        """Likewise. It sees all values as they would be, and raises ParameterError."""
        self._specs = {spec.name: spec for spec in specs}
        self._values: dict[str, Any] = {}
        for spec in self._specs.values():
            descriptor = ParameterDescriptor(
                description=spec.description,
                additional_constraints=f"{spec.allowed}; can be set {spec.changes.value}",
                read_only=spec.changes is Changes.NEVER,
                # ROS would refuse 2 for 2.0, and with an error that names no cure.
                dynamic_typing=True,
            )
            # An empty list would be declared as bytes.
            default = [""] if spec.default == [] else spec.default
            given = node.declare_parameter(spec.name, default, descriptor).value
            self._values[spec.name] = spec.accept(given)
        node.add_on_set_parameters_callback(self._on_set)

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def _on_set(self, parameters: list[Any]) -> Any:
        changed = {}
        for parameter in parameters:
            if (spec := self._specs.get(parameter.name)) is None:
                continue
            try:
                value = spec.accept(parameter.value)
            except ParameterError as error:
                return SetParametersResult(successful=False, reason=str(error))
            if value != self._values[spec.name]:
                if self.on_change is not None and spec.changes is not Changes.ANY_TIME:
                    reason = f"Parameter {spec.name} can be set {spec.changes.value}."
                    return SetParametersResult(successful=False, reason=reason)
                changed[spec.name] = value
        if changed and self.check is not None:
            try:
                self.check(self._values | changed)
            except ParameterError as error:
                return SetParametersResult(successful=False, reason=str(error))
        self._values.update(changed)
        if changed and self.on_change is not None:
            self.on_change(set(changed))
        return SetParametersResult(successful=True)
