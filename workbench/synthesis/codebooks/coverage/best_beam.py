"""All of a codebook's beams optimised at once, on the best beam's gain: its lowest, plus a weight times its mean.

Gains are natural logarithms. Shapes: B beams, S shifters, F frequencies, M directions and K dips.

The best gain has a crease wherever two beams cross, and its dips lie on those, between any samples. To first order a
dip's depth moves as Σ λ · gain over the beams that meet there, where the shares λ make their slopes cancel (Danskin's
theorem). So dips are found by search, stand beside the samples in that form, and are found again after some steps.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from workbench.design.vectors import Bools, Complexes, Floats
from workbench.radiation.aperture import COARSE_FREQUENCY_STEP, Aperture
from workbench.radiation.coverage import best_beam_gain, lowest_best_gains
from workbench.radiation.models.base import SINGLE
from workbench.radiation.regions import Region, Samples
from workbench.radiation.response import Probe, Response
from workbench.radiation.shifters import Codes
from workbench.synthesis.jobs.running import Progress
from workbench.synthesis.optimized.lbfgs import minimise
from workbench.synthesis.optimized.smooth import DB_PER_LOG, TINY

# Samples for each beamwidth, by a region's dimensions.
_DENSITIES = (1, 16, 5)
# Dips up to this far above the lowest are followed.
_NEAR, _MOST_DIPS = 1.5 / DB_PER_LOG, 2_000
# Under a weight of exp(−sharpness · best gain) the mean slope is zero, so λ is the share in which each beam wins.
# It is taken on a patch around the dip, with this many points a side and this reach in sample steps.
_PATCH_POINTS, _PATCH_REACH, _PATCH_SHARPNESS = 9, 0.25, 40.0
_LEAST_EXPONENT = -30.0


class Stage(NamedTuple):
    """The sharpness of the smooth minimum over directions and of the smooth maximum over beams."""

    lowest: float
    best: float
    iterations: int


class Trial(NamedTuple):
    """B × S continuous phases or codes, their true merit, and the dips that come near their lowest, lowest first."""

    settings: Codes
    merit: float
    dips: Samples


class Dips(NamedTuple):
    """``shares`` is B × K."""

    response: Response
    shares: Floats


def sample_count(aperture: Aperture, region: Region) -> int:
    """Directions times frequencies, for each beam."""
    azimuths, elevations = region.axes(aperture, _DENSITIES[region.dimensions])
    return len(azimuths) * len(elevations) * len(aperture.across_band[::COARSE_FREQUENCY_STEP])


class BestBeam:
    def __init__(self, aperture: Aperture, region: Region, mean_weight: float) -> None:
        self.aperture, self.region, self.mean_weight = aperture, region, mean_weight
        self._band = aperture.across_band[::COARSE_FREQUENCY_STEP]
        self.axes = region.axes(aperture, _DENSITIES[region.dimensions])
        self.az, self.el, shares = region.mean_samples(aperture, _DENSITIES[region.dimensions])
        self.mean_shares = _single(mean_weight * shares)
        self._response = self._at(self.az, self.el)
        self.size = self._response.size

    def __reduce__(self) -> tuple[object, ...]:
        # The response is quicker to make again than to send to another process.
        return BestBeam, (self.aperture, self.region, self.mean_weight)

    def weights(self, settings: Codes) -> Complexes:
        return self.aperture.weights_of(settings) if settings.dtype.kind == "i" else self.aperture.weights(settings)

    def gains(self, settings: Codes) -> Floats:
        """B × M, each at its lowest across the band."""
        if settings.dtype.kind == "i":
            field = self._response.field_of(settings)
        else:
            field = self._response.forward(_excitations(settings))
        return np.asarray(self._logs(field)[0].min(axis=1))

    def sampled_merit(self, settings: Codes) -> float:
        """Never under the true merit."""
        return float(self.merits(self.gains(settings).max(axis=0)[None], np.inf)[0])

    def merits(self, best: Floats, sharpness: float) -> Floats:
        """Of each row of best gains at the samples, with a smooth minimum."""
        lowest = best.min(axis=1) if sharpness == np.inf else _soft_highest(best, -sharpness, 1)[0]
        return np.asarray(lowest + best @ self.mean_shares)

    def measure(self, settings: Codes, progress: Progress) -> Trial:
        where, gains = lowest_best_gains(
            self.aperture, self.weights(settings), self.region, partial(progress, 0.0, None)
        )
        depths = np.log(gains + TINY)
        order = np.argsort(depths, kind="stable")[:_MOST_DIPS]
        near = order[depths[order] <= depths.min() + _NEAR]
        mean = self.gains(settings).max(axis=0) @ self.mean_shares if self.mean_weight else 0.0
        return Trial(settings, float(depths.min() + mean), Samples(*(column[near] for column in where)))

    def dips_of(self, trial: Trial, progress: Progress) -> Dips:
        az, el, _ = trial.dips
        sides = [np.linspace(-1, 1, _PATCH_POINTS) if len(axis) > 1 else np.zeros(1) for axis in self.axes]
        patch_az, patch_el = (
            centres[:, None] + _PATCH_REACH * _steps(axis, centres)[:, None] * offsets.ravel()
            for centres, axis, offsets in zip((az, el), self.axes, np.meshgrid(*sides), strict=True)
        )
        best, winner = best_beam_gain(
            self.aperture,
            self.weights(trial.settings),
            *self.region.clamp(patch_az, patch_el),
            partial(progress, 0.0, None),
        )
        weight = ((best.min(axis=1, keepdims=True) + TINY) / (best + TINY)) ** _PATCH_SHARPNESS
        shares = np.zeros((len(trial.settings), len(az)))
        np.add.at(shares, (winner, np.arange(len(az))[:, None]), weight / weight.sum(axis=1, keepdims=True))
        return Dips(self._at(az, el), _single(shares))

    def descend(
        self,
        phases_rad: Floats,
        stage: Stage,
        progress: Progress,
        dips: Sequence[Dips] = (),
        held: tuple[Bools, Floats] | None = None,
    ) -> Floats:
        """``held`` says which phases are fixed, and gives every excitation's magnitude."""
        responses = [self._response, *(each.response for each in dips)]
        ends = np.cumsum([len(self.az), *(each.shares.shape[1] for each in dips)])

        def cost(flat_rad: Floats) -> tuple[Floats, Floats]:
            progress(0.0, None)
            excitations = _excitations(flat_rad.reshape(phases_rad.shape))
            if held:
                excitations *= held[1]
            fields = [response.forward(excitations) for response in responses]
            logs, powers = zip(*map(self._logs, fields), strict=True)
            gains, by_frequency = zip(*(_soft_highest(each, -stage.lowest, 1) for each in logs), strict=True)
            best, by_beam = _soft_highest(gains[0], stage.best, 0)
            depths = [(each.shares * gain).sum(axis=0) for each, gain in zip(dips, gains[1:], strict=True)]
            lowest, by_direction = _soft_highest(np.concatenate([best, *depths]), -stage.lowest, 0)
            by_direction[: ends[0]] += self.mean_shares
            back = np.zeros_like(excitations)
            for index, (shares, on) in enumerate(
                zip([by_beam, *(each.shares for each in dips)], np.split(by_direction, ends[:-1]), strict=True)
            ):
                slopes = (shares * on)[:, None] * by_frequency[index] / powers[index]
                back += responses[index].adjoint(fields[index] * slopes.reshape(len(slopes), 1, -1))
            gradient = -2 * (back * excitations.conj()).imag
            if held:
                gradient[held[0]] = 0
            return -(lowest + best @ self.mean_shares)[None], gradient.reshape(1, -1)

        start = _single(phases_rad).reshape(1, -1)
        return minimise(cost, start, stage.iterations, 2e-5).reshape(phases_rad.shape).astype(float)

    def _at(self, az: Floats, el: Floats) -> Response:
        return Response([Probe(tuned, Samples(az, el, np.ones(len(az)))) for tuned in self._band], SINGLE)

    def _logs(self, field: Complexes) -> tuple[Floats, Floats]:
        """The gain as a logarithm and as a ratio: B × F × directions."""
        power = np.abs(field)
        power *= power
        power = (power[:, 0] if power.shape[1] == 1 else power.sum(axis=1)).reshape(len(field), len(self._band), -1)
        power += 1e-20
        return np.log(power), power


def _single(values: Floats) -> Floats:
    return cast("Floats", values.astype(np.float32))


def _excitations(phases_rad: Floats) -> Complexes:
    excitations: Complexes = np.empty(phases_rad.shape, SINGLE)
    excitations.real, excitations.imag = np.cos(phases_rad), np.sin(phases_rad)
    return excitations


def _soft_highest(logs: Floats, sharpness: float, axis: int) -> tuple[Floats, Floats]:
    """The smooth maximum along an axis, or the minimum if the sharpness is negative, and each one's share in it."""
    if logs.shape[axis] == 1:
        return logs.squeeze(axis), np.ones((1,) * logs.ndim, logs.dtype)
    shares = logs * sharpness
    edge = shares.max(axis=axis, keepdims=True)
    shares -= edge
    np.exp(np.maximum(shares, _LEAST_EXPONENT, out=shares), out=shares)
    total = shares.sum(axis=axis, keepdims=True)
    shares /= total
    return (edge + np.log(total)).squeeze(axis) / sharpness, shares


def _steps(axis_deg: Floats, at_deg: Floats) -> Floats:
    return np.interp(at_deg, axis_deg, np.gradient(axis_deg)) if len(axis_deg) > 1 else 0 * at_deg
