"""From a solution to its result: the commands, every metric, the requirements and the warnings."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench.design.beams import Beam
from workbench.design.goals import Pencil
from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.aperture import COARSE_FREQUENCY_STEP, Aperture
from workbench.radiation.directions import decibels
from workbench.radiation.metric_table import number
from workbench.radiation.metrics import NO_GAIN, Measures, measure, measure_all
from workbench.radiation.peaks import Outline, peak_gains
from workbench.radiation.shifters import Codes, Discrete
from workbench.synthesis.goals.specification import Specification
from workbench.synthesis.grading.advice import advised
from workbench.synthesis.grading.gain_bound import gain_bound
from workbench.synthesis.grading.requirements import requirements
from workbench.synthesis.grading.warnings import warnings_about
from workbench.synthesis.requirement import Requirement
from workbench.synthesis.result import BeamResult
from workbench.synthesis.solution import Solution
from workbench.synthesis.yields.grading import with_builds

# A beam whose gain lies this far under its own peak isn't the beam that was asked for.
_MOST_UNDER_PEAK_DB = 20.0
_NO_BEAM = "The beam radiates nothing where it is aimed."


class Commands(NamedTuple):
    """For each element: the phase to command, its code if there are codes, and what it then radiates."""

    phase_deg: Floats
    code: Ints | None
    weights: Complexes


def commands(aperture: Aperture, codes: Codes) -> Commands:
    """A shifter that feeds nothing gets code 0."""
    codes = np.where(aperture.shifter_amplitudes > 0, codes, 0)
    phase_deg = aperture.shifters.phase_deg(codes)
    if isinstance(aperture.shifters, Discrete):
        return Commands(phase_deg[aperture.shifter], codes[aperture.shifter], aperture.weights_of(codes))
    return Commands(phase_deg[aperture.shifter], None, aperture.weights_of(np.radians(phase_deg)))


def grade(aperture: Aperture, beam: Beam, solution: Solution, *, fixed: bool = False, aimed: bool = True) -> BeamResult:
    """``fixed`` codes weren't an engine's to choose, which changes the advice.

    A beam that wasn't ``aimed`` at its goal alone may be meant to have other lobes, which changes the warnings.
    """
    specification = Specification.of(aperture, beam)
    aperture, goal = specification.aperture, specification.goal
    final, reference = commands(aperture, solution.codes), aperture.weights(solution.reference_rad)
    found = measure(aperture, final.weights, goal.outline(aperture))
    gain = goal.gain(aperture, final.weights)
    if gain > NO_GAIN:
        found.values |= goal.metrics(aperture, final.weights, gain) | goal.listed_metrics(aperture, final.weights)
        if goal.raises_lowest_gain:
            _add_bound(found, specification, gain)
    if found.values["ripple_db"] is None:
        found.lacks("Only a beam with a width or a sector has ripple.", "ripple_db")
    if (margin_deg := specification.notch_margin_deg) is not None:
        found.values["notch_margin_deg"] = margin_deg
    known = final.weights, goal.merit(aperture, final.weights, gain)
    plain = aperture.weights_of(solution.plain_codes)
    stepping_db = _add_gains(found, gain, known, reference, plain, lambda weights: goal.merit(aperture, weights))
    budget_db = specification.budget_db(stepping_db) if beam.method == "optimized" else beam.max_loss_db
    result = _result(
        specification, final, reference, found, gain, budget_db, solution.warnings, fixed=fixed, aimed=aimed
    )
    return replace(result, goal=beam.goal)


def grade_unaimed(aperture: Aperture, beam: Beam, phases_rad: Floats, codes: Codes | None = None) -> BeamResult:
    """The same for given phases that have no aim, such as a DFT beam's: the beam's own goal is ignored.

    Their gain is their peak's. Unless ``codes`` are given too, they are rounded to the nearest.
    """
    aperture = aperture.serving(beam.polarization, beam.band_ghz)
    final = commands(aperture, aperture.shifters.nearest(phases_rad) if codes is None else codes)
    return _unaimed(aperture, beam, final, measure(aperture, final.weights, Outline()), aperture.weights(phases_rad))


def grade_all_unaimed(aperture: Aperture, beam: Beam, named_rad: Sequence[tuple[str, Floats]]) -> Iterator[BeamResult]:
    """The same for a batch of named phases, which is several times as quick."""
    aperture = aperture.serving(beam.polarization, beam.band_ghz)
    finals = [commands(aperture, aperture.shifters.nearest(phases_rad)) for _, phases_rad in named_rad]
    found = measure_all(aperture, np.array([final.weights for final in finals]), Outline())
    references = aperture.weights(np.array([phases_rad for _, phases_rad in named_rad]))
    peaks: list[float | None] = [None] * len(finals)
    if isinstance(aperture.shifters, Discrete) and not beam.band_ghz:
        peaks = peak_gains(aperture, references).tolist()
    for (name, _), final, measures, reference, peak in zip(named_rad, finals, found, references, peaks, strict=True):
        yield _unaimed(aperture, beam.model_copy(update={"name": name}), final, measures, reference, peak)


def _unaimed(
    aperture: Aperture,
    beam: Beam,
    final: Commands,
    found: Measures,
    reference: Complexes,
    reference_gain: float | None = None,
) -> BeamResult:
    def peak_gain(weights: Complexes) -> float:
        if weights is reference and reference_gain is not None:
            return reference_gain
        band = aperture.across_band[::COARSE_FREQUENCY_STEP]
        return min(float(peak_gains(tuned, aperture.carried(weights, tuned)[None])[0]) for tuned in band)

    gain, peak = 0.0, Pencil()
    if found.values["peak_gain_db"] is not None:
        gain = peak_gain(final.weights) if beam.band_ghz else 10 ** (number(found.values, "peak_gain_db") / 10)
        peak = Pencil(az=number(found.values, "peak_az"), el=number(found.values, "peak_el"))
    found.lacks("Only a beam with a width or a sector has ripple.", "ripple_db")
    _add_gains(found, gain, (final.weights, gain), reference, final.weights, peak_gain)
    specification = Specification.of(aperture, beam.model_copy(update={"goal": peak}))
    return _result(specification, final, reference, found, gain, beam.max_loss_db, (), fixed=True, aimed=False)


def _add_bound(found: Measures, specification: Specification, gain: float) -> None:
    bound = gain_bound(specification.aperture, specification.goal.regions)
    found.values["under_bound_db"] = None if bound is None else decibels(bound / gain)
    found.lacks("The goal holds too many beamwidths for the bound to be worked out.", "under_bound_db")


def _add_gains(
    found: Measures,
    gain: float,
    final: tuple[Complexes, float],
    reference: Complexes,
    plain: Complexes,
    merit_of: Callable[[Complexes], float],
) -> float:
    """Put in the gain and both losses, and return that from quantising. ``final`` are weights and their merit."""
    if gain <= NO_GAIN:
        found.lacks(_NO_BEAM, "gain_db", "loss_db", "quantisation_loss_db")
        return 0.0
    known = [final]

    def merit_db(weights: Complexes) -> float:
        for other, merit in known:
            if weights is other or np.abs(weights - other).max() <= 1e-10 * np.abs(other).max():
                return decibels(merit)
        known.append((weights, merit_of(weights)))
        return decibels(known[-1][1])

    found.values["gain_db"] = decibels(gain)
    for key, weights in (("loss_db", final[0]), ("quantisation_loss_db", plain)):
        found.values[key] = merit_db(reference) - merit_db(weights)
    for key in ("gain_db", "loss_db", "quantisation_loss_db"):
        found.reasons.pop(key, None)
    return number(found.values, "quantisation_loss_db")


def _result(
    specification: Specification,
    final: Commands,
    reference: Complexes,
    found: Measures,
    gain: float,
    budget_db: float | None,
    warnings: tuple[str, ...],
    *,
    fixed: bool,
    aimed: bool = True,
) -> BeamResult:
    beam, loss_db = specification.beam, found.values["loss_db"]
    rows = _beam_rows(specification, found)
    if isinstance(loss_db, float):
        rows += requirements(specification, final.weights, gain, loss_db, budget_db)
    else:
        rows += requirements(specification, final.weights, gain, None, None)
    result = BeamResult(
        beam.name,
        *final,
        reference,
        None,
        beam.constraints,
        tuple(rows),
        warnings,
        found.values,
        {key: reason for key, reason in found.reasons.items() if found.values.get(key) is None},
        polarization=beam.polarization,
        band_ghz=beam.band_ghz,
    )
    warnings += tuple(warnings_about(specification, result, aimed=aimed))
    result = replace(result, requirements=advised(specification, result, fixed=fixed), warnings=warnings)
    return with_builds(specification, result, fixed=fixed)


def _beam_rows(specification: Specification, found: Measures) -> list[Requirement]:
    """A miss if there is no beam to speak of, and otherwise nothing."""
    gain_db, peak_db = found.values["gain_db"], found.values["peak_gain_db"]
    if not isinstance(gain_db, float):
        return [Requirement("gain under the peak", "dB", _MOST_UNDER_PEAK_DB, None, None, False, kind="beam")]
    under_db = peak_db - gain_db - specification.goal.highest_asked_db if isinstance(peak_db, float) else 0.0
    if under_db < _MOST_UNDER_PEAK_DB:
        return []
    margin_db = _MOST_UNDER_PEAK_DB - under_db
    return [Requirement("gain under the peak", "dB", _MOST_UNDER_PEAK_DB, under_db, margin_db, False, kind="beam")]
