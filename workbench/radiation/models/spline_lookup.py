"""The lookup of elements that share a pattern.

The array factor is band-limited, so a quintic spline on the grid gives it to about 2e-6 of Σ|w|. A question then costs
the same on any array. Shapes: P parts, B sets of weights, and N elements.
"""

from functools import cached_property

import numpy as np

from workbench.design.element_types import Isotropic
from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.directions import Axis, along_cut, to_az_el, to_uv
from workbench.radiation.element_patterns import ElementField, ElementPattern
from workbench.radiation.models.fourier import GridTransform, steering_matrix
from workbench.radiation.models.lattice import Lattice
from workbench.radiation.models.lookup import MARGIN_CELLS, Lookup, grid_of
from workbench.radiation.polarization import power_of

# The six quintic B-splines over one cell, a column each, in ascending powers of the place in it.
_QUINTIC = (
    np.array(
        [
            [1, 26, 66, 26, 1, 0],
            [-5, -50, 0, 50, 5, 0],
            [10, 20, -60, 20, 10, 0],
            [-10, 20, 0, -20, 10, 0],
            [5, -20, 30, -20, 5, 0],
            [-1, 5, -10, 10, -5, 1],
        ]
    )
    / 120
)
_MOST_STEERING_VALUES = 1_000_000
# Directions taken at once, so that their cells stay in the processor's cache.
_CHUNK = 1024


class SplineGrid:
    """What all lookups on one array share."""

    def __init__(self, y: Floats, z: Floats, element: ElementField, extent_wavelengths: tuple[float, float]) -> None:
        self.grid, self.element, self.y, self.z = grid_of(extent_wavelengths), element, y, z
        self.isotropic = element == ElementPattern(Isotropic())
        # Dividing the weights by the spline's spectrum makes the grid's values its coefficients.
        self.spectrum = (np.sinc(y * self.grid.step[0]) * np.sinc(z * self.grid.step[1])) ** 6
        self.lattice = Lattice.of(y, z)
        if self.lattice and np.dot(self.lattice.shape, (len(self.grid.v), len(self.grid.u))) > _MOST_STEERING_VALUES:
            self.lattice = None

    @cached_property
    def element_gain(self) -> Floats:
        return np.where(self.grid.visible, self.element(*self.grid.directions) ** 2, 0.0)

    def factors(self, weights: Complexes) -> Complexes:
        """The array factor on the grid: from P × B × N to P × B × the grid's shape. A lattice keeps their precision."""
        rows, shape = weights.reshape(-1, weights.shape[2]), (*weights.shape[:2], len(self.grid.u), len(self.grid.v))
        if self.lattice is None:
            return np.reshape([self._transform.forward(each) for each in rows], shape)
        along_u, along_v = (each.astype(weights.dtype, copy=False) for each in self._steering)
        by_row = along_u @ self.lattice.laid_out(rows).mT
        return np.reshape(by_row.reshape(-1, len(along_v)) @ along_v, shape)

    @cached_property
    def _transform(self) -> GridTransform:
        return GridTransform(self.y, self.z, self.grid.step, self.grid.reach)

    @cached_property
    def _steering(self) -> tuple[Complexes, Complexes]:
        assert self.lattice is not None
        return self.lattice.columns.steering(self.grid.u).T.copy(), self.lattice.rows.steering(self.grid.v)


class SplineLookup(Lookup):
    def __init__(self, shared: SplineGrid, weights: Complexes) -> None:
        """``weights`` are P × B × N."""
        self.grid, self.count, self._shared = shared.grid, weights.shape[1], shared
        self._weights = weights
        self._coefficients = shared.factors(weights / shared.spectrum)
        # Every run of six cells along a row, as one item, which is copied several times as fast as its numbers.
        flat = self._coefficients.reshape(len(weights), -1)
        run = np.dtype((np.void, 6 * flat.itemsize))
        self._runs = [np.ndarray(len(part) - 5, run, part, strides=flat.itemsize) for part in flat]

    def gain(self, which: Ints, az_deg: Floats, el_deg: Floats) -> Floats:
        return power_of(self.factor(which, *to_uv(az_deg, el_deg))) * self._shared.element(az_deg, el_deg) ** 2

    def exact_gain(self, which: Ints, az_deg: Floats, el_deg: Floats) -> Floats:
        shared, (u, v) = self._shared, to_uv(az_deg, el_deg)
        if shared.lattice:
            steering = shared.lattice.steering(u, v, np.arange(len(shared.y)), complex).T
        else:
            steering = steering_matrix(shared.y, shared.z, u, v)
        return power_of((self._weights[:, which] * steering).sum(axis=2)) * shared.element(az_deg, el_deg) ** 2

    def gain_in_front(self, which: Ints, u: Floats, v: Floats) -> Floats:
        power = power_of(self.factor(which, u, v))
        return power if self._shared.isotropic else power * self._shared.element(*to_az_el(u, v)) ** 2

    def gain_round(self, through_deg: tuple[Floats, Floats], axis: Axis, angles_deg: Floats) -> Floats:
        """Round a circle the factor is a Fourier series, whose terms die out past 2π times the array's radius."""
        through, (y, z) = (through_deg[0][:, None], through_deg[1][:, None]), (self._shared.y, self._shared.z)
        radians = 2 * np.pi * float(np.hypot(y, z * (axis == "el")).max())
        order = 8 * int(np.ceil((radians + 6 * np.cbrt(radians) + 4) / 8))
        if 2 * order >= len(angles_deg):
            return super().gain_round(through_deg, axis, angles_deg)
        few_deg = angles_deg[0] + np.arange(2 * order) * 180 / order
        few = self.factor(np.arange(self.count)[:, None], *to_uv(*along_cut(through, axis, few_deg)))
        terms, spectrum = np.fft.fft(few, norm="forward"), np.zeros((*few.shape[:2], len(angles_deg)), complex)
        spectrum[..., :order], spectrum[..., -order:] = terms[..., :order], terms[..., order:]
        element = self._shared.element(*along_cut(through, axis, angles_deg))
        return power_of(np.fft.ifft(spectrum, norm="forward")) * element**2

    def gain_on_grid(self) -> Floats:
        if self._shared.lattice:
            # These only show where the lobes are.
            factors = self._shared.factors(self._weights.astype(np.complex64))
        else:
            from scipy.ndimage import convolve1d

            factors = convolve1d(convolve1d(self._coefficients, _QUINTIC[0, :5], 2), _QUINTIC[0, :5], 3)
        power = power_of(factors)
        return power * self._shared.element_gain.astype(power.dtype, copy=False)

    def factor(self, which: Ints, u: Floats, v: Floats) -> Complexes:
        """P × the directions' shape."""
        *_, rows, columns = self._coefficients.shape
        places = (np.array([u.ravel(), v.ravel()]) + 1) / np.array(self.grid.step)[:, None] + MARGIN_CELLS
        cells = places.astype(np.int64)
        corners = (np.broadcast_to(which, u.shape).ravel() * rows + cells[0] - 2) * columns + cells[1] - 2
        powers = np.ones((6, *places.shape))
        powers[1] = places - cells
        for power in range(2, 6):
            np.multiply(powers[power - 1], powers[1], out=powers[power])
        along_u, along_v = (powers.reshape(6, -1).T @ _QUINTIC).reshape(2, -1, 6)
        factor, down = np.empty((len(self._runs), u.size), complex), columns * np.arange(6)
        for start in range(0, u.size, _CHUNK):
            some = slice(start, start + _CHUNK)
            for part, runs in enumerate(self._runs):
                around = runs[corners[some, None] + down].view(float).reshape(-1, 6, 12)
                across = (along_u[some, None] @ around).view(complex)[:, 0]
                factor[part, some] = np.einsum("nk,nk->n", across, along_v[some])
        return factor.reshape(len(factor), *u.shape)
