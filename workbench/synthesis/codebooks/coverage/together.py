"""Coverage by optimising all beams at once, from several starts, of which fewer go on after each stage."""

from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from workbench.design.vectors import Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.regions import Region
from workbench.radiation.shifters import Codes, Discrete
from workbench.synthesis.codebooks.coverage.best_beam import BestBeam, Dips, Stage, Trial
from workbench.synthesis.codebooks.coverage.cell_by_cell import sector_phases
from workbench.synthesis.codebooks.coverage.on_codes import filled, rounded_together, searched, winners
from workbench.synthesis.codebooks.coverage.plain_steering import dft_sets, pencil_grids
from workbench.synthesis.codebooks.coverage.sectors import sectors_of
from workbench.synthesis.codebooks.coverage.tiling import Tiling
from workbench.synthesis.jobs.running import Progress, Runner
from workbench.synthesis.optimized.engine import on_codes
from workbench.synthesis.optimized.objective import LowestGain
from workbench.synthesis.optimized.problem import Problem
from workbench.synthesis.optimized.rounding import FINE_STEPS
from workbench.synthesis.optimized.starts import spreading_starts

_SPREADING = (Stage(6, 4, 40), Stage(16, 8, 40))
_LEVELLING = (Stage(16, 32, 20), Stage(32, 32, 20), Stage(32, 64, 20))
_FINISHING = (Stage(64, 64, 20), Stage(64, 64, 20), Stage(128, 128, 20), Stage(128, 128, 15), Stage(256, 256, 12))
# On a cut the dips are few and their model is nearly exact, so it pays to go on.
_FINISHING_ON_A_CUT = (Stage(64, 128, 60), Stage(128, 256, 60), Stage(256, 512, 60), Stage(512, 512, 40))
_STARTS_LEVELLED, _ROUNDS_OF_DIPS = 2, 3
# A stage that changes the log gain by less than this has nothing left to find.
_SETTLED = 2e-5
_SECONDS_EACH_VALUE = 5e-6


class Covering(NamedTuple):
    """B × S codes, the continuous phases that they came from, and their true merit."""

    codes: Codes
    reference_rad: Floats
    merit: float


def optimised_together(problem: BestBeam, tilings: list[Tiling], known: list[Floats], runner: Runner) -> Trial:
    """The best continuous phases that come of those tilings, and of phases that are ``known``."""
    seconds = _SECONDS_EACH_VALUE * problem.size * len(tilings[0].cells())
    trials = runner.map(partial(_spread, problem), [*tilings, *known], seconds)
    trials = sorted(trials, key=lambda trial: -trial.merit)[:_STARTS_LEVELLED]
    trials = runner.map(partial(_improved, problem, _LEVELLING), trials, seconds)
    stages = _FINISHING if problem.region.dimensions == 2 else _FINISHING_ON_A_CUT
    (best,) = runner.map(partial(_improved, problem, stages), [max(trials, key=lambda trial: trial.merit)], seconds)
    return best


def best_plain(problem: BestBeam, task: tuple[list[Region], int], progress: Progress) -> Covering:
    """The best set of pencils or of DFT beams over any of the regions, with pencils added up to the count."""
    (regions, count), aperture, sampled = task, problem.aperture, []
    for region in regions:
        for codes in chain(pencil_grids(aperture, region, count), dft_sets(aperture, region, count)):
            progress(0.0, None)
            sampled.append((problem.sampled_merit(codes), codes))
    best = None
    for merit, codes in sorted(sampled, key=lambda pair: -pair[0]):
        if best and merit <= best.merit + 1e-4:
            break
        progress(0.0, None)
        trial = problem.measure(codes, progress)
        best = trial if best is None or trial.merit > best.merit else best
    assert best is not None
    codes = filled(problem, best.settings, count)
    return Covering(codes, phases_of(aperture, codes), problem.measure(codes, progress).merit)


def on_hardware(problem: BestBeam, task: tuple[BestBeam, Trial] | Covering, progress: Progress) -> Covering:
    """The best codes that come of some continuous phases and the problem that they solved, or of other codes."""
    shifters = problem.aperture.shifters
    if isinstance(task, Covering):
        found = task
    else:
        source, trial = task
        codes = (
            rounded_together(source, shifters, trial, progress) if isinstance(shifters, Discrete) else trial.settings
        )
        found = Covering(codes, trial.settings, problem.measure(codes, progress).merit)
    if isinstance(shifters, Discrete) and shifters.scattered_share >= FINE_STEPS:
        codes = searched(problem, shifters, found.codes, progress)
        if (merit := problem.measure(codes, progress).merit) > found.merit:
            found = found._replace(codes=codes, merit=merit)
    if len(winners(problem.gains(found.codes))) < len(found.codes):
        codes = filled(problem, found.codes, len(found.codes))
        if (merit := problem.measure(codes, progress).merit) >= found.merit - 1e-4:
            found = Covering(codes, phases_of(problem.aperture, codes), merit)
    return found


def on_codes_one_by_one(problem: BestBeam, trial: Trial, progress: Progress) -> Covering:
    """On a cut each beam's sector is all that it serves, so the search for a single beam's codes applies."""
    pairs = zip(sectors_of(problem, trial.settings), trial.settings, strict=True)
    codes = np.array([on_codes(problem.aperture, sector, phases_rad, progress).codes for sector, phases_rad in pairs])
    return Covering(codes, trial.settings, problem.measure(codes, progress).merit)


def phases_of(aperture: Aperture, codes: Codes) -> Floats:
    return np.angle(aperture.shifters.factors(codes))


def _spread(problem: BestBeam, start: Tiling | Floats, progress: Progress) -> Trial:
    aperture = problem.aperture
    if isinstance(start, Tiling) and aperture.line_direction:
        # A line's sector has many local maxima, and is cheap to solve from several starts.
        solved = [sector_phases(aperture, (cell, None), progress).settings for cell in start.cells()]
        return problem.measure(np.array(solved), progress)
    if isinstance(start, Tiling):
        start = np.array([_first_law(aperture, cell, progress) for cell in start.cells()])
    else:
        # A pencil is a saddle for a beam that should widen.
        start = start + np.random.default_rng(0).normal(0, 0.05, start.shape)
    for stage in _SPREADING:
        start = problem.descend(start, stage, progress)
    return problem.measure(start, progress)


def _first_law(aperture: Aperture, cell: Region, progress: Progress) -> Floats:
    progress(0.0, None)
    return np.asarray(spreading_starts(Problem(aperture, LowestGain(aperture, [cell], None)), [cell], 1)[0])


def _improved(problem: BestBeam, stages: tuple[Stage, ...], trial: Trial, progress: Progress) -> Trial:
    best = trial
    dips: list[Dips] = []
    for stage in stages:
        dips = [problem.dips_of(trial, progress), *dips][:_ROUNDS_OF_DIPS]
        trial = problem.measure(problem.descend(trial.settings, stage, progress, dips), progress)
        if abs(trial.merit - best.merit) < _SETTLED:
            break
        best = max(best, trial, key=lambda each: each.merit)
    return best
