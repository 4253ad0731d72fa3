"""Rows of cells that share a region, sized by an estimate so that a sector beam on each has about the same gain."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from workbench.design.vectors import Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import AXES
from workbench.radiation.grating import grating_offsets, steers
from workbench.radiation.regions import Region
from workbench.synthesis.jobs.running import Progress

# Between true solves the cells move only a little, so that each beam's phases still suit its cell.
_FIRST_ESTIMATES, _ESTIMATES_BETWEEN = 60, 3
_SMALLEST_CELL = 0.1
LEVELLING_CELL_SECONDS = 0.002


@dataclass(frozen=True)
class Tiling:
    """Rows of cells. Heights are in proportion to one another, and so are the widths in each row."""

    region: Region
    heights: Floats
    widths: list[Floats]

    @classmethod
    def even(cls, region: Region, count: int, rows: int) -> "Tiling":
        widths = np.array_split(np.ones(count), rows)
        return cls(region, np.array([row.sum() for row in widths]), widths)

    def cells(self) -> list[Region]:
        rows = zip(_cut(self.region.el, self.heights), self.widths, strict=True)
        return [Region(az, el) for el, row in rows for az in _cut(self.region.az, row)]

    def balanced(self, gains: Floats) -> "Tiling":
        """Stronger beams take more of their row, and stronger rows more of the region. ``gains`` are logarithms."""
        rows = np.split(gains, np.cumsum([len(row) for row in self.widths])[:-1])
        widths = [_grown(*pair) for pair in zip(self.widths, rows, strict=True)]
        return Tiling(self.region, _grown(self.heights, np.array([row.min() for row in rows]) / 2), widths)


def _grown(sizes: Floats, gains: Floats) -> Floats:
    grown = sizes * np.exp(np.clip(gains - gains.mean(), -0.5, 0.5))
    # A cell where the element is weakest may never catch up, and mustn't shrink to nothing.
    return np.asarray(np.maximum(grown / grown.mean(), _SMALLEST_CELL))


def folds(aperture: Aperture, region: Region) -> list[Region]:
    """Smaller regions whose beams may cover the rest for nothing: by radiating backward too, or by their repeats."""
    found, (low, high) = [], region.az
    if max(-low, high) > 90:
        sines = np.sin(np.radians(np.r_[low, high, [az for az in (-90, 90, 270, 450) if low < az < high]]))
        low, high = np.degrees(np.arcsin([sines.min(), sines.max()])).tolist()
        found.append(Region((low, high), region.el))
    sines = np.sin(np.radians([(low, high), region.el]))
    shifts = np.abs(grating_offsets(aperture))
    narrowest = np.cos(np.radians(np.abs(region.el).max()))
    periods = [shifts[shifts[:, 1 - axis] < 1e-3, axis].min(initial=np.inf) for axis in (0, 1)]
    spans = np.minimum(np.ptp(sines, axis=1), np.divide(periods, (max(narrowest, 0.5), 1)))
    if (spans < np.ptp(sines, axis=1) - 1e-3).any():
        az, el = np.degrees(np.arcsin(sines.mean(axis=1)[:, None] + np.outer(spans, [-0.5, 0.5]))).tolist()
        found.append(Region((az[0], az[1]), (el[0], el[1])))
    return found


def mirror_halves(aperture: Aperture, regions: list[Region]) -> list[Region]:
    """With two phase steps each lobe at (u, v) has a twin at (−u, −v), so half of a region about boresight will do."""
    halves = []
    for az, el in ((region.az, region.el) for region in regions if aperture.shifters.code_count == 2):
        if -90 <= az[0] < 0 < az[1] <= 90 and steers(aperture, "az"):
            halves.append(Region((0.0, az[1]) if az[1] >= -az[0] else (az[0], 0.0), el))
        elif el[0] < 0 < el[1]:
            halves.append(Region(az, (0.0, el[1]) if el[1] >= -el[0] else (el[0], 0.0)))
    return halves


def even_tilings(aperture: Aperture, region: Region, count: int) -> list[Tiling]:
    """The ways to lay the cells in rows that are worth an estimate."""
    flat_az, flat_el = (np.ptp(getattr(region, axis)) == 0 or not steers(aperture, axis) for axis in AXES)
    if region.el[0] < region.el[1] and region.az[0] == region.az[1]:
        flat_el = False
    spans = np.array([np.ptp(_measure(np.array(ends))) for ends in (region.az, region.el)])
    across = np.maximum(spans * (2 * aperture.half_lengths_wavelengths + 0.01), 1e-9)
    # Near this many rows, a cell is as many beamwidths high as wide.
    square = np.sqrt(count * across[1] / across[0])
    choices = {1} if flat_el else {count} if flat_az else {int(np.clip(square + d, 1, count)) for d in range(-1, 4)}
    return [Tiling.even(region, count, rows) for rows in sorted(choices)]


def best_tilings(aperture: Aperture, task: tuple[Region, int], progress: Progress) -> list[Tiling]:
    """The ways to cut a region into that many cells, levelled, with the highest estimate first."""
    estimated = [levelled(aperture, (tiling, None), progress) for tiling in even_tilings(aperture, *task)]
    return [tiling for tiling, _ in sorted(estimated, key=lambda pair: -pair[1])]


def levelled(aperture: Aperture, task: tuple[Tiling, Floats | None], progress: Progress) -> tuple[Tiling, float]:
    """The tiling with the highest lowest gain by estimate, and that gain. True gains correct each cell's estimate.

    A cell narrower than a beam gains little by shrinking, so this takes more rounds than true solves could afford.
    """
    tiling, gains = task
    estimates = _estimates(aperture, tiling.cells())
    errors = np.zeros(len(estimates)) if gains is None else gains - estimates
    best = tiling, float((estimates + errors).min())
    for _ in range(_FIRST_ESTIMATES if gains is None else _ESTIMATES_BETWEEN):
        if np.ptp(estimates + errors) < 0.002:
            break
        progress(0.0, None)
        tiling = tiling.balanced(estimates + errors)
        estimates = _estimates(aperture, tiling.cells())
        best = max(best, (tiling, float((estimates + errors).min())), key=lambda pair: pair[1])
    return best


def _estimates(aperture: Aperture, cells: list[Region]) -> Floats:
    """Log gains up to a constant: the power is spread over the cell, and more is needed where the element is weak."""
    low_deg, high_deg = np.array([(cell.az, cell.el) for cell in cells]).T
    az, el = np.linspace(low_deg, high_deg, 5, axis=-1)
    field = np.broadcast_to(aperture.element_field(az[:, :, None], el[:, None, :]), (len(cells), 5, 5))
    spans = (
        np.ptp(np.sin(np.radians(az)), axis=1) * np.cos(np.radians(el[:, 2])),
        np.ptp(np.sin(np.radians(el)), axis=1),
    )
    along_u, along_v = (
        _spreading_loss(span * size) for span, size in zip(spans, 2 * aperture.half_lengths_wavelengths, strict=True)
    )
    return np.asarray(-np.log(along_u * along_v * np.mean(1 / field**2, axis=(1, 2))))


def _spreading_loss(beamwidths: Floats) -> Floats:
    """A line's peak gain over its lowest in a sector: a pencil's own fall, or else a fit to solved sectors."""
    return np.asarray(np.minimum(np.sinc(np.minimum(beamwidths, 1.99) / 2) ** -2, 1.05 * beamwidths + 1.7))


def _measure(angles_deg: Floats) -> Floats:
    """The sine, carried on so that it keeps rising behind the array, plus a little of the angle for endfire."""
    half_turns = np.floor((angles_deg + 90) / 180)
    return np.asarray(2 * half_turns + np.sin(np.radians(angles_deg - 180 * half_turns)) + angles_deg / 1000)


@lru_cache(maxsize=8)
def _shares_up_to(ends_deg: tuple[float, float]) -> tuple[Floats, Floats]:
    """Of a range's measure, and the angles that they reach."""
    angles_deg = np.linspace(*ends_deg, 721)
    measure = _measure(angles_deg)
    return (measure - measure[0]) / (np.ptp(measure) or 1), angles_deg


def _cut(ends_deg: tuple[float, float], sizes: Floats) -> list[tuple[float, float]]:
    totals = sizes.cumsum()
    inner = np.interp(totals[:-1] / totals[-1], *_shares_up_to(ends_deg))
    return list(pairwise([ends_deg[0], *inner.round(4).clip(*ends_deg).tolist(), ends_deg[1]]))
