"""A goal as the optimiser sees it: some sample directions, and a smooth gain made from the power in them.

Gains and levels in this package are natural logarithms of power ratios. Every function of ``power`` takes the samples
along its last axis, so that many candidates can be judged at once.
"""

import math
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
_FADE = 0.0005
NO_SAMPLES = Samples(np.zeros(0), np.zeros(0), np.zeros(0))


def soft_extreme(power: Floats, sharpness: float, *, lowest: bool = False) -> tuple[Floats, Floats]:
    """The logarithm of a smooth maximum (or minimum) along the last axis, and for one candidate its gradient.

    It is the p-norm, with ``sharpness`` as p: a power of two, since squaring is far quicker than exp and log.
    With an infinite one it is the true extreme, and has no gradient.
    """
    edge = power.min(axis=-1, keepdims=True) if lowest else power.max(axis=-1, keepdims=True)
    if power.shape[-1] == 1 or sharpness == np.inf:
        return np.log(edge[..., 0]), 1 / edge
    # Cut off, since numbers near underflow are very slow to multiply.
    shares = np.maximum(edge / power if lowest else power / edge, math.exp(-50 / sharpness))
    for _ in range(round(math.log2(sharpness))):
        shares *= shares
    total = shares.sum(axis=-1)
    value = np.log(edge[..., 0]) + np.log(total) / (-sharpness if lowest else sharpness)
    return value, shares / (power * total) if power.ndim == 1 else shares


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
        if samples is None:
            samples = region.samples(aperture, density_for(region), 1)
            # A small beam can afford more, and with so few lobes to it, a descent would make use of the gaps.
            samples = region.samples(aperture, 1.5 * density_for(region), 1) if len(samples.az) < 600 else samples
        self.samples = samples

    def gain(self, power: Floats, sharpness: float) -> tuple[Floats, Floats]:
        return soft_extreme(power, sharpness, lowest=True)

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
    gain, so a budget kept on it is kept. Unlike the mean, it falls when a hole opens in the beam, and it earns nothing
    by rising above the quadratic beam: the phases move no further than the constraints need.
    """

    def __init__(self, aperture: Aperture, goal: Broadened, reference: Complexes) -> None:
        self._aperture, self._goal = aperture, goal
        inside, self._fine = (Region.of(goal).mean_samples(aperture, density) for density in (3, 8))
        self._likeness, self._fine_likeness = (_Likeness(aperture, reference, each) for each in (inside, self._fine))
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
        return self._likeness.gain(power)

    def strays(self, power: Floats) -> tuple[Floats, Floats]:
        wholes = power @ self._wholes.T
        strays = power @ self._parts.T / wholes
        return strays, (self._parts - strays[:, None] * self._wholes) / wholes[:, None] if power.ndim == 1 else strays

    def measure(self, weights: Complexes) -> tuple[float, float, Samples]:
        goal, fine = self._goal, self._fine
        gain = self._fine_likeness.gain(self._aperture.gain(weights, fine.az, fine.el) + TINY)[0]
        stray = 0.0
        for axis, held in self._held.items():
            got = efficiency_width(self._aperture, weights, goal.aim_deg, axis, goal.efficiency)
            stray = max(stray, float(np.abs(np.subtract(got, held)).max() / (WIDTH_TOLERANCE * held[0])))
        return float(gain), stray, NO_SAMPLES

    def add(self, samples: Samples) -> "Shape":
        return self


class _Likeness:
    """The gain of ``Shape``, from the power at samples that begin with those of a mean."""

    def __init__(self, aperture: Aperture, reference: Complexes, mean: Samples) -> None:
        gains = aperture.gain(reference, mean.az, mean.el) + TINY
        self._reference_gain = float(gains @ mean.shape)
        self._shares = mean.shape / self._reference_gain
        self._match = self._shares * np.sqrt(gains)

    def gain(self, power: Floats) -> tuple[Floats, Floats]:
        inside = power[..., : len(self._match)]
        magnitudes = np.sqrt(inside)
        # Half of any rise in the mean is taken back, fading in so that the slope has no step.
        rise = inside @ self._shares - 1
        fade = np.clip(rise / _FADE, 0, 1)
        matched = np.maximum(magnitudes @ self._match - fade * (rise - fade * _FADE / 2) / 2, 1e-6)
        gradient = np.zeros(power.shape[-1])
        if power.ndim == 1:
            gradient[: len(inside)] = (self._match / magnitudes - fade * self._shares) / matched
        return np.log(self._reference_gain * matched**2), gradient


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


def dead_direction(aperture: Aperture, region: Region) -> tuple[float, float] | None:
    """An (az, el) in the region where the element radiates nothing, if there is one."""
    az, el, _ = region.samples(aperture, 1)
    field = np.broadcast_to(aperture.element_field(az, el), az.shape)
    weakest = int(field.argmin())
    return (float(wrap_deg(az[weakest])), float(el[weakest])) if field[weakest] < 1e-6 else None


def require_radiation(aperture: Aperture, region: Region) -> None:
    """A gain that is zero whatever the phases leaves nothing to optimise, and no level to measure against."""
    if dead := dead_direction(aperture, region):
        raise BeambenchError(
            f"the element radiates nothing at az {dead[0]:.4g}°, el {dead[1]:.4g}°, so no phases give gain there. "
            "Keep to directions that it covers."
        )
