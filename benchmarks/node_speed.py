"""The node beside the floor node. They take turns, so both meet the same machine."""

import argparse
import statistics
import time

from .rig import Outcome, Rig
from .subscriber import EPOCH_TOPICS
from .workload import inertial_epoch, ublox_epoch

THREE = ("fix", "vel", "heading")


def take_turns(
    rigs: tuple[Rig, Rig], rounds: int, epochs: int, rate: float, *, paced: bool = False
) -> list[list[Outcome]]:
    outcomes: list[list[Outcome]] = [[], []]
    for _ in range(rounds):
        for rig, own in zip(rigs, outcomes, strict=True):
            own.append(rig.play(epochs, rate, paced=paced))
    return outcomes


def percentile(outcomes: list[Outcome], rank: int) -> float:
    latencies = [each for outcome in outcomes for each in outcome.latencies]
    return statistics.quantiles(latencies, n=100)[rank - 1] * 1000


def cpu_an_epoch(outcomes: list[Outcome]) -> float:
    return sum(each.cpu for each in outcomes) / sum(each.epochs for each in outcomes) * 1000


def show(title: str, ours: float, floor: float, unit: str, target: str = "") -> None:
    ratio = f"{ours / floor:5.2f}x" if floor else "      "
    print(f"{title:<34}{ratio}  ({ours:.3f} against {floor:.3f} {unit}) {target}")


def show_lost(title: str, rig: Rig, topics: tuple[str, ...], epochs: int, rate: float) -> None:
    rig.warm_up(rate)
    counts = rig.play(epochs, rate).counts
    # `raw` has a message a read, and one read may hold two epochs.
    each_epoch = {topic: 13 if topic == "decoded" else 1 for topic in topics if topic != "raw"}
    lost = max(epochs - counts[topic] // size for topic, size in each_epoch.items())
    print(f"{title:<34}{lost:5d} of {epochs} (must be 0)")


def show_inertial(rounds: int) -> None:
    topics = ("fix", "ins/imu")
    with (
        Rig(floor=False, topics=topics, workload=inertial_epoch) as node,
        Rig(floor=True, topics=["fix"], workload=inertial_epoch) as floor_node,
    ):
        for rig in (node, floor_node):
            rig.warm_up(200)
        ours, floor = take_turns((node, floor_node), rounds, 400, 200)
    cpu = cpu_an_epoch(ours), cpu_an_epoch(floor)
    show("GPCHC at 200 Hz, CPU an epoch", *cpu, "ms", "must reach 3, aim 2")
    epochs = sum(each.epochs for each in ours)
    lost = max(epochs - sum(each.counts[topic] for each in ours) for topic in topics)
    print(f"{'GPCHC at 200 Hz, lost':<34}{lost:5d} of {epochs} (must be 0)")


def show_ublox(rounds: int) -> None:
    with (
        Rig(floor=False, topics=THREE, workload=ublox_epoch) as node,
        Rig(floor=True, topics=["fix"], workload=ublox_epoch) as floor_node,
    ):
        for rig in (node, floor_node):
            rig.warm_up(50)
        ours, floor = take_turns((node, floor_node), rounds, 150, 50)
    show("UBX, CPU an epoch", cpu_an_epoch(ours), cpu_an_epoch(floor), "ms", "must reach 2.7")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--rounds", type=int, default=10, help="of 3 s each (default: 10)")
    rounds = arguments.parse_args().rounds
    with Rig(floor=False, topics=THREE) as node, Rig(floor=True, topics=["fix"]) as floor_node:
        rigs = (node, floor_node)
        for rig in rigs:
            rig.warm_up(50)
        ours, floor = take_turns(rigs, rounds, 150, 50)
        medians = percentile(ours, 50), percentile(floor, 50)
        show("Latency, median", *medians, "ms", "must reach 1.3, aim 1.1")
        show("Latency, 99th percentile", percentile(ours, 99), percentile(floor, 99), "ms")
        cpu = cpu_an_epoch(ours), cpu_an_epoch(floor)
        show("CPU an epoch", *cpu, "ms", "must reach 2.7, aim 2")
        memory = node.resident_megabytes(), floor_node.resident_megabytes()
        show("Resident memory", *memory, "MB", "must reach 1.3, aim 1.15")

        before = [rig.cpu() for rig in rigs]
        time.sleep(rounds)
        idle = [(rig.cpu() - cpu) / rounds * 100 for rig, cpu in zip(rigs, before, strict=True)]
        show("CPU with a silent port", *idle, "% of a core")

        node.play(10, 10, paced=True)
        ours, floor = take_turns(rigs, 2, 3 * rounds, 10, paced=True)
        show("Latency at 115200 baud, median", percentile(ours, 50), percentile(floor, 50), "ms")
        print(f"{'':<34}the floor waits for GGA (8 ms), we for GST (20 ms); the epoch takes 72 ms")
    show_inertial(rounds)
    show_ublox(rounds)
    with Rig(floor=False, topics=THREE) as node:
        show_lost("Lost at 200 Hz, three topics", node, THREE, 400 * rounds, 200)
    with Rig(floor=False, topics=tuple(EPOCH_TOPICS)) as node:
        show_lost("Lost at 50 Hz, every topic", node, tuple(EPOCH_TOPICS), 100 * rounds, 50)


if __name__ == "__main__":
    main()
