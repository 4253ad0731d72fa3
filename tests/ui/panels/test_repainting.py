"""During a drag, a panel is drawn again when what it shows has changed, and only then."""

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from tests.support import line, make_design, pencil
from workbench.design.constraints import Null
from workbench.design.goals import Pencil
from workbench.ui.panels.metrics import MetricsPanel
from workbench.ui.panels.phases import PhasesPanel
from workbench.ui.panels.requirements import RequirementsPanel
from workbench.ui.panels.tree import DesignTree

NULLED = pencil(constraints=[{"type": "null", "az": 45, "level_db": -30}])


class Paintings(QObject):
    def __init__(self, view):
        super().__init__(view)
        self.count = 0
        view.viewport().installEventFilter(self)

    def eventFilter(self, watched, event):
        self.count += event.type() == QEvent.Type.Paint
        return False

    def after(self, edit):
        self.count = 0
        edit()
        for _ in range(3):
            QApplication.processEvents()
        return self.count


def in_a_drag(side_by_side, kind):
    workspace, panel = side_by_side(make_design(line(8), NULLED), kind)
    document, paintings = workspace.document, Paintings(panel)
    document.begin_drag()
    assert paintings.after(lambda: document.edit_item("Aim", goal=Pencil(az=1)))
    return workspace, paintings


@pytest.mark.parametrize("kind", [DesignTree, MetricsPanel, RequirementsPanel])
def test_a_panel_that_waits_is_left_alone_until_the_result_comes(side_by_side, settle, kind):
    workspace, paintings = in_a_drag(side_by_side, kind)
    assert not paintings.after(lambda: workspace.document.edit_item("Aim", goal=Pencil(az=2)))
    assert paintings.after(lambda: (workspace.document.end_drag(), settle(workspace)))


def test_the_tree_follows_a_dragged_nulls_name(side_by_side):
    workspace, paintings = in_a_drag(side_by_side, DesignTree)
    tree = paintings.parent()
    paintings.after(tree.expandAll)
    assert paintings.after(lambda: workspace.document.edit_item("Null", constraints=(Null(az=50, level_db=-30),)))
    assert "50" in tree.nodes.index_at((1, 0, 0)).data()


def test_the_phase_table_follows_the_array_while_it_waits(side_by_side):
    workspace, paintings = in_a_drag(side_by_side, PhasesPanel)
    fewer = workspace.document.design.elements.take([0, 1, 2])
    assert paintings.after(lambda: workspace.document.edit("Fewer", lambda design: design.with_elements(fewer)))
    assert paintings.parent().model().rowCount() == 3
