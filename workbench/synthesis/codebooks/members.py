"""What every kind of codebook does with its beams: name them, solve or measure them, and sum them up."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.design.angles import unwrapped
from workbench.design.beams import Beam
from workbench.design.codebooks import Codebook, CoverageCodebook, HierarchyCodebook, SteeringCodebook
from workbench.design.errors import BeambenchError
from workbench.design.goals import Goal, Pencil
from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.coverage import best_beam_gain, lowest_best_gains
from workbench.radiation.directions import decibels, to_db, wrap_deg
from workbench.radiation.metrics import batch_size
from workbench.radiation.regions import Region
from workbench.synthesis.beams import measuring_seconds, solve_beams
from workbench.synthesis.grading.grade import grade_all_unaimed
from workbench.synthesis.jobs.running import Progress, Runner
from workbench.synthesis.result import BeamResult, CodebookResult

_USUAL_REACH_DEG = 60.0
SHARED_KEYS = ("constraints", "max_loss_db", "min_gain_db", "polarization", "band_ghz", "yield_percent")


def member_name(codebook: Codebook, index: int) -> str:
    return f"{codebook.name}/{index}"


def member(codebook: Codebook, index: int, goal: Goal) -> Beam:
    """With all that the codebook asks of each of its beams."""
    shared = {key: getattr(codebook, key) for key in SHARED_KEYS}
    # Each value has been checked already, as the codebook's or the goal's.
    return Beam.model_construct(name=member_name(codebook, index), goal=goal, **shared)


def solve_members(
    aperture: Aperture, codebook: Codebook, goals: Sequence[Goal], runner: Runner
) -> tuple[BeamResult, ...]:
    """A beam for each goal, under the codebook's shared constraints."""
    results = []
    beams = [member(codebook, index, goal) for index, goal in enumerate(goals)]
    for beam, outcome in zip(beams, solve_beams(aperture, beams, runner), strict=True):
        if isinstance(outcome, BeambenchError):
            raise BeambenchError(f"beam {beam.name}: {outcome.cause}")
        results.append(outcome)
    return tuple(results)


def measure_members(
    aperture: Aperture, codebook: Codebook, phases_rad: Sequence[Floats], runner: Runner
) -> tuple[BeamResult, ...]:
    """A beam for each set of given phases."""
    # The job goes with every batch, so it carries one beam and not the codebook, which may hold a whole table.
    job = partial(_measure, aperture, member(codebook, 0, Pencil()))
    named = [(member_name(codebook, index), phases) for index, phases in enumerate(phases_rad)]
    size = batch_size(aperture)
    batches = [named[start : start + size] for start in range(0, len(named), size)]
    seconds = min(size, len(named)) * measuring_seconds(aperture) * (1 / 4 + len(codebook.constraints))
    return tuple(beam for batch in runner.map(job, batches, seconds) for beam in batch)


def _measure(aperture: Aperture, beam: Beam, named: list[tuple[str, Floats]], progress: Progress) -> list[BeamResult]:
    results: list[BeamResult] = []
    for result in grade_all_unaimed(aperture, beam, named):
        progress(len(results) / len(named), None)
        results.append(result)
    return results


def region_of(codebook: CoverageCodebook | SteeringCodebook | HierarchyCodebook) -> Region:
    return Region(unwrapped(codebook.az), codebook.el)


def judged_region(codebook: Codebook, aperture: Aperture) -> Region:
    """Its own. Where it names none, that in which a panel is usually asked to work, or a line's one cut."""
    reach, cut, axis = (-_USUAL_REACH_DEG, _USUAL_REACH_DEG), (0.0, 0.0), aperture.only_axis
    return Region(
        unwrapped(codebook.az or (cut if axis == "el" else reach)), codebook.el or (cut if axis == "az" else reach)
    )


def with_coverage(aperture: Aperture, region: Region, book: CodebookResult, runner: Runner) -> CodebookResult:
    """With the best-beam gain over a region."""
    (metrics,) = runner.map(partial(_coverage_metrics, aperture, region), [[beam.weights for beam in book.beams]], 1.0)
    return replace(book, metrics=metrics)


def _coverage_metrics(
    aperture: Aperture, region: Region, beams: list[Complexes], progress: Progress
) -> dict[str, float]:
    keep_alive = partial(progress, 0.0, None)
    where, gains = lowest_best_gains(aperture, beams, region, keep_alive)
    worst = int(gains.argmin())
    az, el, shares = region.mean_samples(aperture, 4)
    sampled = best_beam_gain(aperture, beams, az, el, keep_alive)[0]
    median = np.quantile(sampled, 0.5, weights=shares * (np.cos(np.radians(el)) + 1e-12), method="inverted_cdf")
    return {
        "lowest_gain_db": decibels(gains[worst]),
        "lowest_az": float(wrap_deg(where.az[worst])),
        "lowest_el": float(where.el[worst]),
        "median_gain_db": decibels(float(median)),
        "mean_gain_db": float(to_db(sampled) @ shares),
    }
