"""A pattern that is cheap to ask anywhere, for searches that ask many small questions.

The array factor is band-limited, so a quintic spline on a grid of five samples a beamwidth gives it to about 2e-6 of
Σ|w|, at a cost that doesn't grow with the array. Figures that are reported come from exact sums at the places found.
"""

from functools import cached_property, lru_cache

import numpy as np

from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import to_az_el, to_uv
from workbench.radiation.fourier import GridTransform

_PER_BEAMWIDTH = 5
# Small arrays are sampled at least this finely, to follow the element's own pattern.
_WIDEST_STEP = 0.04
# Cells past the visible region, so that the spline is whole up to its rim.
_MARGIN = 4
_QUINTIC_AT_NODES = np.array([1, 26, 66, 26, 1]) / 120


class Grid:
    """The u-v grid of one aperture."""

    def __init__(self, aperture: Aperture) -> None:
        self._aperture = aperture
        cells = [
            max(int(np.ceil(size * _PER_BEAMWIDTH)), round(1 / _WIDEST_STEP)) for size in aperture.extent_wavelengths
        ]
        self.step = 1 / cells[0], 1 / cells[1]
        y, z = aperture.y[aperture.live], aperture.z[aperture.live]
        self.transform = GridTransform(y, z, self.step, (cells[0] + _MARGIN, cells[1] + _MARGIN))
        # Dividing the weights by the spline's spectrum makes the grid's values its coefficients.
        self.spectrum = (np.sinc(y * self.step[0]) * np.sinc(z * self.step[1])) ** 6

    @cached_property
    def visible(self) -> tuple[Floats, Floats, Floats]:
        """Each cell's az and el, and the element's gain there: 0 for a cell outside the unit circle."""
        u, v = self.transform.u[:, None], self.transform.v[None, :]
        az, el = to_az_el(u, v)
        return az, el, np.where(u**2 + v**2 <= 1 + 1e-12, self._aperture.element_field(az, el) ** 2, 0.0)


grid_of = lru_cache(maxsize=2)(Grid)


class Lookup:
    """The gain of one set of weights, as a ratio."""

    def __init__(self, aperture: Aperture, weights: Complexes) -> None:
        self.aperture, self.grid = aperture, grid_of(aperture)
        scaled = weights[aperture.live] / (self.grid.spectrum * np.linalg.norm(weights))
        coefficients = self.grid.transform.forward(scaled)
        self._parts = np.ascontiguousarray(coefficients.real), np.ascontiguousarray(coefficients.imag)

    def gain(self, az_deg: Floats, el_deg: Floats) -> Floats:
        return self._factor_power(*to_uv(az_deg, el_deg)) * self.aperture.element_field(az_deg, el_deg) ** 2

    def gain_in_front(self, u: Floats, v: Floats) -> Floats:
        return self._factor_power(u, v) * self.aperture.element_field(*to_az_el(u, v)) ** 2

    def gain_on_grid(self) -> Floats:
        from scipy.ndimage import convolve1d

        real, imaginary = (convolve1d(convolve1d(p, _QUINTIC_AT_NODES, 0), _QUINTIC_AT_NODES, 1) for p in self._parts)
        return np.asarray((real**2 + imaginary**2) * self.grid.visible[2])

    def _factor_power(self, u: Floats, v: Floats) -> Floats:
        from scipy.ndimage import map_coordinates

        places = np.array([(x.ravel() + 1) / step + _MARGIN for x, step in zip((u, v), self.grid.step, strict=True)])
        real, imaginary = (map_coordinates(part, places, order=5, prefilter=False) for part in self._parts)
        return np.reshape(real**2 + imaginary**2, u.shape)
