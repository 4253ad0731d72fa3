"""The field at chosen directions, frequencies and polarisations, as one linear map from the shifters' excitations.

An excitation is a shifter's factor over its highest gain, so continuous phases have magnitude 1. Shapes: S shifters,
P parts, M samples, and B sets of excitations. The power of a sample, summed over its parts, is gain × its shape.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from workbench.design.vectors import Complexes, Ints
from workbench.radiation.aperture import Aperture
from workbench.radiation.models.base import Matrix, Operator, Precision
from workbench.radiation.regions import Samples

# Up to this many values, every shifter's field at every sample is worked out once and kept.
_MOST_KEPT_VALUES = 8_000_000


class Probe(NamedTuple):
    """Some directions, at the one frequency and polarisation of ``aperture``."""

    aperture: Aperture
    samples: Samples


class Response:
    """The samples are those of ``probes``, end to end. All probes are of the same hardware.

    What ``earlier`` worked out for the same probes is used again.
    """

    def __init__(
        self, probes: Sequence[Probe], precision: Precision = np.complex128, earlier: "Response | None" = None
    ) -> None:
        self.probes, self.precision = [probe for probe in probes if len(probe.samples.az)], precision
        self.part_count = max(probe.aperture.model.part_count(probe.aperture.polarization) for probe in self.probes)
        self.size = sum(len(probe.samples.az) for probe in self.probes)
        known = dict(zip(map(id, earlier.probes), earlier._maps, strict=True)) if earlier else {}
        self._maps: list[Operator | Complexes] = [
            known[id(probe)] if id(probe) in known else self._map_of(probe) for probe in self.probes
        ]
        self._blocks = list(self._made_blocks())

    def forward(self, excitations: Complexes) -> Complexes:
        """From B × S to B × P × M."""
        if len(self._blocks) == 1:
            return self._blocks[0][2].forward(excitations)
        field = np.zeros((len(excitations), self.part_count, self.size), self.precision)
        for parts, samples, operator in self._blocks:
            field[:, :parts, samples] = operator.forward(excitations)
        return field

    def adjoint(self, field: Complexes) -> Complexes:
        """From B × P × M to B × S."""
        if len(self._blocks) == 1:
            return self._blocks[0][2].adjoint(field)
        first, *others = (operator.adjoint(field[:, :parts, samples]) for parts, samples, operator in self._blocks)
        return sum(others, first)

    def columns(self, shifters: Ints) -> Complexes:
        """Each given shifter's own part of ``forward``: the shape of ``shifters`` × P × M."""
        if self._all_columns is not None:
            return self._all_columns[shifters]
        distinct, back = np.unique(shifters, return_inverse=True)
        return self._joined([self._columns(probe, distinct) for probe in self.probes])[back.reshape(shifters.shape)]

    def excitations_of(self, codes: Ints) -> Complexes:
        """What codes excite: their shape × 1, or × M where measured states change with frequency."""
        apertures, which = self._frequencies
        each = np.stack([one.shifters.factors(codes) / one.shifters.top_gain for one in apertures], axis=-1)
        return np.asarray(each if len(apertures) == 1 else each[..., which], self.precision)

    def field_of(self, codes: Ints) -> Complexes:
        """``forward`` for B × S codes."""
        apertures, which = self._frequencies
        field = np.zeros((len(codes), self.part_count, self.size), self.precision)
        for index, one in enumerate(apertures):
            excitations = (one.shifters.factors(codes) / one.shifters.top_gain).astype(self.precision)
            np.copyto(field, self.forward(excitations), where=which == index)
        return field

    @cached_property
    def _frequencies(self) -> tuple[list[Aperture], Ints]:
        """An aperture for each frequency at which the codes do something else, and each sample's place among them."""
        keys = [probe.aperture.frequency_ghz * probe.aperture.shifters.dispersive for probe in self.probes]
        _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
        sizes = [len(probe.samples.az) for probe in self.probes]
        return [self.probes[first].aperture for first in firsts], np.repeat(places, sizes)

    @cached_property
    def _all_columns(self) -> Complexes | None:
        if len(self._blocks) == 1 and isinstance(only := self._blocks[0][2], Matrix):
            return only.columns
        if self.size * self.part_count * len(self.probes[0].aperture.feed) > _MOST_KEPT_VALUES:
            return None
        pairs = zip(self.probes, self._maps, strict=True)
        return self._joined([made if isinstance(made, np.ndarray) else self._columns(one, None) for one, made in pairs])

    def _map_of(self, probe: Probe) -> Operator | Complexes:
        """The model's own operator if it has a quick one, and otherwise every shifter's field."""
        aperture, (az, el, shape) = probe
        operator = aperture.model.operator(az, el, aperture.polarization, np.sqrt(shape), self.precision)
        return self._columns(probe, None) if operator is None else _Fed(probe, operator, self.precision)

    def _columns(self, probe: Probe, shifters: Ints | None) -> Complexes:
        aperture, (az, el, shape) = probe
        columns = aperture.shifter_fields(az, el, shifters, self.precision)
        columns *= np.sqrt(shape).astype(columns.real.dtype)
        return columns

    def _joined(self, columns: Sequence[Complexes]) -> Complexes:
        padded = [
            np.pad(each, ((0, 0), (0, 1), (0, 0))) if each.shape[1] < self.part_count else each for each in columns
        ]
        return padded[0] if len(padded) == 1 else np.concatenate(padded, axis=2)

    def _made_blocks(self) -> Iterator[tuple[int, slice, Operator]]:
        """Each operator with its parts and its samples. Neighbouring matrices become one, which saves a call each."""
        start = 0
        for are_matrices, run in groupby(self._maps, lambda made: isinstance(made, np.ndarray)):
            maps: list[Any] = list(run)
            for operator in [Matrix(self._joined(maps))] if are_matrices else maps:
                parts, count = operator.shape
                yield parts, slice(start, start := start + count), operator


class _Fed:
    """A model's operator on weights, as one on excitations."""

    def __init__(self, probe: Probe, operator: Operator, precision: Precision) -> None:
        aperture = probe.aperture
        self.shape = aperture.model.part_count(aperture.polarization), len(probe.samples.az)
        self._aperture, self._operator = aperture, operator
        self._drive = np.asarray(aperture.drive, precision)
        self._drive_back = self._drive.conj()
        self._shared = aperture.shifter_count < len(aperture.feed)

    def forward(self, excitations: Complexes) -> Complexes:
        by_element = excitations[:, self._aperture.shifter] if self._shared else excitations
        return self._operator.forward(by_element * self._drive)

    def adjoint(self, field: Complexes) -> Complexes:
        by_element = np.asarray(self._operator.adjoint(field) * self._drive_back)
        return np.ascontiguousarray(self._aperture.per_shifter(by_element.T).T) if self._shared else by_element
