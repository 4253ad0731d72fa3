import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support import grid, line, make_design
from workbench.ui.editor.tools import TOOLS

SHIFT, CTRL, ALT = (
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
    Qt.KeyboardModifier.AltModifier,
)


def sites(columns, rows):
    return {complex(y, z) for y, z in grid(columns, rows)}


def test_every_tool_has_its_own_key_button_cursor_and_hint(bench):
    editor, cursors = bench(), []
    for name, tool in TOOLS.items():
        editor.key(tool.key)
        assert editor.canvas.tool is editor.canvas.tools[name]
        assert editor.said[-1] == f"{tool.title}: {tool.hint}"
        checked = [kind for kind in TOOLS.values() if editor.panel.buttons.by_icon[kind.icon].isChecked()]
        assert checked == [tool]
        cursor = editor.canvas.cursor()
        cursors.append((cursor.shape(), cursor.pixmap().toImage()))
    assert all(cursors.count(cursor) == 1 for cursor in cursors)
    QTest.mouseClick(editor.panel.buttons.by_icon["tool-arc"], Qt.MouseButton.LeftButton)
    assert editor.canvas.tool is editor.canvas.tools["arc"]
    editor.key("Esc")
    assert editor.canvas.tool is editor.canvas.tools["select"]


def test_click_and_box_select_with_shift_and_ctrl(bench):
    editor = bench(grid(3, 3))
    editor.click(0)
    assert editor.selected == [4]
    editor.click(0.5, 0, keys=SHIFT)
    assert editor.selected == [5]
    editor.drag(-0.9 - 0.9j, 0.25 + 0.25j)
    assert editor.selected == [0, 1, 3, 4]
    editor.drag(0.9 + 0.9j, 0.25 + 0.25j, keys=SHIFT)
    editor.drag(-0.9 - 0.9j, -0.25 + 0.9j, keys=CTRL)
    assert editor.selected == [1, 4, 8]
    editor.click(1.5)
    assert (editor.selected, editor.steps) == ([], 0)


def test_lasso_selects_what_its_loop_holds(bench):
    editor = bench(grid(3, 3))
    editor.key("Q")
    editor.drag(-0.8 - 0.8j, 1.1 - 0.8j, -0.8 + 1.1j)
    assert editor.selected == [0, 1, 2, 3, 4, 6]


def test_a_drag_moves_the_selection_on_the_arrays_own_lattice_in_one_step(bench):
    editor = bench(grid(2, 2))
    editor.drag(-0.6 + 0.6j, 0.6)
    editor.drag(0.25 + 0.25j, 0.5 + 0.5j, 0.9 + 0.9j, 1.2 + 0.7j)
    assert editor.points == [-0.25 - 0.25j, 0.25 - 0.25j, 0.75 + 0.75j, 1.25 + 0.75j]
    assert (editor.elements.ids, editor.selected, editor.steps) == (("1", "2", "3", "4"), [2, 3], 1)


def test_a_drag_is_free_without_snapping_and_straight_with_shift(bench):
    editor = bench(line(2))
    editor.key("S")
    editor.drag(0.25, 1.1 + 0.6j)
    assert editor.points[1] == pytest.approx(1.1 + 0.6j, abs=0.02)
    editor.press(-0.25)
    editor.release(-0.4 - 1.3j, SHIFT)
    assert editor.points[0].real == -0.25
    assert editor.points[0].imag == pytest.approx(-1.3, abs=0.02)


def test_place_snaps_skips_a_taken_site_and_lets_go_with_alt(bench):
    editor = bench(line(2))
    editor.key("P")
    editor.click(0.8 + 0.1j, 0.2, -0.3 + 0.45j)
    assert (editor.points[2:], editor.steps) == ([0.75, -0.25 + 0.5j], 2)
    editor.click(1.4 + 1.3j, keys=ALT)
    assert editor.points[4] == pytest.approx(1.4 + 1.3j, abs=0.02)


def test_drawing_in_millimetres_keeps_to_half_waves(bench):
    editor = bench(make_design(line(2)).in_unit("mm"))
    editor.key("P")
    editor.click(8 + 5j)
    assert editor.points[2] == pytest.approx((0.75 + 0.5j) * 299.792458 / 28)


def test_a_quick_stroke_of_paint_leaves_no_gap_and_erase_takes_it_away(bench):
    editor = bench()
    editor.key("B")
    editor.drag(-1, 1, 1 + 1j, 1)
    assert (editor.points, editor.steps) == ([-1, -0.5, 0, 0.5, 1, 1 + 0.5j, 1 + 1j], 1)
    editor.key("E")
    editor.drag(-0.5, 0.5)
    assert (editor.elements.ids, editor.steps) == (("1", "5", "6", "7"), 2)


def test_line_by_a_drag_or_two_clicks(bench):
    editor = bench()
    editor.key("L")
    editor.drag(-1 + 1j, 0.55 + 1.05j)
    assert editor.points == [-1 + 1j, -0.5 + 1j, 1j, 0.5 + 1j]
    editor.click(0, 0.1 - 1j, keys=SHIFT)
    assert (editor.points[4:], editor.selected, editor.steps) == ([0, -0.5j, -1j], [4, 5, 6], 2)


def test_arc_follows_the_hand_past_half_a_turn(bench):
    editor = bench()
    editor.key("A")
    editor.drag(0, 1)
    editor.hover(1 - 1j, -1j, -1, -1 + 1j)
    editor.click(1j)
    assert editor.points == pytest.approx(np.exp(-1j * np.radians(np.arange(0, 271, 30))))


def test_enter_closes_an_arc_into_a_ring(bench):
    editor = bench()
    editor.key("A")
    editor.click(0, 0.5)
    editor.key("Return")
    assert editor.points == pytest.approx(0.5 * np.exp(1j * np.radians(np.arange(0, 360, 60))))


def test_rectangle_fills_around_what_is_there(bench):
    editor = bench(grid(2, 2))
    editor.key("R")
    editor.drag(-0.75 - 0.25j, 0.75 + 0.25j)
    assert (set(editor.points), len(editor.points)) == (sites(4, 2), 8)
    assert editor.said[-1] == "Added 4 elements."


@pytest.mark.parametrize(("keys", "count"), [((), 13), (("T",), 19)])
def test_ellipse_from_its_centre_on_either_lattice(bench, keys, count):
    editor = bench()
    editor.key("O", *keys)
    editor.drag(0, 1 + 0.4j, keys=CTRL | SHIFT)
    assert len(editor.points) == count
    assert max(map(abs, editor.points)) == pytest.approx(1)


@pytest.mark.parametrize("ending", ["enter", "first corner", "double click"])
def test_polygon_fills_however_it_is_closed(bench, ending):
    editor = bench()
    editor.key("G")
    editor.click(0, 1, 1.5 + 1.5j)
    editor.key("Backspace")
    editor.click(1j)
    editor.hover(0.5j)
    if ending == "enter":
        editor.key("Return")
    elif ending == "first corner":
        editor.click(0)
    else:
        QTest.mouseDClick(editor.canvas, Qt.MouseButton.LeftButton, pos=editor.pixel(1j))
    assert (set(editor.points), editor.steps) == ({0, 0.5, 1, 0.5j, 0.5 + 0.5j, 1j}, 1)


def test_rotate_and_scale_by_hand(bench):
    editor = bench(line(3))
    editor.key("W")
    editor.drag(1, 1 + 1j, 0.05 + 1j)
    assert editor.points == [-0.5j, 0, 0.5j]
    editor.key("K")
    editor.drag(0.8, 1.2, 1.6)
    assert (editor.points, editor.steps) == ([-1j, 0, 1j], 2)


def test_measure_catches_on_elements_and_changes_nothing(bench):
    editor = bench([(0, 0), (0.9, 1.2)])
    editor.key("M")
    editor.drag(0.03, 0.88 + 1.17j)
    assert editor.said[-1] == "1.5 λ = 16.06 mm at 53.1°: Δy 0.9 λ, Δz 1.2 λ"
    assert editor.steps == 0


def test_pan_carries_the_place_under_the_hand(bench):
    editor = bench(grid(2, 2))
    editor.key("H")
    target = editor.pixel(1 + 1j)
    editor.press(0)
    QTest.mouseMove(editor.canvas, target)
    QTest.mouseRelease(editor.canvas, Qt.MouseButton.LeftButton, pos=target)
    assert (editor.pixel(0) - target).manhattanLength() <= 1


@pytest.mark.parametrize("name", TOOLS)
def test_escape_aborts_any_gesture_without_a_trace(bench, name):
    editor = bench(grid(2, 2))
    editor.click(-0.25 - 0.25j)
    before, centre = editor.document.design, editor.canvas.view.centre
    editor.key(TOOLS[name].key)
    editor.press(0.25 + 0.25j)
    editor.hover(1, -1 + 1.2j)
    assert editor.canvas.tool.busy
    editor.key("Esc")
    editor.hover(-1)
    editor.release(-1)
    assert editor.document.design is before
    assert (editor.selected, editor.document.undo_stack.count(), editor.document.dragging) == ([0], 0, False)
    assert editor.canvas.view.centre == pytest.approx(centre)
    assert editor.canvas.tool is editor.canvas.tools[name]


def test_no_command_runs_in_the_middle_of_a_drag(bench):
    editor = bench(line(2))
    editor.press(0.25)
    editor.hover(1.25)
    editor.key("Del", "P")
    editor.release(1.25)
    assert (editor.points, editor.steps) == ([-0.25, 1.25], 1)


def test_losing_the_focus_aborts_a_drag(bench):
    editor = bench(line(2))
    editor.press(0.25)
    editor.hover(1.25)
    editor.table.view.setFocus()
    editor.release(1.25)
    assert (editor.points, editor.document.dragging) == ([-0.25, 0.25], False)


def test_symmetry_mirrors_drawing_dragging_nudging_and_erasing(bench):
    editor = bench()
    editor.key("Y", "Z", "P")
    editor.click(0.5 + 1j, 0)
    assert editor.points == [0.5 + 1j, -0.5 + 1j, 0.5 - 1j, -0.5 - 1j, 0]
    editor.key("V")
    editor.drag(-0.5 + 1j, -1 + 0.5j)
    editor.key("Left")
    assert editor.points == [1.5 + 0.5j, -1.5 + 0.5j, 1.5 - 0.5j, -1.5 - 0.5j, 0]
    editor.key("E")
    editor.click(1.5 - 0.5j)
    assert editor.points == [0]


def test_a_fill_past_the_limit_is_refused_and_says_why(bench):
    editor = bench()
    editor.canvas.zoom(0.002)
    editor.key("R")
    editor.drag(-500 - 500j, 500 + 500j)
    assert "65,536" in editor.refusals[-1]
    assert editor.points == []


def test_a_stroke_past_the_limit_is_refused_and_says_why(bench):
    editor = bench()
    editor.canvas.zoom(1e-6)
    editor.key("B")
    editor.drag(-8000 - 8000j, 8000 + 8000j)
    assert "65,536" in editor.refusals[-1]
