"""The directions that a goal or a constraint speaks of, and the gain at its worst among them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.design.angles import unwrapped
from workbench.design.constraints import Ceiling, Constraint, GaussianNull, Null
from workbench.design.goals import Broadened, Goal, Pencil, Sector
from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.search import Score, climb, local_maxima

# Samples for each beamwidth at which no lobe hides, so that a climb from each finds the true worst.
_MEASURING_DENSITY = 6
_MOST_SAMPLES = 3_000_000
_MOST_CLIMBS = 4_000
# Nulls go to −100 dB and under, so the transform's own error must lie far below that.
_TOLERANCE = 1e-12


class Samples(NamedTuple):
    """Directions in degrees, and how much each counts: 1, or the density of a Gaussian against its peak."""

    az: Floats
    el: Floats
    shape: Floats


@dataclass(frozen=True)
class Region:
    """A box of directions. ``az`` ascends, and may pass ±180°.

    With ``sigmas``, it is the two-sigma ellipse of a Gaussian about ``centre``, within that box.
    """

    az: tuple[float, float]
    el: tuple[float, float]
    centre: tuple[float, float] = (0.0, 0.0)
    sigmas: tuple[float, float] | None = None

    @classmethod
    def of(cls, subject: Goal | Constraint) -> "Region":
        match subject:
            case Pencil() | Null():
                return cls.about((subject.az, subject.el), 0, 0)
            case Broadened():
                box = cls.about(subject.aim_deg, (subject.width_az or 0) / 2, (subject.width_el or 0) / 2)
                return cls((max(box.az[0], -90), min(box.az[1], 90)), box.el)
            case Sector() | Ceiling():
                return cls(unwrapped(subject.az), subject.el)
            case GaussianNull():
                centre = (subject.az, subject.el)
                box = cls.about(centre, 2 * subject.sigma_az, 2 * subject.sigma_el)
                return cls(box.az, box.el, centre, (subject.sigma_az, subject.sigma_el))

    @classmethod
    def about(cls, centre: tuple[float, float], half_az_deg: float, half_el_deg: float) -> "Region":
        az, el = centre
        return cls((az - half_az_deg, az + half_az_deg), (max(el - half_el_deg, -90), min(el + half_el_deg, 90)))

    def clamp(self, az: Floats, el: Floats) -> tuple[Floats, Floats]:
        """Directions moved into the region, if they lie outside."""
        if self.sigmas is not None:
            shrink = 2 / np.maximum(self._radius(az, el), 2)
            az, el = (mean + (angle - mean) * shrink for angle, mean in zip((az, el), self.centre, strict=True))
        return np.clip(az, *self.az), np.clip(el, *self.el)

    def shape(self, az: Floats, el: Floats) -> Floats:
        return np.exp(-(self._radius(az, el) ** 2) / 2)

    def holds(self, az: Floats, el: Floats) -> Floats:
        """How much directions count: their shape inside the region, and 0 outside."""
        slack = 1e-9
        az = self.az[0] + (az - self.az[0] + slack) % 360 - slack
        inside = (az <= self.az[1] + slack) & (el >= self.el[0] - slack) & (el <= self.el[1] + slack)
        return np.where(inside & (self._radius(az, el) <= 2 + slack), self.shape(az, el), 0.0)

    def axes(self, aperture: Aperture, per_beamwidth: float, crowd_edges: float = 2.0) -> tuple[Floats, Floats]:
        """Azimuths and elevations, edges included, spaced by how fast this aperture's pattern can change there.

        A pattern that is pressed down crowds its ripples toward a region's edges, as a Chebyshev polynomial does.
        ``crowd_edges`` is how many beamwidths' worth of samples are added to follow them.
        """
        along_y, along_z = aperture.extent_wavelengths
        az, el = (np.linspace(low, high, 257) for low, high in (self.az, self.el))
        az_rad, el_rad = np.radians(az), np.radians(el)
        az_rate = along_y * np.abs(np.cos(az_rad)) * np.cos(el_rad).max()
        el_rate = along_z * np.cos(el_rad) + along_y * np.abs(np.sin(az_rad)).max() * np.abs(np.sin(el_rad))
        azimuths = _spaced(az, az_rate, per_beamwidth, crowd_edges, _MOST_SAMPLES)
        return azimuths, _spaced(el, el_rate, per_beamwidth, crowd_edges, max(_MOST_SAMPLES // len(azimuths), 3))

    def samples(self, aperture: Aperture, per_beamwidth: float, crowd_edges: float = 2.0) -> Samples:
        az, el = np.meshgrid(*self.axes(aperture, per_beamwidth, crowd_edges))
        keep = np.ones(az.shape, bool)
        if self.sigmas is not None:
            # Of the points outside the ellipse, those next to it are kept, and moved onto its rim.
            outside = self._radius(az, el) > 2
            keep = ~outside | ~local_maxima(-outside.astype(float))
        inside = self.clamp(az[keep], el[keep])
        return Samples(*inside, self.shape(*inside))

    def extremes(self, aperture: Aperture, weights: Complexes, *, lowest: bool = False) -> tuple[Samples, Floats]:
        """The peaks (or dips) of gain × shape that come near the worst, refined by search, with their values."""
        return self.extremes_of(lambda az, el: aperture.gain(weights, az, el, _TOLERANCE), aperture, lowest=lowest)

    def extremes_of(self, gain: Score, aperture: Aperture, *, lowest: bool = False) -> tuple[Samples, Floats]:
        """The same for any function of az and el that changes no faster than this aperture's patterns."""
        sign = -1.0 if lowest else 1.0

        def score(az: Floats, el: Floats) -> Floats:
            return sign * gain(az, el) * self.shape(az, el)

        if self.az[0] == self.az[1] and self.el[0] == self.el[1]:
            point = np.array(self.az[:1]), np.array(self.el[:1])
            return Samples(*point, np.ones(1)), sign * score(*point)
        azimuths, elevations = self.axes(aperture, _MEASURING_DENSITY)
        az, el = self.clamp(*np.meshgrid(azimuths, elevations))
        scores = score(az, el)
        # A dip can be far deeper than its nearest sample, and a peak can't be much higher.
        rows, columns = np.nonzero(local_maxima(scores) & (lowest or scores >= scores.max() / 2))
        order = np.argsort(-scores[rows, columns], kind="stable")[:_MOST_CLIMBS]
        rows, columns = rows[order], columns[order]
        reach = _gaps(azimuths)[columns], _gaps(elevations)[rows]
        az, el, scores = climb(score, self.clamp, (az[rows, columns], el[rows, columns]), reach, 3)
        return Samples(az, el, self.shape(az, el)), sign * scores

    def mean_samples(self, aperture: Aperture, per_beamwidth: float = 8) -> Samples:
        """Samples whose ``shape`` adds to 1, and weighs them into a mean over the box."""
        azimuths, elevations = self.axes(aperture, per_beamwidth)
        shares = np.outer(_shares(elevations), _shares(azimuths))
        az, el = np.meshgrid(azimuths, elevations)
        return Samples(az.ravel(), el.ravel(), shares.ravel())

    def _radius(self, az: Floats, el: Floats) -> Floats:
        squares = np.zeros(np.broadcast_shapes(np.shape(az), np.shape(el)))
        for angle, mean, sigma in zip((az, el), self.centre, self.sigmas or (0, 0), strict=True):
            if sigma > 1e-12:
                squares = squares + ((angle - mean) / sigma) ** 2
        return np.sqrt(squares)


def _spaced(angles_deg: Floats, cycles_per_rad: Floats, per_beamwidth: float, crowd_edges: float, most: int) -> Floats:
    if angles_deg[0] == angles_deg[-1]:
        return angles_deg[:1]
    # The floor follows the element's own pattern, and the turn of u at endfire.
    rate = cycles_per_rad + 1 + np.sqrt(cycles_per_rad.max()) / 2
    beamwidths = np.r_[0, np.cumsum((rate[1:] + rate[:-1]) / 2 * np.diff(np.radians(angles_deg)))]
    beamwidths += crowd_edges * np.arccos(np.linspace(1, -1, len(angles_deg))) / np.pi
    count = min(int(np.ceil(beamwidths[-1] * per_beamwidth)) + 1, most)
    return np.interp(np.linspace(0, beamwidths[-1], count), beamwidths, angles_deg)


def _gaps(angles: Floats) -> Floats:
    """How far each angle lies from its farther neighbour."""
    steps = np.r_[0, np.diff(angles), 0]
    return np.asarray(np.maximum(steps[1:], steps[:-1]))


def _shares(angles: Floats) -> Floats:
    steps = np.r_[0, np.diff(angles), 0]
    return (
        np.asarray((steps[1:] + steps[:-1]) / (2 * steps.sum())) if steps.any() else np.ones(len(angles)) / len(angles)
    )


def goal_samples(aperture: Aperture, goal: Goal, per_beamwidth: float) -> Samples:
    return Region.of(goal).samples(aperture, per_beamwidth)


def beam_gain(aperture: Aperture, weights: Complexes, goal: Goal) -> float:
    """As a ratio: at a pencil's aim, the mean within a broadened beam's width, or the lowest in a sector."""
    if isinstance(goal, Broadened):
        az, el, shares = Region.of(goal).mean_samples(aperture)
        return float(aperture.gain(weights, az, el) @ shares)
    return float(Region.of(goal).extremes(aperture, weights, lowest=True)[1].min())


def constraint_gain(aperture: Aperture, weights: Complexes, constraint: Constraint) -> float:
    """The highest gain × shape among a constraint's directions, as a ratio. Its level is this over the beam's gain."""
    return float(Region.of(constraint).extremes(aperture, weights)[1].max())
