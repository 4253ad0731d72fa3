"""The one place where final phases are measured against what was asked. No engine grades itself."""

from dataclasses import replace

import numpy as np

from workbench.design.beams import Beam
from workbench.design.constraints import Ceiling, Constraint, GaussianNull
from workbench.design.goals import Broadened, Goal
from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import AXES, decibels
from workbench.radiation.metric_table import number
from workbench.radiation.metrics import Measures, measure, peak_gain
from workbench.radiation.regions import beam_gain, constraint_gain
from workbench.radiation.widths import efficiency_width
from workbench.synthesis.advice import advised
from workbench.synthesis.cautions import warnings_about
from workbench.synthesis.result import BeamResult, Requirement
from workbench.synthesis.solution import Solution
from workbench.synthesis.steering import nearest_codes, rounded

# With no budget given, constraints may cost this much more than the phase steps alone.
SPARE_BUDGET_DB = 1.0
WIDTH_TOLERANCE = 0.02
_PUBLISHED_WIDTH_TOLERANCE, _PUBLISHED_DRIFT_DEG = 0.10, 2.5
# Far under anything measurable, and above the rounding of the sums.
_SLACK = 1e-6


def grade(aperture: Aperture, beam: Beam, solution: Solution) -> BeamResult:
    """Put a beam's phases on the hardware's steps, and measure them."""
    result = _measured(aperture, beam.name, beam.goal, beam.constraints, solution)
    gain_db, loss_db, stepping_db = (
        number(result.metrics, key) for key in ("gain_db", "loss_db", "quantisation_loss_db")
    )
    budget_db = beam.max_loss_db
    if budget_db is None and beam.method == "optimized":
        budget_db = stepping_db + SPARE_BUDGET_DB
    rows = _rows(aperture, result.weights, beam, gain_db, loss_db, budget_db)
    return replace(result, requirements=advised(rows, aperture, beam.method, result))


def grade_unaimed(
    aperture: Aperture, name: str, constraints: tuple[Constraint, ...], max_loss_db: float | None, phases_rad: Floats
) -> BeamResult:
    """The same for given phases that have no aim, such as a DFT beam's. Their gain is their peak's."""
    result = _measured(aperture, name, None, constraints, Solution(phases_rad, phases_rad))
    rows = _level_rows(aperture, result.weights, constraints, number(result.metrics, "gain_db"))
    rows += _loss_rows(number(result.metrics, "loss_db"), max_loss_db)
    return replace(result, requirements=advised(rows, aperture, "fixed", result))


def requirements(
    aperture: Aperture, weights: Complexes, beam: Beam, reference_gain_db: float, budget_db: float | None
) -> tuple[Requirement, ...]:
    """The goal's rows, then one for each constraint, then the loss if there is a budget."""
    gain_db = decibels(beam_gain(aperture, weights, beam.goal))
    return tuple(_rows(aperture, weights, beam, gain_db, reference_gain_db - gain_db, budget_db))


def describe(constraint: Constraint) -> str:
    """A constraint in a few words, such as "null at 35°"."""
    kind = constraint.label().replace("Null", "null").replace("Ceiling", "ceiling")
    if isinstance(constraint, Ceiling):
        words = f"{kind} {constraint.az[0]:.4g}° to {constraint.az[1]:.4g}°"
        words += f", el {constraint.el[0]:.4g}° to {constraint.el[1]:.4g}°" if any(constraint.el) else ""
    else:
        words = f"{kind} at {constraint.az:.4g}°" + (f", el {constraint.el:.4g}°" if constraint.el else "")
        words += f", σ {constraint.sigma_az:.4g}°" if isinstance(constraint, GaussianNull) else ""
    return words


def _measured(
    aperture: Aperture, name: str, goal: Goal | None, constraints: tuple[Constraint, ...], solution: Solution
) -> BeamResult:
    phase_deg, code = _commands(aperture, solution.phases_rad)
    weights = aperture.feed * np.exp(1j * np.radians(phase_deg))
    reference = aperture.weights(solution.reference_rad)
    stepped_rad = solution.reference_rad if solution.stepped_rad is None else solution.stepped_rad
    stepped = aperture.weights(rounded(stepped_rad, aperture.steps))
    found = measure(aperture, weights, goal)
    _add_losses(found, aperture, goal, weights, reference, stepped)
    warnings = (*solution.warnings, *warnings_about(found, goal, constraints))
    return BeamResult(
        name, phase_deg, code, weights, reference, goal, constraints, (), warnings, found.values, found.reasons
    )


def _commands(aperture: Aperture, phases_rad: Floats) -> tuple[Floats, Ints | None]:
    phases_rad = np.where(aperture.shifter_amplitudes > 0, phases_rad, 0.0)[aperture.shifter]
    if aperture.steps is not None:
        code = nearest_codes(phases_rad, aperture.steps)
        return code * 360 / aperture.steps, code
    # Rounding first turns 359.99999999999994 into 0, and keeps a table's digits readable.
    return (np.degrees(phases_rad) % 360).round(10) % 360, None


def _add_losses(
    found: Measures, aperture: Aperture, goal: Goal | None, final: Complexes, reference: Complexes, stepped: Complexes
) -> None:
    known = [(final, number(found.values, "gain_db"))]

    def gain_db(weights: Complexes) -> float:
        for other, its_gain_db in known:
            if np.abs(weights - other).max() <= 1e-10 * np.abs(final).max():
                return its_gain_db
        gain = peak_gain(aperture, weights) if goal is None else beam_gain(aperture, weights, goal)
        known.append((weights, decibels(gain)))
        return decibels(gain)

    for key, weights in (("loss_db", final), ("quantisation_loss_db", stepped)):
        found.values[key] = gain_db(reference) - gain_db(weights)
        found.reasons.pop(key, None)


def _rows(
    aperture: Aperture, weights: Complexes, beam: Beam, gain_db: float, loss_db: float, budget_db: float | None
) -> list[Requirement]:
    rows = _width_rows(aperture, weights, beam.goal, beam.method) if isinstance(beam.goal, Broadened) else []
    return rows + _level_rows(aperture, weights, beam.constraints, gain_db) + _loss_rows(loss_db, budget_db)


def _width_rows(aperture: Aperture, weights: Complexes, goal: Broadened, method: str) -> list[Requirement]:
    rows = []
    for axis, asked_deg, aim_deg in zip(AXES, (goal.width_az, goal.width_el), goal.aim_deg, strict=True):
        if asked_deg is None:
            continue
        width_deg, centre_deg = np.nan_to_num(efficiency_width(aperture, weights, goal.aim_deg, axis, goal.efficiency))
        width_room_deg = drift_room_deg = WIDTH_TOLERANCE * asked_deg
        if method == "published":
            width_room_deg, drift_room_deg = _PUBLISHED_WIDTH_TOLERANCE * asked_deg, _PUBLISHED_DRIFT_DEG
        rows.append(_row(f"width, {axis}", "°", asked_deg, width_deg, width_room_deg - abs(width_deg - asked_deg)))
        rows.append(_row(f"barycentre, {axis}", "°", aim_deg, centre_deg, drift_room_deg - abs(centre_deg - aim_deg)))
    return rows


def _level_rows(
    aperture: Aperture, weights: Complexes, constraints: tuple[Constraint, ...], gain_db: float
) -> list[Requirement]:
    rows = []
    for constraint in constraints:
        level_db, asked_db = decibels(constraint_gain(aperture, weights, constraint)) - gain_db, constraint.level_db
        margin_db = None if asked_db is None else asked_db - level_db
        rows.append(_row(describe(constraint), "dB", asked_db, level_db, margin_db))
    return rows


def _loss_rows(loss_db: float, budget_db: float | None) -> list[Requirement]:
    return [] if budget_db is None else [_row("loss", "dB", budget_db, loss_db, budget_db - loss_db)]


def _row(name: str, unit: str, asked: float | None, got: float, margin: float | None) -> Requirement:
    if margin is None:
        return Requirement(name, unit, asked, float(got), None, True)
    return Requirement(name, unit, asked, float(got), float(margin), bool(margin >= -_SLACK))
