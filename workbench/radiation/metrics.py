"""Measuring a beam: every metric in the table, or the reason that it doesn't exist."""

from dataclasses import dataclass, field

import numpy as np

from workbench.design.goals import Broadened, Goal, Pencil
from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import Aperture
from workbench.radiation.cuts import Cut
from workbench.radiation.directions import AXES, Axis, along_cut, decibels, to_db, wrap_deg
from workbench.radiation.directivity import directivity_offset_db
from workbench.radiation.grating import grating_directions, scan_limit_deg
from workbench.radiation.lookup import Lookup
from workbench.radiation.metric_table import METRICS, MetricValue
from workbench.radiation.peaks import Lobe, Ripples, line_axis, peak_and_sidelobe
from workbench.radiation.regions import Region, beam_gain
from workbench.radiation.widths import width_of

_DEFAULT_EFFICIENCY: float = Broadened.model_fields["efficiency"].default
# A repeat that the element, or a group of elements on one shifter, holds 20 dB down is an ordinary sidelobe.
_GRATING_LOBE_SHARE = 0.01
# Farther out, a discrete array's sidelobes level off toward its next repeat.
_LOBES_FOR_FALL = 6
_NO_SIDELOBE = "There is no lobe outside the main beam."


@dataclass
class Measures:
    """Metrics by their keys in ``METRICS``. For each that is None, ``reasons`` says why."""

    values: dict[str, MetricValue] = field(default_factory=lambda: dict.fromkeys(METRICS))
    reasons: dict[str, str] = field(default_factory=dict)

    def lacks(self, reason: str, *keys: str) -> None:
        self.reasons.update(dict.fromkeys(keys, reason))


def measure(aperture: Aperture, weights: Complexes, goal: Goal | None) -> Measures:
    """All but the two losses, which need the same goal solved another way."""
    found, lookup = Measures(), Lookup(aperture, weights)
    peak, sidelobe = peak_and_sidelobe(lookup, weights, goal)
    gain = peak.gain if goal is None else beam_gain(aperture, weights, goal)
    found.values["gain_db"] = decibels(gain)
    if peak.gain < 1e-20:
        found.lacks("Nothing is radiated where the peak is sought.", *(key for key in METRICS if key != "gain_db"))
        return found
    peak_db = decibels(peak.gain)
    found.values |= {"peak_az": peak.az, "peak_el": peak.el, "peak_gain_db": peak_db}
    found.values["directivity_dbi"] = peak_db + directivity_offset_db(aperture, weights)
    _put_lobe(found, "sidelobe", sidelobe, peak)
    aim = goal.aim_deg if goal else peak[:2]
    cuts = {axis: Cut(lookup, peak[:2], axis) for axis in AXES}
    beside = {axis: _read_cut(found, cut, Ripples(goal, peak)) for axis, cut in cuts.items()}
    _read_sidelobes(found, aperture, cuts, beside, peak)
    for cut in cuts.values():
        _read_width(found, lookup, cut, aim, goal.efficiency if isinstance(goal, Broadened) else _DEFAULT_EFFICIENCY)
    _read_ripple(found, aperture, weights, goal, gain)
    _read_scanning(found, lookup, aim, peak)
    return found


def _put_lobe(found: Measures, name: str, lobe: Lobe | None, peak: Lobe) -> None:
    keys = f"{name}_db", f"{name}_az", f"{name}_el"
    if lobe is None:
        found.lacks(_NO_SIDELOBE, *keys)
    else:
        found.values.update(zip(keys, (decibels(lobe.gain / peak.gain), lobe.az, lobe.el), strict=True))


def _read_cut(found: Measures, cut: Cut, ripples: Ripples) -> list[tuple[Floats, Floats]]:
    """The widths and nulls on a cut. Returns the angles and gains of the sidelobes on each side, nearest first."""
    axis, peak_deg = cut.axis, ripples.peak[AXES.index(cut.axis)]
    beam = ripples.main_beam(cut)
    if beam.minima_deg is None or beam.half_power_deg is None:
        reason = "The gain is the same all round this cut." if cut.flat else "The main beam never ends on this cut."
        found.lacks(reason, f"hpbw_{axis}", f"null_to_null_{axis}", f"rayleigh_{axis}", f"nulls_{axis}")
        return []
    (lower, upper), (half_lower, half_upper) = beam.minima_deg, beam.half_power_deg
    found.values[f"hpbw_{axis}"] = half_upper - half_lower
    found.values[f"null_to_null_{axis}"] = upper - lower
    found.values[f"rayleigh_{axis}"] = (upper - lower) / 2
    offsets = cut.minima_deg - peak_deg
    outside = (np.abs(cut.minima_deg) <= 90 + 1e-3) & ((offsets <= lower + 1e-9) | (offsets >= upper - 1e-9))
    found.values[f"nulls_{axis}"] = (np.sort(cut.minima_deg[outside]).clip(-90, 90).round(4) + 0.0).tolist()
    angles, gains = cut.lobes_in_front()
    order = np.argsort(np.abs(angles - peak_deg))
    angles, gains = angles[order], gains[order]
    return [(angles[side], gains[side]) for side in (angles < peak_deg + lower, angles > peak_deg + upper)]


def _read_sidelobes(
    found: Measures,
    aperture: Aperture,
    cuts: dict[Axis, Cut],
    beside: dict[Axis, list[tuple[Floats, Floats]]],
    peak: Lobe,
) -> None:
    axes = [line_axis(aperture.line_direction)] if aperture.line_direction else AXES
    firsts = [
        Lobe._make(map(float, (*cuts[axis].directions(angles[0]), gains[0])))
        for axis in axes
        for angles, gains in beside[axis]
        if angles.size
    ]
    # Rounded, so that of two equal lobes it is always the same one that is named.
    _put_lobe(found, "first_sidelobe", max(firsts, key=lambda lobe: round(decibels(lobe.gain), 3), default=None), peak)
    sides = [
        (angles[:_LOBES_FOR_FALL], gains[:_LOBES_FOR_FALL]) for angles, gains in beside[axes[0]] if angles.size > 1
    ]
    if not sides:
        found.lacks("There are too few sidelobes to show a rate.", "sidelobe_fall_db_per_octave")
        return
    angles, gains = (np.concatenate(column) for column in zip(*sides, strict=True))
    octaves = np.log2(np.abs(np.sin(np.radians(angles)) - np.sin(np.radians(peak[AXES.index(axes[0])]))) + 1e-12)
    octaves -= octaves.mean()
    found.values["sidelobe_fall_db_per_octave"] = float(-(octaves @ to_db(gains)) / (octaves @ octaves + 1e-30))


def _read_width(found: Measures, lookup: Lookup, cut: Cut, aim: tuple[float, float], efficiency: float) -> None:
    axis = cut.axis
    keys = f"width_{axis}", f"barycentre_{axis}", f"drift_{axis}"
    gains = cut.front_gains if aim == cut.through_deg else lookup.gain(*along_cut(aim, axis, cut.front_deg))
    if cut.flat or abs(aim[0]) > 90 or not gains.any():
        found.lacks("There is no beam on the front half of this cut.", *keys)
        return
    width, centre = width_of(cut.front_deg, gains, efficiency)
    found.values.update(zip(keys, (width, centre, centre - aim[AXES.index(axis)]), strict=True))


def _read_ripple(found: Measures, aperture: Aperture, weights: Complexes, goal: Goal | None, gain: float) -> None:
    if goal is None or isinstance(goal, Pencil):
        found.lacks("Only a broadened beam or a sector has ripple.", "ripple_db")
        return
    span = Region.of(goal)
    lowest = span.extremes(aperture, weights, lowest=True)[1].min() if isinstance(goal, Broadened) else gain
    found.values["ripple_db"] = decibels(span.extremes(aperture, weights)[1].max()) - decibels(lowest)


def _read_scanning(found: Measures, lookup: Lookup, aim: tuple[float, float], peak: Lobe) -> None:
    aperture = lookup.aperture
    ahead, aimed = (most_gain(aperture, direction) for direction in ((0.0, 0.0), aim))
    if min(ahead, aimed) > 1e-20:
        found.values["scan_loss_db"] = decibels(ahead / aimed)
    else:
        found.lacks("Nothing is radiated at the aim, or at boresight.", "scan_loss_db")
    az, el = grating_directions(aperture, aim)
    strong = lookup.gain(az, el) >= _GRATING_LOBE_SHARE * peak.gain
    found.values["grating_lobes"] = sorted((np.c_[wrap_deg(az), el][strong].round(4) + 0.0).tolist())
    for axis in AXES:
        found.values[f"scan_limit_{axis}"] = limit = scan_limit_deg(aperture, axis)
        if limit is None:
            found.lacks("The phase shifters have no spread along this axis.", f"scan_limit_{axis}")


def most_gain(aperture: Aperture, direction_deg: tuple[float, float]) -> float:
    """The highest gain that any phases give in one direction, as a ratio."""
    element = aperture.element_field(np.asarray(direction_deg[0]), np.asarray(direction_deg[1]))
    return float((np.abs(aperture.shifter_response(*direction_deg)).sum() * element) ** 2 / aperture.power)


def peak_gain(aperture: Aperture, weights: Complexes) -> float:
    """The gain of a beam that has no aim, as a ratio."""
    return peak_and_sidelobe(Lookup(aperture, weights), weights, None)[0].gain
