"""\"Sidelobes below x dB\", as the ceilings that surround a main beam."""

import numpy as np

from workbench.design.constraints import Ceiling
from workbench.design.goals import Broadened, Goal
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import to_az_el, to_uv
from workbench.radiation.peaks import in_front, line_axis
from workbench.radiation.regions import Region

# Edges nearer than this to ±90° leave no room for a lobe.
_NARROWEST_DEG = 0.5


def sidelobe_ceilings(aperture: Aperture, goal: Goal, level_db: float) -> tuple[Ceiling, ...]:
    """Ceilings over all that lies in front of the array outside the main beam; for a line, on the cut through the aim.

    Lower sidelobes need a wider main beam, so the room left for it grows with the level's depth, as in a Taylor taper.
    """
    aim_az, aim_el = in_front(goal.aim_deg)
    span = Region.of(goal)
    cosines = np.array(to_uv(*span.samples(aperture, 2)[:2]))
    lows, highs = cosines.min(axis=1), cosines.max(axis=1)
    if isinstance(goal, Broadened):
        # The width holds only a share of the power, and the beam's shoulders lie beyond it.
        shoulders = (highs - lows) / 2 * (1 / goal.efficiency - 1)
        lows, highs = lows - shoulders, highs + shoulders
    depth = np.arccosh(10 ** (max(-level_db, 13.3) / 20)) / np.pi
    lengths = np.maximum(2 * aperture.half_lengths_wavelengths, 1e-3)
    skirts = 1.25 * np.hypot(depth, 0.5) / lengths + 0.5 * np.sqrt((highs - lows) / lengths)
    lows, highs = np.clip(lows - skirts, -1, 1), np.clip(highs + skirts, -1, 1)
    el_low, el_high = np.degrees(np.arcsin([lows[1], highs[1]])).round(1).tolist()
    line = aperture.line_direction
    rows = np.sin(np.radians([aim_el] if line else [el_low, aim_el, el_high]))
    azimuths = to_az_el(np.array([[lows[0]], [highs[0]]]), rows)[0].round(1)
    az_low, az_high = float(azimuths.min()), float(azimuths.max())
    across_el = (aim_el, aim_el) if line else (el_low, el_high)
    across_az = (aim_az, aim_az) if line else (-90.0, 90.0)
    beside = [(az, across_el) for az in ((-90.0, az_low), (az_high, 90.0)) if az[1] - az[0] > _NARROWEST_DEG]
    over = [(across_az, el) for el in ((-90.0, el_low), (el_high, 90.0)) if el[1] - el[0] > _NARROWEST_DEG]
    boxes = beside + over if line is None else beside if line_axis(line) == "az" else over
    return tuple(Ceiling(az=az, el=el, level_db=float(level_db)) for az, el in boxes)
