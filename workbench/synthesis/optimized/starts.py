"""Phases to start max-min synthesis from.

By stationary phase, each part of an aperture radiates where its own phase slope points. So along y, and along z, the
share of the aperture up to a place is matched with the same share of the power that the regions ask for. For an even
sector that is the quadratic law. Separate regions are also served by adding their laws, with random phases.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from workbench.design.vectors import Bools, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import to_az_el, to_uv
from workbench.radiation.polarization import power_of
from workbench.radiation.regions import Region
from workbench.radiation.steering import steer
from workbench.synthesis.optimized.problem import Problem

# A spread beam is 6 dB down where its edge points, so it must reach past the region: by these many Fresnel zones.
_OVERSHOOTS = (-1.0, 0.0, 0.5, 1.0, 1.5)
# In a region this many beamwidths wide both ways, the two overshoots lie at most so many places apart in that list.
# A narrow one may be best left unspread along one axis alone.
_WIDE_BEAMWIDTHS, _MOST_UNLIKE = 3.5, 2
# Starts for each kind of array. A line has many local maxima and is cheap, and a small plane has flat saddles.
_ON_A_LINE, _ON_A_SMALL_PLANE, _ON_A_PLANE = 32, 8, 4
_SMALL_PLANE_SHIFTERS, _MOST_WORK = 128, 1_000_000
# A symmetric start is a saddle, which fine noise breaks. Slow waves across the aperture lead to other local maxima.
_NOISE_RAD, _WAVE_RAD, _WAVES, _PLAIN_STARTS = 0.1, 0.6, 4, 4
# Laws more alike than this lead to the same maximum.
_ALIKE = 0.93
_SUMS_TRIED = 24
_JUDGING_SHARPNESS = 2
_BAND_SAMPLES = 9


def spreading_starts(problem: Problem, regions: Sequence[Region], count: int | None = None) -> Floats:
    """``count`` × S phases: the best laws bent as a bowl and as a saddle, and then others like them."""
    aperture, rng = problem.aperture, np.random.default_rng(0)
    count = count or _start_count(problem)
    whole = _Spreading(aperture, regions)
    families = [whole.laws(signs) for signs in ((1, 1), (1, -1))[:count]]
    if len(regions) > 1:
        families += [_sums([_Spreading(aperture, [region]) for region in regions], rng)] * 2
    families = [_ranked(problem.thinned, laws) for laws in families[:: -1 if len(regions) > 1 else 1][:count]]
    starts = rng.normal(0, _NOISE_RAD, (count, aperture.shifter_count))
    for index, start in enumerate(starts):
        family = families[index % len(families)]
        start += family[index // 2 % min(len(family), 3 if len(regions) == 1 else 8)]
        if index >= _PLAIN_STARTS:
            turns = (whole.reach * rng.uniform(-1.5, 1.5, (_WAVES, 2))) @ np.array(aperture.shifter_centres)
            start += _WAVE_RAD * np.cos(2 * np.pi * (turns + rng.random((_WAVES, 1)))).sum(axis=0)
    return starts


def likeness(aperture: Aperture, phases_rad: Floats) -> Floats:
    """B × B: 1 for two sets of phases that differ by a constant, and near 0 for unrelated ones."""
    angles = phases_rad.astype(np.float32)
    weights = np.cos(angles) + 1j * np.sin(angles)
    shares = (aperture.shifter_amplitudes / aperture.shifter_amplitudes.sum()).astype(np.float32)
    return np.asarray(np.abs((weights * shares) @ weights.conj().T))


def _ranked(problem: Problem, laws: Floats) -> Floats:
    """The best law, then the best that is unlike it, and then the rest."""
    laws = laws[np.argsort(-problem.read(problem.field(laws), _JUDGING_SHARPNESS).gain, kind="stable")]
    unlike = np.flatnonzero(likeness(problem.aperture, laws)[0] < _ALIKE)[:1].tolist()
    return laws[list(dict.fromkeys([0, *unlike, *range(len(laws))]))]


def _start_count(problem: Problem) -> int:
    aperture = problem.aperture
    if aperture.line_direction:
        affordable = _MOST_WORK // (aperture.shifter_count * problem.response.size)
        return int(np.clip(affordable, _ON_A_SMALL_PLANE, _ON_A_LINE))
    return _ON_A_SMALL_PLANE if aperture.shifter_count <= _SMALL_PLANE_SHIFTERS else _ON_A_PLANE


class _Spreading:
    """The laws that spread an aperture's power over some regions."""

    def __init__(self, aperture: Aperture, regions: Sequence[Region]) -> None:
        self._aperture = aperture
        self._cosines, self._demand = _demand(aperture, regions)
        self.power = float(self._demand.sum())
        low, high = self._cosines.min(axis=1), self._cosines.max(axis=1)
        self._half = (high - low) / 2
        az, el = (float(angle) for angle in to_az_el(*(high + low) / 2))
        self._middle = np.array(to_uv(az, el))
        # A sector behind the array is steered to there, where embedded patterns may differ.
        behind = all(abs(sum(region.az) / 2) % 270 > 90 for region in regions)
        az = 180 - az if behind else az
        self._steering_rad, self._sides = steer(aperture, az, el), _polarization_sides(aperture, az, el)
        self._zone = np.sqrt(self._half / np.maximum(aperture.half_lengths_wavelengths, 0.1)) / 2
        self.reach = self._half + self._zone

    def laws(self, signs: tuple[int, int], overshoots: Sequence[float] = _OVERSHOOTS) -> Floats:
        """Where there are two polarisations, they are bent opposite ways, so that each fills the other's dips."""
        along_y, along_z = (
            np.where(self._sides, self._along(axis, sign, overshoots), self._along(axis, -sign, overshoots))
            if not self._sides.all()
            else self._along(axis, sign, overshoots)
            for axis, sign in enumerate(signs)
        )
        wide = bool((4 * self._half * self._aperture.half_lengths_wavelengths > _WIDE_BEAMWIDTHS).all())
        pairs = [
            (first[n], second[m])
            for first, second in zip(along_y, along_z, strict=True)
            for n, m in product(range(len(first)), range(len(second)))
            if abs(n - m) <= _MOST_UNLIKE or not wide
        ]
        return np.asarray(self._steering_rad + np.sum(pairs, axis=1))

    def _along(self, axis: int, sign: int, overshoots: Sequence[float]) -> Floats:
        """2 × overshoots × S: the phases that follow the power asked for, and those of the quadratic law."""
        places, back = np.unique(self._aperture.shifter_centres[axis].round(3), return_inverse=True)
        if len(places) == 1 or self._half[axis] < 1e-9:
            return np.zeros((2, 1, len(back)))
        fed = np.bincount(back, self._aperture.shifter_amplitudes**2)
        # From −1 to 1, between neighbouring places: by the power fed so far, and by distance.
        by_power = sign * (2 * np.cumsum(fed)[:-1] / fed.sum() - 1)
        between = (places[1:] + places[:-1]) / 2 - np.average(places, weights=fed)
        by_distance = sign * between / max(self._aperture.half_lengths_wavelengths[axis], 1e-3)
        order = np.argsort(self._cosines[axis], kind="stable")
        asked = (np.cumsum(self._demand[order]) - self._demand[order] / 2) / self.power
        following = np.interp((by_power + 1) / 2, asked, self._cosines[axis, order]) - self._middle[axis]
        past = np.maximum(np.array(overshoots) * self._zone[axis], -self._half[axis])[:, None]
        pointing = np.array([following + past * by_power, (self._half[axis] + past) * by_distance])
        turns = np.cumsum(pointing * np.diff(places), axis=2)
        return np.asarray(-2 * np.pi * np.pad(turns, ((0, 0), (0, 0), (1, 0)))[:, :, back])


def _demand(aperture: Aperture, regions: Sequence[Region]) -> tuple[Floats, Floats]:
    """2 × n direction cosines, as the design frequency sees them, and the array factor's power that each asks for."""
    ratios = np.ones(1)
    if aperture.band_ghz:
        ratios = np.linspace(*aperture.band_ghz, _BAND_SAMPLES) / aperture.frequency_ghz
    beamwidths = 1 / np.maximum(2 * aperture.half_lengths_wavelengths, 0.5)
    cosines, demands = [], []
    for region in regions:
        az, el, shares = region.mean_samples(aperture, 2)
        points = np.array(to_uv(az, el))
        shares = shares * (np.abs(np.cos(np.radians(az))) + 0.05) * np.cos(np.radians(el))
        weakness = 1 / (np.broadcast_to(aperture.element_field(az, el), az.shape) ** 2 + 1e-9)
        shape = region.shape(az, el)
        asked = np.divide(np.minimum(weakness, 30 * weakness.min()), shape, out=0 * az, where=shape > 0)
        area = np.prod(np.maximum(np.ptp(points, axis=1), beamwidths))
        cosines += [points * ratio for ratio in ratios]
        demands += [area * asked * shares / shares.sum() + 1e-30] * len(ratios)
    return np.concatenate(cosines, axis=1), np.concatenate(demands)


def _polarization_sides(aperture: Aperture, az_deg: float, el_deg: float) -> Bools:
    """For each shifter, whether it is polarised more like the strongest than across it."""
    fields = aperture.shifter_fields(az_deg, el_deg)[:, :, 0]
    power = power_of(fields.T)
    return np.asarray(np.abs(fields @ fields[power.argmax()].conj()) ** 2 >= 0.49 * power * power.max())


def _sums(parts: Sequence[_Spreading], rng: np.random.Generator) -> Floats:
    """The phase of the sum of each region's own law. Keeping only the phase favours the strong, so they count less."""
    laws = [np.exp(1j * np.r_[part.laws((1, 1), [0.5])[:1], part.laws((-1, -1), [0.5])[:1]]) for part in parts]
    sums = np.zeros((_SUMS_TRIED, laws[0].shape[1]), complex)
    for part, both in zip(parts, laws, strict=True):
        turns = np.exp(2j * np.pi * rng.random((_SUMS_TRIED, 1)))
        sums += part.power**0.4 * turns * both[rng.integers(2, size=_SUMS_TRIED)]
    return np.angle(sums)
