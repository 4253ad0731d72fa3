"""A beam's pattern as columns of numbers, on a cut or over the sphere. Every row is the gain in its own direction."""

import numpy as np

from workbench.design.vectors import Floats
from workbench.formats.columns import Columns
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import to_db, to_uv
from workbench.radiation.directivity import directivity_offset_db
from workbench.radiation.sampling import CutPath, CutPattern, Plane
from workbench.synthesis.result import BeamResult, aim_of

_SPHERE_PER_BEAMWIDTH = 3
# For each degree. Past this, a table of the sphere would have millions of rows.
_MOST_STEPS = 5


def cut_columns(aperture: Aperture, beam: BeamResult, plane: Plane, tilt_deg: float, *, full_circle: bool) -> Columns:
    """Through the aim, in steps of 0.1° or finer, with a row at the bottom of every null."""
    aim_deg = aim_of(beam)
    path = CutPath(aim_deg, plane, tilt_deg)
    reach_deg = 180 if full_circle or abs(aim_deg[0]) > 90 else 90
    angles, _ = CutPattern(aperture, beam.weights, path).sample((-reach_deg, reach_deg), 20 * reach_deg)
    # Rounded as they are written, so that a row's gain belongs to the very angle beside it, even in a null.
    az, el = (each.round(6) for each in path.directions(np.unique(angles.round(6))))
    return _columns(aperture, beam, az, el)


def sphere_columns(aperture: Aperture, beam: BeamResult, *, full_circle: bool) -> Columns:
    """A row for each elevation and a column for each azimuth, in whole degrees or as much finer as the array needs."""
    aim_deg = aim_of(beam)
    along_y, along_z = aperture.extent_wavelengths
    az_steps, el_steps = (
        int(np.clip(np.ceil(np.radians(size) * _SPHERE_PER_BEAMWIDTH), 1, _MOST_STEPS))
        for size in (along_y, max(along_z, along_y / 2))
    )
    reach_deg = 180 if full_circle or abs(aim_deg[0]) > 90 else 90
    az = np.linspace(-reach_deg, reach_deg, 2 * reach_deg * az_steps + 1)
    az_grid, el_grid = np.meshgrid(az.round(6), np.linspace(-90, 90, 180 * el_steps + 1).round(6))
    return _columns(aperture, beam, az_grid, el_grid)


def _columns(aperture: Aperture, beam: BeamResult, az: Floats, el: Floats) -> Columns:
    gain_db, (u, v) = to_db(aperture.gain(beam.weights, az, el, 1e-12)), to_uv(az, el)
    directivity_dbi = gain_db + directivity_offset_db(aperture, beam.weights)
    values = {"az_deg": az, "el_deg": el, "u": u.round(9), "v": v.round(9), "gain_db": gain_db}
    return [*values.items(), ("directivity_dbi", directivity_dbi)]
