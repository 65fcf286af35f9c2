"""What a stream had that its solutions and samples do not show."""

from dataclasses import dataclass, field

from .fault import Fault


@dataclass(slots=True)
class Tally:
    late: int = 0
    """Sentences that came after a newer epoch had begun, and reached their own."""
    dropped: int = 0
    """Sentences that came too late to be used, or far out of step with the positions."""
    repeated: int = 0
    withheld: int = 0
    """Epochs that had only the antenna's position, between those of an INS."""
    restarts: int = 0
    """Times that the receiver's clock went back."""
    rollovers: int = 0
    """Periods of 1024 weeks that were added to the latest date."""
    samples: list[int] = field(default_factory=lambda: [0, 0])
    """Usable inertial samples. Here and below, the corrected come first and the raw second."""
    unusable_samples: list[int] = field(default_factory=lambda: [0, 0])
    sample_problems: list[str | None] = field(default_factory=lambda: [None, None])
    """Why the last of those was not published, and what to do."""
    dropped_samples: int = 0
    """Those that came after a newer one."""
    doubted: int = 0
    """Times that could not be right, and whose sentences were placed by their arrival."""
    assumption: str | None = None
    """What was assumed of the receiver's cycle, where a log could not show it."""
    gyroscope_factors: list[float | None] = field(default_factory=lambda: [None, None])
    """A gyroscope steadily reads this many times the unit's own turns. None if it agrees."""
    felt_faults: set[Fault] = field(default_factory=set)
    """These faults of the settings have changed an epoch."""

    def refuse_sample(self, raw: bool, problem: str) -> None:
        self.unusable_samples[raw] += 1
        self.sample_problems[raw] = problem
