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
    return phases_rad if steps is None else nearest_codes(phases_rad, steps).astype(float) * (2 * np.pi / steps)


def best_steps(aperture: Aperture, az_deg: float, el_deg: float) -> Floats:
    """The phases on the hardware's steps that give the most gain in one direction, exactly.

    The best codes are the nearest ones to plain steering plus some common phase. As that phase sweeps one step, each
    shifter moves up once, so there are only as many candidates as shifters.
    """
    exact_rad = steer(aperture, az_deg, el_deg)
    if aperture.steps is None:
        return exact_rad
    step_rad = 2 * np.pi / aperture.steps
    nearest_rad = rounded(exact_rad, aperture.steps)
    terms = aperture.shifter_response(az_deg, el_deg) * np.exp(1j * nearest_rad)
    order = np.argsort(np.angle(terms), kind="stable")
    totals = np.abs(terms.sum() + np.r_[0, np.cumsum(terms[order])] * (np.exp(1j * step_rad) - 1))
    # Plain rounding comes first, and is kept unless another does better by more than rounding error.
    nearest_rad[order[: np.argmax(totals >= totals.max() * (1 - 1e-12))]] += step_rad
    return nearest_rad
