import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tests.support import grid
from workbench.design import layouts
from workbench.design.errors import BeambenchError


def positions(layout):
    elements = layout.elements()
    return np.column_stack([elements.y, elements.z])


@pytest.mark.parametrize("kind", layouts.LAYOUTS.values())
def test_every_layout_starts_as_a_centred_array_that_could_be_built(kind):
    points = positions(kind())
    assert np.abs(points.mean(axis=0)).max() < 0.02
    assert pdist(points).min() > 0.49
    assert kind().elements().ids == tuple(str(n + 1) for n in range(len(points)))


def test_lines_and_rectangles_run_left_to_right_from_the_lowest_row():
    assert positions(layouts.Line(count=3, spacing=0.7)).tolist() == [[-0.7, 0], [0, 0], [0.7, 0]]
    assert positions(layouts.Line(count=2, axis="z")).tolist() == [[0, -0.25], [0, 0.25]]
    assert positions(layouts.Rectangle(columns=4, rows=3)) == pytest.approx(np.array(grid(4, 3)))


@pytest.mark.parametrize(
    ("layout", "count", "equal_sides"),
    [
        (layouts.Triangular(columns=4, rows=3), 12, 3 * 3 + 2 * 7),
        (layouts.Hexagon(rings=1), 7, 12),
        (layouts.Hexagon(rings=3), 37, 90),
        (layouts.FilledCircle(radius=1.0, lattice="triangular"), 19, 42),
        (layouts.Ring(count=10), 10, 10),
        (layouts.Ring(count=6, radius=0.5), 6, 6),
    ],
)
def test_neighbours_are_half_a_wavelength_apart(layout, count, equal_sides):
    distances = pdist(positions(layout))
    assert len(positions(layout)) == count
    assert np.isclose(distances, 0.5).sum() == equal_sides
    assert distances.min() == pytest.approx(0.5)


@pytest.mark.parametrize(("radius", "count"), [(1, 5), (2, 13), (5, 81), (10, 317), (100, 31417)])
def test_a_filled_circle_holds_the_count_of_gauss_circle_problem(radius, count):
    assert len(layouts.FilledCircle(radius=radius * 0.7, spacing=0.7).elements()) == count


def test_concentric_rings_hold_what_their_circumference_allows():
    radii = np.hypot(*positions(layouts.ConcentricRings(rings=3)).T)
    assert [np.isclose(radii, radius).sum() for radius in (0, 0.5, 1, 1.5)] == [1, 6, 12, 18]
    assert len(layouts.ConcentricRings(rings=3, centre=False).elements()) == 36


def test_a_sunflower_turns_by_the_golden_angle_at_even_density():
    points = positions(layouts.Sunflower(count=400, spacing=0.6)) @ [1, 1j]
    assert np.angle(points[1:] / points[:-1], deg=True) == pytest.approx(137.507764)
    assert np.sum(np.abs(points) < 3) == round(np.pi * 3**2 / 0.6**2)


def test_a_3gpp_panel_has_its_pitches_and_one_channel_for_each_txru():
    panel = layouts.Panel3gpp(mg=1, ng=2, m=4, n=2, dh=0.5, dv=0.8, dgh=2.5, txru_rows=2)
    elements = panel.elements()
    assert sorted(set(elements.y)) == [-1.5, -1.0, 1.0, 1.5]
    assert sorted(set(elements.z)) == [-1.2, -0.4, 0.4, 1.2]
    assert "".join(elements.channels) == "12123434" + "56567878"
    assert set(layouts.Panel3gpp().elements().channels) == {None}


def test_3gpp_panels_abut_unless_told_otherwise():
    panels = positions(layouts.Panel3gpp(mg=2, ng=3, m=2, n=2, dv=0.5))
    assert sorted(map(tuple, panels)) == sorted(grid(6, 4))


@pytest.mark.parametrize(
    ("settings", "key", "words"),
    [({"txru_rows": 3}, "txru_rows", "split evenly"), ({"ng": 2, "dgh": 3.5}, "dgh", "overlap")],
)
def test_a_3gpp_panel_that_cannot_be_built_names_the_setting(settings, key, words):
    with pytest.raises(BeambenchError, match=words) as caught:
        layouts.Panel3gpp.parse(settings)
    assert caught.value.place == (key,)


@pytest.mark.parametrize(
    "layout",
    [
        layouts.Rectangle(columns=65536, rows=65536),
        layouts.Triangular(columns=65536, rows=65536),
        layouts.Hexagon(rings=65536),
        layouts.ConcentricRings(rings=65536, ring_spacing=4096.0, spacing=1e-6),
        layouts.FilledCircle(radius=4096.0, spacing=1e-6),
        layouts.FilledCircle(radius=73.0),
        layouts.Panel3gpp(mg=65536, ng=65536, m=65536, n=65536),
        layouts.Line(count=10000),
    ],
)
def test_a_layout_past_the_limits_is_refused(layout):
    with pytest.raises(BeambenchError, match="past the limit"):
        layout.elements()
