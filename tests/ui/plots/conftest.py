import pytest
from PySide6.QtCore import QEvent, QPointF
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from tests.ui.driver import LEFT, NONE, mouse
from workbench.ui.plots.view import ViewState


class Bench:
    """A workspace with some panels on screen, and a hand to work them with."""

    def __init__(self, qtbot, settle, workspace, kinds):
        self._qtbot, self._settle = qtbot, settle
        self.workspace, self.document, self.view = workspace, workspace.document, ViewState(workspace)
        self.panels = [kind(workspace, self.view) for kind in kinds]
        self.plots = [panel.plot for panel in self.panels]
        for panel in self.panels:
            qtbot.addWidget(panel)
            panel.resize(620, 320)
            panel.show()
        self.draw()

    def draw(self):
        """Lets everything be solved, sampled and painted."""
        for _ in range(3):
            QApplication.processEvents()
            self._settle(self.workspace)
            for plot in self.plots:
                plot.viewport().repaint()

    def change(self, **settings):
        self.view.change(**settings)
        self.draw()

    def hover(self, plot, at):
        mouse(plot, QEvent.Type.MouseMove, at)

    def drag(self, plot, start, stop, release=True):
        mouse(plot, QEvent.Type.MouseButtonPress, start, LEFT, LEFT)
        for share in (0.4, 0.8, 1):
            mouse(plot, QEvent.Type.MouseMove, start + (stop - start) * share, NONE, LEFT)
            QApplication.processEvents()
        if release:
            mouse(plot, QEvent.Type.MouseButtonRelease, stop, LEFT)
            self.draw()

    def right_click(self, plot, at: QPointF):
        point = at.toPoint()
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, plot.viewport().mapToGlobal(point))
        QApplication.sendEvent(plot.viewport(), event)

    def choose(self, words):
        """Clicks the entry of the open menu that has these words."""
        menu = QApplication.activePopupWidget()
        (action,) = (each for each in menu.actions() if words in each.text().replace("&", ""))
        self._qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        self.draw()


@pytest.fixture
def bench(qtbot, settle, open_workspace):
    return lambda design, *kinds: Bench(qtbot, settle, open_workspace(design), kinds)
