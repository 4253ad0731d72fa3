"""An array as the engines see it: one free phase for each shifter, and all else folded into the feed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from workbench.design.design import Design
from workbench.design.element_types import ElementType
from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.directions import to_uv
from workbench.radiation.element_patterns import ElementField, element_field
from workbench.radiation.fourier import array_factor, steering_matrix

# Elements within this many wavelengths of a straight line count as on it: files round their positions.
_LINE_TOLERANCE_WAVELENGTHS = 1e-3


@dataclass(frozen=True, eq=False)
class Aperture:
    """Every element of a design, in its order, with positions in wavelengths from the centre of those that radiate.

    ``feed`` is amplitude · exp(j · offset), and 0 for a disabled element. ``shifter`` numbers each element's phase
    shifter. Engines work on ``phases_rad``, one for each shifter; measures work on ``weights``, one for each element.
    """

    y: Floats
    z: Floats
    feed: Complexes
    shifter: Ints
    element: ElementType
    steps: int | None = None

    @classmethod
    def of(cls, design: Design) -> "Aperture":
        design.require_live_element()
        elements = design.elements
        y, z = (p - (p[elements.live].min() + p[elements.live].max()) / 2 for p in design.positions_wavelengths)
        feed = elements.enabled * elements.amplitude * np.exp(1j * np.radians(elements.offset_deg))
        return cls(y, z, feed.astype(complex), elements.shifter, design.array.element, design.hardware.steps)

    @cached_property
    def shifter_count(self) -> int:
        return int(self.shifter.max()) + 1

    @cached_property
    def live(self) -> Ints:
        """The elements that radiate."""
        return np.flatnonzero(self.feed)

    @cached_property
    def power(self) -> float:
        """Σ|w|², which no choice of phases changes."""
        return float(np.sum(np.abs(self.feed) ** 2))

    @cached_property
    def extent_wavelengths(self) -> tuple[float, float]:
        """Between the outermost radiating elements, along y and along z."""
        return float(np.ptp(self.y[self.live])), float(np.ptp(self.z[self.live]))

    @cached_property
    def half_lengths_wavelengths(self) -> Floats:
        """Along y and z: half the length of an even line source with as wide a beam, whatever the taper."""
        amplitudes = np.abs(self.feed)
        offsets = [x - np.average(x, weights=amplitudes) for x in (self.y, self.z)]
        return np.asarray(np.sqrt(3 * np.average(np.square(offsets), axis=1, weights=amplitudes)))

    @cached_property
    def line_direction(self) -> tuple[float, float] | None:
        """The unit vector (y, z) along the array if it is a line, else None. One element is a line along y."""
        return line_through(self.y[self.live], self.z[self.live])

    @cached_property
    def shifter_centres(self) -> tuple[Floats, Floats]:
        """The mean (y, z) of each shifter's elements, whether they radiate or not."""
        size = np.bincount(self.shifter)
        return np.bincount(self.shifter, self.y) / size, np.bincount(self.shifter, self.z) / size

    @cached_property
    def shifter_amplitudes(self) -> Floats:
        """The sum of the amplitudes that each shifter feeds: 0 for one that feeds nothing."""
        return np.bincount(self.shifter, np.abs(self.feed)).astype(float)

    @cached_property
    def element_field(self) -> ElementField:
        return element_field(self.element)

    def weights(self, phases_rad: Floats) -> Complexes:
        """What each element radiates, given each shifter's phase."""
        return np.asarray(self.feed * np.exp(1j * phases_rad)[self.shifter])

    def per_shifter(self, values: Complexes) -> Complexes:
        """Sums of one value for each element, over each shifter's elements."""
        count = self.shifter_count
        return np.asarray(
            np.bincount(self.shifter, values.real, count) + 1j * np.bincount(self.shifter, values.imag, count)
        )

    def shifter_response(self, az_deg: float, el_deg: float) -> Complexes:
        """What each shifter adds to the array factor in one direction, at zero phase."""
        return self.per_shifter(self.feed * steering_matrix(self.y, self.z, *to_uv(az_deg, el_deg)))

    def field(self, weights: Complexes, az_deg: ArrayLike, el_deg: ArrayLike, tolerance: float = 1e-9) -> Complexes:
        """F, with its phase taken at the centre. The angles broadcast."""
        az, el = np.asarray(az_deg, dtype=float), np.asarray(el_deg, dtype=float)
        return array_factor(self.y, self.z, weights, *to_uv(az, el), tolerance) * self.element_field(az, el)

    def gain(self, weights: Complexes, az_deg: ArrayLike, el_deg: ArrayLike, tolerance: float = 1e-9) -> Floats:
        """|F|² / Σ|w|², as a ratio. The angles broadcast."""
        return np.asarray(np.abs(self.field(weights, az_deg, el_deg, tolerance)) ** 2 / np.vdot(weights, weights).real)

    @cached_property
    def _content(self) -> tuple[object, ...]:
        return (*(column.tobytes() for column in (self.y, self.z, self.feed, self.shifter)), self.element, self.steps)

    def __eq__(self, other: object) -> bool:
        # By content, so that what was worked out for an aperture serves its copies in a worker process too.
        return isinstance(other, Aperture) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content[:4])

    def __getstate__(self) -> dict[str, object]:
        # What is cached is quicker to make again than to send to another process.
        return {name: getattr(self, name) for name in self.__dataclass_fields__}


def line_through(y: Floats, z: Floats) -> tuple[float, float] | None:
    """The unit vector (y, z) along points that lie on a straight line, else None."""
    if np.ptp(z) <= _LINE_TOLERANCE_WAVELENGTHS:
        return 1.0, 0.0
    if np.ptp(y) <= _LINE_TOLERANCE_WAVELENGTHS:
        return 0.0, 1.0
    along = np.array([np.ptp(y), z[y.argmax()] - z[y.argmin()]])
    along /= np.hypot(*along)
    straight = np.ptp(y * along[1] - z * along[0]) <= _LINE_TOLERANCE_WAVELENGTHS
    return (float(along[0]), float(along[1])) if straight else None
