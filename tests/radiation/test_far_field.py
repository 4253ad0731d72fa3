import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench
from tests.support import db, direct_field, line, make_design


@given(st.integers(0, 10**6), st.sampled_from([1, 5, 40, 300]), st.sampled_from(["isotropic", "cosine", "3gpp"]))
def test_the_field_of_a_scattered_array_is_the_direct_sum(seed, count, element):
    rng = np.random.default_rng(seed)
    positions = rng.uniform(-8, 8, (count, 2)) * rng.integers(0, 2, 2) + rng.uniform(-50, 50, 2)
    weights = rng.normal(size=count) + 1j * rng.normal(size=count)
    az, el = rng.uniform(-180, 180, (1, 23)), rng.uniform(-90, 90, (17, 1))
    got = workbench.far_field(make_design(positions, element=element), weights, az, el)
    expected = direct_field(positions, weights, az, el, element)
    assert np.abs(got - expected).max() <= 1e-6 * np.abs(expected).max()


def test_the_angles_broadcast_and_may_be_single_or_none():
    design = make_design(line(20))
    assert workbench.far_field(design, np.ones(20), 0, 0) == pytest.approx(20)
    assert workbench.far_field(design, np.ones(20), np.zeros((2, 1, 3)), np.zeros((4, 1))).shape == (2, 4, 3)
    assert workbench.far_field(design, np.ones(20), [], 0).shape == (0,)
    assert workbench.far_field(design, np.ones(20), np.zeros(5000), 0) == pytest.approx(20)


@pytest.mark.parametrize(
    ("weights", "az", "el", "words"),
    [
        ([1], 0, 0, "for 2 elements"),
        ([1, np.nan], 0, 0, "weights"),
        ([1, 1], np.inf, 0, "az_deg"),
        ([1, 1], 0, 91, "el_deg"),
    ],
)
def test_bad_arguments_are_named(weights, az, el, words):
    with pytest.raises(workbench.BeambenchError, match=words):
        workbench.far_field(make_design(line(2)), weights, az, el)


def element_gain(element, az, el):
    return np.abs(workbench.far_field(make_design([(0, 0)], element=element), [1], az, el)) ** 2


@pytest.mark.parametrize("element", ["isotropic", "dipole", "cosine", {"type": "cosine", "exponent": 2.5}])
def test_a_lossless_element_has_a_mean_gain_of_one(element):
    az, sines = np.linspace(-179.75, 179.75, 720), np.linspace(-0.999, 0.999, 1000)[:, None]
    assert np.mean(element_gain(element, az, np.degrees(np.arcsin(sines)))) == pytest.approx(1, abs=1e-4)


def test_the_elements_have_their_textbook_gains():
    assert db(element_gain("3gpp", [0, 32.5, 180, 0], [0, 0, 0, -32.5])) == pytest.approx([8, 5, -22, 5])
    assert db(element_gain("dipole", [0, 120, 0], [0, 0, 39.04])) == pytest.approx([2.15, 2.15, -0.86], abs=0.005)
    assert element_gain("dipole", 0, 90) == pytest.approx(0, abs=1e-20)


def test_a_table_interpolates_on_an_uneven_grid_and_across_the_seam():
    az = [-170, -90, -10, 0, 5, 90, 170]
    field = [4, 1, 1, 1, 3, 1, 2]
    table = {"type": "table", "az": az, "el": [-90, 90], "gain_db": [list(20 * np.log10(field))] * 2}
    assert np.sqrt(element_gain(table, [1, 47.5, 180, -180, -175], 0)) == pytest.approx([1.4, 2, 3, 3, 3.5])


def test_the_public_api_loads_no_qt():
    script = "import sys, workbench as w; w.synthesize(w.load_design('line-of-10')); print('PySide6' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "False\n"
    )


def test_directions_shared_among_threads_come_back_in_their_places():
    rng = np.random.default_rng(3)
    positions, weights = rng.uniform(-2, 2, (12, 2)), np.exp(2j * np.pi * rng.random(12))
    az, el = np.linspace(-180, 180, 361), np.linspace(-90, 90, 181)[:, None]
    field = workbench.far_field(make_design(positions), weights, az, el)
    assert np.abs(field - direct_field(positions, weights, az, el)).max() < 1e-7
