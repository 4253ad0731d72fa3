"""Elements that share one pattern: F = g(az, el) · Σ wₙ · (cos ζₙ, sin ζₙ) · exp(+j2π(yₙu + zₙv)), for slants ζ."""

from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.design.element_types import Isotropic
from workbench.design.polarization import Polarization
from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.directions import to_uv
from workbench.radiation.element_patterns import ElementField, ElementPattern
from workbench.radiation.models.base import SINGLE, ArrayModel, Field, Operator, Precision
from workbench.radiation.models.factored import FoldedCut, factored_map
from workbench.radiation.models.fourier import PlannedTransform, array_factor, phasors, steering_matrix
from workbench.radiation.models.lattice import Lattice, LatticeTransform, rows_among
from workbench.radiation.models.lookup import grid_of
from workbench.radiation.models.resampling import ResampledTransform, node_count
from workbench.radiation.models.sphere import FrontHalf, front_half
from workbench.radiation.models.spline_lookup import SplineGrid, SplineLookup
from workbench.radiation.polarization import PARTS, power_of
from workbench.radiation.views import CutPath, MapWindow

# Products of elements and directions. Up to the first, a matrix multiplies faster than a lattice's several steps; up
# to the second, faster than a planned FINUFFT runs.
_MATRIX_BEATS_LATTICE, _MATRIX_BEATS_FINUFFT = 30_000, 1_200_000
# Values in a lattice's steering vectors, and products for its scattered directions, past which FINUFFT is better.
_MOST_LATTICE_VALUES, _MOST_LATTICE_PRODUCTS = 6_000_000, 40_000_000
# Elements × nodes past which FINUFFT spreads scattered elements faster than matrices do.
_MOST_RESAMPLING_PRODUCTS = 8_000_000
# At about this tolerance, single precision will do for a lattice whose rows are no longer than this; and for scattered
# elements, a spline on a grid of no more cells than this, which then answers each question with no plan.
_ROUGH_TOLERANCE, _LONGEST_SINGLE_ROW, _MOST_SPLINE_CELLS = 1e-6, 32, 50_000
# Exponentials in the sum over the sphere, up to which plain products beat FINUFFT.
_MOST_SPHERE_VALUES = 2_000_000
# Roughly what FINUFFT takes, in nanoseconds: to plan, for each direction, and for each square wavelength.
_FINUFFT_NS = 600_000, 500, 3_000

_Transform = LatticeTransform | ResampledTransform | PlannedTransform


class SharedPattern(ArrayModel):
    def __init__(self, y: Floats, z: Floats, live: Ints, element: ElementField, slant_rad: Floats) -> None:
        self.y, self.z, self.live, self.element, self._slant_rad = y, z, live, element, slant_rad
        self._mixes: dict[Polarization, Complexes | None] = {}
        # At another frequency the lattice is the same one, asked at direction cosines that are ``_stretch`` as large.
        self._untuned, self._stretch = self, 1.0

    @cached_property
    def key(self) -> tuple[object, ...]:
        return *(column.tobytes() for column in (self.y, self.z, self.live, self._slant_rad)), self.element

    def __reduce__(self) -> tuple[object, ...]:
        # What is cached is quicker to make again than to send to another process.
        return SharedPattern, (self.y, self.z, self.live, self.element, self._slant_rad)

    def pattern(self, weights: Complexes, polarization: Polarization, tolerance: float = 1e-9) -> Field:
        parts, lattice = self._mixed(weights, polarization), self._untuned._lattice
        cells = lattice.laid_out(parts) if lattice else parts
        planning_ns, each_ns, area_ns = _FINUFFT_NS
        rough = tolerance >= _ROUGH_TOLERANCE
        if rough and lattice and max(lattice.shape) <= _LONGEST_SINGLE_ROW:
            cells = cells.astype(SINGLE)
        grid = grid_of(self.extent_wavelengths) if rough and not lattice else None
        spline = None
        if grid and len(grid.u) * len(grid.v) <= _MOST_SPLINE_CELLS:
            spline = SplineLookup(_spline_grid(self), parts[:, None, self.live])

        def field(az_deg: Floats, el_deg: Floats) -> Complexes:
            u, v = to_uv(az_deg, el_deg)
            if lattice and u.size * (lattice.nanoseconds_each - each_ns) < planning_ns + area_ns * self._area:
                factor = lattice.factor(cells, u.ravel() * self._stretch, v.ravel() * self._stretch)
            elif spline:
                factor = spline.factor(np.zeros(1, np.int64), u.ravel(), v.ravel())
            else:
                factor = np.array([array_factor(self.y, self.z, part, u, v, tolerance) for part in parts])
            return np.asarray(factor.reshape(len(parts), *u.shape) * self.element(az_deg, el_deg))

        return field

    def columns(
        self, az_deg: Floats, el_deg: Floats, polarization: Polarization, elements: Ints, precision: Precision
    ) -> Complexes:
        (u, v), lattice = to_uv(az_deg, el_deg), self._untuned._lattice
        steering: NDArray[Any]
        if lattice and len(elements) > max(lattice.shape) / 4 and len(u) > 4:
            steering = lattice.steering(u * self._stretch, v * self._stretch, elements, precision)
        elif precision is SINGLE:
            steering = phasors(np.c_[self.y[elements], self.z[elements]] @ np.array([u, v]))
        else:
            steering = steering_matrix(u, v, self.y[elements], self.z[elements])
        steering *= self.element(az_deg, el_deg).astype(steering.real.dtype)
        mix = self._mix(polarization)
        return np.asarray(steering[:, None] if mix is None else steering[:, None] * mix.T[elements, :, None], precision)

    def part_count(self, polarization: Polarization) -> int:
        return 1 if (mix := self._mix(polarization)) is None else len(mix)

    def mean_field(self, polarization: Polarization) -> ElementField:
        if polarization == "total" or (mix := self._mix(polarization)) is None:
            return self.element
        share = np.sqrt(power_of(mix[:, self.live]).mean())
        return lambda az_deg, el_deg: share * self.element(az_deg, el_deg)

    def nearest_shared(self) -> "SharedPattern":
        return self

    def unslanted(self) -> "SharedPattern":
        """With every element polarised alike, so that the field is one scalar."""
        return SharedPattern(self.y, self.z, self.live, self.element, 0 * self.y) if self._slant_rad.any() else self

    def isotropic(self) -> "SharedPattern":
        """The array factor alone."""
        return SharedPattern(self.y, self.z, self.live, ElementPattern(Isotropic()), self._slant_rad)

    def tuned(self, ratio: float) -> "SharedPattern":
        element = self.element.tuned(ratio) if isinstance(self.element, ElementPattern) else self.element
        tuned = SharedPattern(self.y * ratio, self.z * ratio, self.live, element, self._slant_rad)
        tuned._untuned, tuned._stretch, tuned._mixes = self._untuned, self._stretch * ratio, self._mixes
        return tuned

    def moved(self, along_y: Floats, along_z: Floats) -> "SharedPattern":
        return SharedPattern(self.y + along_y, self.z + along_z, self.live, self.element, self._slant_rad)

    def operator(
        self, az_deg: Floats, el_deg: Floats, polarization: Polarization, scale: Floats, precision: Precision
    ) -> Operator | None:
        products, lattice = len(self.y) * len(az_deg), self._untuned._lattice
        if products <= _MATRIX_BEATS_LATTICE:
            return None
        u, v = to_uv(az_deg, el_deg)
        scale = scale * self.element(az_deg, el_deg)
        transform: _Transform
        if lattice and min(lattice.shape) > 1 and _suits(lattice, v):
            transform = LatticeTransform(lattice, u * self._stretch, v * self._stretch, scale, precision)
        elif precision is SINGLE and self._resampling_pays(u, v):
            transform = ResampledTransform(self.y, self.z, u, v, scale)
        elif products <= _MATRIX_BEATS_FINUFFT:
            return None
        else:
            transform = PlannedTransform(self.y, self.z, u, v, scale, 1e-5 if precision is SINGLE else 1e-8)
        mix = self._mix(polarization)
        return _Slanted(transform, None if mix is None else mix.astype(precision))

    def lookup(self, weights: Complexes, polarization: Polarization) -> SplineLookup:
        mix = self._mix(polarization)
        return SplineLookup(
            _spline_grid(self), (weights[None] if mix is None else mix[:, None] * weights)[..., self.live]
        )

    def radiated_power(self, weights: Complexes) -> float:
        parts, lattice = self._mixed(weights, "total"), self._untuned._lattice
        if lattice and lattice.rows.even and lattice.columns.even and len(self.live) == len(self.y):
            shares = _lattice_sphere(self)
            return float(np.vdot(power_of(np.fft.fft2(lattice.laid_out(parts), shares.shape)), shares))
        return float(power_of(_sphere(self).forward(parts)).sum())

    def along_cut(self, weights: Complexes, polarization: Polarization, path: CutPath) -> FoldedCut:
        parts = self._mixed(weights, polarization)[:, self.live]
        return FoldedCut(self.y[self.live], self.z[self.live], parts, self.element, path)

    def on_map(self, weights: Complexes, polarization: Polarization, window: MapWindow) -> Floats:
        parts, per_cell = self._mixed(weights, polarization), window.samples_per_cell(self.extent_wavelengths)
        return factored_map(self.y[self.live], self.z[self.live], parts[:, self.live], self.element, window, per_cell)

    @cached_property
    def _lattice(self) -> Lattice | None:
        return Lattice.of(self.y, self.z)

    @cached_property
    def _area(self) -> float:
        return float(np.ptp(self.y) + 1) * float(np.ptp(self.z) + 1)

    def _resampling_pays(self, u: Floats, v: Floats) -> bool:
        along_y, along_z = node_count(self.y, u), node_count(self.z, v)
        nodes, in_rows = along_y * along_z, rows_among(v).sum() > 0.9 * len(v)
        return (
            in_rows
            and min(along_y, along_z) > 1
            and nodes < len(u)
            and nodes * len(self.y) <= _MOST_RESAMPLING_PRODUCTS
        )

    def _mixed(self, weights: Complexes, polarization: Polarization) -> Complexes:
        """P × N: the weights of each part's array factor."""
        return weights[None] if (mix := self._mix(polarization)) is None else mix * weights

    def _mix(self, polarization: Polarization) -> Complexes | None:
        """P × N: how much of each element's field goes into each part. None if all of it goes into one."""
        if polarization not in self._mixes:
            # The total is the same along any two axes, and along the first element's own, one part may hold it all.
            first_rad = self._slant_rad[self.live[:1]].sum() if polarization == "total" else 0.0
            mix = PARTS[polarization] @ np.array(
                [np.cos(self._slant_rad - first_rad), np.sin(self._slant_rad - first_rad)]
            )
            mix[np.abs(mix) < 1e-12] = 0
            mix = mix if mix[1:, self.live].any() else mix[:1]
            self._mixes[polarization] = None if (mix == 1).all() else mix
        return self._mixes[polarization]


def _suits(lattice: Lattice, v: Floats) -> bool:
    scattered = len(v) - int(rows_among(v).sum())
    rows, columns = lattice.shape
    return len(v) * columns <= _MOST_LATTICE_VALUES and scattered * rows * columns <= _MOST_LATTICE_PRODUCTS


class _Slanted:
    """An operator that takes one array factor for each part."""

    def __init__(self, transform: _Transform, mix: Complexes | None) -> None:
        self._transform, self._mix = transform, mix

    def forward(self, weights: Complexes) -> Complexes:
        if self._mix is None:
            return self._transform.forward(weights)[:, None]
        parts = (weights[:, None] * self._mix).reshape(-1, weights.shape[1])
        return self._transform.forward(parts).reshape(len(weights), len(self._mix), -1)

    def adjoint(self, field: Complexes) -> Complexes:
        by_part = self._transform.adjoint(field.reshape(-1, field.shape[2]))
        if self._mix is None:
            return by_part
        return np.asarray((by_part.reshape(len(field), *self._mix.shape) * self._mix.conj()).sum(axis=1))


@lru_cache(maxsize=2)
def _spline_grid(model: SharedPattern) -> SplineGrid:
    return SplineGrid(model.y[model.live], model.z[model.live], model.element, model.extent_wavelengths)


@lru_cache(maxsize=2)
def _sphere(model: SharedPattern) -> PlannedTransform:
    half, shares = _sphere_shares(model)
    return PlannedTransform(model.y, model.z, half.u.ravel(), half.v.ravel(), np.sqrt(shares.ravel()), 1e-6)


@lru_cache(maxsize=2)
def _lattice_sphere(model: SharedPattern) -> Floats:
    """On an even lattice, what each term of the weights' padded DFT adds to the mean of |F|², for its power.

    That mean is the weights' autocorrelation times the power that two elements so far apart radiate together.
    """
    lattice = model._untuned._lattice
    assert lattice is not None
    apart_z, apart_y = (
        np.fft.fftfreq(2 * count, 0.5 / count) * np.ptp(x) / max(count - 1, 1)
        for count, x in zip(lattice.shape, (model.z, model.y), strict=True)
    )
    half, shares = _sphere_shares(model)
    on_pole, aside, along, across = (
        (apart_y, apart_z, half.u, half.v) if half.pole_along_y else (apart_z, apart_y, half.v, half.u)
    )
    if max(len(aside) * across.size, len(on_pole) * len(along)) > _MOST_SPHERE_VALUES:
        sources = half.u.ravel(), half.v.ravel(), shares.ravel().astype(complex)
        return np.fft.ifft2(array_factor(*sources, *np.meshgrid(apart_y, apart_z), 1e-10)).real
    # The sum round each ring comes first, and serves every distance along the pole.
    rings, terms = np.empty((len(aside), len(along)), complex), shares.astype(complex)
    step, middle = np.exp(2j * np.pi * abs(aside[1]) * across), len(aside) // 2
    for apart in range(middle + 1):
        rings[apart] = terms.sum(axis=1)
        rings[-apart] = rings[apart].conj()
        terms *= step
    together = rings @ np.exp(2j * np.pi * np.outer(along[:, 0], on_pole))
    return np.fft.ifft2(together if half.pole_along_y else together.T).real


def _sphere_shares(model: SharedPattern) -> tuple[FrontHalf, Floats]:
    """A planar array's factor is the same behind as in front, so each direction stands for its mirror image too."""
    half = front_half(model.extent_wavelengths)
    behind = np.copysign(180, half.az) - half.az
    return half, half.shares * (model.element(half.az, half.el) ** 2 + model.element(behind, half.el) ** 2) / 2
