"""The parameters of nmea_navsat_driver that have no namesake among ours."""

from rclpy.parameter import Parameter

from ..feature import Feature
from ..parameters import Changes, Spec

_NO_FIX_SIGMA = 1e6  # m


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
        Spec(
            "epe_quality0",
            _NO_FIX_SIGMA,
            "Accepted for nmea_navsat_driver's files. Without a fix the sigma is always 1e6 m.",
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
        if values["epe_quality0"] != _NO_FIX_SIGMA:
            log.info("epe_quality0 has no effect: without a fix there is no position to weigh.")


FEATURE = Migration
