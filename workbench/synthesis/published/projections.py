"""Nulls by phase alone, by alternating projections: Buttazzoni et al. (2019), section 4.2.

A pattern is held as one complex number for each shifter. Amplitudes are inside the metric and the responses, so the
set of fixed amplitudes is that of unit phasors.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workbench.design.vectors import Complexes

# The thresholds of rule 12, which the paper leaves open: the nulls' depth under the reference's peak, and the least
# share by which an iteration must shorten the distance to them.
DEPTH_DB = -100.0
_STALL = 1e-4
_MOST_ITERATIONS = 2_000
# Entries of G read in one run, which holds a large array to some tens of seconds.
_MOST_WORK = 5e9
# Each projection starts from the last, so a few sweeps over the coordinates are enough. More cost gain on a plane.
_SWEEPS = 3
# Nulls much closer than a beamwidth repeat each other. What they add below this share lies far under DEPTH_DB.
_RANK_TOLERANCE = 1e-8
_NUDGE_RAD = 0.1


@dataclass(frozen=True, eq=False)
class Iterate:
    """Unit phasors, the highest null in dB from the reference's peak, and the iterations that it took."""

    phasors: Complexes
    depth_db: float
    iterations: int


class Projections:
    """The two projectors, for a metric G and a matrix E whose rows give the field at each null over the peak's.

    A ``metric`` of one dimension is the diagonal of a G that has nothing else.
    """

    def __init__(self, metric: Complexes, responses: Complexes) -> None:
        from scipy.linalg import cholesky, solve_triangular

        self._metric, self._responses = metric, responses
        self._most_iterations = min(_MOST_ITERATIONS, _MOST_WORK / (_SWEEPS * max(metric.size, responses.size)))
        if metric.ndim == 1:
            root = np.sqrt(metric)
            basis = _basis_of((responses / root).conj().T)
            self._excess, self._removal = basis.conj().T * root, basis / root[:, None]
        else:
            # Any root of G gives the projector of equation 24, and Cholesky's is much cheaper than the eigenvectors'.
            root = cholesky(metric, check_finite=False)
            basis = _basis_of(solve_triangular(root, responses.conj().T, trans="C"))
            self._excess, self._removal = basis.conj().T @ root, solve_triangular(root, basis)

    def onto_nulls(self, pattern: Complexes) -> Complexes:
        """The nearest pattern that is zero at every null: equations 23 and 24."""
        return np.asarray(pattern - self._removal @ (self._excess @ pattern))

    def onto_phases(self, pattern: Complexes, start: Complexes) -> Complexes:
        """The nearest unit phasors, by single coordinates from ``start``: equations 19 and 20, with k = 0."""
        if self._metric.ndim == 1:
            return np.asarray(np.exp(1j * np.angle(pattern)))
        error, wanted, diagonal = start - pattern, pattern.tolist(), self._metric.diagonal().real.tolist()
        for _ in range(_SWEEPS):
            for place, (row, own, target) in enumerate(zip(self._metric, diagonal, wanted, strict=True)):
                pull = own * (target + error.item(place)) - complex(row.dot(error))
                if pull:
                    error[place] = pull / abs(pull) - target
        return pattern + error

    def iterate(self, start: Complexes, watch: Callable[[float, Complexes], None]) -> Iterate:
        """Equation 11, until rule 12 stops it. ``watch`` hears the share done and the phasors at each iteration."""
        phasors, last_distance, iterations = start, math.inf, 0
        while True:
            depth_db = 20 * math.log10(max(np.abs(self._responses @ phasors).max(), 1e-15))
            distance = float(np.linalg.norm(self._excess @ phasors))
            spent = iterations >= self._most_iterations
            if depth_db <= DEPTH_DB or last_distance - distance <= _STALL * distance or spent:
                return Iterate(phasors, depth_db, iterations)
            watch(max(depth_db / DEPTH_DB, 0), phasors)
            phasors = self.onto_phases(self.onto_nulls(phasors), phasors)
            last_distance, iterations = distance, iterations + 1

    def solve(self, reference: Complexes, watch: Callable[[float, Complexes], None]) -> Iterate:
        """Iterate from the reference. If that stalls, go on once more from a slightly disturbed copy.

        Nulls that mirror each other about the aim make the reference a saddle, which no projection leaves.
        """
        first = self.iterate(reference, watch)
        if first.depth_db <= DEPTH_DB:
            return first
        nudge = np.exp(1j * np.random.default_rng(0).normal(0, _NUDGE_RAD, len(reference)))
        second = self.iterate(first.phasors * nudge, watch)
        best = min(first, second, key=lambda found: found.depth_db)
        return Iterate(best.phasors, best.depth_db, first.iterations + second.iterations)


def _basis_of(columns: Complexes) -> Complexes:
    basis, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(basis[:, sizes > _RANK_TOLERANCE * sizes[0]])
