"""Smooth maxima and minima of power, by the p-norm: (1/p) · log Σ powerᵖ, where p is the sharpness."""

import math

import numpy as np

from workbench.design.vectors import Complexes, Floats, Ints

DB_PER_LOG = 10 / math.log(10)
# Added to every power, so that an exact null has a logarithm, and a slope that single precision can hold.
TINY = 1e-24
# Shares are cut off here, since numbers near underflow are very slow to multiply.
_LEAST_EXPONENT = -30.0


def soft_extreme(power: Floats, sharpness: float, *, lowest: bool = False) -> tuple[Floats, Floats]:
    """From B × M: the logarithm of the smooth maximum (or minimum), B, and its gradient in the power, B × M.

    With an infinite sharpness it is the true extreme, and the gradient is of no use.
    """
    if sharpness == np.inf or power.shape[1] == 1:
        edge = power.min(axis=1) if lowest else power.max(axis=1)
        return np.log(edge), 1 / edge[:, None]
    exponent = -sharpness if lowest else sharpness
    shares = np.log(power)
    shares *= exponent
    edge = shares.max(axis=1, keepdims=True)
    shares -= edge
    np.exp(np.maximum(shares, _LEAST_EXPONENT, out=shares), out=shares)
    total = shares.sum(axis=1, keepdims=True)
    shares /= power * total
    return (edge + np.log(total))[:, 0] / exponent, shares


def lowest_gain_cost(field: Complexes, sharpness: float) -> tuple[Floats, Complexes, float]:
    """Minus ``soft_extreme``'s minimum for one field, 1 × P × M; and its slopes, as that field changed and a factor.

    A sector spends most of its time here, and each NumPy call costs as much as its arithmetic, so they are few.
    """
    power = np.abs(field[0])
    power *= power
    power = power[0] if len(power) == 1 else power[0] + power[1]
    power += TINY
    shares = np.log(power)
    edge = shares.item(shares.argmin())
    shares -= edge
    shares *= -sharpness
    np.exp(np.maximum(shares, _LEAST_EXPONENT, out=shares), out=shares)
    total = float(np.add.reduce(shares))
    shares /= power
    field *= shares
    return np.array([math.log(total) / sharpness - edge]), field, -2 / total


def soft_maxima(power: Floats, starts: Ints, sizes: Ints, sharpness: float) -> tuple[Floats, Floats]:
    """The same for K runs of samples, which lie end to end: B × K, and B × M."""
    if len(starts) == 1:
        highest, gradient = soft_extreme(power, sharpness)
        return highest[:, None], gradient
    if len(starts) == power.shape[1]:
        return np.log(power), 1 / power
    edges = np.maximum.reduceat(power, starts, axis=1)
    if sharpness == np.inf:
        return np.log(edges), power
    shares = np.log(power / edges.repeat(sizes, axis=1))
    shares *= sharpness
    np.exp(np.maximum(shares, _LEAST_EXPONENT, out=shares), out=shares)
    totals = np.add.reduceat(shares, starts, axis=1)
    return np.log(edges) + np.log(totals) / sharpness, shares / totals.repeat(sizes, axis=1) / power


def soft_maxima_by_squaring(power: Floats, starts: Ints, sizes: Ints, sharpness: float) -> Floats:
    """``soft_maxima``'s values alone, for a sharpness that is a power of two, with no logarithm of each sample."""
    edges = np.maximum.reduceat(power, starts, axis=1)
    shares = power / (edges if len(starts) == 1 else edges.repeat(sizes, axis=1))
    np.maximum(shares, math.exp(_LEAST_EXPONENT / sharpness), out=shares)
    for _ in range(round(math.log2(sharpness))):
        shares *= shares
    return np.asarray(np.log(edges) + np.log(np.add.reduceat(shares, starts, axis=1)) / sharpness)
