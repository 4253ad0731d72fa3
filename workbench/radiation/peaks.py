"""A pattern's peak and its highest sidelobe, in front of the array."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.design.goals import Goal, Pencil
from workbench.design.vectors import Bools, Complexes, Floats
from workbench.radiation.cuts import Cut, MainBeam
from workbench.radiation.directions import AXES, Axis, to_az_el, to_uv, wrap_deg
from workbench.radiation.lookup import Lookup
from workbench.radiation.regions import Region
from workbench.radiation.search import climb, local_maxima

# Lobes this close in gain are equal, as grating lobes are, and the one nearest the aim is the peak.
_EQUAL = 1e-5
_MOST_CLIMBS = 48


class Lobe(NamedTuple):
    az: float
    el: float
    gain: float


@dataclass(frozen=True)
class Ripples:
    """Tells the dips inside a main beam from the minima that end it.

    A pencil ends at its first minimum under half power. A shaped beam runs on through any dip inside its width or
    sector, and through any that stays within 10 dB of its peak.
    """

    goal: Goal | None
    peak: Lobe

    @property
    def floor(self) -> float:
        return self.peak.gain * (0.5 if isinstance(self.goal, Pencil) else 0.1)

    def inside(self, az: Floats, el: Floats) -> Bools:
        """Whether directions lie in the goal's span, on each axis on which it has one."""
        if self.goal is None or isinstance(self.goal, Pencil):
            return np.zeros(np.shape(az), bool)
        span = Region.of(self.goal)
        # A span with no height is a cut, and the beam's ripples lie along the ridge through its peak.
        if span.az[0] == span.az[1]:
            span = Region((self.peak.az - 0.5, self.peak.az + 0.5), span.el)
        if span.el[0] == span.el[1]:
            span = Region(span.az, (self.peak.el - 0.5, self.peak.el + 0.5))
        return span.holds(az, el) > 0

    def main_beam(self, cut: Cut) -> MainBeam:
        """The main beam's edges on a cut through the peak."""

        def is_ripple(angles_deg: Floats, gains: Floats) -> Bools:
            return (gains > self.floor) | self.inside(*cut.directions(angles_deg))

        return cut.main_beam(self.peak[AXES.index(cut.axis)], self.peak.gain, is_ripple)


def in_front(aim_deg: tuple[float, float]) -> tuple[float, float]:
    """A direction, or its mirror image if it lies behind the array."""
    az, el = aim_deg
    return (az if abs(az) <= 90 else float(wrap_deg(180 - az))), el


def line_axis(line_direction: tuple[float, float]) -> Axis:
    """The cut on which a line's pattern is read."""
    return "az" if abs(line_direction[0]) >= abs(line_direction[1]) else "el"


def peak_and_sidelobe(lookup: Lookup, weights: Complexes, goal: Goal | None) -> tuple[Lobe, Lobe | None]:
    aim = in_front(goal.aim_deg) if goal else (0.0, 0.0)
    if line := lookup.aperture.line_direction:
        return _on_cut(Cut(lookup, aim, line_axis(line)), lookup, weights, goal)
    return _on_plane(lookup, weights, goal, aim)


def _highest(
    lookup: Lookup, weights: Complexes, az: Floats, el: Floats, gains: Floats, aim: tuple[float, float]
) -> Lobe:
    """The highest of some lobes, by exact sums."""
    near = np.flatnonzero(gains >= gains.max(initial=0) * (1 - 1e-3))
    apart = np.hypot(*np.subtract(to_uv(az[near], el[near]), np.reshape(to_uv(*aim), (2, 1))))
    near = near[np.argsort(apart.round(4), kind="stable")[:4]]
    exact = lookup.aperture.gain(weights, az[near], el[near])
    pick = int(np.argmax(exact >= exact.max() * (1 - _EQUAL)))
    return Lobe(float(az[near[pick]]), float(el[near[pick]]), float(exact[pick]))


def _peak(lookup: Lookup, weights: Complexes, az: Floats, el: Floats, gains: Floats, aim: tuple[float, float]) -> Lobe:
    at_aim = Lobe(*aim, float(lookup.aperture.gain(weights, *aim)))
    found = _highest(lookup, weights, az, el, gains, aim) if gains.size else at_aim
    # At endfire a peak is too flat for a search to place well, and the aim is exact.
    return at_aim if at_aim.gain >= found.gain * (1 - 1e-11) else found


def _on_cut(cut: Cut, lookup: Lookup, weights: Complexes, goal: Goal | None) -> tuple[Lobe, Lobe | None]:
    angles, gains = cut.lobes_in_front()
    peak = _peak(lookup, weights, *cut.directions(angles), gains, cut.through_deg)
    peak_deg = peak[AXES.index(cut.axis)]
    edges = Ripples(goal, peak).main_beam(cut).minima_deg
    if edges is None or not (outside := (angles < peak_deg + edges[0]) | (angles > peak_deg + edges[1])).any():
        return peak, None
    return peak, _highest(lookup, weights, *cut.directions(angles[outside]), gains[outside], peak[:2])


def _on_plane(
    lookup: Lookup, weights: Complexes, goal: Goal | None, aim: tuple[float, float]
) -> tuple[Lobe, Lobe | None]:
    from scipy.ndimage import binary_dilation, label

    gains = lookup.gain_on_grid()
    az, el, _ = lookup.grid.visible
    u, v = lookup.grid.transform.u.astype(float), lookup.grid.transform.v.astype(float)
    rows, columns = np.nonzero(local_maxima(gains) & (gains > 0))
    sampled = gains[rows, columns]

    def refine(chosen: Bools, toward: tuple[float, float], rounds: int) -> tuple[Floats, Floats, Floats]:
        # A lobe's nearest sample can be 0.9 dB under it, and more where the rim cuts it off.
        on_rim = np.hypot(u[rows], v[columns]) > 1 - max(lookup.grid.step)
        near = np.flatnonzero(chosen & (sampled >= sampled[chosen].max(initial=0) * np.where(on_rim, 0.3, 0.75)))
        apart = np.hypot(u[rows[near]] - to_uv(*toward)[0], v[columns[near]] - to_uv(*toward)[1])
        near = np.union1d(near[np.argsort(-sampled[near])[:_MOST_CLIMBS]], near[np.argsort(apart)[:2]])
        reach = np.full(len(near), lookup.grid.step[0]), np.full(len(near), lookup.grid.step[1])
        top_u, top_v, tops = climb(lookup.gain_in_front, _into_disc, (u[rows[near]], v[columns[near]]), reach, rounds)
        return (*to_az_el(top_u, top_v), tops)

    def cell_of(lobe: Lobe) -> tuple[int, int]:
        lobe_u, lobe_v = to_uv(lobe.az, lobe.el)
        return int(np.abs(u - lobe_u).argmin()), int(np.abs(v - lobe_v).argmin())

    peak = _peak(lookup, weights, *refine(np.ones(len(rows), bool), aim, 7), aim)
    ripples = Ripples(goal, peak)
    peak_cell = cell_of(peak)
    main = (gains > ripples.floor) | ripples.inside(az, el)
    main[peak_cell] = True
    # A peak on the rim has its nearest cell outside the circle, so the main beam takes in the cells out there.
    main |= binary_dilation(main, np.ones((3, 3), bool)) & (gains == 0)
    islands = np.asarray(label(main, np.ones((3, 3)))[0])
    outside = islands[rows, columns] != islands[peak_cell]
    while outside.any():
        lobe = _highest(lookup, weights, *refine(outside, peak[:2], 5), peak[:2])
        if islands[cell_of(lobe)] != islands[peak_cell]:
            return peak, lobe
        # A step in the grid's ragged rim looked like a lobe, and its climb led back to the main beam.
        outside[np.flatnonzero(outside)[sampled[outside].argmax()]] = False
    return peak, None


def _into_disc(u: Floats, v: Floats) -> tuple[Floats, Floats]:
    radius = np.maximum(np.hypot(u, v), 1)
    return u / radius, v / radius
