"""The lifecycle node."""

from typing import Any

from rclpy.lifecycle import LifecycleNode, TransitionCallbackReturn

from .core_parameters import CORE_PARAMETERS
from .driver import Driver
from .features import all_features
from .parameters import ParameterError, Parameters

NODE_NAME = "bd_gnss_driver"


class DriverNode(LifecycleNode):
    """Raises ParameterError on a bad parameter. The options are those of an rclpy node."""

    def __init__(self, **options: Any) -> None:
        super().__init__(NODE_NAME, **options)
        self.driver: Driver | None = None
        self._features = all_features()
        specs = [*CORE_PARAMETERS, *(spec for each in self._features for spec in each.parameters)]
        self.settings = Parameters(self, specs)

    def autostart(self) -> bool:
        """Configures and activates, unless a manager is to do that. False if it failed."""
        if not self.settings["autostart"]:
            return True
        success = TransitionCallbackReturn.SUCCESS
        return bool(self.trigger_configure() == success and self.trigger_activate() == success)

    def on_configure(self, state: Any) -> Any:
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
            driver.close()
        return TransitionCallbackReturn.SUCCESS

    on_shutdown = on_error = on_cleanup

    def destroy_node(self) -> None:
        self.on_cleanup(None)
        super().destroy_node()
