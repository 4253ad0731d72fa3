"""Why a requirement was missed, and the way out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.design.constraints import Constraint
from workbench.design.goals import Pencil
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import FLOOR_DB, decibels
from workbench.radiation.grating import grating_directions
from workbench.radiation.metric_table import number
from workbench.radiation.regions import Region
from workbench.synthesis.result import BeamResult, Requirement

# The highest sidelobe of a uniform aperture is 13 dB down, so what stands above this belongs to a main beam.
_MAIN_BEAM_DB = -9.0


def advised(
    rows: Sequence[Requirement], aperture: Aperture, method: str, result: BeamResult
) -> tuple[Requirement, ...]:
    """The same rows, with each miss explained. ``method`` is "fixed" for phases that no engine may change."""
    constraints = iter(result.constraints)
    explained = []
    for row in rows:
        constraint = next(constraints) if row.unit == "dB" and row.name != "loss" else None
        if row.met or row.margin is None:
            explained.append(row)
            continue
        if constraint is not None:
            cause = _level_cause(constraint, row, rows, aperture, method, result)
        else:
            cause = (
                _loss_cause(aperture, method, result) if row.name == "loss" else _width_cause(aperture, method, result)
            )
        shortfall = f"{-row.margin:.3g}{'°' if row.unit == '°' else ' dB'}"
        explained.append(replace(row, advice=f"Missed by {shortfall}. {cause}"))
    return tuple(explained)


def _level_cause(
    constraint: Constraint,
    row: Requirement,
    rows: Sequence[Requirement],
    aperture: Aperture,
    method: str,
    result: BeamResult,
) -> str:
    if number(result.metrics, "gain_db") <= FLOOR_DB / 2:
        return "The beam has no gain to set a level against. Aim it where the element radiates."
    if place := _beam_in_the_way(constraint, aperture, result):
        return place
    if method == "fixed":
        return "These phases are measured, not optimised. Copy the beam out to tune it."
    if method == "published":
        return "The published method takes no notice of levels, and rounds its phases afterwards. Try optimized."
    shifters = int(np.count_nonzero(aperture.shifter_amplitudes))
    if aperture.steps is not None and row.asked is not None:
        # Rounding errors are even over a step, and scatter their power in all directions alike.
        floor_db = decibels((np.pi / aperture.steps) ** 2 / 3) - number(result.metrics, "gain_db")
        if row.asked < floor_db + 6:
            return (
                f"With {aperture.steps} phase steps, rounding scatters power at about {floor_db:.0f} dB. "
                "More bits or more elements lower that floor; a larger loss budget may help."
            )
    budget = next((other for other in rows if other.name == "loss"), None)
    if budget is not None and budget.margin is not None and budget.margin < 0.05:
        return f"The loss budget of {budget.asked:.3g} dB is spent. Raise it, or ask for a higher level."
    return f"{shifters} phase shifters are too few for all that is asked. Add elements, or ask for less."


def _beam_in_the_way(constraint: Constraint, aperture: Aperture, result: BeamResult) -> str:
    where, gains = Region.of(constraint).extremes(aperture, result.reference_weights)
    worst = int(gains.argmax())
    reference_db = number(result.metrics, "gain_db") + number(result.metrics, "loss_db")
    az, el = where.az[worst : worst + 1], where.el[worst : worst + 1]
    inside = result.goal is not None and Region.of(result.goal).holds(az, el).any()
    # A wide beam's own sidelobes and skirts stand close under its gain.
    threshold_db = _MAIN_BEAM_DB if result.goal is None or isinstance(result.goal, Pencil) else -3.0
    if not inside and decibels(gains[worst] / where.shape[worst]) - reference_db < threshold_db:
        return ""
    if result.goal is not None:
        lobes_az, lobes_el = grating_directions(aperture, result.goal.aim_deg)
        aim_az, aim_el = result.goal.aim_deg
        if np.hypot(lobes_az - az, lobes_el - el).min(initial=np.inf) < np.hypot(aim_az - az, aim_el - el)[0]:
            return (
                "It lies on a grating lobe, which no phases can lower without the main beam. Space the elements closer."
            )
        if abs(az[0]) > 90 > abs(aim_az):
            return (
                "It lies on the main beam's mirror image behind the array. Only the element's pattern can lower that."
            )
    return "It lies in the main beam. Move it away, allow more loss, or use a larger array."


def _loss_cause(aperture: Aperture, method: str, result: BeamResult) -> str:
    if method == "published" and result.constraints:
        return "The published method doesn't keep to a budget. Try optimized."
    return (
        f"The {aperture.steps} phase steps alone cost {number(result.metrics, 'quantisation_loss_db'):.3g} dB. "
        "Raise the budget, or use more bits."
    )


def _width_cause(aperture: Aperture, method: str, result: BeamResult) -> str:
    if method == "published":
        return "The published method's fits are approximate. Try optimized."
    if result.constraints:
        return "The constraints pull the beam out of shape. Move them away, or ask for higher levels."
    if aperture.steps is not None:
        return f"{aperture.steps} phase steps are too coarse for this width. Use more bits."
    return "No quadratic phase law gives this width at this aim. Change the width, or ask for a sector."
