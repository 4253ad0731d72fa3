"""Tabu search among the codes (Glover, 1989), by several walkers at once.

A walker always takes its best move, even uphill, and a shifter that it has moved is barred for a few turns. A move
takes one shifter to a neighbouring code, or two at once: two moves can nearly cancel in a null, and so fine-tune it.
The levels' multipliers rise while the budget has room and fall while it hasn't, so the walk keeps to its edge.
Shapes: B walkers, and T moves tried by each.
"""

import numpy as np

from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.shifters import Discrete
from workbench.synthesis.optimized.problem import Bias, Problem, Reading
from workbench.synthesis.optimized.ranking import MEAN_SHARE, Demands
from workbench.synthesis.optimized.smooth import soft_extreme

# The first must be a power of two, since moves are judged by squaring.
_SHARPNESS, _FREE_SHARPNESS, _STEEPNESS = 32, 2, 3
# Sample values that one walker's move may read, which sets T within these bounds.
_WORK_EACH_MOVE, _TRIED = 12_000, (12, 512)
# Pairs are made of this many moves at most, whose square × the samples is at most this. The best so many are tried.
_MOST_PAIRED, _PAIR_WORK, _PAIRS_TRIED = 128, 1_000_000, 8
_BARRED_TURNS = 2, 9
# Multipliers of levels and conditions: at first, their change at each turn, and their bounds.
_FIRST_MULTIPLIER, _FIRST_PENALTY = 0.02, 1.0
_RISE, _FALL, _MULTIPLIERS, _PENALTIES = 1.05, 0.96, (1e-6, 1e3), (0.03, 3e3)
# Gain that is past the budget counts this much more.
_OVER_BUDGET = 2.0
_COLUMNS_SAMPLED = 8


def moves_tried(problem: Problem, shifters: Discrete) -> int:
    """T."""
    moves = np.count_nonzero(problem.aperture.shifter_amplitudes) * (1 if shifters.code_count == 2 else 2)
    return int(min(np.clip(_WORK_EACH_MOVE // problem.response.size, *_TRIED), moves))


class Walkers:
    """``aims`` are the levels to strive for, or NaN for those to push down. ``codes`` is B × S."""

    def __init__(
        self, problem: Problem, shifters: Discrete, demands: Demands, aims: Floats, bias: Bias, codes: Ints, seed: int
    ) -> None:
        self._problem, self._shifters, self._demands, self._bias = problem, shifters, demands, bias
        self._aims, self._free, self._rng = aims + bias.gain, np.isnan(aims), np.random.default_rng(seed)
        self.codes, self._field, self._turn = codes.copy(), problem.field(codes), 0
        amplitudes = problem.aperture.shifter_amplitudes
        self._barred_until = np.tile(np.where(amplitudes > 0, 0, np.iinfo(np.int64).max), (len(codes), 1))
        self._longest_bar = (np.count_nonzero(amplitudes) - 1) // 4 + (np.count_nonzero(amplitudes) > 2)
        self._multipliers = np.full((len(codes), len(aims)), _FIRST_MULTIPLIER)
        self._penalties = np.full((len(codes), 1), _FIRST_PENALTY)
        self._tried = moves_tried(problem, shifters)
        paired = min(int(np.sqrt(_PAIR_WORK / (problem.response.size * len(codes)))), _MOST_PAIRED)
        self._paired = paired if len(aims) and paired >= 2 * _PAIRS_TRIED else 0
        # A shifter's power at each sample is about its amplitude squared times this.
        strongest = np.argsort(-amplitudes, kind="stable")[:_COLUMNS_SAMPLED]
        columns = np.abs(problem.response.columns(strongest)) ** 2
        self._unit_power = columns.sum(axis=(0, 1)) / (amplitudes[strongest] ** 2).sum()

    def keys(self) -> Floats:
        """How the samples rank the walkers: 4 × B. The multipliers follow what they say."""
        gain, conditions, levels, _ = self._problem.read(self._field, np.inf)
        merit, conditions = gain + self._bias.merit, conditions + self._bias.conditions
        wanted = (self._free | (levels > self._aims)) & (merit >= self._demands.least_merit)[:, None]
        self._multipliers = np.clip(self._multipliers * np.where(wanted, _RISE, _FALL), *_MULTIPLIERS)
        astray = (conditions > 0).any(axis=1, keepdims=True)
        self._penalties = np.clip(self._penalties * np.where(astray, _RISE**2, _FALL), *_PENALTIES)
        return np.array(self._demands.keys(merit, conditions, levels - self._bias.gain))

    def move(self) -> None:
        """Each walker takes the best of its most promising moves."""
        problem, walkers = self._problem, np.arange(len(self.codes))[:, None]
        reading = problem.read(self._field, _SHARPNESS)
        _, on_conditions, on_levels = self._cost(reading, 1)
        by_power = reading.slopes(on_conditions, on_levels).astype(problem.real)
        moved, codes, shifts = self._promising(by_power)
        singles = np.arange(min(self._tried, moved.shape[1]))
        first, second = (np.broadcast_to(singles, (len(walkers), len(singles))),) * 2
        fields = self._field[:, None] + shifts[:, singles]
        if min(self._paired, moved.shape[1]) >= 2 * _PAIRS_TRIED:
            one, other = self._pairs(by_power, moved[:, : self._paired], shifts[:, : self._paired])
            first, second = np.c_[first, one], np.c_[second, other]
            fields = np.concatenate([fields, self._field[:, None] + shifts[walkers, one] + shifts[walkers, other]], 1)
        tried = problem.read(fields.reshape(-1, *fields.shape[2:]), _SHARPNESS, many=True)
        cost = self._cost(tried, fields.shape[1])[0]
        barred = self._barred_until[walkers, moved[walkers, first]] > self._turn
        pick = walkers[:, 0], np.where(barred, np.inf, cost.reshape(barred.shape)).argmin(axis=1)
        self._field, self._turn = fields[pick], self._turn + 1
        bars = self._turn + np.minimum(self._rng.integers(*_BARRED_TURNS, len(walkers)), self._longest_bar)
        for chosen in (first[pick], second[pick]):
            place = pick[0], moved[pick[0], chosen]
            self.codes[place], self._barred_until[place] = codes[pick[0], chosen], bars

    def _promising(self, by_power: Floats) -> tuple[Ints, Ints, Complexes]:
        """B × T shifters and their next codes, best first, and the change of field that each makes, B × T × P × M.

        A move's promise is the cost's change if that were linear in each sample's power: one transform gives all.
        """
        response, walkers = self._problem.response, np.arange(len(self.codes))[:, None]
        options = self._shifters.neighbours(self.codes)[:, : 1 if self._shifters.code_count == 2 else 2]
        changes = response.excitations_of(options) - response.excitations_of(self.codes)[:, None]
        change = changes[..., 0]
        promise = 2 * (response.adjoint(by_power[:, None] * self._field).conj()[:, None] * change).real
        own_power = (by_power @ self._unit_power)[:, None] * self._problem.aperture.shifter_amplitudes**2
        promise += np.abs(change) ** 2 * own_power[:, None]
        promise = np.where((self._barred_until > self._turn)[:, None], np.inf, promise).reshape(len(walkers), -1)
        count = min(max(self._tried, self._paired), promise.shape[1])
        best = np.argpartition(promise, count - 1, axis=1)[:, :count]
        best = best[walkers, np.argsort(promise[walkers, best], axis=1, kind="stable")]
        side, moved = np.divmod(best, self.codes.shape[1])
        return moved, options[walkers, side, moved], response.columns(moved) * changes[walkers, side, moved][:, :, None]

    def _pairs(self, by_power: Floats, moved: Ints, shifts: Complexes) -> tuple[Ints, Ints]:
        """The pairs of moves with the most promise, which here takes in how the two interfere."""
        count, walkers = len(moved), np.arange(len(moved))[:, None]
        parts = np.ascontiguousarray(shifts).reshape(*moved.shape, -1).view(by_power.dtype)
        weights = np.tile(by_power.repeat(2, axis=1), self._field.shape[1])[:, None]
        field = np.ascontiguousarray(self._field).reshape(count, 1, -1).view(by_power.dtype)
        weighted = parts * weights
        alone = np.vecdot(weighted, parts + 2 * field)
        alone[self._barred_until[walkers, moved] > self._turn] = np.inf
        together = 2 * weighted @ parts.mT
        together += alone[:, :, None]
        together += alone[:, None]
        np.putmask(together, moved[:, :, None] >= moved[:, None], np.inf)
        best = together.min(axis=2)
        first = np.argsort(best, axis=1, kind="stable")[:, :_PAIRS_TRIED]
        second = together[walkers, first].argmin(axis=2)
        # Where too few moves are allowed to fill the list, its first pair stands in for the rest.
        real = np.isfinite(best[walkers, first])
        return np.where(real, first, first[:, :1]), np.where(real, second, second[:, :1])

    def _cost(self, reading: Reading, each: int) -> tuple[Floats, Floats, Floats]:
        """The smooth cost of ``each`` candidates of every walker, and its slopes in their conditions and levels."""
        cost, on_conditions, on_levels = -reading.gain, reading.conditions, np.zeros(reading.levels.shape)
        cost = cost + _OVER_BUDGET * np.maximum(self._demands.least_merit - self._bias.merit - reading.gain, 0)
        if on_conditions.size:
            room = self._problem.objective.room
            excess = np.maximum(on_conditions + self._bias.conditions + room, 0)
            on_conditions = 2 * self._penalties.repeat(each, axis=0) * excess
            cost = cost + (on_conditions * excess).sum(axis=1) / 2
        multipliers, free = self._multipliers.repeat(each, axis=0), self._free
        if not free.all():
            excess = _STEEPNESS * (reading.levels[:, ~free] - self._aims[~free])
            cost = cost + (np.logaddexp(0, excess) * multipliers[:, ~free]).sum(axis=1) / _STEEPNESS
            on_levels[:, ~free] = multipliers[:, ~free] * (1 + np.tanh(excess / 2)) / 2
        if free.any():
            levels, multiplier = reading.levels[:, free], multipliers[:, free.argmax()]
            powers = np.exp(levels.astype(float))
            highest, by_power = soft_extreme(powers, _FREE_SHARPNESS)
            cost = cost + multiplier * (highest + MEAN_SHARE * levels.mean(axis=1))
            on_levels[:, free] = multiplier[:, None] * (by_power * powers + MEAN_SHARE / levels.shape[1])
        return cost, on_conditions, on_levels
