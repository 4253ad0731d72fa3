"""Phases with closed forms: plain steering, a quadratic law about it, and the hardware's steps."""

import numpy as np

from workbench.design.vectors import Floats, Ints
from workbench.radiation.aperture import Aperture


def steer(aperture: Aperture, az_deg: float, el_deg: float) -> Floats:
    """The shifters' phases, in radians, that bring them all in step in one direction."""
    return -np.angle(aperture.shifter_response(az_deg, el_deg))


def realise(aperture: Aperture, radiated_rad: Floats) -> Floats:
    """The shifters' phases that come nearest to radiating given phases, one for each element.

    Offsets are taken off, and elements that share a shifter get the best mean.
    """
    return np.angle(aperture.per_shifter(aperture.feed.conj() * np.exp(1j * radiated_rad)))


def nearest_codes(phases_rad: Floats, steps: int) -> Ints:
    """The nearest of ``steps`` even steps, from 0 to ``steps`` − 1."""
    return np.rint(phases_rad * (steps / (2 * np.pi))).astype(np.int64) % steps


def rounded(phases_rad: Floats, steps: int | None) -> Floats:
    """Phases moved to the nearest step, if there are steps."""
    return phases_rad if steps is None else nearest_codes(phases_rad, steps) * (2 * np.pi / steps)
