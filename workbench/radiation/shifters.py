"""Phase shifters: what each code does. Nothing else divides by a count of steps, or looks in a table of states.

Codes have a shifter along their last axis. A continuous shifter's code is its phase in radians.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.design.vectors import Complexes, Floats, Ints

Codes = NDArray[Any]


class Shifters(ABC):
    @property
    def code_count(self) -> int | None:
        """How many codes a shifter has, at most. None for continuous phases."""
        return None

    @property
    def top_gain(self) -> Floats:
        """Each shifter's highest field gain, or one for all. Continuous phases, the reference for loss, have it."""
        return np.ones(())

    @property
    def dispersive(self) -> bool:
        """Whether what a code does changes with frequency."""
        return False

    @abstractmethod
    def factors(self, codes: Codes) -> Complexes:
        """What each shifter multiplies its feed by."""

    @abstractmethod
    def phase_deg(self, codes: Codes) -> Floats:
        """In [0, 360)."""

    @abstractmethod
    def nearest(self, phases_rad: Floats) -> Codes:
        """The codes nearest in phase."""

    @abstractmethod
    def best_toward(self, fields: Complexes) -> Codes:
        """The codes that make |Σ fieldₙ · factorₙ| greatest, exactly."""

    def tuned(self, frequency_ghz: float) -> "Shifters":
        return self


@dataclass(frozen=True)
class Continuous(Shifters):
    def factors(self, codes: Codes) -> Complexes:
        return np.asarray(np.exp(1j * codes))

    def phase_deg(self, codes: Codes) -> Floats:
        return in_one_turn(np.degrees(codes))

    def nearest(self, phases_rad: Floats) -> Codes:
        return phases_rad

    def best_toward(self, fields: Complexes) -> Codes:
        return -np.angle(fields)


class Discrete(Shifters):
    """Shifters with codes to search among."""

    @abstractmethod
    def strongest(self, phases_rad: Floats) -> Ints:
        """The codes whose factors have the largest part along those phases."""

    @abstractmethod
    def neighbours(self, codes: Ints) -> Ints:
        """The next codes in order of phase, up and down, along a new axis before the last."""

    @abstractmethod
    def choices(self, shifter: int) -> Ints:
        """One shifter's distinct codes."""

    @property
    @abstractmethod
    def scattered_share(self) -> float:
        """The power that rounding to the codes scatters in all directions, against that of continuous phases."""

    @property
    def rounding_loss(self) -> float:
        """The ratio by which rounding lowers the gain of a beam whose phases fall anywhere."""
        return 1 + self.scattered_share

    @property
    @abstractmethod
    def common_phase_free(self) -> bool:
        """Whether moving every code on by one leaves the pattern as it was."""

    @property
    @abstractmethod
    def words(self) -> str:
        """Such as "64 phase steps"."""


@dataclass(frozen=True)
class EvenSteps(Discrete):
    steps: int

    @property
    def code_count(self) -> int:
        return self.steps

    def factors(self, codes: Codes) -> Complexes:
        # Codes outnumber the steps in a search, where looking them up is quicker than an exponential for each.
        if codes.dtype.kind == "i" and codes.size > self.steps:
            return self.factors(np.arange(self.steps)).take(codes, mode="wrap")
        return np.asarray(np.exp(2j * np.pi / self.steps * codes))

    def phase_deg(self, codes: Codes) -> Floats:
        return np.asarray(codes * 360 / self.steps)

    def nearest(self, phases_rad: Floats) -> Ints:
        return np.rint(phases_rad * (self.steps / (2 * np.pi))).astype(np.int64) % self.steps

    def strongest(self, phases_rad: Floats) -> Ints:
        return self.nearest(phases_rad)

    def best_toward(self, fields: Complexes) -> Ints:
        """The best codes are the nearest ones to plain steering plus some common phase.

        As that phase sweeps one step, each shifter moves up once, so there are only as many candidates as shifters.
        """
        codes = self.nearest(-np.angle(fields))
        terms = fields * self.factors(codes)
        order = np.argsort(np.angle(terms), kind="stable")
        totals = np.abs(terms.sum() + np.r_[0, np.cumsum(terms[order])] * (np.exp(2j * np.pi / self.steps) - 1))
        # Plain rounding comes first, and is kept unless another does better by more than rounding error.
        codes[order[: np.argmax(totals >= totals.max() * (1 - 1e-12))]] += 1
        return codes % self.steps

    def neighbours(self, codes: Ints) -> Ints:
        return np.asarray((codes[..., None, :] + np.array([[1], [-1]])) % self.steps)

    def choices(self, shifter: int) -> Ints:
        return np.arange(self.steps)

    @property
    def scattered_share(self) -> float:
        return (np.pi / self.steps) ** 2 / 3

    @property
    def common_phase_free(self) -> bool:
        return True

    @property
    def words(self) -> str:
        return f"{self.steps} phase steps"


def in_one_turn(phase_deg: Floats) -> Floats:
    # Rounding first turns 359.99999999999994 into 0, and keeps a table's digits readable.
    return np.asarray((phase_deg % 360).round(10) % 360)
