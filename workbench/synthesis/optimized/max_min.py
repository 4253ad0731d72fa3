"""Max-min synthesis: the highest lowest gain that the goal's own conditions allow, with no constraints.

The problem has many local maxima. Several starts descend side by side on a blunt smooth minimum, the poorer half drops
out after each stage, and the last is finished on a sharp one.
"""

from collections.abc import Sequence

import numpy as np

from workbench.design.vectors import Floats, Ints
from workbench.synthesis.jobs.running import Progress
from workbench.synthesis.optimized.descent import Descent
from workbench.synthesis.optimized.lagrangian import MOST_CONDITION_MULTIPLIER, Lagrangian, Stage
from workbench.synthesis.optimized.problem import Bias, Candidate, Problem
from workbench.synthesis.optimized.ranking import Demands
from workbench.synthesis.optimized.smooth import DB_PER_LOG
from workbench.synthesis.optimized.starts import likeness

# The first stages go on over the long, flat saddles that symmetric starts lie near. The later ones have none to cross.
_SIDE_BY_SIDE = (Stage(4, 0.5, 40, 3e-5), Stage(12, 1, 60, 1e-5), Stage(40, 2, 120, 1e-5))
_FINISHING = (Stage(160, 4, 150, 5e-5), Stage(512, 8, 36, 3e-5), Stage(1500, 8, 50, 5e-6))
# A goal with conditions needs its multipliers to settle: more stages between, and then as many as it takes to land.
_SETTLING = (Stage(32, 2, 100, 1e-5), Stage(64, 4, 150, 1e-5), Stage(128, 4, 150, 1e-5))
_LANDING, _MOST_LANDINGS = Stage(512, 16, 100, 1e-6), 8
# From phases that already suit a region much like this one.
_AGAIN = (Stage(16, 1, 30, 3e-5), Stage(128, 4, 70, 2e-5))
# Between starts, a condition that is missed by 1 counts as this much gain.
_WORTH_OF_A_CONDITION = 3.0
# Up to this many shifters, the best is disturbed by this much noise and descends again, which takes it off a saddle.
_MOST_SHIFTERS_FOR_RESTARTS, _RESTARTS, _RESTART_NOISE_RAD = 128, 4, 0.3
# Two starts are at one maximum, or its mirror image, if their phases are this alike or their gains this close.
# A line's maxima lie closer together than a plane's.
_ALIKE, _ALIKE_ON_A_LINE, _SAME_GAIN = 0.8, 0.97, 0.003 / DB_PER_LOG
# The second of the last two may yet win if it is no further behind than this.
_CLOSE_BEHIND = 0.05 / DB_PER_LOG
# Up to this sharpness, fewer samples will do.
_BLUNT = 4
_NO_LIMITS = np.zeros(0)


def max_min(problem: Problem, starts_rad: Floats, progress: Progress, *, thorough: bool = True) -> Candidate:
    """The best that comes of B × S starts."""
    settling = _SETTLING if problem.objective.room.size else ()
    phases_rad, multipliers = _side_by_side(problem, starts_rad, None, (*_SIDE_BY_SIDE, *settling), progress)
    if thorough and problem.aperture.shifter_count <= _MOST_SHIFTERS_FOR_RESTARTS:
        noise_rad = np.random.default_rng(0).normal(0, _RESTART_NOISE_RAD, (_RESTARTS, len(phases_rad)))
        again_rad = np.r_[phases_rad[None], phases_rad + noise_rad]
        stages = (_SIDE_BY_SIDE[-1], *(settling or _FINISHING[:1]))
        phases_rad, multipliers = _side_by_side(problem, again_rad, multipliers, stages, progress)
    return _finished(problem, phases_rad, multipliers, _FINISHING if thorough else _FINISHING[:2], progress)


def max_min_from(problem: Problem, start_rad: Floats, progress: Progress) -> Candidate:
    """The same, quickly, from phases that are nearly right."""
    return _finished(problem, start_rad, np.zeros(problem.objective.room.size), _AGAIN, progress)


def _side_by_side(
    problem: Problem, phases_rad: Floats, start_multipliers: Floats | None, stages: Sequence[Stage], progress: Progress
) -> tuple[Floats, Floats]:
    """The phases of the best start, and its conditions' multipliers."""
    room = problem.objective.room
    multipliers = np.zeros((len(phases_rad), room.size)) + (0 if start_multipliers is None else start_multipliers)
    whole = problem
    for stage in stages:
        problem = whole.thinned if stage.sharpness <= _BLUNT else whole
        limits = multipliers
        if room.size:
            field = problem.field(phases_rad)
            limits = problem.read(field, stage.sharpness).conditions - problem.read(field, np.inf).conditions - room
        lagrangian = Lagrangian(problem, stage, limits, multipliers, _NO_LIMITS, _NO_LIMITS)
        phases_rad = lagrangian.descend(phases_rad, progress)
        if room.size:
            multipliers = np.minimum(lagrangian(problem.excitations(phases_rad)).conditions, MOST_CONDITION_MULTIPLIER)
        kept = _worth_going_on(problem, phases_rad, stage)
        phases_rad, multipliers = phases_rad[kept], multipliers[kept]
    return phases_rad[0], multipliers[0]


def _worth_going_on(problem: Problem, phases_rad: Floats, stage: Stage) -> Ints:
    """Best first: the better half, or two, less those that repeat a better one or have fallen far behind."""
    if len(phases_rad) == 1:
        return np.zeros(1, np.int64)
    field = problem.field(phases_rad)
    # The smooth minimum foretells the final gain better than the true one, which a single passing dip sets.
    gain, conditions = problem.read(field, stage.sharpness).gain, problem.read(field, np.inf).conditions
    costs = _WORTH_OF_A_CONDITION * np.maximum(conditions, 0).sum(axis=1) - gain
    order = np.argsort(costs, kind="stable")
    behind = costs[order] - costs[order[0]]
    distinct = np.diff(behind, prepend=-np.inf) > _SAME_GAIN
    alike = _ALIKE_ON_A_LINE if problem.aperture.line_direction else _ALIKE
    distinct &= np.tril(likeness(problem.aperture, phases_rad[order]), -1).max(axis=1) < alike
    half = (len(order) + 1) // 2
    if half == 1 and behind[1] < _CLOSE_BEHIND:
        half = 2
    return np.asarray(order[distinct][:half])


def _finished(
    problem: Problem, phases_rad: Floats, multipliers: Floats, stages: Sequence[Stage], progress: Progress
) -> Candidate:
    start = problem.estimate(phases_rad, Bias(0.0, 0.0, np.zeros(len(multipliers))))
    descent, demands = Descent(problem, start, progress), Demands(_NO_LIMITS)
    descent.condition_multipliers = multipliers
    # The dips still move in the first stage, so a search for them before it would be wasted.
    descent.now = problem.measure(descent.run(stages[0], _NO_LIMITS).settings)
    seen = [descent.now, *(descent.run(stage, _NO_LIMITS, measured=True) for stage in stages[1:])]
    for landing in range(_MOST_LANDINGS):
        if demands.met_by(descent.now):
            break
        seen.append(descent.run(_LANDING, _NO_LIMITS, measured=True, room=1 + landing))
    return min(seen, key=demands.rank)
