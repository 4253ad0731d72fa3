"""Spending a loss budget: levels are pressed down together until they reach their floors or the budget is gone."""

from collections.abc import Sequence

import numpy as np

from workbench.design.vectors import Bools, Complexes, Floats
from workbench.synthesis.optimized.descent import Descent, Stage
from workbench.synthesis.optimized.problem import DEEPEST, Candidate, Demands, Problem
from workbench.synthesis.optimized.targets import DB_PER_LOG
from workbench.synthesis.running import Progress

_TRAVEL = Stage(4, 2, 60)
_SHARPEN = (Stage(8, 3, 120), Stage(16, 5, 150), Stage(40, 8, 200), Stage(100, 15, 200))
_LAND = Stage(100, 40, 60)
_MOST_TRAVEL_STAGES, _MOST_LANDINGS = 16, 8
_LONGEST_STRIDE = 14 / DB_PER_LOG
# Aimed this far inside a level, so that it holds between the samples too.
_LEVEL_ROOM = 0.01 / DB_PER_LOG
# A symmetric start is a saddle, from which a descent can't find the lopsided phases that lower sidelobes.
_NOISES_RAD = (0.03, 0.3, 0.6, 0.3, 0.6, 0.9)


class Press:
    """One attempt, from one start. ``floors`` has each constraint's level, or infinity for one that is left out.

    Those marked ``pressed`` stand the same height above their floors, and that height is what the budget buys.
    """

    def __init__(
        self, descent: Descent, floors: Floats, pressed: Bools, reference_gain: float, least_gain: float
    ) -> None:
        self.descent, self._floors, self._pressed = descent, floors, pressed
        self._reference_gain, self._least_gain = reference_gain, least_gain
        self._room = 1.0
        self.seen: list[Candidate] = []

    @property
    def height(self) -> float:
        """How far above their floors the pressed levels stand now."""
        heights, prices = (self.descent.now.levels - self._floors)[self._pressed], self.descent.prices[self._pressed]
        return float(np.average(heights, weights=prices) if self.seen else heights.max())

    @property
    def affordable(self) -> float:
        """The height at which the budget would be just spent, by a Newton step on the logarithm of the loss."""
        budget = self._reference_gain - self._least_gain
        cushion = 0.2 * budget + 1e-4
        loss = max(self._reference_gain - self.descent.now.gain, 0) + cushion
        aim = budget - min(2e-4 * self._room, 0.01 * self._room * budget) + cushion
        stride = np.log(max(aim, 1e-6) / loss) * loss / self.descent.prices[self._pressed].sum()
        return self.height - float(np.clip(stride, -_LONGEST_STRIDE, _LONGEST_STRIDE))

    @property
    def promise(self) -> tuple[float, float]:
        """Lower is better: the height that the budget buys, and then the loss at the floor."""
        return max(self.affordable, 0), self.descent.prices[self._pressed].sum() * self.height - self.descent.now.gain

    def travel(self) -> None:
        for _ in range(_MOST_TRAVEL_STAGES):
            self._run(_TRAVEL)
            if abs(max(self.affordable, 0) - self.height) < 1 / DB_PER_LOG and len(self.seen) > 1:
                break
        self._run(_SHARPEN[0])

    def finish(self) -> None:
        for stage in _SHARPEN[1:]:
            self.descent.refine()
            self._run(stage)
        for _ in range(_MOST_LANDINGS):
            self.descent.refine()
            self._run(_LAND)
            if self._landed():
                return
            self._room *= 2

    def _landed(self) -> bool:
        now = self.descent.now
        above = now.levels - self._floors
        held = now.gain >= self._least_gain and (above[~self._pressed] <= 0).all() and now.stray < 0.5
        spent = self.affordable > max(self.height - 0.1 / DB_PER_LOG, 0)
        return bool(held and ((above <= 0).all() or spent))

    def _run(self, stage: Stage) -> None:
        height = max(self.affordable if self.seen else self.height - _LONGEST_STRIDE / 4, 0)
        limits = self._floors - _LEVEL_ROOM * self._room + height * self._pressed
        self.seen.append(self.descent.run(stage, np.maximum(limits, self.descent.now.levels - 1.5 * _LONGEST_STRIDE)))


class Spender:
    """Decides what is pressed and what is held, and keeps the best of all that it sees."""

    def __init__(
        self, problem: Problem, factors: Sequence[Complexes], reference: Candidate, demands: Demands, progress: Progress
    ) -> None:
        self._problem, self._factors, self._demands, self._progress = problem, factors, demands, progress
        self._reference, self.best = reference, reference
        self.prices = np.full(len(demands.limits), 1e-3)

    def spend(self, starts: int, deepest: float = DEEPEST) -> Candidate:
        limits, least_gain = self._demands.limits, self._demands.least_gain
        free = np.isnan(limits)
        held = ~free
        floors = np.where(free, deepest, limits)
        # A level that is out of reach mustn't take the others with it: the dearest is let go until the rest hold.
        while held.any() and not self._holds(held):
            self._press(np.where(held, floors, np.inf), held, least_gain, starts)
            if not self._holds(held):
                held &= self.prices < 0.2 * self.prices[held].max()
        missed = ~free & ~held
        if free.any():
            # Free levels get what the stated ones leave; or a quarter of it, if some stated ones are still short.
            floor_gain = self._best_holding(held).gain
            floor_gain -= (floor_gain - least_gain) * (0.25 if missed.any() else 1)
            got = self._press(np.where(missed, np.inf, floors), free, floor_gain, starts)
            floors = np.where(free, got.levels, floors)
        if missed.any() and not missed.all():
            self.best = self._best_holding(held)
            self._press(floors, missed, least_gain, 1)
        return self.best

    def _holds(self, held: Bools) -> bool:
        return bool((self.best.levels[held] <= self._demands.limits[held]).all())

    def _best_holding(self, held: Bools) -> Candidate:
        return self.best if held.any() else self._reference

    def _press(self, floors: Floats, pressed: Bools, least_gain: float, starts: int) -> Candidate:
        origin = self._best_holding(np.isfinite(floors) & ~pressed)
        rng = np.random.default_rng(0)
        attempts: list[Press] = []
        for noise_rad in _NOISES_RAD[:starts]:
            start = self._problem.measure(origin.phases_rad + noise_rad * rng.standard_normal(len(origin.phases_rad)))
            descent = Descent(self._problem, self._factors, start, self._progress)
            attempts.append(Press(descent, floors, pressed, self._reference.gain, least_gain))
            attempts[-1].travel()
            # What reaches its floor for next to nothing has no better answer worth looking for.
            if attempts[-1].affordable <= 0 and self._reference.gain - descent.now.gain < 0.1 / DB_PER_LOG:
                break
        winner = min(attempts, key=lambda attempt: attempt.promise)
        winner.finish()
        self.prices = winner.descent.prices
        self.best = min([self.best, *(seen for attempt in attempts for seen in attempt.seen)], key=self._demands.rank)
        return winner.descent.now
