"""A continuous line source with a quadratic phase: Fonteneau, Crussière and Jahan (2022), sections 2 and 3.

Lengths are in wavelengths, so λ = 1 and B2 is in radians per square wavelength. The paper's cos θ is the sine of the
angle from boresight.
"""

import math
from dataclasses import dataclass

import numpy as np

from workbench.design.vectors import Floats


def space_factor_power(length_wavelengths: float, b2: float, sine_offset: Floats) -> Floats:
    """|SF|² of equation 12, at sines measured from the aim's. It is 1 at the aim when the phase is linear."""
    from scipy.special import fresnel

    # With under a milliradian at the ends the source is a plain sinc, and the Fresnel integrals only cancel.
    if abs(b2) * length_wavelengths**2 / 4 < 1e-3:
        return np.sinc(length_wavelengths * sine_offset) ** 2
    scale, vertex = math.sqrt(2 * abs(b2) / math.pi), np.pi * sine_offset / abs(b2)
    sines, cosines = fresnel([scale * (vertex + end * length_wavelengths / 2) for end in (-1, 1)])
    return np.asarray(((cosines[1] - cosines[0]) ** 2 + (sines[1] - sines[0]) ** 2) / (scale * length_wavelengths) ** 2)


@dataclass(frozen=True)
class LineSource:
    """A source of length L, steered to the direction whose sine is x₀."""

    length_wavelengths: float
    aim_sine: float

    def half_spread(self, b2: float) -> float:
        """−Δx of equation 17: how far in sine each edge of the beam lies from the aim."""
        return abs(b2) * self.length_wavelengths / (2 * math.pi) - math.sqrt(abs(b2) / (2 * math.pi))

    def b2_for_spread(self, half_spread: float) -> float:
        """Equation 23."""
        product = self.length_wavelengths * half_spread
        return math.pi / self.length_wavelengths**2 * (1 + 2 * product + math.sqrt(max(1 + 4 * product, 0)))

    def distance_rad(self, b2: float) -> float:
        """The Fresnel angular distance ΔF of equation 16. An edge that has passed endfire counts as lying there."""
        spread = self.half_spread(b2)
        low, high = (math.acos(min(max(self.aim_sine + side * spread, -1), 1)) for side in (1, -1))
        return high - low

    def b2(self, distance_rad: float) -> float:
        """The quadratic coefficient that gives a ΔF: equations 22 and 23."""
        # Equation 22 in half angles, which don't turn into 0/0 at ΔF = π.
        sine, cosine = math.sin(distance_rad / 2), math.cos(distance_rad / 2)
        return self.b2_for_spread(sine * math.sqrt(max(1 - (self.aim_sine / cosine) ** 2, 0)))

    @property
    def least_b2(self) -> float:
        """B2 at the limit of equation 24."""
        return self.b2_for_spread(-1 / (4 * self.length_wavelengths))

    @property
    def distance_range_rad(self) -> tuple[float, float]:
        """The least and the greatest ΔF: equations 25 and 21."""
        greatest = math.acos(2 * abs(self.aim_sine) - 1)
        quarter = 1 / (4 * self.length_wavelengths)
        if abs(self.aim_sine) >= 1 - quarter:
            return -greatest, greatest
        return math.acos(self.aim_sine + quarter) - math.acos(self.aim_sine - quarter), greatest
