"""The highest lowest gain over a region, with no constraints."""

import numpy as np

from workbench.design.vectors import Floats
from workbench.radiation.directions import to_az_el, to_uv
from workbench.synthesis.optimized.descent import Descent, Stage
from workbench.synthesis.optimized.problem import Candidate, Problem
from workbench.synthesis.optimized.quadratic import QuadraticLaw
from workbench.synthesis.running import Progress

# Starts race through these, and half of them drop out after each.
_HEATS = (Stage(3, 1, 50), Stage(10, 1, 80), Stage(30, 1, 100))
_FINALS = (Stage(100, 1, 200), Stage(400, 1, 200))
_NO_LIMITS = np.zeros(0)


def flatten(problem: Problem, starts: int, progress: Progress) -> Candidate:
    field = [Descent(problem, [], problem.measure(start), progress) for start in _starts(problem, starts)]
    for stage in _HEATS:
        field.sort(key=lambda descent: -descent.run(stage, _NO_LIMITS).gain)
        field = field[: max(len(field) // 2, 1)]
    return _polish(field[0])


def reflatten(problem: Problem, start_rad: Floats, progress: Progress) -> Candidate:
    """The same from phases that already suit a region much like this one."""
    descent = Descent(problem, [], problem.measure(start_rad), progress)
    descent.run(_HEATS[1], _NO_LIMITS)
    return _polish(descent)


def _polish(descent: Descent) -> Candidate:
    seen = [descent.now]
    for stage in _FINALS:
        descent.refine()
        seen.append(descent.run(stage, _NO_LIMITS))
    return max(seen, key=lambda candidate: candidate.gain)


def _starts(problem: Problem, count: int) -> list[Floats]:
    """The best quadratic laws, bent as a bowl and as a saddle, with seeded noise to break their symmetry."""
    samples = problem.target.samples
    cosines = np.array(to_uv(samples.az, samples.el))
    middle, half = (cosines.max(axis=1) + cosines.min(axis=1)) / 2, np.ptp(cosines, axis=1) / 2
    az, el = to_az_el(*middle)
    law = QuadraticLaw(problem.aperture, (float(az), float(el)))
    # A quadratic beam is 6 dB down where its edge points, so it must spread about a Fresnel zone past the region.
    zone = np.sqrt(half / np.maximum(law.half_lengths, 0.1)) / 2
    overshoots = (-1.0, 0.0, 0.5, 1.0, 1.5)
    families = []
    for signs in ((1, 1), (1, -1)):
        spreads = {tuple(np.maximum(half + zone * (a, b), 0) * signs) for a in overshoots for b in overshoots}
        laws = [law.phases_rad(np.array(spread), np.zeros(2)) for spread in sorted(spreads)]
        families.append(
            sorted(laws, key=lambda phases: -float(problem.read(problem.field(np.exp(1j * phases)), 2).gain))
        )
    rng = np.random.default_rng(0)
    starts = []
    for index in range(count):
        family = families[index % 2]
        noise_rad = (0.05, 0.3, 0.6)[min(index // 4, 2)] * rng.standard_normal(problem.aperture.shifter_count)
        starts.append(family[index // 2 % min(len(family), 3)] + noise_rad)
    return starts
