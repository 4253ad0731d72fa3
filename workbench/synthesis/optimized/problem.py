"""One beam's task on sample directions: the field there, the gain and levels that follow, and how candidates rank."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import to_uv
from workbench.radiation.fourier import Transform, steering_matrix
from workbench.radiation.regions import Region, Samples
from workbench.synthesis.optimized.targets import DB_PER_LOG, TINY, Target, density_for, joined, soft_extreme

DEEPEST = -100 / DB_PER_LOG
# Strays are held to less than their tolerance, which is measured from what was asked rather than what was had.
STRAY_LIMIT = 0.95


@dataclass(frozen=True)
class Candidate:
    """Phases, and what they truly do: measured by search, not read off the samples."""

    phases_rad: Floats
    gain: float
    levels: Floats
    stray: float


@dataclass(frozen=True)
class Demands:
    """``limits`` has a level for each constraint, or NaN for one to push down. ``least_gain`` is the budget's."""

    limits: Floats
    least_gain: float

    def shortfall(self, gain: Floats, levels: Floats, stray: Floats) -> Floats:
        """Lower is better: first the budget, then the widths, the stated levels, the free ones, and last the gain."""
        free = np.isnan(self.limits)
        over = np.maximum(self.least_gain - gain - 1e-9, 0)
        excess = np.maximum(levels[..., ~free] - self.limits[~free], 0)
        astray = np.maximum(stray - STRAY_LIMIT, 0)
        return np.asarray(
            1e9 * (over + 0.01 * (over > 0))
            + 1e6 * (astray + (astray > 0))
            + 1e4 * (excess > 0).sum(axis=-1)
            + 1e2 * excess.max(axis=-1, initial=0)
            + levels[..., free].max(axis=-1, initial=DEEPEST)
            - 1e-2 * gain
        )

    def rank(self, candidate: Candidate) -> float:
        return float(self.shortfall(np.asarray(candidate.gain), candidate.levels, np.asarray(candidate.stray)))


@dataclass(frozen=True)
class Reading:
    """What the samples say of one or more candidates."""

    gain: Floats
    levels: Floats
    strays: Floats
    _gain_gradient: Floats
    _level_gradients: list[Floats]
    _stray_gradients: Floats

    def gradient(self, on_levels: Floats, on_strays: Floats) -> Floats:
        """Of −gain + on_levels · levels + on_strays · strays, in the power at each sample, for one candidate."""
        goal = on_strays @ self._stray_gradients - (1 + on_levels.sum()) * self._gain_gradient
        return np.concatenate(
            [goal, *(price * each for price, each in zip(on_levels, self._level_gradients, strict=True))]
        )


class Problem:
    """Excitations here are one complex number for each shifter; on the hardware each has magnitude 1."""

    def __init__(
        self, aperture: Aperture, target: Target, regions: Sequence[Region], samples: Sequence[Samples] | None = None
    ) -> None:
        self.aperture, self.target, self.regions = aperture, target, regions
        self._samples = samples or [region.samples(aperture, density_for(region)) for region in regions]
        az, el, shape = joined(target.samples, *self._samples)
        ends = np.cumsum([len(part.az) for part in (target.samples, *self._samples)]).tolist()
        self.goal_part, *self.parts = (slice(start, stop) for start, stop in zip([0, *ends], ends, strict=False))
        self.scale = aperture.element_field(az, el) ** 2 * shape / aperture.power
        self._uv = to_uv(az, el)
        self._transform = Transform(aperture.y, aperture.z, *self._uv, 1e-8 if regions else 1e-5)
        self._own_shifters = aperture.shifter_count == len(aperture.feed)
        self._found: list[Samples] = []

    def field(self, excitations: Complexes) -> Complexes:
        """The array factor at the samples."""
        return self._transform.forward(self.aperture.feed * excitations[self.aperture.shifter])

    def pull_back(self, by_field: Complexes) -> Complexes:
        """The adjoint of ``field``."""
        by_element = self.aperture.feed.conj() * self._transform.adjoint(by_field)
        return by_element if self._own_shifters else self.aperture.per_shifter(by_element)

    def columns(self, shifters: Ints) -> Complexes:
        """Each given shifter's own part of ``field``, a row each."""
        if self._all_columns is not None:
            return self._all_columns[shifters]
        return shifter_fields(self.aperture, *self._uv, shifters)

    def read(self, field: Complexes, sharpness: float) -> Reading:
        power = (field.real**2 + field.imag**2) * self.scale + TINY
        on_goal = power[..., self.goal_part]
        gain, gain_gradient = self.target.gain(on_goal, sharpness)
        strays, stray_gradients = self.target.strays(on_goal)
        levels, gradients = np.empty((*gain.shape, len(self.parts))), []
        for index, part in enumerate(self.parts):
            highest, gradient = soft_extreme(power[..., part], sharpness)
            levels[..., index] = highest - gain
            gradients.append(gradient)
        return Reading(gain, levels, strays, gain_gradient, gradients, stray_gradients)

    def measure(self, phases_rad: Floats) -> Candidate:
        weights = self.aperture.weights(phases_rad)
        gain, stray, dips = self.target.measure(weights)
        levels, found = [], [dips]
        for region, sampled in zip(self.regions, self._samples, strict=True):
            where, gains = region.extremes(self.aperture, weights)
            levels.append(np.log(gains.max() + TINY) - gain)
            near = (gains >= 0.95 * gains.max()) & (len(sampled.az) > 1)
            found.append(Samples(*(column[near] for column in where)))
        self._found = found
        return Candidate(phases_rad, gain, np.array(levels), stray)

    def refined(self) -> "Problem":
        """The same task, sampled also where the last measurement found the worst."""
        if not any(part.az.size for part in self._found):
            return self
        dips, *peaks = self._found
        samples = [joined(*pair) for pair in zip(self._samples, peaks, strict=True)]
        return Problem(self.aperture, self.target.add(dips), self.regions, samples)

    @cached_property
    def _all_columns(self) -> Complexes | None:
        small = len(self.scale) * len(self.aperture.feed) <= 4_000_000
        return shifter_fields(self.aperture, *self._uv, np.arange(self.aperture.shifter_count)) if small else None


def shifter_fields(aperture: Aperture, u: Floats, v: Floats, shifters: Ints) -> Complexes:
    """What each given shifter adds to the array factor at zero phase: a row each, and a column for each direction."""
    distinct, back = np.unique(shifters, return_inverse=True)
    fed = np.flatnonzero(np.isin(aperture.shifter, distinct))
    fed = fed[np.argsort(aperture.shifter[fed], kind="stable")]
    each = steering_matrix(u, v, aperture.y[fed], aperture.z[fed]) * aperture.feed[fed, None]
    return np.add.reduceat(each, np.searchsorted(aperture.shifter[fed], distinct))[back]
