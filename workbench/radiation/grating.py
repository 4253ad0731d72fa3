"""Grating lobes: where the array factor repeats, whatever the layout."""

from functools import lru_cache

import numpy as np

from workbench.design.vectors import Floats
from workbench.radiation.aperture import Aperture, line_through
from workbench.radiation.directions import AXES, Axis, to_az_el, to_uv
from workbench.radiation.models.fourier import GridTransform, steering_matrix
from workbench.radiation.search import local_maxima

# A repeat counts if it comes within 1 dB of the main lobe.
_FULL_HEIGHT = 0.89
_PER_BEAMWIDTH = 3
_MOST_REPEATS = 2_000
_RIM = 1e-6


@lru_cache(maxsize=2)
def grating_offsets(aperture: Aperture) -> Floats:
    """(n, 2) shifts in u and v, out to 2, at which a steered beam repeats. For a line, they lie along it.

    Elements that share a shifter count as one point, since the phase can step only between shifters.
    """
    feeding = aperture.shifter_amplitudes > 0
    y, z = (centres[feeding] - centres[feeding].mean() for centres in aperture.shifter_centres)
    weights = aperture.shifter_amplitudes[feeding] / aperture.shifter_amplitudes.sum()
    line = line_through(y, z)
    if line:
        y, z = y * line[0] + z * line[1], np.zeros(len(y))
    if np.ptp(y) < 1e-3:
        return np.zeros((0, 2))
    cells = [int(np.ceil(2 * np.ptp(x) * _PER_BEAMWIDTH)) + 2 if x.any() else 0 for x in (y, z)]
    grid = GridTransform(y, z, (2.05 / cells[0], 2.05 / max(cells[1], 1)), (cells[0], cells[1]), np.complex64)
    heights = np.abs(grid.forward(weights.astype(complex)))
    rows, columns = np.nonzero(local_maxima(heights) & (heights > 0.6))
    shifts = np.c_[grid.u[rows], grid.v[columns]]
    shifts = shifts[np.argsort(np.hypot(*shifts.T), kind="stable")[:_MOST_REPEATS]]
    # At a repeat every point is in phase, so a plane fitted to their phases says how far off it is.
    fit = np.linalg.pinv(np.c_[y, z, np.ones(len(y))] * np.sqrt(weights)[:, None])[:2] * np.sqrt(weights)
    for _ in range(3):
        phasors = steering_matrix(y, z, shifts[:, 0], shifts[:, 1])
        total = phasors @ weights
        shifts = shifts - np.angle(phasors * total.conj()[:, None]) @ fit.T / (2 * np.pi)
    distance = np.hypot(*shifts.T)
    shifts = shifts[
        (np.abs(total) >= _FULL_HEIGHT) & (distance > 0.5 / np.hypot(np.ptp(y), np.ptp(z))) & (distance <= 2 + _RIM)
    ]
    shifts = shifts[np.unique(shifts.round(5) + 0.0, axis=0, return_index=True)[1]]
    return np.outer(shifts[:, 0], line) if line else shifts


def grating_directions(aperture: Aperture, main_deg: tuple[float, float]) -> tuple[Floats, Floats]:
    """(az, el) of the visible repeats of a beam. A line's repeat is a cone: this is its point nearest the beam."""
    points = np.array(to_uv(*main_deg)) + grating_offsets(aperture)
    if line := aperture.line_direction:
        along, across = np.array(line), np.array([-line[1], line[0]])
        room = np.sqrt(np.maximum(1 - (points @ along) ** 2, 0))
        points = np.outer(points @ along, along) + np.outer(np.clip(points @ across, -room, room), across)
    radius = np.hypot(*points.T)
    # Rounding mustn't leave a lobe that is on the rim a hair inside it, where the angle changes fastest.
    points = np.where((np.abs(radius - 1) <= _RIM)[:, None], 2 * points, points)[radius <= 1 + _RIM]
    return to_az_el(points[:, 0], points[:, 1])


def steers(aperture: Aperture, axis: Axis) -> bool:
    """Whether the phase shifters have any spread along an axis, without which they can't move a beam that way."""
    return bool(np.ptp(aperture.shifter_centres[AXES.index(axis)][aperture.shifter_amplitudes > 0]) >= 1e-3)


def scan_limit_deg(aperture: Aperture, axis: Axis) -> float | None:
    """How far from boresight a beam steers along an axis before a repeat enters. None if it can't steer that way."""
    index, line = AXES.index(axis), aperture.line_direction
    if not steers(aperture, axis):
        return None
    shifts = grating_offsets(aperture)
    if line:
        sines = (np.hypot(*shifts.T) - 1) / abs(line[index])
    else:
        shifts = shifts[np.abs(shifts[:, 1 - index]) <= 1 + _RIM]
        sines = np.abs(shifts[:, index]) - np.sqrt(np.maximum(1 - shifts[:, 1 - index] ** 2, 0))
    return float(np.degrees(np.arcsin(np.clip(round(sines.min(initial=1), 9), 0, 1))))


def line_pitch_wavelengths(aperture: Aperture, axis: Axis) -> float:
    """The d of ψ = 2πd·u: the usual step between neighbouring columns (or rows), or ½ where there is none."""
    steps = np.diff(np.unique((aperture.y, aperture.z)[AXES.index(axis)].round(6)))
    steps = steps[steps > 1e-3]
    regular = steps.size and np.median(steps) >= 0.1
    return float(np.median(steps)) if regular else 0.5
