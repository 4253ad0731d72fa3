"""The quadratic law that lies under a set of weights, which nulls and phase steps may have disturbed."""

import math

import numpy as np

from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import AXES, Axis
from workbench.synthesis.published.law import Bend, positions_along, source_length, steering_rad

# The search costs the cube of the length searched, so a longer array is searched in its middle and fitted outward.
_SEARCHED_WAVELENGTHS = 32.0
_BINS_PER_WAVELENGTH = 16


def recover_bends(aperture: Aperture, weights: Complexes, aim_deg: tuple[float, float]) -> dict[Axis, Bend]:
    """The law on each axis that matches the weights best. An axis along which the array has no length has none."""
    live = aperture.live
    shape = (weights * np.exp(-1j * steering_rad(aperture, aim_deg)))[live]
    places = {axis: positions_along(aperture, axis)[live] for axis in AXES}
    places = {axis: along for axis, along in places.items() if source_length(along)}
    bends = dict.fromkeys(AXES, Bend())
    if not places:
        return bends
    terms = np.column_stack([term for along in places.values() for term in (along**2, -2 * np.pi * along)])
    found = np.array([value for along in places.values() for value in _search(along, shape)])
    distance = np.abs(list(places.values())).max(axis=0)
    for halvings in range(max(math.ceil(math.log2(2 * distance.max() / _SEARCHED_WAVELENGTHS)), 0), -1, -1):
        if (near := distance <= distance.max() / 2**halvings).any():
            found = _polished(terms[near], shape[near], found)
    return bends | {axis: Bend(*pair) for axis, pair in zip(places, found.reshape(-1, 2).tolist(), strict=True)}


def _search(along: Floats, shape: Complexes) -> tuple[float, float]:
    """(B2, shift) on a grid, by undoing each law and seeing which leaves the greatest sum."""
    length = source_length(along)
    window, near = min(length, _SEARCHED_WAVELENGTHS), np.abs(along) <= _SEARCHED_WAVELENGTHS / 2
    if not near.any():
        return 0.0, 0.0
    bins, members = np.unique(np.rint(along[near] * _BINS_PER_WAVELENGTH), return_inverse=True)
    places, sums = bins / _BINS_PER_WAVELENGTH, np.zeros(len(bins), complex)
    np.add.at(sums, members, shape[near])
    b2s, shifts = _outward(4 * np.pi / length, 2 / window**2), _outward(0.45, 0.25 / window)
    match = np.abs((sums * np.exp(-1j * np.outer(b2s, places**2))) @ np.exp(2j * np.pi * np.outer(places, shifts)))
    # Laws that alias match equally well, and the gentlest is the one meant.
    row, column = np.unravel_index(np.argmax(match >= 0.999 * match.max()), match.shape)
    return float(b2s[row]), float(shifts[column])


def _outward(reach: float, step: float) -> Floats:
    """Steps from 0 to ± ``reach``, the smallest first."""
    steps = np.arange(1, reach / step + 1) * step
    return np.concatenate([[0.0], np.column_stack([steps, -steps]).ravel()])


def _polished(terms: Floats, shape: Complexes, coefficients: Floats) -> Floats:
    """Least squares on the phase that is left, with a free common phase."""
    amplitude = np.abs(shape)
    matrix = np.column_stack([terms, np.ones(len(terms))]) * amplitude[:, None]
    for _ in range(2):
        left = shape * np.exp(-1j * (terms @ coefficients))
        residue_rad = np.angle(left * left.sum().conj())
        coefficients = coefficients + np.linalg.lstsq(matrix, residue_rad * amplitude, rcond=1e-9)[0][:-1]
    return coefficients
