"""Samples of a pattern for drawing, as many as the aperture and the zoom call for."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import finufft
import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from workbench.design.element_types import ElementType
from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import along_cut, to_az_el, to_uv, wrap_deg
from workbench.radiation.element_patterns import element_field
from workbench.radiation.fourier import array_factor
from workbench.radiation.peaks import line_axis

Plane = Literal["az", "el", "line"]
Projection = Literal["uv", "azel"]
Span = tuple[float, float]

# At this density a polynomial through seven samples is within about −110 dB of the peak field.
_CUT_PER_BEAMWIDTH = 8
_STENCIL = np.arange(-3, 4)
_FIT = np.linalg.inv(polynomial.polyvander(_STENCIL, 6))
# A lobe's top is then never more than 0.4 dB above its best sample, along each axis.
_MAP_PER_BEAMWIDTH = 3
_MOST_MAP_SAMPLES = 3_000_000


def telling_plane(aperture: Aperture) -> Plane:
    """The cut to show first: azimuth, unless the array is an upright line."""
    return line_axis(aperture.line_direction) if aperture.line_direction else "az"


@dataclass(frozen=True)
class CutPath:
    """A circle of directions through one: at fixed el, at fixed az, or over a straight line in u and v.

    The line is turned ``tilt_deg`` from +u toward +v. A place on the cut is an angle: az, el, or for a line, the angle
    about the circle's centre from its most forward point.
    """

    through_deg: tuple[float, float]
    plane: Plane = "az"
    tilt_deg: float = 0.0

    @cached_property
    def along(self) -> tuple[float, float]:
        """The unit vector in u and v in which the angle grows."""
        turn = np.radians({"az": 0.0, "el": 90.0, "line": self.tilt_deg}[self.plane])
        return round(float(np.cos(turn)), 15), round(float(np.sin(turn)), 15)

    @cached_property
    def aside(self) -> float:
        """How far the cut passes to the left of boresight, in direction cosines."""
        u, v = to_uv(*self.through_deg)
        return 0.0 if self.plane == "el" else float(v * self.along[0] - u * self.along[1])

    @property
    def radius(self) -> float:
        """The direction cosine along the cut is this times the sine of the angle."""
        return max(float(np.sqrt(max(1 - self.aside**2, 0))), 1e-9)

    @property
    def straight(self) -> bool:
        """Whether it is a straight line in u and v, and so goes on outside the visible region."""
        return self.plane != "el" or self.through_deg[0] % 180 == 0

    def directions(self, angles_deg: ArrayLike) -> tuple[Floats, Floats]:
        angles = wrap_deg(angles_deg)
        if self.plane != "line":
            az, el = np.broadcast_arrays(*along_cut(self.through_deg, self.plane, angles))
            return az, el
        (right, up), turn = self.along, np.radians(angles)
        forward, sine = self.radius * np.cos(turn), self.radius * np.sin(turn)
        u, v = sine * right - self.aside * up, sine * up + self.aside * right
        return np.degrees(np.arctan2(u, forward)), np.degrees(np.arctan2(v, np.hypot(u, forward)))

    def angle_of(self, az_deg: float, el_deg: float) -> float:
        """The place on the cut that is abreast of a direction."""
        if self.plane == "az":
            return float(wrap_deg(az_deg))
        if self.plane == "el":
            near_side = (abs(az_deg) <= 90) == (abs(self.through_deg[0]) <= 90)
            return el_deg if near_side else float(np.copysign(180, el_deg) - el_deg)
        u, v = to_uv(az_deg, el_deg)
        forward = np.cos(np.radians(az_deg)) * np.cos(np.radians(el_deg))
        return float(np.degrees(np.arctan2(u * self.along[0] + v * self.along[1], forward)))

    def passes(self, az_deg: float, el_deg: float) -> bool:
        az, el = self.directions(self.angle_of(az_deg, el_deg))
        return bool(np.hypot(wrap_deg(az - az_deg) * np.cos(np.radians(el)), el - el_deg) < 0.01)


class CutPattern:
    """The gain along a cut, as a ratio. The array is folded into a line once, so any zoom is cheap."""

    def __init__(self, aperture: Aperture, weights: Complexes, path: CutPath) -> None:
        self.path, self._element = path, aperture.element_field
        y, z = aperture.y[aperture.live], aperture.z[aperture.live]
        weights = weights[aperture.live] / np.linalg.norm(weights)
        if path.straight:
            right, up = path.along
            self._places = y * right + z * up
            self._weights = weights * np.exp(2j * np.pi * path.aside * (z * right - y * up))
            self._length_wavelengths = 2 * float(np.abs(self._places).max())
            return
        # Round any circle the field is a Fourier series, whose terms die out past 2π times the array's radius.
        slant = np.sin(np.radians(path.through_deg[0]))
        self._length_wavelengths = 2 * float(np.hypot(y * slant, z).max())
        order = int(np.pi * self._length_wavelengths + 12 * np.cbrt(self._length_wavelengths)) + 12
        turns = np.arange(2 * order + 1) * 2 * np.pi / (2 * order + 1)
        field = array_factor(y * slant, z, weights, np.cos(turns), np.sin(turns), 1e-8)
        self._places = np.arange(-order, order + 1) / (2 * np.pi)
        self._weights = np.fft.fftshift(np.fft.fft(field)) / len(turns)

    def sample(self, span_deg: Span, at_least: int) -> tuple[Floats, Floats]:
        """Ascending angles and their gains: even steps, and the bottom of every null between them."""
        count = self._count(np.radians(span_deg[1] - span_deg[0]) * self.path.radius, at_least)
        angles = _padded(span_deg, count)
        turns = np.radians(angles)
        angles, power = _with_minima(
            angles, self._factor(self.path.radius * np.sin(turns) if self.path.straight else turns)
        )
        return angles, power * self._element(*self.path.directions(angles)) ** 2

    def sample_factor(self, span: Span, at_least: int) -> tuple[Floats, Floats]:
        """The array factor's gain alone against the direction cosine, visible or not. Only for a straight cut."""
        sines = _padded(span, self._count(span[1] - span[0], at_least))
        return _with_minima(sines, self._factor(sines))

    def _count(self, span: float, at_least: int) -> int:
        """Enough steps, in a number that puts whole degrees among them when the span is a half or a full circle."""
        needed = max(span * self._length_wavelengths * _CUT_PER_BEAMWIDTH, at_least)
        return int(np.ceil(needed / 360)) * 360 + 1

    def _factor(self, at: Floats) -> Complexes:
        return array_factor(self._places, np.zeros(len(self._places)), self._weights, at, np.zeros(len(at)), 1e-8)


def _padded(span: Span, count: int) -> Floats:
    """Even steps, with three more past each end for the stencil."""
    return np.asarray(span[0] + (span[1] - span[0]) * np.arange(-3, count + 3) / (count - 1))


def _with_minima(places: Floats, field: Complexes) -> tuple[Floats, Floats]:
    """Power without the padding, and with each minimum put in where it really is.

    Power in decibels has a spike at a null, but the field passes smoothly through it, so the field is interpolated.
    """
    power = field.real**2 + field.imag**2
    inner = power[3:-3]
    dips = np.flatnonzero((inner <= power[2:-4]) & (inner < power[4:-2] * (1 - 1e-6))) + 3
    terms = _FIT @ field[dips + _STENCIL[:, None]]
    slopes = terms[1:] * np.arange(1, 7)[:, None]
    shift = np.zeros(len(dips))
    value, slope = terms[0], slopes[0]
    lowest, best = power[dips], shift
    for _ in range(3):
        shift = np.clip(shift - (value * slope.conj()).real / (np.abs(slope) ** 2 + 1e-300), -1, 1)
        powers = np.vander(shift, 7, increasing=True).T
        value, slope = (terms * powers).sum(axis=0), (slopes * powers[:6]).sum(axis=0)
        best, lowest = np.where(np.abs(value) ** 2 < lowest, shift, best), np.minimum(np.abs(value) ** 2, lowest)
    keep = (np.abs(best) > 1e-6) & (np.abs(best) < 1) & (dips + best > 3) & (dips + best < len(places) - 4)
    before = (dips + (best > 0))[keep] - 3
    found = (places[dips] + best * (places[1] - places[0]))[keep]
    return np.insert(places[3:-3], before, found), np.insert(inner, before, lowest[keep])


def thinned(x: Floats, y: Floats, columns: int) -> tuple[Floats, Floats]:
    """The ends, and the highest and lowest point in each of so many columns: all that a screen can show."""
    size = len(x) // max(columns, 1)
    if size < 3:
        return x, y
    blocks = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    starts = np.arange(len(blocks)) * size
    keep = np.unique(np.r_[0, starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1), len(x) - 1])
    return x[keep], y[keep]


@dataclass(frozen=True)
class MapWindow:
    """A rectangle in u and v, or in az and el, cut into ``cells`` along each."""

    projection: Projection
    x_span: Span
    y_span: Span
    cells: tuple[int, int]

    def centres(self, per_cell: tuple[int, int] = (1, 1)) -> tuple[Floats, Floats]:
        x, y = (
            low + (high - low) * (np.arange(cells * each) + 0.5) / (cells * each)
            for (low, high), cells, each in zip((self.x_span, self.y_span), self.cells, per_cell, strict=True)
        )
        return x, y

    def samples_per_cell(self, aperture: Aperture) -> tuple[int, int]:
        along_y, along_z = aperture.extent_wavelengths
        # Off the principal planes, a change of elevation moves u as well.
        rates = (along_y, along_z) if self.projection == "uv" else np.radians([along_y, max(along_z, along_y / 2)])
        across, up = (
            max(int(np.ceil((high - low) * rate * _MAP_PER_BEAMWIDTH / cells)), 1)
            for (low, high), rate, cells in zip((self.x_span, self.y_span), rates, self.cells, strict=True)
        )
        room = max(_MOST_MAP_SAMPLES / (self.cells[0] * self.cells[1]), 1)
        if self.projection == "azel" and across * up > room:
            # A long array's lobes are ridges, which coarser steps in the other angle still cross.
            across = min(across, int(room) if along_y > 4 * along_z else int(np.sqrt(room * across / up)) or 1)
            up = max(int(room / across), 1)
        return across, up


def sample_map(aperture: Aperture, weights: Complexes, window: MapWindow) -> Floats:
    """The gain in each cell, as a ratio: a row for each v or el, upward. A cell wider than a lobe has its highest.

    Outside the visible region, the element's gain is that on its rim.
    """
    per_cell = window.samples_per_cell(aperture)
    across, up = window.centres(per_cell)
    y, z = aperture.y[aperture.live], aperture.z[aperture.live]
    weights = weights[aperture.live] / np.linalg.norm(weights)
    if window.projection == "uv":
        # The pattern of a line is the same all the way across it.
        across, up = across if np.ptp(y) else across[:1], up if np.ptp(z) else up[:1]
        field = _on_grid(z, y, weights, up, across)
    else:
        field = array_factor(y, z, weights, *to_uv(across[None, :], up[:, None]), 1e-6)
    power = field.real**2 + field.imag**2
    if per_cell != (1, 1):
        power = power.reshape(-1, per_cell[1], power.shape[1]).max(axis=1)
        power = power.reshape(len(power), -1, per_cell[0]).max(axis=2)
    return np.asarray(power * _element_gain(aperture.element, window))


def _on_grid(a: Floats, b: Floats, weights: Complexes, s: Floats, t: Floats) -> Complexes:
    """Σ w · exp(+j2π(as + bt)), for even steps of s down the rows and of t across."""
    middle = a * s[len(s) // 2] + b * t[len(t) // 2]
    turns = [2 * np.pi * ((x * np.ptp(at[:2]) + 0.5) % 1 - 0.5) for x, at in ((a, s), (b, t)) if len(at) > 1]
    shifted = weights * np.exp(2j * np.pi * middle)
    if not turns:
        return np.full((1, 1), shifted.sum())
    shape = tuple(len(at) for at in (s, t) if len(at) > 1)
    plan = finufft.Plan(1, shape, isign=1, eps=1e-6, nthreads=1, upsampfac=1.25)
    plan.setpts(*turns)
    return np.reshape(plan.execute(shifted), (len(s), len(t)))


@lru_cache(maxsize=4)
def _element_gain(element: ElementType, window: MapWindow) -> Floats:
    x, y = np.meshgrid(*window.centres())
    az, el = to_az_el(x, y) if window.projection == "uv" else (x, y)
    return np.broadcast_to(element_field(element)(az, el) ** 2, x.shape)
