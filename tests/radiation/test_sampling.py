import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import db, direct_gain, grid, line, make_design
from workbench.radiation.aperture import Aperture
from workbench.radiation.sampling import CutPath, CutPattern, MapWindow, sample_map, thinned


def scattered(seed, count=40, size=6):
    random = np.random.default_rng(seed)
    return random.uniform(0, size, (count, 2)), np.exp(2j * np.pi * random.random(count))


def aperture_of(positions, element="isotropic"):
    return Aperture.of(make_design(positions, element=element))


def steered(positions, u, v=0):
    return np.exp(-2j * np.pi * (np.array(positions) @ [u, v]))


paths = st.builds(
    CutPath,
    st.tuples(st.integers(-180, 180), st.integers(-85, 85)),
    st.sampled_from(["az", "el", "line"]),
    st.integers(-90, 90),
)


@given(paths, st.integers(0, 99))
def test_every_sample_of_a_cut_is_the_direct_sum(path, seed):
    positions, weights = scattered(seed)
    angles, gains = CutPattern(aperture_of(positions, "3gpp"), weights, path).sample((-180, 180), 100)
    assert (np.diff(angles) > 0).all()
    assert (angles[0], angles[-1]) == (-180, 180)
    expected = direct_gain(positions, weights, *path.directions(angles), "3gpp")
    assert np.sqrt(gains) == pytest.approx(np.sqrt(expected), abs=1e-4)


@given(paths)
def test_a_cut_passes_through_its_direction(path):
    az, el = path.directions(path.angle_of(*path.through_deg))
    assert np.cos(np.radians(az - path.through_deg[0])) == pytest.approx(1)
    assert el == pytest.approx(path.through_deg[1])
    assert path.passes(*path.through_deg)


def test_a_line_cut_is_straight_in_u_and_v_at_its_tilt():
    az, el = np.radians(CutPath((20, 10), "line", 30).directions(np.linspace(-90, 90, 7)))
    u, v = np.cos(el) * np.sin(az), np.sin(el)
    assert np.degrees(np.arctan2(np.diff(v), np.diff(u))) == pytest.approx(30)
    assert np.hypot(u, v)[[0, -1]] == pytest.approx(1)


@pytest.mark.parametrize("count", [7, 512])
def test_every_null_of_a_line_is_found_however_few_points_are_asked_for(count):
    weights = steered(line(count), 0.123)
    angles, gains = CutPattern(aperture_of(line(count)), weights, CutPath((0, 0))).sample((-90, 90), 10)
    exact = 0.123 + 2 * np.delete(np.arange(-count, count + 1), count) / count
    found = np.sin(np.radians(angles[db(gains / count) < -105]))
    assert np.abs(found[:, None] - exact[np.abs(exact) < 1]).min(axis=0).max() < 1e-6
    assert db(gains.max()) == pytest.approx(db(count), abs=0.06)


def test_the_array_factor_goes_on_outside_the_visible_region():
    cut = CutPattern(aperture_of(line(8)), steered(line(8), 0.25), CutPath((0, 0)))
    sines, gains = cut.sample_factor((-2, -1), 100)
    assert (sines[gains.argmax()], gains.max()) == pytest.approx((-1.75, 8))


@given(st.integers(0, 99), st.integers(1, 300))
def test_thinning_keeps_the_ends_the_highest_and_the_lowest(seed, columns):
    y = np.random.default_rng(seed).normal(size=2_000)
    kept_x, kept_y = thinned(np.arange(2_000), y, columns)
    assert (kept_y == y[kept_x]).all()
    assert {0, 1_999, y.argmin(), y.argmax()} <= set(kept_x)
    assert len(kept_x) <= 3 * columns + 4


@pytest.mark.parametrize("positions", [scattered(1, size=2)[0], line(5), grid(1, 4), line(1)])
@pytest.mark.parametrize(
    "window", [MapWindow("uv", (-0.2, 0.7), (-0.5, 0.1), (31, 20)), MapWindow("azel", (-80, 20), (-10, 70), (40, 33))]
)
def test_a_map_is_the_direct_sum_at_its_cells(positions, window):
    weights = scattered(2, len(positions))[1]
    x, y = np.meshgrid(*window.centres())
    if window.projection == "uv":
        x, y = np.degrees(np.arcsin(x / np.sqrt(1 - y**2))), np.degrees(np.arcsin(y))
    gains = sample_map(aperture_of(positions, "cosine"), weights, window)
    assert gains == pytest.approx(direct_gain(positions, weights, x, y, "cosine"), abs=1e-3)


@pytest.mark.parametrize("projection", ["uv", "azel"])
def test_a_lobe_far_narrower_than_a_cell_keeps_its_height(projection):
    positions, reach = scattered(3, 200, 60)[0], 1 if projection == "uv" else 90
    window = MapWindow(projection, (-reach, reach), (-reach, reach), (20, 20))
    gains = sample_map(aperture_of(positions), steered(positions, 0.33, 0.02), window)
    assert db(gains.max()) == pytest.approx(db(200), abs=0.8)
    assert np.unravel_index(gains.argmax(), gains.shape) == (10, 13 if projection == "uv" else 12)
