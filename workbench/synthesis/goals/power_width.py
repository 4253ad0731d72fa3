"""A beam broadened by a quadratic phase law, until a share of its power fills a given width."""

from collections.abc import Callable
from copy import copy
from typing import ClassVar

import numpy as np

from workbench.design.vectors import Complexes, Floats
from workbench.radiation.aperture import COARSE_FREQUENCY_STEP, Aperture
from workbench.radiation.regions import Region, Samples
from workbench.radiation.response import Probe
from workbench.radiation.widths import cut_angles_deg, cut_samples, efficiency_width
from workbench.synthesis.goals.broadened import WIDTH_TOLERANCE, BroadenedBeam
from workbench.synthesis.jobs.running import Progress
from workbench.synthesis.optimized.objective import GoalReading, GoalTruth, Objective
from workbench.synthesis.optimized.smooth import TINY, soft_extreme
from workbench.synthesis.requirement import Requirement, near

_PUBLISHED_WIDTH_TOLERANCE, _PUBLISHED_DRIFT_DEG = 0.10, 2.5
# A width error of one tolerance is a condition of this size, which makes its penalty about as stiff as a level's.
_CONDITION_SCALE = 0.05
# In tolerances: the error that counts as held, which leaves a little for the quadratic law's own, and that aimed for.
_HELD, _AIMED_FOR = 0.97, 0.45
# Any rise in the mean is taken back, fading in over this much so that the slope has no step.
_FADE = 0.0005
# Samples for each beamwidth: within the width for a descent and for measuring, and along the cuts.
_DENSITY, _FINE_DENSITY, _CUT_DENSITY = 3, 8, 6


class PowerWidthBeam(BroadenedBeam):
    keeps_its_reference: ClassVar = True

    def main_beams(self, aperture: Aperture) -> tuple[Region, ...]:
        """The width holds only a share of the power, and the beam's shoulders lie beyond it."""
        goal = self.goal
        return (
            Region.about(
                goal.aim_deg, *((width or 0) / 2 / goal.efficiency for width in (goal.width_az, goal.width_el))
            ),
        )

    def requirements(self, aperture: Aperture, weights: Complexes, gain: float, method: str) -> list[Requirement]:
        goal, rows = self.goal, []
        for axis, asked_deg, aim_deg in self.widths():
            width_deg, centre_deg = np.nan_to_num(
                efficiency_width(aperture, weights, goal.aim_deg, axis, goal.efficiency)
            )
            width_room_deg = drift_room_deg = WIDTH_TOLERANCE * asked_deg
            if method == "published":
                width_room_deg, drift_room_deg = _PUBLISHED_WIDTH_TOLERANCE * asked_deg, _PUBLISHED_DRIFT_DEG
            label = f"{100 * goal.efficiency:.3g} % power width, {axis}"
            rows.append(near("width", f"width, {axis}", asked_deg, width_deg, width_room_deg, label))
            rows.append(near("centre", f"barycentre, {axis}", aim_deg, centre_deg, drift_room_deg))
        return rows

    def best_phases(self, aperture: Aperture, progress: Progress) -> tuple[Floats, tuple[str, ...]]:
        # Loaded here, with SciPy's root finders, to keep the start short.
        from workbench.synthesis.optimized.quadratic import exact_broadening

        self.require_radiation(aperture)
        return exact_broadening(aperture, self.goal, progress)

    def objective(self, aperture: Aperture, reference_rad: Floats | None) -> Objective:
        assert reference_rad is not None
        return _KeptShape(self, aperture, aperture.weights(reference_rad))


class _KeptShape(Objective):
    """Keep the quadratic beam's gain, its shape, its widths and its barycentre.

    The merit is the gain of the part of the field's magnitude that matches the quadratic beam's. It never passes the
    mean gain, so a budget kept on it is kept. Unlike the mean, it falls when a hole opens in the beam, and it earns
    nothing by rising above the quadratic beam: the phases move no further than the constraints need.
    """

    def __init__(self, beam: PowerWidthBeam, aperture: Aperture, reference: Complexes) -> None:
        self._beam, self._aperture, self._allowance, goal = beam, aperture, 0.0, beam.goal
        self._likeness, self._fine = (
            _Likeness(aperture, reference, beam.regions[0].mean_samples(aperture, each))
            for each in (_DENSITY, _FINE_DENSITY)
        )
        # What the quadratic beam has is what is held, so that a width out of reach costs the constraints nothing.
        self._held = {
            axis: efficiency_width(aperture, reference, goal.aim_deg, axis, goal.efficiency)
            for axis, *_ in beam.widths()
        }
        angles_deg = {axis: cut_angles_deg(aperture, axis, _CUT_DENSITY) for axis in self._held}
        cuts = {axis: cut_samples(goal.aim_deg, axis, angles) for axis, angles in angles_deg.items()}
        self.probes = [*self._likeness.probes, *(Probe(aperture, cut) for cut in cuts.values())]
        power = np.concatenate([aperture.gain(reference, cut.az, cut.el) for cut in cuts.values()]) + TINY
        # Each error, in tolerances, is a ratio of two sums of the power on the cuts.
        self._parts, self._wholes = np.zeros((2, 2 * len(cuts), len(power)))
        start = 0
        for row, (axis, angles) in enumerate(angles_deg.items()):
            rows, columns = slice(2 * row, 2 * row + 2), slice(start, start := start + len(angles))
            self._wholes[rows, columns] = np.cos(np.radians(angles))
            self._parts[rows, columns] = _share_rows(angles, power[columns], *self._held[axis])
        self._parts -= self._wholes * (self._parts @ power / (self._wholes @ power))[:, None]
        self.room = np.full(4 * len(cuts), _CONDITION_SCALE * (_HELD - _AIMED_FOR))

    def read(self, power: Floats, sharpness: float) -> GoalReading:
        inside, on_cuts = power[:, : -self._parts.shape[1]], power[:, -self._parts.shape[1] :]
        gain, by_gain = self._likeness.read(inside, sharpness)
        wholes = on_cuts @ self._wholes.T
        errors = on_cuts @ self._parts.T / wholes

        def slopes(on_gain: Floats, on_conditions: Floats) -> Floats:
            on_errors = _CONDITION_SCALE * np.subtract(*np.split(on_conditions, 2, axis=1)) / wholes
            on_cuts = on_errors @ self._parts - (on_errors * errors) @ self._wholes
            return np.hstack([on_gain[:, None] * by_gain(), on_cuts])

        return GoalReading(gain, _conditions(errors), slopes)

    def measure(self, weights: Complexes) -> GoalTruth:
        goal, aperture = self._beam.goal, self._aperture
        gain, likeness = self._fine.measure(weights)
        errors = []
        for axis, (width_deg, centre_deg) in self._held.items():
            got = np.nan_to_num(efficiency_width(aperture, weights, goal.aim_deg, axis, goal.efficiency))
            # More power within the width makes it narrower, and more under the barycentre moves that down.
            errors += [*np.subtract((width_deg, centre_deg), got) / (WIDTH_TOLERANCE * width_deg)]
        return GoalTruth(gain, min(likeness + self._allowance, gain), _conditions(np.array([errors]))[0])

    def anchored(self, weights: Complexes) -> "_KeptShape":
        """The shape that coarse steps lose on their own is no part of the budget."""
        anchored, (gain, likeness) = copy(self), self._fine.measure(weights)
        anchored._allowance = gain - likeness
        return anchored


def _conditions(errors: Floats) -> Floats:
    return np.asarray(_CONDITION_SCALE * (np.hstack([errors, -errors]) - _HELD))


class _Likeness:
    """The merit of ``_KeptShape``, at its lowest across the band, from the power at the samples of a mean."""

    def __init__(self, aperture: Aperture, reference: Complexes, mean: Samples) -> None:
        self._aperture, self._shares = aperture, mean.shape
        band = aperture.across_band[::COARSE_FREQUENCY_STEP]
        self.probes = [Probe(tuned, mean._replace(shape=np.ones(len(mean.az)))) for tuned in band]
        # Frequencies × samples.
        gains = self._gains(reference)
        self._reference_gains = gains @ self._shares
        self._match = self._shares * np.sqrt(gains) / self._reference_gains[:, None]

    def measure(self, weights: Complexes) -> tuple[float, float]:
        """The mean gain, and the likeness."""
        gains = self._gains(weights)
        return float(np.log((gains @ self._shares).min())), float(self.read(gains.reshape(1, -1), np.inf)[0][0])

    def read(self, power: Floats, sharpness: float) -> tuple[Floats, Callable[[], Floats]]:
        power = power.reshape(len(power), *self._match.shape)
        magnitudes = np.sqrt(power)
        rise = power @ self._shares / self._reference_gains - 1
        fade = np.clip(rise / _FADE, 0, 1)
        matched = np.maximum(np.vecdot(magnitudes, self._match) - fade * (rise - fade * _FADE / 2) / 2, 1e-6)
        gain, by_each = soft_extreme(self._reference_gains * matched**2, sharpness, lowest=True)

        def gradient() -> Floats:
            taken_back = (fade / self._reference_gains)[..., None] * self._shares
            by_power = (by_each * self._reference_gains * matched)[..., None] * (self._match / magnitudes - taken_back)
            return np.asarray(by_power.reshape(len(power), -1))

        return gain, gradient

    def _gains(self, weights: Complexes) -> Floats:
        each = [tuned.gain(self._aperture.carried(weights, tuned), az, el) for tuned, (az, el, _) in self.probes]
        return np.array(each) + TINY


def _share_rows(angles_deg: Floats, gain: Floats, width_deg: float, centre_deg: float) -> Floats:
    """Weights that sum the power within the width, and below the barycentre, scaled to the tolerance on each."""
    step_deg, cosines = angles_deg[1] - angles_deg[0], np.cos(np.radians(angles_deg))

    def below(edge_deg: float) -> Floats:
        return np.asarray(cosines * np.clip((edge_deg - angles_deg) / step_deg + 0.5, 0, 1))

    room_deg, half_deg = WIDTH_TOLERANCE * width_deg, width_deg / 2
    within = [
        below(centre_deg + half) - below(centre_deg - half) for half in half_deg + np.array([0, 0.5, -0.5]) * room_deg
    ]
    left = [below(centre_deg + shift) for shift in (0, room_deg, -room_deg)]
    # The floor keeps an edge that happens to lie in a null from becoming infinitely stiff.
    return np.array([rows[0] / max((rows[1] - rows[2]) @ gain / (2 * cosines @ gain), 1e-3) for rows in (within, left)])
