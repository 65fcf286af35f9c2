"""The parameters of nmea_navsat_driver that have no namesake among ours."""

from rclpy.parameter import Parameter

from ..feature import Feature
from ..parameters import Changes, Spec


class Migration(Feature):
    parameters = (
        Spec(
            "use_GNSS_time",
            False,
            "As in nmea_navsat_driver: true sets time_source to gnss.",
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "tf_prefix",
            "",
            "As in nmea_navsat_driver: goes before frame_id, with a slash.",
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "useRMC",
            False,
            "Accepted for nmea_navsat_driver's files. Each epoch's best sentence is always used.",
        ),
    )

    def activate(self) -> None:
        values, log = self.driver.parameters, self.driver.log
        meant = {}
        if values["use_GNSS_time"]:
            meant["time_source"] = "gnss"
        if (prefix := values["tf_prefix"]) and not values["frame_id"].startswith(f"{prefix}/"):
            meant["frame_id"] = f"{prefix}/{values['frame_id']}"
        if meant:
            self.driver.node.set_parameters([Parameter(k, value=v) for k, v in meant.items()])
        if values["useRMC"]:
            log.info("useRMC is not needed: RMC gives the fix whenever nothing better comes.")


FEATURE = Migration
