import numpy as np
import pytest

from tests.support import grid, make_design
from workbench.design import layouts
from workbench.design.editing import arranging, members, operations
from workbench.design.editing.lattice import Lattice
from workbench.design.editing.numbering import Renumber
from workbench.design.editing.points import points_of
from workbench.design.elements import Elements
from workbench.design.errors import BeambenchError

# The last element is never selected, and must never move.
CORNER = Elements.at([1, 3, 1, 9], [1, 1, 2, 9], "abcd")
THREE = np.arange(3)


@pytest.mark.parametrize(
    ("operation", "expected"),
    [
        (operations.Move(y=0.5, z=-1.0), [6 - 9j, 8 - 9j, 6 - 8j]),
        (operations.Rotate(angle_deg=90.0, pivot="origin"), [-1 + 1j, -1 + 3j, -2 + 1j]),
        (operations.Rotate(angle_deg=180.0), [3 + 2j, 1 + 2j, 3 + 1j]),
        (operations.Scale(factor_y=2.0), [0.5j, 4 + 0.5j, 2.5j]),
        (operations.Scale(factor_y=1.0, factor_z=3.0, pivot="origin"), [1 + 3j, 3 + 3j, 1 + 6j]),
    ],
)
def test_moves_land_exactly_and_keep_ids(operation, expected):
    after = operation.apply(CORNER, THREE, 10.0)
    assert points_of(after).tolist() == [*expected, 9 + 9j]
    assert after.ids == CORNER.ids


@pytest.mark.parametrize(
    ("change", "details", "expected"),
    [
        (arranging.mirrored, ("y",), [3 + 1j, 1 + 1j, 3 + 2j]),
        (arranging.mirrored, ("z",), [1 + 2j, 3 + 2j, 1 + 1j]),
        (arranging.aligned, ("y", 1.0), [3 + 1j, 3 + 1j, 3 + 2j]),
        (arranging.aligned, ("z", 0.5), [1 + 1.5j, 3 + 1.5j, 1 + 1.5j]),
        (arranging.distributed, ("y",), [1 + 1j, 3 + 1j, 2 + 2j]),
        (arranging.centred, (), [-1 - 0.5j, 1 - 0.5j, -1 + 0.5j]),
    ],
)
def test_arranging(change, details, expected):
    assert points_of(change(CORNER, THREE, *details)).tolist() == [*expected, 9 + 9j]


def test_a_move_by_nothing_changes_no_digit():
    elements = Elements.at([np.pi, 1 / 3], [np.e, 0])
    assert operations.Move().apply(elements, np.arange(2), 1.0) == elements


def test_a_repeated_subarray_tiles_edge_to_edge_with_its_own_shifters():
    tile = layouts.Rectangle(columns=2, rows=2).elements().changed(channels=("A", "A", None, None), amplitude=0.5)
    tiled = operations.RepeatGrid(columns=3, rows=2).apply(tile, np.arange(4), 1.0)
    assert set(points_of(tiled)) == {complex(y + 1, z + 0.5) for y, z in grid(6, 4)}
    assert np.bincount(tiled.shifter).tolist() == [2, 1, 1] * 6
    assert set(tiled.amplitude) == {0.5}


def test_a_repeated_triangular_tile_stays_on_its_lattice():
    tile = layouts.Triangular(columns=3, rows=2).elements()
    points = points_of(operations.RepeatGrid().apply(tile, np.arange(6), 1.0))
    assert Lattice.under(points_of(tile), 1.0).holds(points) == len(set(points)) == 24


def test_a_ring_of_copies_turns_them_or_keeps_them_upright():
    pair, both = Elements.at([2, 3], [0, 0]), np.arange(2)
    assert points_of(operations.RepeatRing(count=4).apply(pair, both, 1.0))[2:4].tolist() == [2j, 3j]
    upright = operations.RepeatRing(count=4, turn=False).apply(pair, both, 1.0)
    assert points_of(upright)[2:4].tolist() == [-0.5 + 2.5j, 0.5 + 2.5j]


@pytest.mark.parametrize(
    "operation", [operations.RepeatGrid(columns=65536, rows=65536), operations.RepeatRing(count=65536)]
)
def test_too_many_copies_are_refused(operation):
    with pytest.raises(BeambenchError, match="past the limit"):
        operation.apply(CORNER, THREE, 1.0)


def test_thinning_follows_its_seed_and_touches_only_the_selection():
    panel, half = layouts.Rectangle(columns=10, rows=10).elements(), np.arange(50)
    kept = [operations.Thin(keep_percent=60.0, seed=seed).apply(panel, half, 1.0).ids for seed in (1, 1, 2)]
    assert kept[0] == kept[1] != kept[2]
    assert len(kept[0]) == 80
    assert kept[0][30:] == panel.ids[50:]
    off = operations.Thin(keep_percent=60.0, others="switch off").apply(panel, half, 1.0)
    assert tuple(np.array(off.ids)[off.enabled]) == kept[0]


def test_new_ids_follow_the_highest_and_fill_no_gap():
    elements = members.removed(Elements.at(range(4), 0, ["1", "2", "007", "MK9"]), np.array([1]))
    assert members.added(elements, np.array([1j, 2j])).ids == ("1", "007", "MK9", "8", "9")


def test_joining_renames_only_what_clashes():
    first = Elements.at([0, 1], 0, ["1", "x"]).changed(channels=("A", "A"))
    second = Elements.at([2, 3, 4], 0, ["x", "y", "2"]).changed(channels=("A", "A", "B"))
    joined = members.joined(first, second)
    assert joined.ids == ("1", "x", "3", "y", "2")
    assert joined.channels == ("A", "A", "1", "1", "B")


def test_a_duplicate_lands_on_free_sites():
    line = layouts.Line(count=4).elements()
    lattice = Lattice.under(points_of(line), 1.0)
    assert members.duplicated(line, np.array([0, 1]), lattice).y[4:].tolist() == [1.25, 1.75]
    assert members.duplicated(line, np.array([3]), lattice).y[4:].tolist() == [1.25]


def test_grouping_switching_and_feeds():
    grouped = members.grouped(members.grouped(CORNER, THREE), np.array([2, 3]))
    assert grouped.shifter.tolist() == [0, 0, 1, 1]
    assert members.ungrouped(grouped, THREE).channels == (None, None, None, "2")
    off = members.switched(CORNER, np.array([0]))
    assert members.switched(off, THREE).enabled.tolist() == [False, False, False, True]
    assert members.switched(off, np.array([0])) == CORNER
    fed = operations.SetFeed(offset_deg=12.0).apply(grouped, THREE, 1.0)
    assert fed == grouped.changed(offset_deg=[12, 12, 12, 0])


@pytest.mark.parametrize(
    ("settings", "ids"),
    [
        ({}, "123456"),
        ({"snake": True}, "123654"),
        ({"start": "top left"}, "456123"),
        ({"by": "columns"}, "142536"),
        ({"by": "columns", "start": "top right", "snake": True}, "632541"),
    ],
)
def test_renumbering_orders_wavering_rows_and_keeps_ids(settings, ids):
    design = make_design(np.array(grid(3, 2)) + np.random.default_rng(0).uniform(-0.03, 0.03, (6, 2)))
    shuffled = design.with_elements(design.elements.take([4, 0, 5, 2, 1, 3]))
    assert "".join(Renumber(**settings).apply(shuffled).elements.ids) == ids


def test_an_imported_table_follows_its_elements_when_ids_are_rewritten():
    book = {"name": "t", "type": "table", "elements": ["7", "8", "1"], "phase_deg": [[10, 20, 30]]}
    design = make_design(grid(2, 1), extras={0: {"id": "7"}, 1: {"id": "8"}}, codebooks=[book])
    after = Renumber(start="bottom right", new_ids=True).apply(design)
    assert (after.elements.ids, after.elements.y.tolist()) == (("1", "2"), [0.25, -0.25])
    assert after.codebooks[0].elements == ("2", "1", "9")


def test_the_reference_element_stays_the_same_one_when_ids_are_rewritten():
    design = make_design(grid(3, 1), export={"reference": "1"})
    after = Renumber(start="bottom right", new_ids=True).apply(design)
    assert after.elements.y[after.elements.ids.index(after.export.reference)] == design.elements.y[0]
