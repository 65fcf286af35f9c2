"""Declaring and checking parameters."""

import math
from array import array
from collections.abc import Callable, Iterable
from contextlib import suppress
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
    """The default's type is the parameter's; a list holds strings, unless it has `numbers`."""

    name: str
    default: Any
    description: str
    choices: tuple[Any, ...] = ()
    low: float = -math.inf
    high: float = math.inf
    changes: Changes = Changes.ANY_TIME
    check: Callable[[Any], object] | None = None
    """Raises ValueError with the cause."""
    numbers: int = 0
    """The list holds this many finite numbers. It may be empty if the default is."""
    secret: bool = False
    """A refused value may hold a password, and is never repeated."""

    @property
    def allowed(self) -> str:
        if self.choices:
            return "one of " + ", ".join(str(choice) or '""' for choice in self.choices)
        if self.numbers:
            return f"a list of {self.numbers} finite numbers" + (
                "" if self.default else ", or empty"
            )
        kinds = {bool: "true or false", str: "text", list: "a list of texts", int: "a whole number"}
        kind = kinds.get(type(self.default), "a number")
        return f"{kind} from {self.low:.12g} to {self.high:.12g}" if self.high < math.inf else kind

    def accept(self, value: Any) -> Any:
        """The value in the parameter's own type."""
        value = self._converted(value)
        if not self._fits(value):
            advice = self._advice_on_quotes(value)
            raise self._refusal(value, f"; it must be {self.allowed}.{advice}")
        if self.check is not None:
            try:
                self.check(value)
            except ValueError as error:
                raise self._refusal(value, f": {error}.") from None
        return value

    def _converted(self, value: Any) -> Any:
        wanted = type(self.default)
        if wanted is float and type(value) is int:
            return float(value)
        if value is False and "off" in self.choices:
            return "off"  # YAML reads the bare word as false
        if wanted is list and (value is None or isinstance(value, list | tuple | array)):
            # An empty list has no type in a parameter file, so [""] stands for it.
            items = (item for item in value or () if item != "")
            return [float(item) if self.numbers and type(item) is int else item for item in items]
        return value

    def _fits(self, value: Any) -> bool:
        if type(value) is not type(self.default) or (self.choices and value not in self.choices):
            return False
        if self.numbers:
            finite = all(type(item) is float and math.isfinite(item) for item in value)
            return finite and len(value) in (self.numbers, len(self.default))
        if isinstance(value, list):
            return all(isinstance(item, str) for item in value)
        if type(value) in (int, float):
            return bool(math.isfinite(value) and self.low <= value <= self.high)
        return True

    def _advice_on_quotes(self, value: Any) -> str:
        if self._fits(self._converted(_unquoted(value))):
            return " Write it without quotes."
        if isinstance(value, int | float) and self._fits(str(value)):
            return " Put it in quotes."
        return ""

    def _refusal(self, value: Any, rest: str) -> ParameterError:
        is_stray_text = isinstance(value, str) and not isinstance(self.default, str)
        shown = (
            "refused" if self.secret else f"the text {value!r}" if is_stray_text else repr(value)
        )
        return ParameterError(f"Parameter {self.name} is {shown}{rest}")


def _unquoted(value: Any) -> Any:
    """What a parameter file would have made of a text without its quotes."""
    if isinstance(value, list):
        return [_unquoted(item) for item in value]
    if isinstance(value, str):
        if value.lower() in ("true", "false"):
            return value.lower() == "true"
        if value.startswith("[") and value.endswith("]"):
            return [_unquoted(item.strip(" []")) for item in value[1:-1].split(",")]
        for kind in (int, float):
            with suppress(ValueError):
                # A longer whole number would not fit a float, nor a ROS parameter.
                return kind(value) if len(value) <= 20 else float(value)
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
        # Declaring puts a value on /parameter_events, and so into bags: a refused one must not be.
        node.add_on_set_parameters_callback(self._on_declare)
        try:
            for spec in self._specs.values():
                self._declare(node, spec)
        finally:
            node.remove_on_set_parameters_callback(self._on_declare)
        node.add_on_set_parameters_callback(self._on_set)

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def _declare(self, node: Any, spec: Spec) -> None:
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

    def _on_declare(self, parameters: list[Any]) -> Any:
        for parameter in parameters:
            if (spec := self._specs.get(parameter.name)) is not None:
                spec.accept(parameter.value)
        return SetParametersResult(successful=True)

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
