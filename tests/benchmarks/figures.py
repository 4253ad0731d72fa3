"""What a benchmark reports, and how it times a call."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """``detail`` holds the readings that ``value`` was made from. Without a bound, a figure is only reported."""

    name: str
    value: float
    unit: str
    detail: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def target(self):
        if self.at_least is not None:
            return f"≥ {self.at_least:g}"
        return "" if self.at_most is None else f"≤ {self.at_most:g}"

    @property
    def holds(self):
        high_enough = self.at_least is None or self.value >= self.at_least
        return high_enough and (self.at_most is None or self.value <= self.at_most)


def best_seconds(call, repeats=3):
    """The shortest of several runs: other work on the machine can only add time."""
    taken = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        taken.append(time.perf_counter() - start)
    return min(taken)
