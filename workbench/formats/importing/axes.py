"""Which of a file's axes become the array's front, right and up. Every choice is a turn, and none is a mirror image."""

import numpy as np

from workbench.design.errors import BeambenchError, unknown
from workbench.design.vectors import Floats

AXES = ("+x", "-x", "+y", "-y", "+z", "-z")


def axis_named(text: str) -> str:
    """One of ``AXES``, however it was typed."""
    name = text.strip().lower().replace("−", "-")
    name = f"+{name}" if len(name) == 1 else name
    if name not in AXES:
        raise BeambenchError(unknown("axis", text, AXES))
    return name


def vector_of(axis: str) -> Floats:
    vector = np.zeros(3)
    vector["xyz".index(axis[1])] = -1 if axis[0] == "-" else 1
    return vector


def nearest_axis(vector: Floats) -> str:
    place = int(np.abs(vector).argmax())
    return ("-" if vector[place] < 0 else "+") + "xyz"[place]


def usual_up(front: str) -> str:
    return "+y" if front[1] == "z" else "+z"


def spelled(vector: Floats) -> str:
    """An axis by its name, and any other direction by its parts."""
    if np.abs(vector).max() > 1 - 1e-12:
        return nearest_axis(vector)
    return "(" + ", ".join(f"{part:.3f}" for part in np.round(vector, 3) + 0.0) + ")"


def turned(front: Floats, up: str) -> Floats:
    """Rows of unit vectors for front, right and up. Up is the way, square to ``front``, nearest to that axis."""
    upward = vector_of(up) - (vector_of(up) @ front) * front
    if np.linalg.norm(upward) < 0.02:
        raise BeambenchError(f"up can't be {up} while the front is {spelled(front)}. Choose an axis across it.")
    upward /= np.linalg.norm(upward)
    return np.array([front, np.cross(upward, front), upward])
