"""Angles and ranges of angles, as goals, constraints and codebooks declare them."""

from typing import Annotated

from pydantic import AfterValidator, Field

from workbench.design.errors import BeambenchError
from workbench.design.model import Number, about

AzDeg = Annotated[Number, Field(ge=-180, le=180)]
ElDeg = Annotated[Number, Field(ge=-90, le=90)]


def _ascending(range_deg: tuple[float, float]) -> tuple[float, float]:
    if range_deg[0] > range_deg[1]:
        raise BeambenchError(f"the low elevation, {range_deg[0]:g}°, is above the high one, {range_deg[1]:g}°.")
    return range_deg


Azimuth = Annotated[AzDeg, about("Azimuth", "From boresight (+x) toward +y.", "°")]
Elevation = Annotated[ElDeg, about("Elevation", "From the horizon toward +z.", "°")]
AzRange = Annotated[
    tuple[AzDeg, AzDeg],
    about("Azimuth", "Low and high. Equal ends make a cut; low above high crosses ±180°.", "°", parts=("from", "to")),
]
ElRange = Annotated[
    tuple[ElDeg, ElDeg],
    AfterValidator(_ascending),
    about("Elevation", "Low and high. Equal ends make a cut.", "°", parts=("from", "to")),
]


def unwrapped(az_range_deg: tuple[float, float]) -> tuple[float, float]:
    """An azimuth range whose ends ascend: one that crosses the seam ends past 180°."""
    low, high = az_range_deg
    return (low, high) if low <= high else (low, high + 360)


def middle_deg(az_range_deg: tuple[float, float]) -> float:
    """The azimuth halfway along a range."""
    middle = sum(unwrapped(az_range_deg)) / 2
    return middle - 360 if middle > 180 else middle
