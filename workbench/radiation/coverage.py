"""What a set of beams covers together."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import to_uv
from workbench.radiation.fourier import Transform
from workbench.radiation.regions import Region, Samples


def best_beam_gain(
    aperture: Aperture, beams: Sequence[Complexes], az_deg: ArrayLike, el_deg: ArrayLike
) -> tuple[Floats, Ints]:
    """The highest gain of any beam, as a ratio, and which beam has it. The angles broadcast."""
    az, el = np.asarray(az_deg, dtype=float), np.asarray(el_deg, dtype=float)
    u, v = to_uv(az, el)
    transform = Transform(aperture.y, aperture.z, u.ravel(), v.ravel(), 1e-6)
    best, winner = np.zeros(u.size), np.zeros(u.size, np.int64)
    for index, weights in enumerate(beams):
        power = np.abs(transform.forward(weights)) ** 2 / np.vdot(weights, weights).real
        winner[power > best] = index
        np.maximum(best, power, out=best)
    return best.reshape(u.shape) * aperture.element_field(az, el) ** 2, winner.reshape(u.shape)


def lowest_best_gains(aperture: Aperture, beams: Sequence[Complexes], region: Region) -> tuple[Samples, Floats]:
    """The dips of the best-beam gain over a region, refined by search, and the gain in each as a ratio."""
    return region.extremes_of(lambda az, el: best_beam_gain(aperture, beams, az, el)[0], aperture, lowest=True)
