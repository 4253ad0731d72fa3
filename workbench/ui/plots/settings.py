"""How the views show a pattern, and the choices that the menus offer for each setting."""

from dataclasses import dataclass
from typing import Literal

from workbench.radiation.sampling import Plane, Projection

AxisKind = Literal["angle", "theta", "sine", "psi", "k"]
Scale = Literal["peak", "dbi", "linear"]

# Under the lower end, the samples' own error would show.
FLOOR_RANGE_DB = (-120.0, -3.0)


@dataclass(frozen=True)
class Settings:
    """``floor_db`` is measured from the peak, whatever the scale. ``tilt_deg`` turns the line cut from +u toward +v."""

    plane: Plane = "az"
    tilt_deg: float = 45.0
    full_circle: bool = False
    axis: AxisKind = "angle"
    scale: Scale = "peak"
    floor_db: float = -60.0
    projection: Projection = "uv"
    contours: bool = True
    markers: bool = True
    reference: bool = True
    fresnel: bool = False


@dataclass(frozen=True)
class Option:
    """One value of a setting. ``short`` stands on the button that opens its menu."""

    value: object
    title: str
    short: str
    tip: str


OPTIONS: dict[str, tuple[Option, ...]] = {
    "plane": (
        Option("az", "&Azimuth", "az cut", "Cut through the aim at its elevation."),
        Option("el", "&Elevation", "el cut", "Cut through the aim at its azimuth."),
        Option("line", "Along a &line", "line cut", "Cut through the aim along a line that you turn on the map."),
    ),
    "axis": (
        Option("angle", "&Angle", "angle", "Draw the cartesian cut against az or el."),
        Option("theta", "&θ, from the array's axis", "θ", "Draw it against θ, which is 90° less the angle."),
        Option("sine", "&u or v", "u", "Draw it against the direction cosine, past the visible region."),
        Option("psi", "&ψ, phase between neighbours", "ψ", "Draw it against ψ = 2πd·u, for the elements' pitch d."),
        Option("k", "&k, wavenumber", "k", "Draw it against k = −2πu, in radians for each wavelength."),
    ),
    "scale": (
        Option("peak", "dB from the &peak", "dB", "Show levels against the selected beam's peak."),
        Option("dbi", "&Directivity, dBi", "dBi", "Show levels as directivity."),
        Option("linear", "&Linear", "linear", "Show power as a share of the selected beam's peak."),
    ),
    "floor_db": tuple(
        Option(float(-depth), f"Floor at −{depth} dB", "", f"Show levels down to {depth} dB under the peak.")
        for depth in (30, 40, 60, 80, 100)
    ),
    "projection": (
        Option("uv", "&u and v", "u-v", "Map the pattern in direction cosines."),
        Option("azel", "&Azimuth and elevation", "az-el", "Map the pattern in angles."),
    ),
}
SWITCHES = {
    "full_circle": ("&Full circle", "Show what lies behind the array too."),
    "contours": ("&Contours", "Outline −3, −10 and −20 dB from the peak on the map."),
    "markers": ("&Markers", "Mark the peak, the half-power points, the nulls and the highest sidelobe."),
    "reference": ("&Unconstrained pattern", "Draw the same goal with no constraints and continuous phases, in grey."),
    "fresnel": ("&Fresnel line source", "Lay the line source's pattern over a broadened beam's az or el cut."),
}
