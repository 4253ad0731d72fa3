"""The parts of a field that a polarisation counts. A field's two parts lie along growing el and growing az."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.design.polarization import Polarization
from workbench.design.vectors import Complexes, Floats

_HALF = np.sqrt(0.5)
# Each row takes one part from (F_el, F_az). The power that counts is the sum of the parts' powers.
PARTS: dict[Polarization, Complexes] = {
    "total": np.eye(2, dtype=complex),
    "vertical": np.array([[1, 0]], complex),
    "horizontal": np.array([[0, 1]], complex),
    "+45": _HALF * np.array([[1, 1]], complex),
    "-45": _HALF * np.array([[1, -1]], complex),
    "rhcp": _HALF * np.array([[1j, 1]]),
    "lhcp": _HALF * np.array([[-1j, 1]]),
}
CROSS: dict[Polarization, Polarization] = {
    "vertical": "horizontal",
    "horizontal": "vertical",
    "+45": "-45",
    "-45": "+45",
    "rhcp": "lhcp",
    "lhcp": "rhcp",
}


def power_of(field: NDArray[Any]) -> Floats:
    """The power of a field whose first axis holds its parts."""
    # NumPy's magnitude uses the processor's vector units, which the parts, lying apart in memory, can't.
    power = np.abs(field)
    power *= power
    return np.asarray(power[0] if len(power) == 1 else power.sum(axis=0))


def nearest_polarization(field_el: complex, field_az: complex) -> Polarization:
    """The named polarisation that holds most of a field's power: the co-polar one, where a beam names none."""
    return max(CROSS, key=lambda name: round(float(power_of(PARTS[name] @ np.array([field_el, field_az]))), 9))


def axial_ratio(right: Floats, left: Floats) -> Floats:
    """The ratio of the polarisation ellipse's axes, squared, from the power in each hand. A line gives 10³⁰."""
    right, left = np.sqrt(right), np.sqrt(left)
    return np.asarray(((right + left) / np.maximum(np.abs(right - left), 1e-15 * (right + left) + 1e-150)) ** 2)
