"""Points along lines and arcs, and lattice sites inside shapes. A shape's edge counts as inside it."""

import numpy as np

from workbench.design.editing.lattice import Lattice
from workbench.design.editing.points import bounds
from workbench.design.limits import check_element_count
from workbench.design.vectors import Bools, Complexes, Floats

_SLACK = 1e-6


def along_line(start: complex, end: complex, spacing: float) -> Complexes:
    """From end to end, as many as fit at ``spacing`` or more."""
    count = int(abs(end - start) / spacing + _SLACK) + 1
    check_element_count(count)
    return start + (end - start) * np.linspace(0, 1, count)


def along_arc(centre: complex, start: complex, sweep_deg: float, spacing: float) -> Complexes:
    """From ``start``, anticlockwise for a positive sweep, as many as fit at ``spacing`` or more. 360° is a ring."""
    radius = abs(start - centre)
    if 2 * radius * (1 + _SLACK) < spacing:
        return np.array([start])
    step_deg = np.degrees(2 * np.arcsin(min(1.0, spacing / 2 / radius)))
    # An arc whose ends would come closer than the spacing closes into a ring.
    ring = abs(sweep_deg) > 360 - step_deg * (1 - _SLACK)
    sweep_deg = float(np.copysign(360, sweep_deg)) if ring else sweep_deg
    count = int(abs(sweep_deg) / step_deg + _SLACK) + (not ring)
    check_element_count(count)
    return centre + (start - centre) * np.exp(1j * np.radians(np.linspace(0, sweep_deg, count, endpoint=not ring)))


def along_stroke(lattice: Lattice, start: complex, end: complex) -> Complexes:
    """The sites that a brush passes over, in the order met."""
    sites = lattice.nearest(np.append(along_line(start, end, lattice.spacing / 2), end))
    return sites[np.sort(np.unique(sites, return_index=True)[1])]


def fill_rectangle(lattice: Lattice, corner: complex, opposite: complex) -> Complexes:
    return lattice.sites(*bounds(np.array([corner, opposite])))


def fill_ellipse(lattice: Lattice, corner: complex, opposite: complex) -> Complexes:
    """The ellipse is the one that fits the box."""
    sites, half = fill_rectangle(lattice, corner, opposite), (opposite - corner) / 2
    offset, slack = sites - (corner + half), _SLACK * lattice.spacing
    return sites[np.hypot(offset.real / (abs(half.real) + slack), offset.imag / (abs(half.imag) + slack)) <= 1]


def fill_polygon(lattice: Lattice, corners: Complexes) -> Complexes:
    sites = lattice.sites(*bounds(corners))
    inside = in_polygon(sites, corners)
    for start, end in zip(corners, np.roll(corners, -1), strict=True):
        inside |= distance_to_segment(sites, start, end) <= _SLACK * lattice.spacing
    return sites[inside]


def in_polygon(points: Complexes, corners: Complexes) -> Bools:
    """By the winding number, so that a lasso that runs on past its start leaves no hole."""
    winding = np.zeros(len(points), np.int64)
    for start, end in zip(corners, np.roll(corners, -1), strict=True):
        level = np.flatnonzero((points.imag >= start.imag) != (points.imag >= end.imag))
        rising = 1 if end.imag > start.imag else -1
        winding[level] += rising * (rising * ((points[level] - start) * np.conj(end - start)).imag > 0)
    return np.asarray(winding != 0)


def distance_to_segment(points: Complexes, start: complex, end: complex) -> Floats:
    share = np.clip(((points - start) / (end - start)).real, 0, 1) if end != start else 0.0
    return np.abs(points - start - share * (end - start))
