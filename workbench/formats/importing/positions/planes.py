"""Laying points that share a plane flat."""

import numpy as np

from workbench.design.errors import BeambenchError
from workbench.design.vectors import Floats
from workbench.formats.importing.axes import nearest_axis, turned, usual_up, vector_of

# In order of choice. Each keeps the file's two other axes in their order: the first to the right, and the second up.
_USUAL_FRONTS = {"x": "+x", "z": "+z", "y": "-y"}


def frame_of(points: Floats, plane: str, tolerance: float, front: str | None, up: str | None) -> Floats:
    """Rows of unit vectors for front, right and up, for the plane that fits (n, 3) ``points`` best.

    ``plane``, such as "xy", is the one that a line is taken to lie in, if it can. The caller checks the fit.
    """
    usual = sorted(_USUAL_FRONTS.values(), key=lambda axis: axis[1] in plane)
    spread = points - points.mean(axis=0)
    directions = np.linalg.eigh(spread.T @ spread)[1].T
    thickness = np.ptp(spread @ directions.T, axis=0)
    # An axis wins over the fitted normal, which rounding or one stray element would tilt, unless the tilt is real.
    slack = 2 * thickness[0] + 1e-9 * thickness[2]
    square = [axis for axis in ([front] if front else usual) if np.ptp(points @ vector_of(axis)) <= slack]
    if square:
        normal = vector_of(square[0])
    elif thickness[1] <= tolerance:
        # A line lies in many planes.
        along = directions[2]
        facing = vector_of(front or min(usual, key=lambda axis: abs(vector_of(axis) @ along)))
        normal = _toward(facing - (facing @ along) * along, front, "along the line of the elements")
    else:
        facing = vector_of(front or _USUAL_FRONTS[nearest_axis(directions[0])[1]])
        normal = _toward((facing @ directions[0]) * directions[0], front, "in the plane of the elements")
    return turned(normal, up or usual_up(nearest_axis(normal)))


def _toward(vector: Floats, front: str | None, where: str) -> Floats:
    if (length := float(np.linalg.norm(vector))) < 0.02:
        raise BeambenchError(f"the front can't be {front}, which lies {where}. Choose an axis that points out of it.")
    return vector / length
