"""From a codebook's continuous phases to the codes that cover best together."""

import numpy as np

from workbench.design.vectors import Floats, Ints
from workbench.radiation.coverage import first_best
from workbench.radiation.shifters import Codes, Discrete
from workbench.radiation.steering import steering_codes
from workbench.synthesis.codebooks.coverage.best_beam import BestBeam, Stage, Trial
from workbench.synthesis.jobs.running import Progress
from workbench.synthesis.optimized.rounding import rounded

_MAKING_UP = Stage(48, 64, 12)
# Each round fixes this share of the phases still free, and the last fixes all.
_SHARE_FIXED, _ROUNDS = 0.45, 6
# The search's smooth minimum grows sharper, and it stops after this many values of gain, whatever the machine's load.
_SHARPNESSES, _MOST_SWEEPS, _MOST_WORK = (4, 16, 64), 12, 12_000_000
_MOST_MOVES, _LEAPS, _LEAP_NOISE_RAD = 64, 16, 0.6


def rounded_together(problem: BestBeam, shifters: Discrete, trial: Trial, progress: Progress) -> Ints:
    """Fix the phases that lie nearest a code, let the rest of every beam make up for it, and so on."""
    amplitudes, dips = problem.aperture.shifter_amplitudes, [problem.dips_of(trial, progress)]
    codes = np.array([rounded(problem.aperture, each) for each in trial.settings])
    common_rad = np.angle((shifters.factors(codes) * np.exp(-1j * trial.settings)) @ amplitudes)
    phases_rad, fixed = trial.settings + common_rad[:, None], np.zeros(codes.shape, bool)
    for done in range(1, _ROUNDS + 1):
        excitations = shifters.factors(codes) / shifters.top_gain
        errors = np.where(fixed, -1, np.abs(excitations - np.exp(1j * phases_rad)) * amplitudes)
        fixed = errors.argsort(kind="stable").argsort() < len(amplitudes) * (1 - (1 - _SHARE_FIXED) ** done)
        if fixed.all():
            break
        held = fixed, np.where(fixed, np.abs(excitations), 1)
        phases_rad = problem.descend(
            np.where(fixed, np.angle(excitations), phases_rad), _MAKING_UP, progress, dips, held
        )
        codes = np.where(fixed, codes, shifters.strongest(phases_rad))
    return codes


def searched(problem: BestBeam, shifters: Discrete, codes: Ints, progress: Progress) -> Ints:
    """Each beam in turn takes the best of some changes, given what the others cover, which counts every mirror lobe."""
    rng, codes, gains = np.random.default_rng(0), codes.copy(), problem.gains(codes)
    best = problem.sampled_merit(codes), codes.copy()
    each_sweep = len(codes) * (min(2 * codes.shape[1], _MOST_MOVES) + _LEAPS) * problem.size
    sweeps = int(np.clip(_MOST_WORK // (each_sweep * len(_SHARPNESSES)), 1, _MOST_SWEEPS))
    for sharpness in _SHARPNESSES:
        for _ in range(sweeps):
            before = codes.copy()
            for index in range(len(codes)):
                progress(0.0, None)
                others = np.delete(gains, index, axis=0).max(axis=0, initial=-np.inf)
                trials = _changes(problem, shifters, codes[index], others, rng)
                trial_gains = problem.gains(trials)
                pick = int(problem.merits(np.maximum(trial_gains, others), sharpness).argmax())
                codes[index], gains[index] = trials[pick], trial_gains[pick]
                if (merit := float(problem.merits(gains.max(axis=0)[None], np.inf)[0])) > best[0]:
                    best = merit, codes.copy()
            if (codes == before).all():
                break
    return best[1]


def winners(gains: Floats) -> Ints:
    """The beams that are the best somewhere. Of equals, only the first counts."""
    return np.unique(first_best(np.exp(gains))[1])


def filled(problem: BestBeam, codes: Codes, count: int) -> Codes:
    """That many beams: those given that are the best somewhere, and pencils toward where those are weakest."""
    gains = problem.gains(codes)
    kept = list(codes[winners(gains)])
    best, toward = gains.max(axis=0), np.ones(len(problem.az), bool)
    for _ in range(4 * count):
        if len(kept) == count or not toward.any():
            break
        weakest = np.flatnonzero(toward)[best[toward].argmin()]
        pencil = steering_codes(problem.aperture, problem.az[weakest], problem.el[weakest])
        gain = problem.gains(pencil[None])[0]
        # Where a pencil gains nothing on the beams so far, no other beam can, there or close by.
        toward &= (np.abs(gain - best) > 1e-3) & (np.arange(len(toward)) != weakest)
        if (gain > best + 1e-3).any():
            kept.append(pencil)
            best = np.maximum(best, gain)
    return np.array([kept[index % len(kept)] for index in range(count)])


def _changes(problem: BestBeam, shifters: Discrete, codes: Ints, others: Floats, rng: np.random.Generator) -> Ints:
    """The codes themselves, first; with one shifter moved a step; and rounded afresh, with noise or as a pencil."""
    moves = shifters.neighbours(codes)[: 1 if shifters.code_count == 2 else None]
    ways, places = np.unravel_index(rng.permutation(moves.size)[:_MOST_MOVES], moves.shape)
    stepped = np.tile(codes, (len(places) + 1, 1))
    stepped[np.arange(1, len(stepped)), places] = moves[ways, places]
    noise_rad = rng.uniform(0, 2 * np.pi, (_LEAPS, 1)) + rng.normal(0, _LEAP_NOISE_RAD, (_LEAPS, len(codes)))
    leaps = shifters.strongest(np.angle(shifters.factors(codes)) + noise_rad)
    weakest = int(others.argmin())
    return np.vstack([stepped, leaps, steering_codes(problem.aperture, problem.az[weakest], problem.el[weakest])])
