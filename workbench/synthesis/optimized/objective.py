"""A goal as the optimiser sees it: some samples, and a smooth gain and conditions made from the power in them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.band import probes_of, worst_gains
from workbench.radiation.regions import Region, Samples, joined
from workbench.radiation.response import Probe
from workbench.synthesis.optimized.smooth import DB_PER_LOG, TINY, soft_extreme

# Samples for each beamwidth, by a region's dimensions. Peaks that still slip between them are found by search.
DENSITIES = (1, 10, 4)
# With fewer samples than this, a beam has so few lobes that a descent would make use of the gaps, and gets more.
_FEW_SAMPLES = 600
# A blunt smooth minimum over an area is an integral, for which this density will do if it gives so many samples.
_THIN_DENSITY, _FEW_THIN_SAMPLES = 2.4, 150
_RIPPLE_ROOM = 0.01 / DB_PER_LOG


class GoalReading(NamedTuple):
    """``gain`` is B, and ``conditions`` B × C. ``slopes(on_gain, on_conditions)`` is their weighted gradient, B × M."""

    gain: Floats
    conditions: Floats
    slopes: Callable[[Floats, Floats], Floats]


class GoalTruth(NamedTuple):
    """Measured by search. Levels count from ``gain``, and loss is counted in ``merit``. Most goals have one for both.

    ``near`` are directions that are worth adding to the samples.
    """

    gain: float
    merit: float
    conditions: Floats
    near: Sequence[Probe] = ()


class Objective(ABC):
    """A condition holds where it is 0 or less. The optimiser aims ``room`` inside each."""

    probes: Sequence[Probe]
    room: Floats = np.zeros(0)
    # Whether ``read`` is the smooth minimum of all the power and no more, so that a descent may work that out itself.
    lowest_only = False

    @abstractmethod
    def read(self, power: Floats, sharpness: float) -> GoalReading:
        """From the power at ``probes``, B × M."""

    @abstractmethod
    def measure(self, weights: Complexes) -> GoalTruth: ...

    def refined(self, near: Sequence[Probe]) -> "Objective":
        return self

    def thinned(self) -> "Objective":
        """With fewer samples, if it has many more than a blunt smooth minimum needs."""
        return self

    def anchored(self, weights: Complexes) -> "Objective":
        """With a merit that, at these weights, is the one that their loss is graded in."""
        return self


class LowestGain(Objective):
    """The lowest gain × shape over some regions and the band; and perhaps a limit on how far the highest lies above."""

    def __init__(
        self, aperture: Aperture, regions: Sequence[Region], max_ripple_db: float | None, probes: Sequence[Probe] = ()
    ) -> None:
        self._aperture, self._regions, self._max_ripple_db = aperture, regions, max_ripple_db
        self.probes = probes or [
            probe for region in regions for probe in probes_of(aperture, region, goal_samples(aperture, region))
        ]
        self.lowest_only = max_ripple_db is None
        if max_ripple_db is not None:
            self.room = np.array([min(_RIPPLE_ROOM, max_ripple_db / DB_PER_LOG / 10)])

    def read(self, power: Floats, sharpness: float) -> GoalReading:
        gain, by_gain = soft_extreme(power, sharpness, lowest=True)
        if self._max_ripple_db is None:
            return GoalReading(gain, power[:, :0], lambda on_gain, _: on_gain[:, None] * by_gain)
        highest, by_highest = soft_extreme(power, sharpness)
        return GoalReading(
            gain,
            (highest - gain - self._max_ripple_db / DB_PER_LOG)[:, None],
            lambda on_gain, on_ripple: (on_gain[:, None] - on_ripple) * by_gain + on_ripple * by_highest,
        )

    def measure(self, weights: Complexes) -> GoalTruth:
        found = worst_gains(self._aperture, weights, self._regions, lowest=True)
        gain, conditions = float(np.log(min(each.gain for each in found) + TINY)), np.zeros(0)
        if self._max_ripple_db is not None:
            peaks = worst_gains(self._aperture, weights, self._regions)
            conditions = np.log([max(each.gain for each in peaks) + TINY]) - gain - self._max_ripple_db / DB_PER_LOG
            found += peaks
        return GoalTruth(gain, gain, conditions, [probe for each in found for probe in each.near])

    def refined(self, near: Sequence[Probe]) -> "LowestGain":
        return LowestGain(self._aperture, self._regions, self._max_ripple_db, [*self.probes, *merged(near)])

    def thinned(self) -> "LowestGain":
        if not self.lowest_only or min(region.dimensions for region in self._regions) < 2:
            return self
        aperture = self._aperture
        sampled = [(region, region.samples(aperture, _THIN_DENSITY, 1)) for region in self._regions]
        if sum(len(samples.az) for _, samples in sampled) < _FEW_THIN_SAMPLES:
            return self
        return LowestGain(
            aperture, self._regions, None, [one for pair in sampled for one in probes_of(aperture, *pair)]
        )


def goal_samples(aperture: Aperture, region: Region) -> Samples:
    samples = region.samples(aperture, DENSITIES[region.dimensions], 1)
    few = region.dimensions and len(samples.az) * len(probes_of(aperture, region, samples)) < _FEW_SAMPLES
    return region.samples(aperture, 1.5 * DENSITIES[region.dimensions], 1) if few else samples


def merged(probes: Sequence[Probe]) -> list[Probe]:
    """One probe for each frequency and polarisation."""
    apertures = {id(probe.aperture): probe.aperture for probe in probes}
    return [
        Probe(aperture, joined(*(probe.samples for probe in probes if probe.aperture is aperture)))
        for aperture in apertures.values()
    ]
