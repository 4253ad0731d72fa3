"""One beam's task on samples: the field there, the gain and levels that follow, and what a search finds them to be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.band import Mask, highest_gains, probes_of
from workbench.radiation.models.base import SINGLE, Precision
from workbench.radiation.response import Probe, Response
from workbench.radiation.shifters import Codes
from workbench.synthesis.optimized.objective import DENSITIES, Objective, merged
from workbench.synthesis.optimized.smooth import TINY, soft_maxima, soft_maxima_by_squaring


class Bias(NamedTuple):
    """What to add to the samples' gain to get the true gain and the true merit, and to their conditions."""

    gain: float
    merit: float
    conditions: Floats


@dataclass(frozen=True, eq=False)
class Candidate:
    """Continuous phases in radians, or codes, and what they do.

    ``near`` has, for the goal and then for each constraint, where a search found the worst. An estimate has none.
    """

    settings: Codes
    gain: float
    merit: float
    conditions: Floats
    levels: Floats
    bias: Bias
    near: Sequence[Sequence[Probe]] = ()


class Reading(NamedTuple):
    """What the samples say: ``gain`` B, ``conditions`` B × C and ``levels`` B × K.

    ``slopes(on_conditions, on_levels)`` is the gradient of −gain + Σ on · condition + Σ on · level in the power.
    """

    gain: Floats
    conditions: Floats
    levels: Floats
    slopes: Callable[[Floats, Floats], Floats]


class Problem:
    def __init__(
        self,
        aperture: Aperture,
        objective: Objective,
        masks: Sequence[Mask] = (),
        precision: Precision = SINGLE,
        refining: "tuple[Response, Sequence[Sequence[Probe]]] | None" = None,
    ) -> None:
        self.aperture, self.objective, self.masks, self.precision = aperture, objective, masks, precision
        self.real = cast(type[np.float64], np.float32) if precision is SINGLE else np.float64
        self._mask_probes: Sequence[Sequence[Probe]]
        earlier, self._mask_probes = refining or (None, [_probes(aperture, mask) for mask in masks])
        probes = [*objective.probes, *(probe for each in self._mask_probes for probe in each)]
        self.response = Response(probes, precision, earlier)
        self._sizes = np.array([sum(len(probe.samples.az) for probe in each) for each in self._mask_probes], np.int64)
        self._starts = np.cumsum(self._sizes) - self._sizes
        self.goal_size = self.response.size - int(self._sizes.sum())

    @cached_property
    def thinned(self) -> "Problem":
        """The same goal on as few samples as a blunt smooth minimum needs."""
        objective = self.objective.thinned()
        return self if objective is self.objective else Problem(self.aperture, objective, self.masks, self.precision)

    def excitations(self, phases_rad: Floats) -> Complexes:
        # NumPy's sine and cosine use the processor's vector units, and its complex exponential doesn't.
        excitations: Complexes = np.empty(phases_rad.shape, self.precision)
        excitations.real, excitations.imag = np.cos(phases_rad), np.sin(phases_rad)
        return excitations

    def field(self, settings: Codes) -> Complexes:
        """B × P × M, from B × S continuous phases or codes."""
        if settings.dtype.kind == "i":
            return self.response.field_of(settings)
        return self.response.forward(self.excitations(settings))

    def read(self, field: Complexes, sharpness: float, *, many: bool = False) -> Reading:
        """``many`` is quicker for a large batch whose slopes aren't wanted, and needs a sharpness of a power of two."""
        power = np.abs(field)
        power *= power
        power = power[:, 0] if power.shape[1] == 1 else power[:, 0] + power[:, 1]
        power += TINY
        if not self.masks:
            goal, downhill = self.objective.read(power, sharpness), np.full(len(power), -1, power.dtype)
            return Reading(goal.gain, goal.conditions, power[:, :0], lambda on, _: goal.slopes(downhill, on))
        goal = self.objective.read(power[:, : self.goal_size], sharpness)
        masks = (power[:, self.goal_size :], self._starts, self._sizes, sharpness)
        highest, known = (soft_maxima_by_squaring(*masks), None) if many else soft_maxima(*masks)

        def slopes(on_conditions: Floats, on_levels: Floats) -> Floats:
            by_highest = soft_maxima(*masks)[1] if known is None else known
            on_goal = goal.slopes(-1 - on_levels.sum(axis=1), on_conditions)
            return np.concatenate([on_goal, on_levels.repeat(self._sizes, axis=1) * by_highest], 1, dtype=power.dtype)

        return Reading(goal.gain, goal.conditions, highest - goal.gain[:, None], slopes)

    def measure(self, settings: Codes) -> Candidate:
        """What one set of phases or codes truly does: found by search between the samples."""
        aperture = self.aperture
        weights = aperture.weights_of(settings) if settings.dtype.kind == "i" else aperture.weights(settings)
        truth, found = self.objective.measure(weights), highest_gains(aperture, weights, self.masks)
        levels = np.log(np.array([each.gain for each in found]) + TINY) - truth.gain
        sampled = self.read(self.field(settings[None]), np.inf)
        gain = float(sampled.gain[0])
        bias = Bias(truth.gain - gain, truth.merit - gain, truth.conditions - sampled.conditions[0])
        near = [truth.near, *(each.near for each in found)]
        return Candidate(settings, truth.gain, truth.merit, truth.conditions, levels, bias, near)

    def estimate(self, settings: Codes, bias: Bias) -> Candidate:
        """The same from the samples alone, which is several times as quick."""
        gain, conditions, levels, _ = self.read(self.field(settings[None]), np.inf)
        sampled = float(gain[0])
        return Candidate(
            settings,
            sampled + bias.gain,
            sampled + bias.merit,
            conditions[0] + bias.conditions,
            levels[0] - bias.gain,
            bias,
        )

    def refined(self, measured: Candidate) -> "Problem":
        """The same task, sampled also where that candidate is at its worst."""
        if not any(measured.near):
            return self
        dips, *peaks = measured.near
        probes = [[*own, *merged(more)] for own, more in zip(self._mask_probes, peaks, strict=True)]
        return Problem(self.aperture, self.objective.refined(dips), self.masks, self.precision, (self.response, probes))


def _probes(aperture: Aperture, mask: Mask) -> list[Probe]:
    region, counting = mask.region, aperture.counting(mask.polarization)
    samples = region.samples(aperture, DENSITIES[region.dimensions])
    if not len(samples.az):
        # A main beam that fills the view leaves no sidelobes. One sample that counts for nothing stands in.
        region = region.about((0.0, 0.0))
        samples = region.samples(aperture, 1)._replace(shape=np.zeros(1))
    return probes_of(counting, region, samples)
