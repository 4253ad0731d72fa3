import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import db, direct_gain, grid, line, make_design
from workbench.design.goals import Broadened
from workbench.radiation.aperture import Aperture
from workbench.synthesis.published.fresnel import LineSource, space_factor_power
from workbench.synthesis.published.line_source import fresnel_distance_of, line_source_gain, width_curve


def quadratic(positions, b2_y, b2_z=0.0, u=0.0, v=0.0):
    y, z = np.transpose(positions)
    return np.exp(1j * (b2_y * y**2 + b2_z * z**2 - 2 * np.pi * (y * u + z * v)))


# The paper's figures 1 and 2 have B2 = 600 and 3000 for a wavelength of 0.01.
@pytest.mark.parametrize("b2", [0, 1e-6, 1e-4, 0.06, 0.3, -0.3])
def test_the_fresnel_integrals_equal_the_source_integrated_numerically(b2):
    z, sines = (np.arange(8000) + 0.5) / 500 - 8, np.linspace(-1, 1, 41)
    integral = np.exp(1j * (b2 * z**2 + 2 * np.pi * np.outer(sines, z))).mean(axis=1)
    assert space_factor_power(16, b2, sines) == pytest.approx(np.abs(integral) ** 2, abs=1e-5)


def test_the_distance_is_that_between_the_cosine_integrals_maxima():
    from scipy.special import fresnel

    length, b2, aim_sine, theta = 16, 0.15, 0.3, np.linspace(0, np.pi, 40001)
    lower, upper = (
        fresnel(math.sqrt(2 * b2 / np.pi) * (end + np.pi * (np.cos(theta) - aim_sine) / b2))[1]
        for end in (-length / 2, length / 2)
    )
    assert LineSource(length, aim_sine).distance_rad(b2) == pytest.approx(
        theta[upper.argmax()] - theta[lower.argmin()], abs=2e-4
    )


def test_the_range_at_boresight_is_the_papers():
    source = LineSource(16, 0)
    assert source.distance_range_rad == pytest.approx((-math.acos(1 - 1 / (2 * 32**2)), math.pi))
    assert source.b2(0) == pytest.approx(2 * math.pi / 16**2)


@given(st.floats(1, 500), st.floats(-0.999, 0.999), st.floats(0, 1))
def test_b2_gives_back_any_distance_in_the_range(length, aim_sine, share):
    source = LineSource(length, aim_sine)
    low, high = source.distance_range_rad
    distance = low + share * (high - low)
    assert source.distance_rad(source.b2(distance)) == pytest.approx(distance, abs=1e-5)


@pytest.mark.parametrize("axis", ["az", "el"])
def test_the_line_source_follows_the_arrays_main_beam(axis):
    positions, goal = grid(32, 24), Broadened(az=20, el=-10, width_az=30, width_el=20)
    u, v = math.cos(math.radians(10)) * math.sin(math.radians(20)), -math.sin(math.radians(10))
    weights = quadratic(positions, 0.12, 0.14, u + 0.01, v) * 1j
    angles = np.linspace(-8, 8, 33) + getattr(goal, axis)
    direct = direct_gain(positions, weights, *((angles, -10) if axis == "az" else (20, angles)), "cosine")
    aperture = Aperture.of(make_design(positions, element="cosine"))
    assert db(line_source_gain(aperture, weights, goal, axis, angles)) == pytest.approx(db(direct), abs=0.3)


@pytest.mark.parametrize(("count", "steps"), [(12, None), (64, None), (64, 8), (600, None), (600, 8)])
@pytest.mark.parametrize("distance_deg", [3, 40, 100])
def test_the_distance_is_recovered_from_the_weights(count, steps, distance_deg):
    positions = line(count)
    weights = quadratic(positions, LineSource(count / 2, 0).b2(math.radians(distance_deg)))
    if steps:
        weights = np.exp(2j * np.pi * np.round(np.angle(weights) * steps / (2 * np.pi)) / steps)
    aperture, goal = Aperture.of(make_design(positions)), Broadened(width_az=30)
    assert fresnel_distance_of(aperture, weights, goal, "az") == pytest.approx(distance_deg, abs=0.5 if steps else 1e-6)
    assert fresnel_distance_of(aperture, weights, goal, "el") is None


def test_calibrating_a_printed_case_finds_the_printed_fit():
    positions = line(48)
    printed = width_curve(Aperture.of(make_design(positions)), Broadened(width_az=30), "az")
    found = width_curve(Aperture.of(make_design(positions)), Broadened(width_az=30, efficiency=0.80001), "az")
    assert (printed.printed, found.printed) == (True, False)
    assert found.fit_width_deg[:2] == pytest.approx(printed.fit_width_deg[:2], rel=0.01)
    slopes = [np.diff(curve.fit_distance_deg)[1] / np.diff(curve.fit_width_deg)[1] for curve in (found, printed)]
    assert slopes[0] == pytest.approx(slopes[1], rel=0.02)
    assert np.all(np.diff(found.width_deg) > 0)


def test_a_cut_with_no_length_has_no_curve():
    assert width_curve(Aperture.of(make_design(line(8))), Broadened(width_el=30), "el").width_deg.size == 0
