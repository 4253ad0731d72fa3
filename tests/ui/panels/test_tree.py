from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from tests.support import line, make_design, pencil
from tests.ui.hands import LEFT, enter
from workbench.ui.actions import LiveAction
from workbench.ui.panels.tree import DesignTree

NULL = {"type": "null", "az": 45, "level_db": -30}
IN_THE_BEAM = {"type": "null", "az": 0.5, "level_db": -60}


def click(tree, *path):
    index = tree.nodes.index_at(path)
    tree.scrollTo(index)
    QTest.mouseClick(tree.viewport(), LEFT, pos=tree.visualRect(index).center())


def with_keys(tree):
    actions = [LiveAction(record, tree) for record in tree.menu_actions()]

    def press(keys):
        for action in actions:
            action.refresh()
        QTest.keySequence(tree, keys)

    return press


def test_each_beam_and_codebook_shows_its_state(side_by_side, qtmodeltester):
    wrong = {"method": "published", "goal": {"type": "sector", "az": [-20, 20]}}
    beams = pencil(constraints=[NULL]), pencil(constraints=[IN_THE_BEAM]), wrong
    workspace, tree = side_by_side(make_design(line(8), *beams, codebooks=[{"name": "b", "type": "dft"}]), DesignTree)

    def marks():
        return [tree.nodes.index_at(path, 1).data() for path in ((0,), (1, 0), (1, 0, 0), (1, 1), (1, 2), (2, 0))]

    assert marks() == ["8 elements", "✓ met", "✓ −30.0 dB", "✗ missed", "✗ error", "✓ 8 met"]
    qtmodeltester.check(tree.nodes)
    workspace.document.edit("Bits", lambda design: design.changed(hardware={"phase_bits": 6}))
    assert marks()[1:] == ["solving…", "", "solving…", "solving…", "solving…"]


def test_duplicating_renaming_and_deleting_by_keys(side_by_side):
    workspace, tree = side_by_side(make_design(line(8), pencil(constraints=[NULL]), pencil(20)), DesignTree)
    document, press = workspace.document, with_keys(tree)
    click(tree, 1, 0)
    press("Ctrl+D")
    assert [beam.name for beam in document.design.beams] == ["beam 1", "beam 3", "beam 2"]
    press("F2")
    enter(tree.findChild(QLineEdit), "<b>A&B")
    QTest.qWait(1)
    assert document.item.name == "<b>A&B"
    assert "&lt;b&gt;A&amp;B" in tree.currentIndex().data(Qt.ItemDataRole.ToolTipRole)
    click(tree, 1, 1, 0)
    press("Ctrl+D")
    press("Del")
    press("Del")
    assert [(beam.name, len(beam.constraints)) for beam in document.design.beams] == [("beam 1", 1), ("beam 2", 0)]


def test_delete_on_a_heading_deletes_nothing(side_by_side):
    workspace, tree = side_by_side(make_design(line(4), pencil()), DesignTree)
    press = with_keys(tree)
    for group in range(3):
        click(tree, group)
        press("Del")
    assert workspace.document.undo_stack.count() == 0
