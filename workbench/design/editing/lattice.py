"""The lattice that drawing snaps to, and how to find the one that an array lies on."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.design.editing.points import in_box, middle
from workbench.design.errors import BeambenchError
from workbench.design.layouts import TRIANGLE_HEIGHT
from workbench.design.limits import MAX_ELEMENTS
from workbench.design.vectors import Complexes, Floats

# A shape can fill a small part of its box, so the box may hold more sites than an array may hold elements.
_MOST_SITES = 8 * MAX_ELEMENTS
_SAME_ROW_WAVELENGTHS = 1e-3
_SAMPLE = 512


@dataclass(frozen=True)
class Lattice:
    """Rows ``pitch_z`` apart with a site at ``origin``. If ``triangular``, every second row is shifted by half."""

    pitch_y: float
    pitch_z: float
    triangular: bool = False
    origin: complex = 0j

    @classmethod
    def under(cls, points: Complexes, wavelength: float) -> "Lattice":
        """The lattice that most of the points lie on, or else a half-wave one through the origin."""
        plain = cls(wavelength / 2, wavelength / 2)
        if not len(points):
            return plain
        tolerance = _SAME_ROW_WAVELENGTHS * wavelength
        in_row = _usual_gap(points.real, points.imag, tolerance)
        in_column = _usual_gap(points.imag, points.real, tolerance)
        between_rows = _usual_gap(points.imag, np.zeros(len(points)), tolerance)
        pitch_y = in_row or in_column or plain.pitch_y
        pitch_z = in_column or between_rows or pitch_y
        shapes = [cls(pitch_y, pitch_z), cls(pitch_y, pitch_z / 2, True), cls(pitch_y, pitch_z, True)]
        shapes += [cls(pitch_y / 2, pitch_z / 2), plain]
        sample = points[np.linspace(0, len(points) - 1, min(len(points), _SAMPLE)).astype(int)]
        # Any one element may be a stray, so several are tried as the origin.
        origins = [points[np.abs(points - middle(points)).argmin()], *sample[:: max(1, len(sample) // 3)]]
        trials = [replace(shape, origin=complex(origin)) for shape in shapes for origin in origins]
        best = max(trials, key=lambda lattice: lattice.holds(sample))
        return best if 2 * best.holds(sample) > len(sample) else plain

    @property
    def spacing(self) -> float:
        """Between the nearest two sites."""
        if self.triangular:
            return min(self.pitch_y, abs(complex(self.pitch_y / 2, self.pitch_z)), 2 * self.pitch_z)
        return min(self.pitch_y, self.pitch_z)

    @property
    def period(self) -> complex:
        """The least moves along y and along z that carry the lattice onto itself."""
        return complex(self.pitch_y, self.pitch_z * (2 if self.triangular else 1))

    def pitch_along(self, direction: complex) -> float:
        """The spacing for a line: each axis's own pitch along it, and a blend in between."""
        if self.triangular or not direction:
            return self.pitch_y
        return abs(direction) / abs(complex(direction.real / self.pitch_y, direction.imag / self.pitch_z))

    def scaled(self, factor: float) -> "Lattice":
        return Lattice(self.pitch_y * factor, self.pitch_z * factor, self.triangular, self.origin * factor)

    def regular(self, triangular: bool) -> "Lattice":
        """Squares, or equilateral triangles, at the same pitch along y."""
        return replace(self, triangular=triangular, pitch_z=self.pitch_y * (TRIANGLE_HEIGHT if triangular else 1))

    def nearest(self, points: Complexes) -> Complexes:
        """The site nearest to each point."""
        offset = points - self.origin
        rows = np.floor(offset.imag / self.pitch_z) + np.array([[0], [1]])
        sites = self._site(np.rint(offset.real / self.pitch_y - self._shift(rows)), rows)
        return np.asarray(np.where(np.abs(sites[0] - points) <= np.abs(sites[1] - points), sites[0], sites[1]))

    def snap(self, point: complex) -> complex:
        return complex(self.nearest(np.array([point]))[0])

    def holds(self, points: Complexes) -> int:
        """How many of the points lie on sites."""
        return int(np.count_nonzero(np.abs(self.nearest(points) - points) < 0.02 * self.spacing))

    def keeps_apart(self, points: Complexes, distance: float) -> bool:
        """Whether each point has a site to itself, and lies so near it that no two can come within ``distance``."""
        sites = self.nearest(points)
        slack = np.abs(sites - points).max(initial=0)
        return bool(self.spacing - 2 * slack >= distance) and len(np.unique(sites)) == len(points)

    def sites(self, low: complex, high: complex) -> Complexes:
        """The sites in a box, its edges included, row by row from the lowest."""
        first, last = low - self.origin, high - self.origin
        columns = (np.floor(first.real / self.pitch_y), np.ceil(last.real / self.pitch_y) + 1)
        rows = (np.floor(first.imag / self.pitch_z), np.ceil(last.imag / self.pitch_z) + 1)
        if (count := (columns[1] - columns[0]) * (rows[1] - rows[0])) > _MOST_SITES:
            raise BeambenchError(f"the shape spans {count:,.0f} lattice sites: the limit is {MAX_ELEMENTS:,} elements.")
        sites: Complexes = self._site(np.arange(*columns), np.arange(*rows)[:, None]).ravel()
        return sites[in_box(sites, low, high, 1e-6 * self.spacing)]

    def _shift(self, rows: Floats) -> Floats:
        return rows % 2 * (0.5 if self.triangular else 0.0)

    def _site(self, columns: Floats, rows: Floats) -> Complexes:
        return np.asarray(self.origin + (columns + self._shift(rows)) * self.pitch_y + 1j * rows * self.pitch_z)


def _usual_gap(along: Floats, across: Floats, tolerance: float) -> float:
    """The commonest gap between neighbours that share a line, or 0 if none do."""
    line = np.rint((across - across[0]) / tolerance)
    order = np.lexsort((along, line))
    gaps = np.diff(along[order])[np.diff(line[order]) == 0]
    gaps = np.sort(gaps[gaps > 10 * tolerance])
    if not len(gaps):
        return 0.0
    ends = np.searchsorted(gaps, gaps * 1.02)
    start = int(np.argmax(ends - np.arange(len(gaps))))
    # The mean undoes the rounding of a file's positions, which would add up along a row.
    return float(gaps[start : ends[start]].mean())
