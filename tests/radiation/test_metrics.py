import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import workbench
from tests.support import db, direct_gain, direct_width, grid, line, make_design, pencil
from workbench.radiation.aperture import Aperture
from workbench.radiation.metric_table import USUAL_METRICS
from workbench.radiation.metrics import measure, measure_all
from workbench.radiation.peaks import Outline


def solved(positions, beam=None, **more):
    return workbench.synthesize(make_design(positions, beam or pencil(), **more)).beams[0]


def half_power_u(count, spacing=0.5):
    def excess(u):
        return (np.sin(np.pi * count * spacing * u) / (count * np.sin(np.pi * spacing * u))) ** 2 - 0.5

    return brentq(excess, 1e-6, 1 / (count * spacing))


def asin_deg(sine):
    return np.degrees(np.arcsin(sine))


def test_a_line_and_a_square_of_eight_have_the_lectures_figures():
    assert solved(line(8)).metrics["directivity_dbi"] == pytest.approx(9.03, abs=0.005)
    square = solved(grid(8, 8)).metrics
    assert square["directivity_dbi"] == pytest.approx(19.74, abs=0.005)
    assert [square["hpbw_az"], square["hpbw_el"]] == pytest.approx([12.80, 12.80], abs=0.005)


@pytest.mark.parametrize(("count", "az"), [(10, 0), (10, 30), (200, -20), (2000, 0)])
def test_a_uniform_line_has_its_closed_forms(count, az):
    found, u = solved(line(count), pencil(az)).metrics, np.sin(np.radians(az))
    assert found["directivity_dbi"] == pytest.approx(db(count), abs=1e-3)
    assert found["hpbw_az"] == pytest.approx(
        asin_deg(u + half_power_u(count)) - asin_deg(u - half_power_u(count)), 1e-4
    )
    assert found["null_to_null_az"] == pytest.approx(asin_deg(u + 2 / count) - asin_deg(u - 2 / count), 1e-3)
    assert found["rayleigh_az"] == found["null_to_null_az"] / 2
    zeros = u + 2 * np.r_[-count : count + 1] / count
    zeros = zeros[(np.abs(zeros) < 0.999) & (zeros != u)]
    assert [angle for angle in found["nulls_az"] if abs(angle) < asin_deg(0.9989)] == pytest.approx(
        asin_deg(zeros), abs=2e-3
    )


def test_a_long_lines_sidelobes_start_at_13_26_db_and_fall_6_db_an_octave():
    found = solved(line(400)).metrics
    assert [found["first_sidelobe_db"], found["sidelobe_db"]] == pytest.approx([-13.26, -13.26], abs=0.005)
    assert abs(found["first_sidelobe_az"]) == pytest.approx(asin_deg(1.4303 / 200), abs=1e-3)
    assert found["sidelobe_fall_db_per_octave"] == pytest.approx(6, abs=0.15)


def test_a_line_along_z_is_read_in_elevation():
    found = solved(grid(1, 10), pencil(0, 30)).metrics
    assert [found["peak_az"], found["peak_el"], found["hpbw_az"]] == [0, 30, None]
    assert found["sidelobe_db"] == pytest.approx(-12.97, abs=0.005)


@pytest.mark.parametrize("az", [90, -90])
@pytest.mark.parametrize("rows", [1, 4])
def test_an_endfire_beam_has_both_its_sides(az, rows):
    found = solved(grid(16, rows, 0.25), pencil(az)).metrics
    assert found["peak_az"] == az
    assert found["hpbw_az"] == pytest.approx(2 * np.degrees(np.arccos(1 - half_power_u(16, 0.25))), abs=0.005)
    assert found["null_to_null_az"] == pytest.approx(2 * np.degrees(np.arccos(1 - 1 / 4)), abs=0.005)
    assert found["sidelobe_db"] == pytest.approx(-13.15, abs=0.01)


def test_a_ceiling_across_the_seam_is_measured_behind_the_array():
    beam = solved(line(8), pencil(25, constraints=[{"type": "ceiling", "az": [170, -170], "level_db": 0}]))
    gains = direct_gain(line(8), beam.weights, np.linspace(170, 190, 2001), 0)
    assert beam.requirements[0].got == pytest.approx(db(gains.max() / 8), abs=1e-3)


def test_a_rippled_beam_is_measured_over_all_its_ripples():
    beam = solved(line(64), {"goal": {"type": "broadened", "az": 10, "width_az": 40}})
    angles = np.linspace(-90, 90, 18001)
    gains = direct_gain(line(64), beam.weights, angles, 0)
    above = angles[gains >= gains.max() / 2]
    assert beam.metrics["hpbw_az"] == pytest.approx(np.ptp(above), abs=0.02)
    assert beam.metrics["null_to_null_az"] > beam.metrics["hpbw_az"] > 35
    assert not above[0] <= beam.metrics["sidelobe_az"] <= above[-1]
    inside = gains[np.abs(angles - 10) <= 20]
    assert beam.metrics["gain_db"] == pytest.approx(db(inside.mean()), abs=0.005)
    assert beam.metrics["ripple_db"] == pytest.approx(db(inside.max() / inside.min()), abs=0.005)


def test_what_one_element_lacks_is_null_with_a_reason():
    beam = solved([(0, 0)])
    assert list(beam.metrics) == list(USUAL_METRICS)
    assert {key for key, value in beam.metrics.items() if value is None} == set(beam.reasons)
    assert {"hpbw_az", "hpbw_el", "null_to_null_az", "sidelobe_db"} <= set(beam.reasons)
    assert beam.metrics["directivity_dbi"] == pytest.approx(0, abs=1e-6)


def test_a_thinned_line_has_full_lobes_at_both_ends():
    beam = solved(line(8), extras={n: {"enabled": False} for n in (1, 3, 5, 7)})
    assert beam.metrics["directivity_dbi"] == pytest.approx(6.02, abs=0.005)
    assert beam.metrics["grating_lobes"] == [[-90, 0], [90, 0]]
    assert [beam.metrics["peak_az"], beam.metrics["sidelobe_db"]] == pytest.approx([0, 0], abs=1e-6)
    assert any("grating lobe" in warning for warning in beam.warnings)


@pytest.mark.parametrize("rows", [1, 6])
def test_a_grating_lobe_enters_at_the_scan_limit(rows):
    positions, limit_deg = grid(8, rows, 0.7), asin_deg(1 / 0.7 - 1)
    inside, outside = (solved(positions, pencil(az)).metrics for az in (limit_deg - 0.1, 40))
    assert inside["scan_limit_az"] == pytest.approx(limit_deg, abs=1e-4)
    assert inside["grating_lobes"] == []
    assert outside["grating_lobes"] == [[pytest.approx(asin_deg(np.sin(np.radians(40)) - 1 / 0.7), abs=1e-3), 0]]


def test_scanning_and_quantising_cost_what_theory_says():
    found = solved(line(500, 0.4321), pencil(60), element="cosine", hardware={"phase_bits": 2}).metrics
    assert found["scan_loss_db"] == pytest.approx(-db(0.25), abs=1e-6)
    assert found["quantisation_loss_db"] == pytest.approx(-db(np.sinc(1 / 4) ** 2), abs=0.03)


@given(st.integers(0, 10**6), st.sampled_from(["isotropic", "cosine", "3gpp"]))
def test_a_scattered_arrays_metrics_agree_with_a_fine_direct_sum(seed, element):
    rng = np.random.default_rng(seed)
    positions, aim = rng.uniform(-1.5, 1.5, (12, 2)), rng.uniform(-50, 50, 2)
    beam = solved(positions, pencil(*aim), element=element)
    found = beam.metrics
    az, el = np.linspace(-180, 180, 361), np.linspace(-90, 90, 181)[:, None]
    sphere = direct_gain(positions, beam.weights, az, el, element)
    peak = direct_gain(positions, beam.weights, found["peak_az"], found["peak_el"], element)
    assert sphere[:, 90:271].max() <= peak * (1 + 1e-6)
    mean = np.average(sphere[:, 1:].mean(axis=1), weights=np.cos(np.radians(el[:, 0])))
    assert found["directivity_dbi"] == pytest.approx(db(peak / mean), abs=0.005)
    front = np.pad(sphere[:, 90:271], 1)
    neighbours = np.max([np.roll(front, (a, b), (0, 1)) for a in (-1, 0, 1) for b in (-1, 0, 1)], axis=0)
    tops = front[(front >= neighbours) & (front < peak / 2)]
    assert found["sidelobe_db"] >= db(tops.max() / peak) - 0.01
    lobe = direct_gain(positions, beam.weights, found["sidelobe_az"], found["sidelobe_el"], element)
    assert found["sidelobe_db"] == pytest.approx(db(lobe / peak), abs=1e-6)
    got = found["width_el"], found["barycentre_el"]
    assert got == pytest.approx(direct_width(positions, beam.weights, aim, "el", element=element), abs=0.02)


@pytest.mark.parametrize("positions", [grid(5, 4), line(9), np.random.default_rng(0).uniform(-1.5, 1.5, (20, 2))])
def test_patterns_measured_together_have_the_metrics_of_each_alone(positions):
    extras = {n: {"slant_deg": 40 * (n % 2)} for n in range(len(positions))}
    aperture = Aperture.of(make_design(positions, element="cosine", extras=extras))
    weights = np.exp(2j * np.pi * np.random.default_rng(1).random((5, len(positions))))
    weights[2] = 0
    together = measure_all(aperture, weights, Outline())
    assert together[2].values["peak_gain_db"] is None
    for found, own in zip(together, weights, strict=True):
        alone = measure(aperture, own, Outline())
        assert found.reasons == alone.reasons
        for key, value in alone.values.items():
            assert found.values[key] == (value if value is None else pytest.approx(np.array(value), abs=1e-4)), key


@pytest.mark.parametrize("shape", [(5, 3), (3, 8), (9, 1), (1, 9), (1, 1), (700, 2)])
def test_the_power_radiated_by_a_lattice_is_the_sum_over_its_pairs(shape):
    positions = np.array(grid(*shape)) * [0.7, 1.3]
    weights = np.random.default_rng(2).normal(size=(len(positions), 2)) @ [1, 1j]
    pairs = np.sinc(2 * np.linalg.norm(positions[:, None] - positions, axis=2))
    radiated = Aperture.of(make_design(positions)).model.radiated_power(weights)
    assert radiated == pytest.approx((weights.conj() @ pairs @ weights).real, rel=1e-6)


@pytest.mark.parametrize("element", ["cosine", "ideal_embedded"])
def test_a_beam_that_fills_the_front_ends_where_its_elements_do(element):
    (beam,) = workbench.synthesize(make_design(grid(2, 8), pencil(), element={"type": element})).beams
    assert beam.metrics["null_to_null_az"] == pytest.approx(180)
