"""What the node does besides navigating is made of features, one a module in `features`."""

from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from ..protocol import Sentence
from .host import Host
from .parameters import Spec, Values

OK, WARN, ERROR = 0, 1, 2


class Health(NamedTuple):
    """One row of /diagnostics. A warning's message says what to do."""

    name: str
    level: int
    message: str
    values: Mapping[str, object]


class Feature:
    """Lives from configure to cleanup. Its module names it `FEATURE`."""

    parameters: ClassVar[tuple[Spec, ...]] = ()
    record_types: ClassVar[tuple[type[Sentence], ...]] = ()
    """What `on_record` is given, subclasses included."""

    def __init__(self, driver: Host) -> None:
        self.driver = driver

    # Called in the executor's thread.

    def activate(self) -> None:
        """`driver.active` is already true."""

    def deactivate(self) -> None:
        """`driver.active` is already false. Nothing may be published or written after this."""

    def close(self) -> None:
        """The reader and the writer have stopped. Frees all that the driver did not create."""

    def check_parameters(self, values: Values) -> None:
        """Raises ParameterError if values that are about to be set do not fit together."""

    def on_parameters(self, changed: set[str]) -> None:
        """`driver.parameters` has the new values."""

    def tick(self) -> None:
        """Once a second, also while inactive, and just before `health`."""

    def health(self) -> list[Health]:
        return []

    # Called in the reader's thread, also while inactive. Whatever blocks here delays a fix.

    def on_connect(self) -> None: ...

    def on_disconnect(self) -> None: ...

    def drain(self) -> None:
        """A replay is over. It waits until the feature's own threads have published their part."""

    def on_record(self, record: Sentence, stamp_ns: int) -> None: ...
