"""What every array model gives: F = Σ wₙ · eₙ(az, el), in the parts that a polarisation counts, at one frequency.

Shapes: N elements, P parts (1 or 2), M directions, and B sets of weights. A new model needs only the abstract methods.
The rest are worked out from those, and a model may replace them with something quicker.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Protocol, cast

import numpy as np

from workbench.design.polarization import Polarization
from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.directions import Axis
from workbench.radiation.element_patterns import ElementField
from workbench.radiation.models.lookup import DirectLookup, Lookup, grid_of
from workbench.radiation.models.sphere import front_half
from workbench.radiation.polarization import power_of
from workbench.radiation.views import CutPath, MapWindow, highest_in_cells

if TYPE_CHECKING:
    from workbench.radiation.models.shared import SharedPattern

# From (az_deg, el_deg), which broadcast, to P × their shape.
Field = Callable[[Floats, Floats], Complexes]
# NumPy's complex64 or complex128. Single precision is twice as quick, and good to about −120 dB.
# Arrays are annotated as double in either case.
Precision = type[np.complex128]
SINGLE, DOUBLE = cast(Precision, np.complex64), np.complex128


class Operator(Protocol):
    """The field at fixed directions, as a linear map."""

    def forward(self, weights: Complexes) -> Complexes:
        """From B × N to B × P × M."""

    def adjoint(self, field: Complexes) -> Complexes:
        """From B × P × M to B × N."""


class Matrix:
    """An operator held whole, as N × P × M."""

    def __init__(self, columns: Complexes) -> None:
        self.columns = np.ascontiguousarray(columns)
        self.shape, self._matrix = columns.shape[1:], self.columns.reshape(len(columns), -1)

    def forward(self, weights: Complexes) -> Complexes:
        return (weights @ self._matrix).reshape(len(weights), *self.shape)

    def adjoint(self, field: Complexes) -> Complexes:
        # Conjugating the vectors leaves one matrix to keep in the processor's cache.
        return (field.reshape(len(field), -1).conj() @ self._matrix.T).conj()


class CutField:
    """The power along a cut is that of ``field``, which passes smoothly through nulls, times ``envelope``."""

    def __init__(self, field: Field, path: CutPath, length_wavelengths: float) -> None:
        self._field, self.path, self.length_wavelengths = field, path, length_wavelengths

    def field(self, angles_deg: Floats) -> Complexes:
        return self._field(*self.path.directions(angles_deg))

    def envelope(self, angles_deg: Floats) -> Floats:
        return np.ones(())


class ArrayModel(ABC):
    """``y`` and ``z`` are in wavelengths, from the point that the phase is taken about. Only ``live`` are driven."""

    y: Floats
    z: Floats
    live: Ints
    # Whether the field's power is realised gain, with coupling and mismatch in it.
    realised = False

    @property
    @abstractmethod
    def key(self) -> tuple[object, ...]:
        """Equal for equal models, so that what was worked out for one serves its copy in a worker process."""

    @abstractmethod
    def pattern(self, weights: Complexes, polarization: Polarization, tolerance: float = 1e-9) -> Field:
        """The field of one set of weights, for any number of questions."""

    @abstractmethod
    def columns(
        self, az_deg: Floats, el_deg: Floats, polarization: Polarization, elements: Ints, precision: Precision
    ) -> Complexes:
        """What each of ``elements`` radiates at a weight of 1: elements × P × M."""

    @abstractmethod
    def part_count(self, polarization: Polarization) -> int:
        """P. It is 1 for the total too where the field is one scalar."""

    @abstractmethod
    def mean_field(self, polarization: Polarization) -> ElementField:
        """The root of the elements' mean gain."""

    @abstractmethod
    def nearest_shared(self) -> "SharedPattern":
        """The nearest array whose elements share a pattern, for what is defined only on those."""

    @abstractmethod
    def tuned(self, ratio: float) -> "ArrayModel":
        """The same hardware at ``ratio`` times the frequency."""

    @abstractmethod
    def moved(self, along_y: Floats, along_z: Floats) -> "ArrayModel":
        """With each element a little out of place, in wavelengths."""

    @property
    def scattering(self) -> Complexes | None:
        """The N × N S-parameters, if they are known."""
        return None

    @property
    def only_cut(self) -> Axis | None:
        """The angle that varies, if the patterns are known on one cut alone."""
        return None

    @cached_property
    def extent_wavelengths(self) -> tuple[float, float]:
        """Along y and z, of what radiates. It sets how finely a pattern must be sampled."""
        return float(np.ptp(self.y[self.live])), float(np.ptp(self.z[self.live]))

    def operator(
        self, az_deg: Floats, el_deg: Floats, polarization: Polarization, scale: Floats, precision: Precision
    ) -> Operator | None:
        """The field times ``scale``, if there is a quicker way to it than the matrix of ``columns``."""
        return None

    def lookup(self, weights: Complexes, polarization: Polarization) -> Lookup:
        """Of B × N weights."""
        return DirectLookup(grid_of(self.extent_wavelengths), [self.pattern(each, polarization) for each in weights])

    def radiated_power(self, weights: Complexes) -> float:
        """The mean of |F|² over the whole sphere."""
        half = front_half(self.extent_wavelengths)
        az, el, shares = half.az.ravel(), half.el.ravel(), half.shares.ravel()
        field = self.pattern(weights, "total", 1e-6)
        return float((power_of(field(az, el)) + power_of(field(np.copysign(180, az) - az, el))) @ shares / 2)

    def along_cut(self, weights: Complexes, polarization: Polarization, path: CutPath) -> CutField:
        return CutField(self.pattern(weights, polarization), path, float(np.hypot(*self.extent_wavelengths)))

    def on_map(self, weights: Complexes, polarization: Polarization, window: MapWindow) -> Floats:
        """|F|² in each cell: a row for each v or el, upward. A cell wider than a lobe has its highest."""
        per_cell = window.samples_per_cell(self.extent_wavelengths)
        field = self.pattern(weights, polarization, 1e-6)
        return highest_in_cells(power_of(field(*window.directions(per_cell))), per_cell)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, ArrayModel) and self.key == other.key)

    def __hash__(self) -> int:
        return hash(self.key[:2])
