"""Angles, direction cosines and decibels."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from workbench.design.vectors import Floats

Axis = Literal["az", "el"]
AXES: tuple[Axis, Axis] = ("az", "el")
AXIS_NAMES: dict[Axis, str] = {"az": "azimuth", "el": "elevation"}

# Stands in for zero power, so that an exact null is a number that JSON and plots can hold.
FLOOR_DB = -300.0


def to_uv(az_deg: ArrayLike, el_deg: ArrayLike) -> tuple[Floats, Floats]:
    """u = cos el · sin az and v = sin el, broadcast together."""
    el_rad = np.radians(el_deg)
    u, v = np.cos(el_rad) * np.sin(np.radians(az_deg)), np.sin(el_rad)
    return u, v if np.shape(v) == np.shape(u) else np.broadcast_to(v, np.shape(u))


def to_az_el(u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
    """The direction in front of the array. A point outside the unit circle is taken to the rim."""
    across = np.square(u)
    forward = np.maximum(1 - across - np.square(v), 0)
    return np.degrees(np.arctan2(u, np.sqrt(forward))), np.degrees(np.arctan2(v, np.sqrt(across + forward)))


def wrap_deg(angle_deg: ArrayLike) -> Floats:
    """Angles brought into −180° to 180°. Those already there, both ends too, are unchanged."""
    angle = np.asarray(angle_deg, dtype=float)
    inside = np.abs(angle) <= 180
    return angle.copy() if inside.all() else np.where(inside, angle, angle - 360 * np.floor((angle + 180) / 360))


def along_cut(
    through_deg: tuple[float | Floats, float | Floats], axis: Axis, angles_deg: Floats
) -> tuple[Floats, Floats]:
    """(az, el) along a cut. Past a pole, an elevation cut goes on down the other side of the sphere."""
    if axis == "az":
        return angles_deg, np.asarray(through_deg[1], dtype=float)
    angles = wrap_deg(angles_deg)
    over = np.abs(angles) > 90
    return wrap_deg(through_deg[0] + 180 * over), np.where(over, np.copysign(180, angles) - angles, angles)


def to_db(power: ArrayLike) -> Floats:
    return np.asarray(10 * np.log10(np.maximum(np.asarray(power, dtype=float), 10 ** (FLOOR_DB / 10))))


def decibels(power: float) -> float:
    """``to_db`` for one number."""
    return float(to_db(power))
