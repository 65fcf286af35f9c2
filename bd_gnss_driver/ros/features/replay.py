"""The parameters of `file://` and `topic://`, and what the node says of a replay's faults."""

from ...navigation._model.fault import Fault, parse_fault
from ..feature import OK, WARN, Feature, Health
from ..host import Host
from ..parameters import Changes, ParameterError, Spec, Values


class Replay(Feature):
    parameters = (
        Spec("replay.speed", 1.0, "How many times faster file:// plays.", low=0.001, high=10_000),
        Spec("replay.loop", False, "Start file:// again at its end."),
        Spec(
            "replay.wait_for",
            [],
            "Topics of this node that must each have a subscriber before file:// starts.",
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "replay.delay",
            1.0,
            "Seconds for subscribers to be discovered, just before file:// starts.",
            low=0,
            high=3600,
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "replay.stamps",
            "auto",
            "The arrival time of replayed bytes: recorded, or now (ROS time). auto is recorded, "
            "but now for a plain log, which has no arrival times.",
            choices=("auto", "recorded", "now"),
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "replay.publish_clock",
            False,
            "Publish the recorded time of file:// on /clock, for nodes with use_sim_time.",
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "replay.exit_at_end",
            False,
            "Exit once the subscribers have the last message of file://: with 0, or with 1 if "
            "the file is damaged.",
            changes=Changes.UNCONFIGURED,
        ),
        Spec(
            "replay.faults",
            [],
            "Faults to put into a replay or sim://, each KIND:START:LENGTH[:SIZE] in seconds from "
            "the first epoch: outage, degrade, jump, drift or turn.",
            changes=Changes.UNCONFIGURED,
            check=lambda texts: list(map(parse_fault, texts)),
        ),
    )

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        values, line = driver.parameters, driver.link.transport
        self.check_parameters(values)
        if values["replay.faults"] and line.reaches_device:
            raise ParameterError(
                f"Parameter replay.faults is refused on {line.name}, where a robot would believe "
                "them. Faults are only for file://, topic:// and sim://."
            )
        if values["replay.exit_at_end"] and not values["port"].startswith("file://"):
            driver.log.warning(f"replay.exit_at_end has no effect, since {line.name} has no end.")
        self._begun: set[Fault] = set()
        self._shown: set[Fault] = set()
        driver.review.faults.on_change = self._on_change

    def check_parameters(self, values: Values) -> None:
        if values["replay.exit_at_end"] and values["replay.loop"]:
            raise ParameterError(
                "Parameters replay.exit_at_end and replay.loop are both set, but a loop has no end."
            )

    def _on_change(self, fault: Fault, begins: bool) -> None:
        if begins:
            self._begun.add(fault)
            self.driver.log.warning(f"The fault {fault} is in force, from replay.faults.")
        else:
            self.driver.log.info(f"The fault {fault} has ended")

    def tick(self) -> None:
        # A fault that came and went since the last row is shown too.
        self._shown, self._begun = self._begun, set()

    def health(self) -> list[Health]:
        faults = self.driver.review.faults
        if not (planned := faults.settings.faults):
            return []
        shown = [str(each) for each in planned if each in self._shown or each in faults.in_force]
        message = f"A fault is in force: {', '.join(shown)}" if shown else "None is in force"
        values = {"replay.faults": ", ".join(map(str, planned))}
        return [Health("faults", WARN if shown else OK, message, values)]


FEATURE = Replay
