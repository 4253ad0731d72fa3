"""A quadrature over the sphere, fine enough for an array of a given size."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from workbench.design.vectors import Floats
from workbench.radiation.directions import to_az_el

# A 16-point Gauss rule integrates this many cycles to about 1e-5.
_CYCLES_PER_PANEL = 6
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(16)


class FrontHalf(NamedTuple):
    """Directions in front of the array, with a row for each ring about a pole, and their shares, which add to 1.

    Their mirror images serve behind it. The pole lies along the array's longer side, which leaves few samples to take
    around it; that side's direction cosine is the same all round a ring.
    """

    az: Floats
    el: Floats
    u: Floats
    v: Floats
    shares: Floats
    pole_along_y: bool


@lru_cache(maxsize=2)
def front_half(extent_wavelengths: tuple[float, float]) -> FrontHalf:
    longer, shorter = sorted(extent_wavelengths, reverse=True)
    panels = max(int(np.ceil(np.pi * np.hypot(longer, shorter) / _CYCLES_PER_PANEL)), 6)
    rise = ((np.arange(panels)[:, None] + (_NODES + 1) / 2).reshape(-1, 1) / panels - 0.5) * np.pi
    # Around the pole the integrand is periodic, where the midpoint rule needs one sample a cycle.
    count = max(int(np.pi * shorter + 3 * np.cbrt(shorter)) + 8, 64)
    around = ((np.arange(count) + 0.5) / count - 0.5) * np.pi
    along, across = np.sin(rise).repeat(count, axis=1), np.cos(rise) * np.sin(around)
    pole_along_y = longer > extent_wavelengths[1]
    u, v = (along, across) if pole_along_y else (across, along)
    areas = (np.tile(_NODE_WEIGHTS, panels)[:, None] * np.cos(rise)).repeat(count, axis=1)
    return FrontHalf(*to_az_el(u, v), u, v, areas / areas.sum(), pole_along_y)
