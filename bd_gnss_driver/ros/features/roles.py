"""The parameters of a base station, a radio, wheel speed and raw observations.

Each of the four is a feature of its own, which is imported only if it is turned on.
"""

from ...navigation._geometry.local_frames import origin_from
from ...terminal.outcome import Refused
from ..feature import Feature
from ..host import Host
from ..parameters import Changes, ParameterError, Spec, Values
from .commands import dialect_in

_FIXED = Changes.UNCONFIGURED


class Roles(Feature):
    parameters = (
        Spec(
            "base.mode",
            "off",
            "Makes the receiver a base station, by a survey or at base.position.",
            choices=("off", "survey", "fixed"),
            changes=_FIXED,
        ),
        Spec(
            "base.position",
            [],
            "The base antenna's latitude, longitude and height above the ellipsoid.",
            numbers=3,
            check=origin_from,
            changes=_FIXED,
        ),
        Spec(
            "base.survey_time",
            300.0,
            "The least seconds that a survey takes.",
            low=1,
            high=86400,
            changes=_FIXED,
        ),
        Spec(
            "base.survey_accuracy",
            2.0,
            "Metres of accuracy that a survey must reach.",
            low=0.001,
            high=100,
            changes=_FIXED,
        ),
        Spec(
            "corrections.port",
            "",
            "A radio's serial device, tcp://host:port or udp://host:port. A base writes RTCM to "
            "it, and a rover reads RTCM from it.",
            changes=_FIXED,
        ),
        Spec(
            "corrections.baud",
            57600,
            "The rate of that serial device.",
            low=300,
            high=12_000_000,
            changes=_FIXED,
        ),
        Spec(
            "wheel.enabled",
            False,
            "Send the forward speed on wheel/odom or wheel/twist to the unit.",
            changes=_FIXED,
        ),
        Spec(
            "wheel.timeout",
            0.3,
            "Seconds after which a wheel speed is too old to be sent.",
            low=0.01,
            high=5,
        ),
        Spec(
            "raw_observations",
            False,
            "Turn on the observations and ephemerides that post-processing needs.",
            changes=_FIXED,
        ),
    )

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        values = driver.parameters
        self.check_parameters(values)
        if driver.is_replay:
            return
        if values["base.mode"] != "off":
            from ._roles.base import Base

            driver.add_feature(Base(driver))
        if values["corrections.port"]:
            from ._roles.radio import Radio

            driver.add_feature(Radio(driver))
        if values["wheel.enabled"]:
            from ._roles.wheel import Wheel

            driver.add_feature(Wheel(driver))
        if values["raw_observations"]:
            from ._roles.raw import RawObservations

            driver.add_feature(RawObservations(driver))

    def check_parameters(self, values: Values) -> None:
        if values["base.mode"] == "fixed" and not values["base.position"]:
            raise ParameterError("Parameter base.mode is 'fixed', so base.position must be given.")
        if values["base.mode"] != "off" and values["wheel.enabled"]:
            raise ParameterError("Parameter wheel.enabled is True, but a base stands still.")
        for name, role in (
            ("base.mode", "base"),
            ("wheel.enabled", "wheel"),
            ("raw_observations", "raw"),
        ):
            try:
                if values[name] not in ("off", False):
                    dialect_in(values).check_role(role)
            except Refused as error:
                raise ParameterError(f"Parameter {name} is {values[name]!r}: {error}.") from None


FEATURE = Roles
