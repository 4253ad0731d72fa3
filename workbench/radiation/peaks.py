"""The peak and the highest sidelobe of each of B patterns, in front of the array."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.design.vectors import Bools, Complexes, Floats, Ints
from workbench.radiation.aperture import Aperture
from workbench.radiation.cuts import Cuts, MainBeams
from workbench.radiation.directions import AXES, to_az_el, to_uv, wrap_deg
from workbench.radiation.models.lookup import Lookup
from workbench.radiation.regions import Region
from workbench.radiation.search import climb, highest_nearby, local_maxima

# Lobes this close in gain are equal, as grating lobes are, and the one nearest the aim is the peak.
_EQUAL = 1e-5
_MOST_CLIMBS, _MOST_SUMMED = 48, 4


class Lobe(NamedTuple):
    az: float
    el: float
    gain: float


class Lobes(NamedTuple):
    """One for each pattern, or NaN where it has none."""

    az: Floats
    el: Floats
    gain: Floats

    def each(self) -> list[Lobe]:
        return list(map(Lobe._make, np.transpose(self).tolist()))


@dataclass(frozen=True)
class Outline:
    """What measuring must know of a goal to tell its main beam from its sidelobes. The default has no aim.

    The main beam runs on through any dip inside ``spans``, and through any that stays above ``floor`` of its peak.
    With ``several``, each span is a main beam of its own. ``power_share`` is that of the widths.
    """

    aim_deg: tuple[float, float] | None = None
    spans: tuple[Region, ...] = ()
    floor: float = 0.1
    several: bool = False
    power_share: float = 0.8


@dataclass(frozen=True)
class Ripples:
    """Tells the dips inside a main beam from the minima that end it. Several peaks are columns, one to each row."""

    outline: Outline
    peak: Lobe | Lobes

    @classmethod
    def about(cls, outline: Outline, peaks: Lobes) -> "Ripples":
        return cls(outline, Lobes(*(each[:, None] for each in peaks)))

    @property
    def floor(self) -> Floats:
        return np.asarray(self.peak.gain * self.outline.floor)

    def inside(self, az: Floats, el: Floats) -> Bools:
        """Whether directions lie in a span, on each axis on which it has one."""
        inside = np.zeros(np.broadcast(az, self.peak.az).shape, bool)
        for span in self.outline.spans:
            # A span with no height is a cut, and the beam's ripples lie along the ridge through its peak.
            flat_az, flat_el = span.az[0] == span.az[1], span.el[0] == span.el[1]
            box = Region((-0.5, 0.5) if flat_az else span.az, (-0.5, 0.5) if flat_el else span.el)
            inside |= box.holds(az - flat_az * self.peak.az, el - flat_el * self.peak.el) > 0
        return inside

    def main_beams(self, cuts: Cuts) -> MainBeams:
        """The main beams' edges on cuts through the peaks."""

        def is_ripple(angles_deg: Floats, gains: Floats) -> Bools:
            return (gains > self.floor) | (self.inside(*cuts.directions(angles_deg)) if self.outline.spans else False)

        return cuts.main_beams(np.asarray(self.peak[AXES.index(cuts.axis)]), np.asarray(self.peak.gain), is_ripple)

    def sidelobes(self, cuts: Cuts, edges_deg: Floats) -> tuple[Floats, Floats]:
        """The angles and gains of the lobes in front that lie past those edges, and in no other main beam."""
        angles, gains = cuts.lobes_in_front()
        offsets = angles - self.peak[AXES.index(cuts.axis)]
        outside = (offsets < edges_deg[:, :1]) | (offsets > edges_deg[:, 1:])
        if self.outline.several:
            outside &= ~self.inside(*cuts.directions(angles))
        return np.where(outside, angles, np.nan), np.where(outside, gains, np.nan)


class _Found(NamedTuple):
    """Any number of lobes, and the pattern that each belongs to."""

    which: Ints
    az: Floats
    el: Floats
    gain: Floats


def in_front(aim_deg: tuple[float, float]) -> tuple[float, float]:
    """A direction, or its mirror image if it lies behind the array."""
    az, el = aim_deg
    return (az if abs(az) <= 90 else float(wrap_deg(180 - az))), el


def lookup_of(aperture: Aperture, weights: Complexes) -> Lookup:
    """Of B × N weights."""
    return aperture.model.lookup(aperture.normalised(weights), aperture.polarization)


def peak_and_sidelobe(aperture: Aperture, weights: Complexes, outline: Outline) -> tuple[Lobe, Lobe | None]:
    """Of one set of weights."""
    (peak,), (sidelobe,) = map(Lobes.each, peaks_and_sidelobes(aperture, lookup_of(aperture, weights[None]), outline))
    return peak, None if np.isnan(sidelobe.gain) else sidelobe


def peaks_and_sidelobes(aperture: Aperture, lookup: Lookup, outline: Outline) -> tuple[Lobes, Lobes]:
    peaks, sidelobes = _peaks_then_sidelobes(aperture, lookup, outline)
    return peaks, sidelobes


def peak_gains(aperture: Aperture, weights: Complexes) -> Floats:
    """Of B × N weights that have no aim."""
    return next(_peaks_then_sidelobes(aperture, lookup_of(aperture, weights), Outline())).gain


def _peaks_then_sidelobes(aperture: Aperture, lookup: Lookup, outline: Outline) -> Iterator[Lobes]:
    az, el = (np.full(lookup.count, float(angle)) for angle in in_front(outline.aim_deg or (0.0, 0.0)))
    aims = Lobes(az, el, lookup.exact_gain(np.arange(lookup.count), az, el))
    if aperture.only_axis:
        return _on_cuts(Cuts(aperture, lookup, (az, el), aperture.only_axis), lookup, outline, aims)
    return _on_plane(lookup, outline, aims)


def _most(count: int, which: Ints, values: Floats) -> Floats:
    """For each value, the highest of its pattern's."""
    most = np.zeros(count, values.dtype)
    np.maximum.at(most, which, values)
    return most[which]


def _ranks(which: Ints, keys: Floats) -> Ints:
    """Each one's place among those of its pattern, by ascending key."""
    order, ranks = np.lexsort((keys, which)), np.empty(len(which), np.int64)
    ranks[order] = np.arange(len(which)) - np.searchsorted(which[order], which[order])
    return ranks


def _apart(which: Ints, u: Floats, v: Floats, toward: Lobes) -> Floats:
    toward_u, toward_v = to_uv(toward.az, toward.el)
    return np.hypot(u - toward_u[which], v - toward_v[which])


def _highest(lookup: Lookup, found: _Found, toward: Lobes) -> Lobes:
    """The highest of each pattern's lobes, by exact sums. Of equals, the nearest to ``toward``."""
    near = found.gain >= _most(lookup.count, found.which, found.gain) * (1 - 1e-3)
    which, az, el = found.which[near], found.az[near], found.el[near]
    ranks = _ranks(which, _apart(which, *to_uv(az, el), toward).round(4))
    few = ranks < _MOST_SUMMED
    which, az, el, ranks = which[few], az[few], el[few], ranks[few]
    table = np.full((3, lookup.count, _MOST_SUMMED), np.nan)
    if which.size:
        table[:, which, ranks] = az, el, lookup.exact_gain(which, az, el)
    picks = np.argmax(table[2] >= np.fmax.reduce(table[2], axis=1, keepdims=True) * (1 - _EQUAL), axis=1)
    return Lobes(*table[:, np.arange(lookup.count), picks])


def _peaks(lookup: Lookup, found: _Found, aims: Lobes) -> Lobes:
    highest = _highest(lookup, found, aims)
    # At endfire a peak is too flat for a search to place well, and the aim is exact.
    return Lobes(*np.where(aims.gain < highest.gain * (1 - 1e-11), highest, aims))


def _on_cuts(cuts: Cuts, lookup: Lookup, outline: Outline, aims: Lobes) -> Iterator[Lobes]:
    def listed(angles_deg: Floats, gains: Floats) -> _Found:
        there = ~np.isnan(angles_deg)
        return _Found(np.nonzero(there)[0], *(each[there] for each in (*cuts.directions(angles_deg), gains)))

    peaks = _peaks(lookup, listed(*cuts.lobes_in_front()), aims)
    yield peaks
    ripples = Ripples.about(outline, peaks)
    yield _highest(lookup, listed(*ripples.sidelobes(cuts, ripples.main_beams(cuts).minima_deg)), peaks)


def _on_plane(lookup: Lookup, outline: Outline, aims: Lobes) -> Iterator[Lobes]:
    grid, gains = lookup.grid, lookup.gain_on_grid()
    which, rows, columns = np.unravel_index(np.flatnonzero(local_maxima(gains) & (gains > 0)), gains.shape)
    u, v, sampled = grid.u[rows], grid.v[columns], gains[which, rows, columns]
    # A lobe's nearest sample can be 0.9 dB under it, and more where the rim cuts it off.
    least_share = np.where(np.hypot(u, v) > 1 - max(grid.step), 0.3, 0.75)

    def refine(chosen: Bools, toward: Lobes, rounds: int) -> _Found:
        near = np.flatnonzero(chosen & (sampled >= _most(lookup.count, which, sampled * chosen) * least_share))
        if np.bincount(which[near], minlength=1).max() > _MOST_CLIMBS:
            nearest = _ranks(which[near], _apart(which[near], u[near], v[near], toward)) < 2
            near = near[nearest | (_ranks(which[near], -sampled[near]) < _MOST_CLIMBS)]
        reach = np.full(len(near), grid.step[0]), np.full(len(near), grid.step[1])
        top_u, top_v, tops = climb(lookup.gain_in_front, _into_disc, (u[near], v[near]), reach, rounds, which[near])
        return _Found(which[near], *to_az_el(top_u, top_v), tops)

    peaks = _peaks(lookup, refine(np.ones(len(which), bool), aims, 7), aims)
    yield peaks
    in_main_beam = _main_beam_cells(lookup, gains, Ripples.about(outline, peaks))
    outside, sidelobes = ~in_main_beam[which, rows, columns], np.full((3, lookup.count), np.nan)
    while outside.any():
        lobes = np.array(_highest(lookup, refine(outside, peaks, 5), peaks))
        found = np.flatnonzero(~np.isnan(lobes[2]))
        true = found[~in_main_beam[found, *grid.cells_of(*lobes[:2, found])]]
        sidelobes[:, true] = lobes[:, true]
        outside &= np.isnan(sidelobes[2, which])
        # For the rest, a step in the grid's ragged rim looked like a lobe, and its climb led back to the main beam.
        rest = np.flatnonzero(outside)
        outside[rest[_ranks(which[rest], -sampled[rest]) == 0]] = False
    yield Lobes(*sidelobes)


def _main_beam_cells(lookup: Lookup, gains: Floats, ripples: Ripples) -> Bools:
    from scipy.ndimage import label

    az, el = (angles.ravel() for angles in lookup.grid.directions)
    wanted = ripples.inside(az, el).reshape(gains.shape)
    main = (gains > ripples.floor[:, :, None].astype(gains.dtype)) | wanted
    peak_cells = np.arange(len(gains)), *lookup.grid.cells_of(np.ravel(ripples.peak.az), np.ravel(ripples.peak.el))
    main[peak_cells] = True
    # A peak on the rim has its nearest cell outside the circle, so the main beam takes in the cells out there.
    main |= highest_nearby(main) & (gains == 0)
    islands, count = label(main, np.pad(np.ones((1, 3, 3)), ((1, 1), (0, 0), (0, 0))))
    is_main = np.zeros(count + 1, bool)
    is_main[islands[peak_cells]] = True
    if ripples.outline.several:
        is_main[islands[wanted]] = True
    return np.asarray(is_main.take(islands))


def _into_disc(u: Floats, v: Floats) -> tuple[Floats, Floats]:
    radius = np.sqrt(np.maximum(u * u + v * v, 1))
    return u / radius, v / radius
