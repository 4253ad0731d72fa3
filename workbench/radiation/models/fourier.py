"""The array factor Σ wₙ · exp(+j2π(yₙu + zₙv)), by a direct sum when it is small and by FINUFFT when it is not.

Every transform runs on one thread: threads add in an order that varies, and phases must be the same on every run.
"""

from functools import cached_property
from threading import Lock
from typing import Any

import finufft
import numpy as np
from numpy.typing import NDArray

from workbench.design.vectors import Complexes, Floats

# Below this product of elements and directions, exponentials cost less than planning a transform.
_DIRECT_ONCE = 12_000
# The same where single precision, which is good to this tolerance, will do.
_DIRECT_ONCE_SINGLE, _SINGLE_TOLERANCE = 100_000, 1e-6
# On a grid the sum is a product of two matrices, which stays the faster way for longer.
_DIRECT_GRID = 4_000_000
# So few directions, or elements, are summed directly whatever the other count.
_FEW = 6


def steering_matrix(y: Floats, z: Floats, u: Floats, v: Floats) -> Complexes:
    """exp(+j2π(yu + zv)): a row for each direction and a column for each element."""
    return np.asarray(np.exp(2j * np.pi * (np.multiply.outer(u, y) + np.multiply.outer(v, z))))


def phasors(turns: Floats) -> NDArray[np.complex64]:
    """exp(j2π · turns) in single precision, which is ten times as quick."""
    angles = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
    values = np.empty(angles.shape, np.complex64)
    values.real, values.imag = np.cos(angles), np.sin(angles)
    return values


def array_factor(y: Floats, z: Floats, weights: Complexes, u: Floats, v: Floats, tolerance: float = 1e-9) -> Complexes:
    """The sum for positions in wavelengths, in the shape of ``u`` and ``v``, to ``tolerance`` of Σ|w|."""
    flat_u, flat_v = np.ravel(u), np.ravel(v)
    if min(len(y), flat_u.size) <= _FEW or len(y) * flat_u.size <= _DIRECT_ONCE:
        field = steering_matrix(y, z, flat_u, flat_v) @ weights
    elif tolerance >= _SINGLE_TOLERANCE and len(y) * flat_u.size <= _DIRECT_ONCE_SINGLE:
        field = (phasors(np.c_[flat_u, flat_v] @ np.array([y, z])) @ weights.astype(np.complex64)).astype(complex)
    else:
        field = _plan(y, z, flat_u, flat_v, 1, tolerance).execute(np.ascontiguousarray(weights, dtype=complex))
    return np.reshape(field, np.shape(u))


def even_steering(first_turns: Floats, step_turns: Floats, count: int, precision: type = complex) -> Complexes:
    """exp(j2π · (first + n · step)), a row for each n. Products of two exponentials are far quicker than more."""
    vectors: Complexes = np.empty((count, len(step_turns)), precision)
    turned: Any = phasors if precision is np.complex64 else lambda turns: np.exp(2j * np.pi * turns)
    vectors[0], step, done = turned(first_turns), None, 1
    while done < count:
        step = turned(step_turns) if step is None else step * step
        more = min(done, count - done)
        np.multiply(vectors[:more], step, out=vectors[done : done + more])
        done += more
    return vectors


class GridTransform:
    """The array factor on an even grid about boresight: ``u`` down the rows and ``v`` across."""

    def __init__(
        self, y: Floats, z: Floats, step: tuple[float, float], reach: tuple[int, int], precision: type = complex
    ) -> None:
        self.u, self.v = (np.arange(-count, count + 1) * spacing for count, spacing in zip(reach, step, strict=True))
        self._turns = [2 * np.pi * ((x * spacing + 0.5) % 1 - 0.5) for x, spacing in zip((y, z), step, strict=True)]
        self._factors = None
        if len(y) * len(self.u) * len(self.v) <= _DIRECT_GRID:
            self._factors = [
                even_steering(x * at[0], x * spacing, len(at), precision)
                for x, at, spacing in zip((y, z), (self.u, self.v), step, strict=True)
            ]

    def forward(self, weights: Complexes) -> Complexes:
        if self._factors is not None:
            along_u, along_v = self._factors
            return np.asarray((along_u * weights.astype(along_u.dtype)) @ along_v.T)
        shape = (len(self.u), len(self.v))
        plan: Any = finufft.Plan(1, shape, isign=1, eps=1e-7, nthreads=1)
        plan.setpts(*self._turns)
        return np.asarray(plan.execute(weights))


def on_grid(a: Floats, b: Floats, weights: Complexes, s: Floats, t: Floats) -> Complexes:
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


class PlannedTransform:
    """The array factor at fixed directions times ``scale``, and its adjoint, by FINUFFT: a row for each set."""

    def __init__(self, y: Floats, z: Floats, u: Floats, v: Floats, scale: Floats, tolerance: float) -> None:
        self._points, self._scale, self._tolerance = (y, z, u, v), scale, tolerance
        # A plan has one work space, and a cached transform may be met by two threads.
        self._lock = Lock()

    def forward(self, weights: Complexes) -> Complexes:
        return np.asarray(self._each(self._forward_plan, weights) * self._scale, weights.dtype)

    def adjoint(self, field: Complexes) -> Complexes:
        return np.asarray(self._each(self._adjoint_plan, field * self._scale), field.dtype)

    def _each(self, plan: Any, rows: Complexes) -> Complexes:
        with self._lock:
            return np.array([plan.execute(row) for row in np.ascontiguousarray(rows, dtype=complex)])

    @cached_property
    def _forward_plan(self) -> Any:
        return _plan(*self._points, 1, self._tolerance)

    @cached_property
    def _adjoint_plan(self) -> Any:
        y, z, u, v = self._points
        return _plan(u, v, y, z, -1, self._tolerance)


def _plan(a: Floats, b: Floats, s: Floats, t: Floats, sign: int, tolerance: float) -> Any:
    """A planned sum over the points (a, b) of exp(± j2π(as + bt)), at each (s, t)."""
    # An axis on which one side is all zero adds nothing, and a transform of one dimension is several times faster.
    axes = [(x, k) for x, k in ((a, s), (b, t)) if x.any() and k.any()] or [(a, s)]
    plan = finufft.Plan(3, len(axes), isign=sign, eps=tolerance, nthreads=1)
    sources = dict(zip("xy", (2 * np.pi * x for x, _ in axes), strict=False))
    targets = dict(zip("st", (np.ascontiguousarray(k, dtype=float) for _, k in axes), strict=False))
    plan.setpts(**sources, **targets)
    return plan
