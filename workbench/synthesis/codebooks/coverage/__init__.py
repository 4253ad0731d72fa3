"""A given number of beams that raise the best beam's lowest gain over a region, plus a weight times its mean."""

from dataclasses import replace
from functools import partial

import numpy as np

from workbench.design.beams import Beam
from workbench.design.codebooks import CoverageCodebook
from workbench.design.errors import BeambenchError
from workbench.design.goals import Sector
from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.coverage import best_beam_gain, lowest_best_gains
from workbench.radiation.directions import decibels, to_db, wrap_deg
from workbench.radiation.regions import Region
from workbench.radiation.shifters import Codes, Discrete
from workbench.synthesis.codebooks.coverage.best_beam import BestBeam, Trial, sample_count
from workbench.synthesis.codebooks.coverage.cell_by_cell import (
    SECTOR_SECONDS,
    balanced_cells,
    fixed_cells,
    sector_phases,
)
from workbench.synthesis.codebooks.coverage.sectors import sectors_of
from workbench.synthesis.codebooks.coverage.tiling import (
    LEVELLING_CELL_SECONDS,
    Tiling,
    best_tilings,
    folds,
    mirror_halves,
)
from workbench.synthesis.codebooks.coverage.together import (
    Covering,
    best_plain,
    on_codes_one_by_one,
    on_hardware,
    optimised_together,
    phases_of,
)
from workbench.synthesis.codebooks.members import member, region_of
from workbench.synthesis.goals import behaviour_of
from workbench.synthesis.goals.specification import Specification
from workbench.synthesis.grading.grade import grade
from workbench.synthesis.jobs.running import Progress, Runner
from workbench.synthesis.optimized.engine import on_codes
from workbench.synthesis.optimized.rounding import FINE_STEPS, rounded
from workbench.synthesis.optimized.smooth import DB_PER_LOG
from workbench.synthesis.requirement import at_least
from workbench.synthesis.result import BeamResult
from workbench.synthesis.solution import Solution
from workbench.synthesis.yields.margin import constrain_for_yield

_TILINGS_TRIED = 3
# Plain steering that comes this near the best, in log gain, may pass it after a search among the codes.
_WORTH_A_SEARCH = 0.3
# Past this many beams times samples, solving cell by cell is quicker, and spreads over every core.
_MOST_VALUES_TOGETHER = 1_500_000
# Past this many, even plain steering is too large to hold, and isn't tried.
_MOST_VALUES_COMPARED = 20_000_000


def solve(aperture: Aperture, codebook: CoverageCodebook, runner: Runner) -> tuple[BeamResult, ...]:
    try:
        behaviour_of(Sector(az=codebook.az, el=codebook.el)).require_radiation(aperture)
    except BeambenchError as error:
        raise BeambenchError(error.cause, ("az",)) from None
    region = region_of(codebook)
    whole = [region, *folds(aperture, region)]
    regions = list(dict.fromkeys([*whole, *mirror_halves(aperture, whole)]))
    # Levelling many cells is slow enough to stall the caller's process, and Cancel reaches only the runner's jobs.
    tasks = [(each, codebook.beams) for each in regions]
    found = runner.map(partial(best_tilings, aperture), tasks, 5 * LEVELLING_CELL_SECONDS * codebook.beams)
    tilings = {each: some[:_TILINGS_TRIED] for each, some in zip(regions, found, strict=True)}
    size = codebook.beams * (sample_count(aperture, region) + aperture.shifter_count)
    if codebook.constraints or size > _MOST_VALUES_COMPARED:
        return _cell_by_cell(aperture, codebook, tilings, runner)
    problem = BestBeam(aperture, region, codebook.mean_weight)
    (covering,) = runner.map(partial(best_plain, problem), [(regions, codebook.beams)], 1.0)
    if size <= _MOST_VALUES_TOGETHER:
        covering = _together(problem, covering, tilings, whole, runner)
    else:
        by_cell = _cell_by_cell(aperture, codebook, tilings, runner)
        (merit_db,) = runner.map(partial(_merit_db, aperture, codebook), [[beam.weights for beam in by_cell]], 1.0)
        if merit_db >= covering.merit * DB_PER_LOG:
            return by_cell
    sectors = sectors_of(problem, covering.codes)
    beams = [member(codebook, index, sector) for index, sector in enumerate(sectors)]
    graded = list(zip(beams, covering.codes, covering.reference_rad, strict=True))
    results = runner.map(partial(_graded, aperture), graded, SECTOR_SECONDS)
    return tuple(results if codebook.min_gain_db is None else _held_to(codebook.min_gain_db, problem, results))


def _held_to(min_gain_db: float, problem: BestBeam, beams: list[BeamResult]) -> list[BeamResult]:
    """The sectors leave gaps, so the beam that serves the region's worst point answers for the least gain there."""
    weights = [beam.weights for beam in beams]
    where, gains = lowest_best_gains(problem.aperture, weights, problem.region)
    worst = int(gains.argmin())
    index = int(best_beam_gain(problem.aperture, weights, where.az[worst], where.el[worst])[1])
    row = at_least("gain", "lowest gain of the codebook", min_gain_db, decibels(gains[worst]))
    if not row.met:
        row = replace(row, advice="So many beams give no more over this region. Add beams, or narrow the region.")
    return [*beams[:index], replace(beams[index], requirements=(*beams[index].requirements, row)), *beams[index + 1 :]]


def _together(
    problem: BestBeam, plain: Covering, tilings: dict[Region, list[Tiling]], whole: list[Region], runner: Runner
) -> Covering:
    """``whole`` are the regions whose beams may cover all of the first, whatever the phase steps."""
    starts = [tiling for region in whole for tiling in tilings[region]]
    best = optimised_together(problem, starts, [plain.reference_rad], runner)
    tasks: list[tuple[BestBeam, Trial] | Covering] = [(problem, best)]
    if problem.region.dimensions == 1 and isinstance(problem.aperture.shifters, Discrete):
        tasks += runner.map(partial(on_codes_one_by_one, problem), [best], 1.0)
    for region in (region for region in tilings if region not in whole):
        # Continuous phases have no mirror lobe, so they are found for the half alone.
        half = BestBeam(problem.aperture, region, problem.mean_weight)
        tasks.append((half, optimised_together(half, tilings[region], [], runner)))
    found = runner.map(partial(on_hardware, problem), tasks, 1.0)
    if plain.merit > max(covering.merit for covering in found) - _WORTH_A_SEARCH:
        found += runner.map(partial(on_hardware, problem), [plain], 1.0)
    return max(found, key=lambda covering: covering.merit)


def _graded(aperture: Aperture, task: tuple[Beam, Codes, Floats], progress: Progress) -> BeamResult:
    """A beam serves more than its sector, so its loss is counted from the continuous phases that served the same."""
    beam, codes, reference_rad = task
    goal, shifters = behaviour_of(beam.goal), aperture.shifters
    if isinstance(shifters, Discrete):
        choices = reference_rad, phases_of(aperture, codes)
        reference_rad = max(choices, key=lambda phases_rad: goal.gain(aperture, aperture.weights(phases_rad)))
        if shifters.scattered_share >= FINE_STEPS:
            # A search among coarse steps leaves those far behind.
            reference_rad = sector_phases(aperture, (goal.regions[0], reference_rad), progress).settings
    else:
        reference_rad = codes
    return grade(aperture, beam, Solution(codes, reference_rad, codes), aimed=False)


def _cell_by_cell(
    aperture: Aperture, codebook: CoverageCodebook, tilings: dict[Region, list[Tiling]], runner: Runner
) -> tuple[BeamResult, ...]:
    choices = [balanced_cells(aperture, some, runner) for some in tilings.values()]
    if codebook.mean_weight:
        even = (Tiling.even(region, codebook.beams, len(some[0].heights)) for region, some in tilings.items())
        choices += [fixed_cells(aperture, tiling, runner) for tiling in even]
    best = 0
    if len(choices) > 1:
        weights = [[aperture.weights_of(rounded(aperture, each)) for each in phases_rad] for _, phases_rad in choices]
        best = int(np.argmax(runner.map(partial(_merit_db, aperture, codebook), weights, 1.0)))
    cells, phases_rad = choices[best]
    last = [(member(codebook, index, _sector(cell)), phases_rad[index]) for index, cell in enumerate(cells)]
    return tuple(runner.map(partial(_constrained, aperture), last, 4 * SECTOR_SECONDS))


def _merit_db(aperture: Aperture, codebook: CoverageCodebook, weights: list[Complexes], progress: Progress) -> float:
    region = region_of(codebook)
    az, el, shares = region.mean_samples(aperture, 4)
    mean_db = to_db(best_beam_gain(aperture, weights, az, el)[0]) @ shares
    _, lowest = lowest_best_gains(aperture, weights, region, partial(progress, 0.0, None))
    return float(to_db(lowest.min()) + codebook.mean_weight * mean_db)


def _constrained(aperture: Aperture, task: tuple[Beam, Floats], progress: Progress) -> BeamResult:
    beam, reference_rad = task
    plain = on_codes(aperture, beam.goal, reference_rad, progress)
    return grade(aperture, beam, constrain_for_yield(Specification.of(aperture, beam), plain, progress))


def _sector(cell: Region) -> Sector:
    return Sector(az=tuple(wrap_deg(cell.az).tolist()), el=cell.el)
