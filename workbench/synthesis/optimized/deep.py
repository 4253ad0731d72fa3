"""Keeping a descent well conditioned when nulls go deep.

At −80 dB, the few combinations of weights that feed a null are 10⁴ times as touchy as all the rest, and the phases
that keep them small lie in a narrow, curved valley where a descent crawls. So those combinations become variables of
their own, each scaled to its touchiness, and tied to the phases by an augmented Lagrangian of ordinary stiffness. A
few Newton steps close the gap at the end.
"""

from collections.abc import Sequence

import numpy as np

from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import to_uv
from workbench.radiation.regions import Region
from workbench.synthesis.optimized.problem import shifter_fields

# A region that needs more samples than this feeds on too many combinations to be pressed deep.
_MOST_SAMPLES = 500
# Samples² × elements, which is what the factoring costs. Past it, an array has phases enough to do without.
_MOST_WORK = 500_000_000
_MOST_COMBINATIONS = 160


def null_factors(aperture: Aperture, regions: Sequence[Region]) -> list[Complexes]:
    """For each region, a matrix B of few rows such that |B · excitations|² is about its mean gain."""
    factors = []
    for region in regions:
        az, el, shape = region.samples(aperture, 1.6, 3)
        if len(az) > _MOST_SAMPLES or len(az) ** 2 * len(aperture.feed) > _MOST_WORK:
            factors.append(np.zeros((0, aperture.shifter_count), complex))
            continue
        scale = aperture.element_field(az, el) * np.sqrt(shape / (len(az) * aperture.power))
        matrix = (shifter_fields(aperture, *to_uv(az, el), np.arange(aperture.shifter_count)) * scale).T
        _, values, rows = np.linalg.svd(matrix, full_matrices=False)
        factors.append((values[:, None] * rows)[values > 1e-7 * values[0]][:_MOST_COMBINATIONS])
    return factors


def touchy_combinations(
    factors: Sequence[Complexes], curvatures: Floats, stiffness: float, shifter_count: int
) -> tuple[Complexes, Floats]:
    """Orthonormal rows along which the cost bends far more than ``stiffness``, and how much it bends along each."""
    weighted = [np.sqrt(curvature) * factor for factor, curvature in zip(factors, curvatures, strict=True)]
    stack = np.concatenate([np.zeros((0, shifter_count), complex), *weighted])
    stack = stack[np.sum(np.abs(stack) ** 2, axis=1) > stiffness / 100]
    _, values, rows = np.linalg.svd(stack, full_matrices=False)
    # Each combination is two real conditions, and the phases must be able to meet them all with room to spare.
    keep = np.flatnonzero(values**2 > 10 * stiffness)[: min(shifter_count // 3, _MOST_COMBINATIONS)]
    return rows[keep], values[keep] ** 2


def close_gap(phases_rad: Floats, rows: Complexes, wanted: Complexes) -> Floats:
    """The phases nearest to those given at which ``rows`` · excitations = ``wanted``."""
    for _ in range(8):
        excitations = np.exp(1j * phases_rad)
        gap = wanted - rows @ excitations
        if np.abs(gap).max(initial=0) < 1e-10:
            break
        slopes = rows * (1j * excitations)
        jacobian = np.r_[slopes.real, slopes.imag]
        normal = jacobian @ jacobian.T
        # Damped in proportion to the gap, so that a condition that the phases can hardly move throws no wild step.
        normal[np.diag_indices_from(normal)] += 1e-9 + 0.1 * min(np.abs(gap).max(), 1)
        phases_rad = phases_rad + np.linalg.solve(normal, np.r_[gap.real, gap.imag]) @ jacobian
    return phases_rad
