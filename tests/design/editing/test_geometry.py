import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.design import layouts
from workbench.design.editing import shapes
from workbench.design.editing.crowding import Crowding
from workbench.design.editing.lattice import Lattice
from workbench.design.editing.points import is_another_array, neighbour_distances, points_of
from workbench.design.editing.symmetry import Symmetry
from workbench.design.errors import BeambenchError

UNIT = Lattice(1.0, 1.0)
whole_points = st.builds(complex, st.integers(-9, 9), st.integers(-9, 9))


@pytest.mark.parametrize(
    ("layout", "pitches", "triangular"),
    [
        (layouts.Rectangle(columns=8, rows=4), (0.5, 0.5), False),
        (layouts.Rectangle(columns=5, rows=6, spacing_y=0.6, spacing_z=0.8), (0.6, 0.8), False),
        (layouts.Line(count=2, spacing=0.7), (0.7, 0.7), False),
        (layouts.Line(count=10, spacing=0.7, axis="z"), (0.7, 0.7), False),
        (layouts.Triangular(), (0.5, 0.4330127), True),
        (layouts.Triangular(rows=2, spacing_z=0.6), (0.5, 0.6), True),
        (layouts.Hexagon(rings=1, spacing=0.6), (0.6, 0.5196152), True),
    ],
)
@pytest.mark.parametrize("wavelength", [1.0, 10.7])
def test_the_lattice_lines_up_with_the_array(layout, pitches, triangular, wavelength):
    points = points_of(layout.elements()) * wavelength
    lattice = Lattice.under(points, wavelength)
    assert (lattice.pitch_y / wavelength, lattice.pitch_z / wavelength) == pytest.approx(pitches)
    assert lattice.triangular == triangular
    assert lattice.nearest(points) == pytest.approx(points, abs=1e-9)


def test_the_lattice_is_found_through_thinning_strays_and_rounding():
    points = np.random.default_rng(3).choice(points_of(layouts.Rectangle(columns=40, rows=40).elements()), 900, False)
    points = np.round(points * 10.706874, 2)
    lattice = Lattice.under(np.concatenate([[0.3 + 0.1j, 7.7 - 3.1j], points]), 10.706874)
    assert np.abs(lattice.nearest(points) - points).max() < 0.03


@pytest.mark.parametrize("points", [np.zeros(0, complex), points_of(layouts.Sunflower().elements())])
def test_an_array_on_no_lattice_gets_a_half_wave_one(points):
    assert Lattice.under(points * 8, 8.0) == Lattice(4.0, 4.0)


@given(st.complex_numbers(max_magnitude=5), st.booleans(), st.floats(0.2, 2))
def test_snapping_finds_the_nearest_site(point, triangular, pitch_z):
    lattice = Lattice(1.0, pitch_z, triangular, 0.3 + 0.2j)
    sites = [
        complex(0.3 + c + triangular * (r % 2) / 2, 0.2 + r * pitch_z) for r in range(-30, 31) for c in range(-7, 8)
    ]
    assert abs(lattice.snap(point) - point) == pytest.approx(min(abs(site - point) for site in sites))


@given(whole_points, whole_points, whole_points)
def test_a_filled_triangle_obeys_picks_theorem(a, b, c):
    area = abs(((b - a).conjugate() * (c - a)).imag) / 2
    on_edges = sum(np.gcd(int(side.real), int(side.imag)) for side in (b - a, c - b, a - c))
    assert len(shapes.fill_polygon(UNIT, np.array([a, b, c]))) == area + on_edges / 2 + 1


def test_fills_keep_their_edges_and_leave_out_a_notch():
    assert len(shapes.fill_rectangle(UNIT, 3 + 2j, 0j)) == 12
    assert len(shapes.fill_ellipse(UNIT, -5 - 5j, 5 + 5j)) == 81
    assert len(shapes.fill_ellipse(UNIT, 0j, 4 + 0j)) == 5
    assert len(shapes.fill_ellipse(UNIT.regular(triangular=True), -2 - 2j, 2 + 2j)) == 19
    assert len(shapes.fill_polygon(UNIT, np.array([0, 4, 4 + 1j, 1 + 1j, 1 + 4j, 4j]))) == 16


def test_a_loop_drawn_twice_round_still_holds_its_inside():
    twice = np.exp(1j * np.linspace(0, 4 * np.pi, 40))
    assert shapes.in_polygon(np.array([0j, 2 + 0j]), twice).tolist() == [True, False]


def test_a_figure_past_the_limit_is_refused():
    with pytest.raises(BeambenchError, match="65,536"):
        shapes.fill_rectangle(UNIT, 0j, 1e6 + 1e6j)
    with pytest.raises(BeambenchError, match="65,536"):
        shapes.along_line(0j, 1e12 + 0j, 1.0)


@given(st.floats(0.6, 20), st.floats(-500, 500))
def test_an_arc_keeps_its_radius_and_never_crowds(radius, sweep_deg):
    points = shapes.along_arc(1j, 1j + radius, sweep_deg, 1.0)
    assert np.abs(points - 1j) == pytest.approx(radius)
    assert (np.abs(points[:, None] - points) + np.eye(len(points))).min() > 0.9999


def test_an_arc_runs_from_end_to_end_and_a_whole_turn_is_a_ring():
    assert shapes.along_arc(0j, 1 + 0j, -120, 1.0) == pytest.approx(np.exp(-1j * np.radians([0, 60, 120])))
    assert len(shapes.along_arc(0j, 1 + 0j, 360, 1.0)) == 6
    assert shapes.along_line(0j, 2.5j, 1.0) == pytest.approx([0, 1.25j, 2.5j])


def test_symmetry_adds_each_image_once():
    both = Symmetry(left_right=True, up_down=True)
    assert set(both.completed(np.array([1 + 2j, 3j, 0j]), 0.01)) == {1 + 2j, -1 + 2j, 1 - 2j, -1 - 2j, 3j, -3j, 0j}
    moved = Symmetry(left_right=True).shifted(np.array([-2, 0, 2 + 0j]), -1 + 1j, -2, 0.01)
    assert moved.tolist() == [-3 + 1j, 1j, 3 + 1j]


def test_crowding_tells_overlapping_from_close():
    crowding = Crowding.of(np.array([0, 0, 10, 12, 20, 22.5, 40, 40.05], complex), 10.0, 0.25)
    assert (crowding.overlapping.tolist(), crowding.close.tolist()) == ([0, 1, 6, 7], [2, 3])
    assert len(Crowding.of(np.zeros(65536, complex), 1.0, 0.25).overlapping) == 65536
    assert len(Crowding.of(np.zeros(1, complex), 1.0, 0.25).flagged) == 0


@pytest.mark.parametrize("count", [20, 300])
def test_nearest_neighbours_agree_with_every_pair_measured(count):
    points = np.random.default_rng(count).normal(size=(count, 2)) @ [1, 1j]
    nearest = [min(abs(point - other) for other in points.tolist() if other != point) for point in points.tolist()]
    assert neighbour_distances(points) == pytest.approx(nearest)


def test_an_import_is_told_from_an_edit():
    panel = points_of(layouts.Rectangle().elements())
    assert is_another_array(panel, points_of(layouts.Hexagon().elements()))
    assert is_another_array(panel, panel / 10)
    assert not is_another_array(panel, panel + 0.1)
    assert not is_another_array(panel, panel[:3])


@given(st.lists(st.tuples(whole_points, st.complex_numbers(max_magnitude=0.3)), min_size=2, max_size=12))
def test_points_that_a_lattice_keeps_apart_are_apart(wavering):
    points = np.array([site / 3 + stray for site, stray in wavering])
    nearest = (np.abs(points[:, None] - points) + np.eye(len(points))).min()
    assert not UNIT.keeps_apart(points, nearest + 0.01)
    assert UNIT.keeps_apart(np.unique(UNIT.nearest(points)), 1.0)


def test_an_element_just_left_of_the_mirror_follows_the_hand():
    moved = Symmetry(left_right=True).shifted(np.array([-0.04 + 0j]), -1, -0.04, reach=0.05)
    assert moved == pytest.approx([-1.04])
