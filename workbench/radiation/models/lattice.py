"""The array factor of elements that lie in rows and columns, which is two small matrix products.

With the weights laid out as W, rows × columns, F(u, v) = b(v)ᵀ · W · a(u), where a and b are the steering vectors of
one row and of one column. Directions of one elevation share b(v)ᵀ · W, which leaves one short sum for each.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.models.fourier import even_steering

# Positions that agree to this many decimals of a wavelength are one: the field's error is then under −160 dB.
_DECIMALS = 9
# With more cells than this for each element, most of the products would be with zeros.
_MOST_CELLS_EACH = 3
# Directions taken at once, so that their steering vectors stay in the processor's cache.
_CHUNK_VALUES = 60_000
# A run of directions at one elevation counts as a row if it has this share of the longest.
_SHORTEST_ROW = 0.1


class _Axis:
    """The distinct positions along y or z, and each element's place among them."""

    def __init__(self, positions: Floats) -> None:
        _, first, self.places = np.unique(positions.round(_DECIMALS), return_index=True, return_inverse=True)
        self.values = positions[first]
        self._pitch = float(np.ptp(self.values)) / max(len(first) - 1, 1)
        even = self.values[0] + self._pitch * np.arange(len(first))
        self.even = bool(np.abs(self.values - even).max() < 10.0**-_DECIMALS)

    def steering(self, cosines: Floats, precision: type = complex) -> Complexes:
        """exp(+j2π · position · cosine): positions × directions."""
        if not self.even or cosines.size * len(self.values) < 400:
            return np.asarray(np.exp(2j * np.pi * np.outer(self.values, cosines)))
        return even_steering(self.values[0] * cosines, self._pitch * cosines, len(self.values), precision)


class Lattice:
    def __init__(self, y: Floats, z: Floats) -> None:
        self.columns, self.rows = _Axis(y), _Axis(z)
        self.shape = len(self.rows.values), len(self.columns.values)
        self._cells: Ints = self.rows.places * self.shape[1] + self.columns.places
        self._in_order = np.array_equal(self._cells, np.arange(self.shape[0] * self.shape[1]))
        # Elements that share a place, as two polarisations do, go in layers of their own, which are then added.
        order = np.argsort(self._cells, kind="stable")
        layers = np.empty_like(order)
        layers[order] = np.arange(len(order)) - np.searchsorted(self._cells[order], self._cells[order])
        self._layer_count, self._slots = int(layers.max()) + 1, layers * self.shape[0] * self.shape[1] + self._cells
        # Where every cell holds one element, in whatever order.
        self._from_cells = order if self._layer_count == 1 and len(y) == self.shape[0] * self.shape[1] else None

    @classmethod
    def of(cls, y: Floats, z: Floats) -> "Lattice | None":
        cells = len(np.unique(y.round(_DECIMALS))) * len(np.unique(z.round(_DECIMALS)))
        return cls(y, z) if 0 < cells <= _MOST_CELLS_EACH * len(y) else None

    @property
    def nanoseconds_each(self) -> float:
        """Roughly what ``factor`` takes for one direction, for choosing between it and FINUFFT."""
        vectors = sum(len(axis.values) * (4 if axis.even else 40) for axis in (self.columns, self.rows))
        return vectors + 0.3 * self.shape[0] * self.shape[1]

    def laid_out(self, weights: NDArray[Any]) -> NDArray[Any]:
        """From sets × elements to sets × rows × columns."""
        if self._in_order:
            return weights.reshape(len(weights), *self.shape)
        if self._from_cells is not None:
            return weights.take(self._from_cells, axis=1).reshape(len(weights), *self.shape)
        layers = np.zeros((len(weights), self._layer_count * self.shape[0] * self.shape[1]), weights.dtype)
        layers[:, self._slots] = weights
        layers = layers.reshape(len(weights), -1, *self.shape)
        return layers[:, 0] if self._layer_count == 1 else np.asarray(layers.sum(axis=1))

    def listed(self, cells: NDArray[Any]) -> NDArray[Any]:
        """The adjoint of ``laid_out``."""
        flat = cells.reshape(len(cells), -1)
        return flat if self._in_order else flat.take(self._cells, axis=1)

    def factor(self, cells: Complexes, u: Floats, v: Floats) -> Complexes:
        """Sets × directions, from weights that are laid out, and worked in their precision."""
        size = max(_CHUNK_VALUES // sum(self.shape), 16)
        field = np.empty((len(cells), len(u)), complex)
        for start in range(0, len(u), size):
            part = slice(start, start + size)
            by_row = cells @ self.columns.steering(u[part], cells.dtype.type)
            by_row *= self.rows.steering(v[part], cells.dtype.type)
            field[:, part] = by_row.sum(axis=1)
        return field

    def steering(self, u: Floats, v: Floats, elements: Ints, precision: type) -> Complexes:
        """Elements × directions."""
        vectors: Complexes = self.columns.steering(u).astype(precision)[self.columns.places[elements]]
        vectors *= self.rows.steering(v).astype(precision)[self.rows.places[elements]]
        return vectors


def rows_among(v: Floats) -> Ints:
    """The lengths of the runs of equal v that some directions begin with. What follows them is scattered."""
    lengths: Ints = np.diff(np.r_[0, np.flatnonzero(np.diff(v)) + 1, len(v)])
    long = np.flatnonzero(lengths >= max(_SHORTEST_ROW * lengths.max(), 3))
    lengths = lengths[: long[-1] + 1] if long.size else lengths[:0]
    # Rows are padded to one length, which mustn't cost more than it saves.
    return lengths if len(lengths) * lengths.max(initial=0) <= 3 * lengths.sum() else lengths[:0]


class LatticeTransform:
    """The array factor at fixed directions times ``scale``, and its adjoint: a row for each set."""

    def __init__(self, lattice: Lattice, u: Floats, v: Floats, scale: Floats, precision: type) -> None:
        self._lattice = lattice
        lengths = rows_among(v)
        self._split = split = int(lengths.sum())
        along_u: NDArray[Any] = (lattice.columns.steering(u) * scale).astype(precision)
        filled = np.arange(lengths.max(initial=0)) < lengths[:, None]
        self._filled = None if filled.all() else np.flatnonzero(filled)
        # A descent's usual case, which is worth a shorter way.
        self._only_rows = split == len(v) and self._filled is None
        # Elevations × directions in each × columns, and elevations × rows.
        padded: NDArray[Any] = np.zeros((*filled.shape, len(along_u)), precision)
        padded[filled] = along_u[:, :split].T
        self._by_row, self._by_row_back = np.ascontiguousarray(padded.transpose(0, 2, 1)), padded.conj()
        self._to_rows: NDArray[Any] = lattice.rows.steering(v[np.cumsum(lengths) - 1]).T.astype(precision, order="C")
        self._to_rows_back = np.ascontiguousarray(self._to_rows.conj().T)
        # Columns × scattered directions, and rows × scattered directions.
        self._scattered_u = np.ascontiguousarray(along_u[:, split:])
        self._scattered_v: NDArray[Any] = lattice.rows.steering(v[split:]).astype(precision)
        self._scattered_back = np.ascontiguousarray(self._scattered_u.conj().T), self._scattered_v.conj()

    def forward(self, weights: Complexes) -> Complexes:
        cells, parts = self._lattice.laid_out(weights), []
        if self._only_rows and len(cells) == 1:
            return np.asarray(self._to_rows.dot(cells[0])[:, None] @ self._by_row).reshape(1, -1)
        if self._split:
            field = ((self._to_rows @ cells).transpose(1, 0, 2) @ self._by_row).transpose(1, 0, 2)
            field = field.reshape(len(weights), -1)
            parts.append(field if self._filled is None else field[:, self._filled])
        if self._scattered_u.size:
            parts.append(((cells @ self._scattered_u) * self._scattered_v).sum(axis=1))
        return np.asarray(parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1))

    def adjoint(self, field: Complexes) -> Complexes:
        if self._only_rows and len(field) == 1:
            by_row = field.reshape(len(self._by_row), 1, -1) @ self._by_row_back
            return self._lattice.listed(self._to_rows_back.dot(by_row[:, 0])[None])
        cells: Any = 0
        if self._split:
            count, width, _ = self._by_row_back.shape
            on_rows = field[:, : self._split]
            if self._filled is not None:
                on_rows = np.zeros((len(field), count * width), field.dtype)
                on_rows[:, self._filled] = field[:, : self._split]
            by_row = on_rows.reshape(len(field), count, width).transpose(1, 0, 2) @ self._by_row_back
            cells = self._to_rows_back @ by_row.transpose(1, 0, 2)
        if self._scattered_u.size:
            cells = cells + (field[:, None, self._split :] * self._scattered_back[1]) @ self._scattered_back[0]
        return self._lattice.listed(cells)
