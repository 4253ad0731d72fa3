"""The augmented Lagrangian that each descent minimises (Bertsekas, 1996, chapters 3 and 5):

    −G  +  Σₖ λₖ · ψ(s · (levelₖ − limitₖ)) / s  +  Σⱼ max(μⱼ + ρ · cⱼ, 0)² / 2ρ

ψ is the exponential, continued as a parabola above 0 so that a wild step can't overflow. It suits levels, whose
multipliers λ span many decades. After a descent, the slopes of those terms are the next multipliers, and each is then
the gain that one more unit of its level or condition would cost.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.design.vectors import Bools, Complexes, Floats
from workbench.synthesis.jobs.running import Progress
from workbench.synthesis.optimized.lbfgs import minimise
from workbench.synthesis.optimized.problem import Problem
from workbench.synthesis.optimized.smooth import lowest_gain_cost

# ρ, over the steepness s.
_CONDITION_PENALTY = 6.0
# A condition that can't be met mustn't take all the gain with it.
MOST_CONDITION_MULTIPLIER = 10.0
# With only a lowest gain to raise, up to so many starts are quicker in turn than side by side.
_MOST_IN_TURN = 2


class Stage(NamedTuple):
    """One descent. It ends early once an iteration gains less than ``tolerance``."""

    sharpness: float
    steepness: float
    iterations: int
    tolerance: float = 1e-7


class Slopes(NamedTuple):
    """The cost, B, and its slopes in the excitations, B × S, the conditions, B × C, and the levels, B × K."""

    cost: Floats
    excitations: Complexes
    conditions: Floats
    levels: Floats


@dataclass(frozen=True)
class Lagrangian:
    """The limits are on the smooth readings, and lie where the true ones are just met."""

    problem: Problem
    stage: Stage
    condition_limits: Floats
    condition_multipliers: Floats
    level_limits: Floats
    level_multipliers: Floats

    def __call__(self, excitations: Complexes) -> Slopes:
        response, steepness = self.problem.response, self.stage.steepness
        field = response.forward(excitations)
        gain, on_conditions, on_levels, slopes = self.problem.read(field, self.stage.sharpness)
        cost = -gain
        if on_conditions.size:
            penalty = _CONDITION_PENALTY * steepness
            on_conditions = np.maximum(
                self.condition_multipliers + penalty * (on_conditions - self.condition_limits), 0
            )
            cost = cost + (on_conditions**2).sum(axis=1) / (2 * penalty)
        if on_levels.size:
            excess = steepness * (on_levels - self.level_limits)
            above = np.maximum(excess, 0)
            on_levels = self.level_multipliers * (np.exp(np.clip(excess, -40, 0)) + above)
            cost = cost + (on_levels + self.level_multipliers * above**2 / 2).sum(axis=1) / steepness
        by_power = slopes(on_conditions, on_levels).astype(self.problem.real, copy=False)
        return Slopes(cost, 2 * response.adjoint(field * by_power[:, None]), on_conditions, on_levels)

    def descend(self, start_rad: Floats, progress: Progress, fixed: tuple[Bools, Floats] | None = None) -> Floats:
        """From B × S phases. ``fixed`` marks the shifters that stay, and gives every excitation's magnitude."""
        problem = self.problem
        movable, magnitudes = (
            (None, None) if fixed is None else (each.astype(problem.real) for each in (~fixed[0], fixed[1]))
        )

        response, sharpness = problem.response, self.stage.sharpness
        # In single precision, phases of many turns would lose their last digits.
        start = ((start_rad + np.pi) % (2 * np.pi) - np.pi).astype(problem.real)
        plain = problem.objective.lowest_only and not problem.masks and len(start) <= _MOST_IN_TURN

        def cost(phases_rad: Floats) -> tuple[Floats, Floats]:
            progress(0.0, phases_rad[0])
            excitations = problem.excitations(phases_rad)
            if magnitudes is not None:
                excitations *= magnitudes
            if plain:
                costs, by_field, scale = lowest_gain_cost(response.forward(excitations), sharpness)
                slopes = response.adjoint(by_field)
            else:
                (costs, slopes, *_), scale = self(excitations), 1.0
            slopes *= excitations.conj()
            return costs, slopes.imag * (scale if movable is None else scale * movable)

        batches = start[:, None] if plain else [start]
        found = [minimise(cost, each, self.stage.iterations, self.stage.tolerance) for each in batches]
        return np.concatenate(found, dtype=float)
