import pytest
from PySide6.QtWidgets import QHBoxLayout, QWidget


@pytest.fixture
def side_by_side(qtbot, open_workspace):
    """Shows panels of the given classes on one solved workspace, and returns it and them."""

    def show(design, *kinds):
        workspace, window = open_workspace(design), QWidget()
        panels = [kind(workspace) for kind in kinds]
        row = QHBoxLayout(window)
        for panel in panels:
            row.addWidget(panel)
        qtbot.addWidget(window)
        window.resize(400 * len(panels), 700)
        with qtbot.waitActive(window):
            window.show()
        shown.append(window)
        return workspace, *panels

    shown = []
    return show
