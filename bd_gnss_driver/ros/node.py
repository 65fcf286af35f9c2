"""The lifecycle node."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

from rclpy.lifecycle import LifecycleNode, TransitionCallbackReturn

from .calls import Calls
from .core_parameters import CORE_PARAMETERS
from .driver import Driver
from .features import all_features
from .parameters import ParameterError, Parameters, Spec

NODE_NAME = "bd_gnss_driver"


def all_parameters() -> list[Spec]:
    return [*CORE_PARAMETERS, *(spec for each in all_features() for spec in each.parameters)]


class DriverNode(LifecycleNode):
    """Raises ParameterError on a bad parameter. The options are those of an rclpy node.

    `command_line` is the process's, so that parameter files that miss the node can be named.
    """

    def __init__(self, *, command_line: Sequence[str] = (), **options: Any) -> None:
        super().__init__(NODE_NAME, **options)
        self.command_line = [*command_line, *(options.get("cli_args") or ())]
        self.driver: Driver | None = None
        self.exit_code: int | None = None
        """A replay sets it when the process should end, and then calls `on_finish`."""
        self.on_finish: Callable[[], None] = lambda: None
        self._last_calls: Calls | None = None
        self._features = all_features()
        self.settings = Parameters(self, all_parameters())

    def autostart(self) -> bool:
        """Configures and activates, unless a manager is to do that. False if it failed."""
        if not self.settings["autostart"]:
            return True
        success = TransitionCallbackReturn.SUCCESS
        return bool(self.trigger_configure() == success and self.trigger_activate() == success)

    def on_configure(self, state: Any) -> Any:
        # Two services of one name would both answer a call: one with a refusal, one with ids.
        self._drop_last_calls()
        try:
            self.driver = Driver(self, self.settings, self._features)
        except ParameterError as error:
            self.get_logger().error(str(error))
            return TransitionCallbackReturn.FAILURE
        except Exception as error:
            # rclpy would swallow it.
            self.get_logger().error(f"Cannot configure: {error!r}")
            return TransitionCallbackReturn.FAILURE
        self.settings.check = self.driver.check_parameters
        self.settings.on_change = self.driver.on_parameters
        return TransitionCallbackReturn.SUCCESS

    def on_activate(self, state: Any) -> Any:
        if self.driver is not None:
            self.driver.activate()
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, state: Any) -> Any:
        if self.driver is not None:
            self.driver.deactivate()
        return TransitionCallbackReturn.SUCCESS

    def on_cleanup(self, state: Any) -> Any:
        driver, self.driver = self.driver, None
        # Kilted also destroys a node that failed on a parameter, and so has no `settings`.
        if driver is not None:
            self.settings.check = self.settings.on_change = None
            self._last_calls, driver.closing = driver.calls, True
            driver.close()
        return TransitionCallbackReturn.SUCCESS

    on_shutdown = on_error = on_cleanup

    def wind_down(self) -> threading.Event | None:
        """Cleans up, in the executor's thread. That must spin on until the event is set."""
        self.on_cleanup(None)
        return self._last_calls.over if self._last_calls else None

    def _drop_last_calls(self) -> None:
        if self._last_calls is not None:
            self._last_calls.destroy()
            self._last_calls = None

    def destroy_node(self) -> None:
        self.on_cleanup(None)
        self._drop_last_calls()
        super().destroy_node()
