"""A table of the subject's result, which can be copied to a spreadsheet."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QMenu, QTableView

from workbench.design.wording import counted
from workbench.synthesis.result import BeamResult
from workbench.ui.panels.states import state_of
from workbench.ui.state.workspace import Workspace
from workbench.ui.widgets.labels import Tone, plain_tip, tone_colour

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole


@dataclass(frozen=True)
class Cell:
    """A ``number`` is copied in full. It is set to the right, as is a mark that stands for a missing one."""

    text: str = ""
    number: float | None = None
    tone: Tone = "text"
    tip: str = ""


class CellModel(QAbstractTableModel):
    """Asks for a cell only when it is drawn: a table may have 65,536 rows."""

    def __init__(self, titles: tuple[str, ...], parent: QObject) -> None:
        super().__init__(parent)
        self.titles, self._rows = titles, 0
        self.cell: Callable[[int, int], Cell] = lambda row, column: Cell()

    def set_cells(self, rows: int, cell: Callable[[int, int], Cell]) -> None:
        """With as many rows as before, the selection and the scrolling stay."""
        if rows != self._rows:
            self.beginResetModel()
            self._rows, self.cell = rows, cell
            self.endResetModel()
        elif rows:
            self.cell = cell
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, len(self.titles) - 1))

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else self._rows

    def columnCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self.titles[section] if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole, Role.ForegroundRole, Role.TextAlignmentRole):
            return None
        cell = self.cell(index.row(), index.column())
        if role == Role.DisplayRole:
            return cell.text
        if role == Role.ToolTipRole:
            return plain_tip(cell.tip or cell.text)
        if role == Role.ForegroundRole:
            return tone_colour(cell.tone)
        is_figure = cell.number is not None or cell.text in ("–", "…")
        side = Qt.AlignmentFlag.AlignRight if is_figure else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


class ResultTable(QTableView):
    """Shows figures only of a final result of the current design. While hidden, it does no work."""

    # Whether the table shows nothing of the design itself, and so can't change while there is no result.
    shows_result_alone = False

    def __init__(self, workspace: Workspace, name: str, titles: tuple[str, ...]) -> None:
        super().__init__()
        self._workspace = workspace
        self.cells = CellModel(titles, self)
        # Why there is no result, drawn in an empty table.
        self.excuse = Cell()
        # All that the table shows while it has no result.
        self._without_result: tuple[Cell, bool] | None = None
        self.setModel(self.cells)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setFixedHeight(self.fontMetrics().height() + 6)
        workspace.solver.results_changed.connect(self._refresh)
        workspace.document.subject_changed.connect(self._refresh)

    @abstractmethod
    def show_result(self, result: BeamResult | None) -> None: ...

    @property
    def awaited(self) -> bool:
        """Whether a result is on its way. Rows can then stay, without figures, and so keep the place scrolled to."""
        solver, item = self._workspace.solver, self._workspace.document.item
        return item is not None and solver.outcome(item) is None and not solver.paused

    def fit_columns(self, *samples: str) -> None:
        for column, sample in enumerate(samples):
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance(sample) + 14)

    def copy(self) -> None:
        """The selected rows, or else all of them, under their titles."""
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        chosen = sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})
        columns = [column for column in range(len(self.cells.titles)) if not self.isColumnHidden(column)]
        rows = [[self.cells.cell(row, column) for column in columns] for row in chosen or range(self.cells.rowCount())]
        lines = [[Cell(self.cells.titles[column]) for column in columns], *rows]
        QGuiApplication.clipboard().setText("".join(map(_line, lines)))
        self._workspace.message.emit(f"Copied {counted(len(rows), 'row')}.")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy", self.copy)
        menu.addAction("Copy all", self._copy_all)
        self.add_to_menu(menu)
        menu.popup(event.globalPos())

    def add_to_menu(self, menu: QMenu) -> None:
        """For a table that can do more than copy."""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.cells.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(tone_colour(self.excuse.tone))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(12, 0, -12, 0), flags, self.excuse.text)

    def _copy_all(self) -> None:
        self.clearSelection()
        self.copy()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        solver, item = self._workspace.solver, self._workspace.document.item
        if item is None:
            self.excuse = Cell("Add a beam or a codebook from the Beam menu.", tone="faint")
        else:
            state = state_of(solver, item)
            self.excuse = Cell(state.detail, tone=state.tone)
        result, before = solver.trace.result if solver.trace else None, self._without_result
        self._without_result = (self.excuse, self.awaited) if self.shows_result_alone and not result else None
        # Or the same waiting table would be drawn again at every frame of a drag.
        if before is None or before != self._without_result:
            self.show_result(result)
            self.viewport().update()


def _line(cells: Iterable[Cell]) -> str:
    return "\t".join(_inert(cell.text) if cell.number is None else repr(cell.number) for cell in cells) + "\n"


def _inert(text: str) -> str:
    """Text that a spreadsheet takes as one cell, and never as a formula."""
    text = " ".join(text.split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@", '"')) else text
