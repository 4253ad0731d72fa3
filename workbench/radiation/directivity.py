"""The power radiated over the whole sphere, which turns gain into directivity."""

from functools import lru_cache

import numpy as np

from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import decibels, to_az_el
from workbench.radiation.fourier import Transform

# A 16-point Gauss rule integrates this many cycles to about 1e-5.
_CYCLES_PER_PANEL = 6


def directivity_offset_db(aperture: Aperture, weights: Complexes) -> float:
    """What to add to a gain in dB to make it a directivity in dBi."""
    transform, shares = _sphere(aperture)
    mean_gain = np.abs(transform.forward(weights)) ** 2 @ shares / np.vdot(weights, weights).real
    return -decibels(mean_gain)


@lru_cache(maxsize=2)
def _sphere(aperture: Aperture) -> tuple[Transform, Floats]:
    """Directions in front, and their shares of the sphere times the element's gain.

    A planar array's factor is the same behind as in front, so each direction stands for its mirror image too. The
    pole lies along the array's longer side, which leaves few samples to take around it.
    """
    longer, shorter = sorted(aperture.extent_wavelengths, reverse=True)
    panels = max(int(np.ceil(np.pi * np.hypot(longer, shorter) / _CYCLES_PER_PANEL)), 6)
    nodes, node_weights = np.polynomial.legendre.leggauss(16)
    rise = ((np.arange(panels)[:, None] + (nodes + 1) / 2).ravel() / panels - 0.5) * np.pi
    # Around the pole the integrand is periodic, where the midpoint rule needs one sample a cycle.
    count = max(int(np.pi * shorter + 3 * np.cbrt(shorter)) + 8, 64)
    around = ((np.arange(count) + 0.5) / count - 0.5) * np.pi
    along, across = np.repeat(np.sin(rise), count), np.outer(np.cos(rise), np.sin(around)).ravel()
    u, v = (along, across) if longer == aperture.extent_wavelengths[0] else (across, along)
    areas = np.repeat(np.tile(node_weights, panels) * np.cos(rise), count)
    az, el = to_az_el(u, v)
    both_sides = aperture.element_field(az, el) ** 2 + aperture.element_field(np.copysign(180, az) - az, el) ** 2
    return Transform(aperture.y, aperture.z, u, v, 1e-6), areas * both_sides / (2 * areas.sum())
