"""/diagnostics, once a second, from every feature's `health`."""

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue

from ..feature import ERROR, OK, Feature, Health
from ..host import Host

# These rows would blame the receiver for the silence of a replay.
_OF_SILENCE = ("link", "fix", "heading", "gate", "local pose", "inertial solution", "imu")


class Diagnostics(Feature):
    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._outlet = driver.create_outlet(
            "/diagnostics", "diagnostic_msgs/msg/DiagnosticArray", depth=10
        )
        driver.after_tick = self._publish

    def _publish(self) -> None:
        driver, message = self.driver, self._outlet.message
        if not (driver.active and self._outlet.wanted()):
            return
        node = driver.node.get_fully_qualified_name().removeprefix("/")
        message.header.stamp = driver.node.get_clock().now().to_msg()
        message.status = [
            DiagnosticStatus(
                level=bytes([row.level]),
                name=f"{node}: {row.name}",
                message=row.message,
                hardware_id=driver.link.transport.name,
                values=[
                    KeyValue(key=key, value="" if value is None else str(value))
                    for key, value in row.values.items()
                ],
            )
            for feature in driver.features
            for row in map(self._explained, _health_of(feature))
        ]
        self._outlet.publish()

    def _explained(self, row: Health) -> Health:
        if (why := self.driver.standstill) is None or row.name not in _OF_SILENCE:
            return row
        return row._replace(level=ERROR if self.driver.has_broken_off else OK, message=why)


def _health_of(feature: Feature) -> list[Health]:
    try:
        return feature.health()
    except Exception as error:
        # One broken row must not hide the others.
        name = type(feature).__name__.lower()
        return [Health(name, ERROR, f"Internal error: {error!r}. Please report it", {})]


FEATURE = Diagnostics
