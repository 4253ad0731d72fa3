"""A goal as the optimiser sees it: some sample directions, and a smooth gain made from the power in them.

Gains and levels in this package are natural logarithms of power ratios. Every function of ``power`` takes the samples
along its last axis, so that many candidates can be judged at once.
"""

from typing import Protocol

import numpy as np

from workbench.design.errors import BeambenchError
from workbench.design.goals import Broadened
from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import AXES, along_cut, wrap_deg
from workbench.radiation.regions import Region, Samples
from workbench.radiation.widths import cut_angles_deg, efficiency_width
from workbench.synthesis.grading import WIDTH_TOLERANCE

DB_PER_LOG = 10 / np.log(10)
TINY = 1e-30
NO_SAMPLES = Samples(np.zeros(0), np.zeros(0), np.zeros(0))


def soft_max(values: Floats, sharpness: float) -> tuple[Floats, Floats]:
    """A smooth maximum along the last axis, and its gradient. It is the true one when ``sharpness`` is infinite."""
    top = values.max(axis=-1, keepdims=True)
    if np.isinf(sharpness):
        return top[..., 0], np.zeros(0)
    # Cut off, since numbers near underflow are very slow to multiply.
    shares = np.exp(np.maximum(sharpness * (values - top), -50))
    total = shares.sum(axis=-1, keepdims=True)
    return (top + np.log(total) / sharpness)[..., 0], shares / total


def density_for(region: Region) -> float:
    """Samples for each beamwidth. Peaks that still slip between them are found by search, and added."""
    return 4 if region.az[0] < region.az[1] and region.el[0] < region.el[1] else 10


def joined(*parts: Samples) -> Samples:
    return Samples(*(np.concatenate(column) for column in zip(*parts, strict=True)))


class Target(Protocol):
    """``strays`` are whatever else the goal holds fixed, each scaled so that ±1 is the edge of what is allowed."""

    samples: Samples

    def gain(self, power: Floats, sharpness: float) -> tuple[Floats, Floats]:
        """The smooth gain, and its gradient in the power."""

    def strays(self, power: Floats) -> tuple[Floats, Floats]:
        """Their values, and for one candidate their gradients in the power, a row each."""

    def measure(self, weights: Complexes) -> tuple[float, float, Samples]:
        """The true gain, the largest true stray, and directions worth adding to the samples."""

    def add(self, samples: Samples) -> "Target": ...


class Floor:
    """The lowest gain over a region, which for a pencil is one direction."""

    def __init__(self, aperture: Aperture, region: Region, samples: Samples | None = None) -> None:
        self._aperture, self._region = aperture, region
        self.samples = region.samples(aperture, density_for(region), 1) if samples is None else samples

    def gain(self, power: Floats, sharpness: float) -> tuple[Floats, Floats]:
        lowest, shares = soft_max(-np.log(power), sharpness)
        return -lowest, shares / power if shares.size else shares

    def strays(self, power: Floats) -> tuple[Floats, Floats]:
        return np.zeros((*power.shape[:-1], 0)), np.zeros((0, power.shape[-1]))

    def measure(self, weights: Complexes) -> tuple[float, float, Samples]:
        where, gains = self._region.extremes(self._aperture, weights, lowest=True)
        near = (gains <= 1.03 * gains.min()) & (len(self.samples.az) > 1)
        return float(np.log(gains.min() + TINY)), 0.0, Samples(*(column[near] for column in where))

    def add(self, samples: Samples) -> "Floor":
        return Floor(self._aperture, self._region, joined(self.samples, samples))


class Shape:
    """A broadened beam: keep the quadratic beam's gain, its shape, its widths and its barycentre.

    The gain is that of the part of the field's magnitude that matches the quadratic beam's. It never passes the mean
    gain, so a budget kept on it is kept; and unlike the mean it falls when a hole opens in the beam.
    """

    def __init__(self, aperture: Aperture, goal: Broadened, reference: Complexes) -> None:
        self._aperture, self._goal = aperture, goal
        inside = _matched(aperture, reference, Region.of(goal).mean_samples(aperture, 3))
        self._match, self._fine = inside.shape, _matched(aperture, reference, Region.of(goal).mean_samples(aperture))
        # What the quadratic beam has is what is held, so that a width out of reach costs the constraints nothing.
        self._held = {
            axis: efficiency_width(aperture, reference, goal.aim_deg, axis, goal.efficiency)
            for axis, width_deg in zip(AXES, (goal.width_az, goal.width_el), strict=True)
            if width_deg
        }
        cuts = {axis: cut_angles_deg(aperture, axis, 6) for axis in self._held}
        on_cuts = (np.broadcast_arrays(*along_cut(goal.aim_deg, axis, angles), 1.0) for axis, angles in cuts.items())
        self.samples = joined(inside._replace(shape=np.ones(len(inside.az))), *(Samples(*cut) for cut in on_cuts))
        power = aperture.gain(reference, self.samples.az, self.samples.el)
        self._parts, self._wholes = np.zeros((2, 2 * len(cuts), len(power)))
        start = len(inside.az)
        for row, (axis, angles_deg) in enumerate(cuts.items()):
            rows, columns = slice(2 * row, 2 * row + 2), slice(start, start := start + len(angles_deg))
            self._wholes[rows, columns] = np.cos(np.radians(angles_deg))
            self._parts[rows, columns] = _share_rows(angles_deg, power[columns], *self._held[axis])
        self._parts -= self._wholes * (self._parts @ power / (self._wholes @ power))[:, None]

    def gain(self, power: Floats, sharpness: float) -> tuple[Floats, Floats]:
        magnitudes = np.sqrt(power[..., : len(self._match)])
        matched = magnitudes @ self._match
        gradient = np.zeros(power.shape)
        gradient[..., : len(self._match)] = self._match / magnitudes / matched[..., None]
        return 2 * np.log(matched), gradient

    def strays(self, power: Floats) -> tuple[Floats, Floats]:
        wholes = power @ self._wholes.T
        strays = power @ self._parts.T / wholes
        return strays, (self._parts - strays[:, None] * self._wholes) / wholes[:, None] if power.ndim == 1 else strays

    def measure(self, weights: Complexes) -> tuple[float, float, Samples]:
        goal, fine = self._goal, self._fine
        matched = np.sqrt(self._aperture.gain(weights, fine.az, fine.el)) @ fine.shape
        stray = 0.0
        for axis, held in self._held.items():
            got = efficiency_width(self._aperture, weights, goal.aim_deg, axis, goal.efficiency)
            stray = max(stray, float(np.abs(np.subtract(got, held)).max() / (WIDTH_TOLERANCE * held[0])))
        return float(2 * np.log(matched + TINY)), stray, NO_SAMPLES

    def add(self, samples: Samples) -> "Shape":
        return self


def _matched(aperture: Aperture, reference: Complexes, mean: Samples) -> Samples:
    """The same samples, weighted so that they pick out the part of a magnitude that is shaped as the reference's."""
    magnitudes = np.sqrt(aperture.gain(reference, mean.az, mean.el))
    return mean._replace(shape=mean.shape * magnitudes / np.sqrt(mean.shape @ magnitudes**2 + TINY))


def _share_rows(angles_deg: Floats, gain: Floats, width_deg: float, centre_deg: float) -> Floats:
    """Weights that sum the power within the width, and below the barycentre, scaled to the tolerance on each."""
    step_deg, cosines = angles_deg[1] - angles_deg[0], np.cos(np.radians(angles_deg))

    def below(edge_deg: float) -> Floats:
        return np.asarray(cosines * np.clip((edge_deg - angles_deg) / step_deg + 0.5, 0, 1))

    room_deg, half_deg = WIDTH_TOLERANCE * width_deg, width_deg / 2
    within = [
        below(centre_deg + half) - below(centre_deg - half) for half in half_deg + np.array([0, 0.5, -0.5]) * room_deg
    ]
    left = [below(centre_deg + shift) for shift in (0, room_deg, -room_deg)]
    # The floor keeps an edge that happens to lie in a null from becoming a wall.
    return np.array([rows[0] / max((rows[1] - rows[2]) @ gain / (2 * cosines @ gain), 1e-3) for rows in (within, left)])


def require_radiation(aperture: Aperture, region: Region) -> None:
    """A gain that is zero whatever the phases leaves nothing to optimise, and no level to measure against."""
    az, el, _ = region.samples(aperture, 1)
    field = np.broadcast_to(aperture.element_field(az, el), az.shape)
    if field.min() < 1e-6:
        dead = int(field.argmin())
        raise BeambenchError(
            f"the element radiates nothing at az {float(wrap_deg(az[dead])):.4g}°, el {el[dead]:.4g}°, so no phases "
            "give gain there. Keep to directions that it covers."
        )
