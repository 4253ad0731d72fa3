"""The design as a tree: the array, the beams and the codebooks, and under each of those its constraints."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from workbench.design.beams import Beam
from workbench.design.codebooks import Codebook
from workbench.design.wording import counted, true_minus
from workbench.synthesis.result import BeamResult, level_rows
from workbench.ui.handles import constraint_handling
from workbench.ui.panels.states import State, state_of
from workbench.ui.state.document import Subject
from workbench.ui.state.workspace import Workspace
from workbench.ui.widgets.icons import icon
from workbench.ui.widgets.labels import plain_tip, tone_colour

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
# The rows that lead to a node: (group), (group, item) or (group, item, constraint).
Path = tuple[int, ...]

ARRAY, BEAMS, CODEBOOKS = range(3)
_GROUPS = (("Array", "array"), ("Beams", "beam"), ("Codebooks", "codebook"))


def subject_at(path: Path) -> Subject:
    return Subject("beams" if path[0] == BEAMS else "codebooks", path[1])


class DesignTreeModel(QAbstractItemModel):
    """The first column names a node and the second gives its state. An index's id holds its parent's path."""

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._solver = workspace.document, workspace.solver
        # Views may ask for the old rows until they are told of the new.
        self._design = self._document.design
        self._states: dict[Path, State] = {}
        # Every edit changes the results too.
        self._solver.results_changed.connect(self._update)

    def path(self, index: Index) -> Path:
        if not index.isValid():
            return ()
        item, group = divmod(index.internalId(), 4)
        above = (group, item - 1) if item else (group,) if group else ()
        return (*above, index.row())

    def index_at(self, path: Path, column: int = 0) -> QModelIndex:
        if not path:
            return QModelIndex()
        group = path[0] if len(path) > 1 else 0
        item = path[1] + 1 if len(path) > 2 else 0
        return self.createIndex(path[-1], column, 4 * item + group)

    def index(self, row: int, column: int, parent: Index | None = None) -> QModelIndex:
        inside = 0 <= row < self.rowCount(parent) and 0 <= column < 2
        return self.index_at((*self.path(parent or QModelIndex()), row), column) if inside else QModelIndex()

    def parent(self, child: Index) -> QModelIndex:  # type: ignore[override]
        return self.index_at(self.path(child)[:-1])

    def rowCount(self, parent: Index | None = None) -> int:
        if parent is None or not parent.isValid():
            return len(_GROUPS)
        path = self.path(parent)
        if parent.column() or len(path) == 3:
            return 0
        return len(self._items(path[0]) if len(path) == 1 else self._items(path[0])[path[1]].constraints)

    def columnCount(self, parent: Index | None = None) -> int:
        return 2

    def flags(self, index: Index) -> Qt.ItemFlag:
        named = len(self.path(index)) == 2 and index.column() == 0
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable if named else super().flags(index)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        path = self.path(index)
        if not path:
            return None
        if role == Role.ToolTipRole:
            frozen = "\nIts codes are frozen." * self._is_frozen(path)
            return plain_tip(f"{self._name(path)}{frozen}\n{self._state(path).detail}".strip())
        if index.column() == 0:
            if role in (Role.DisplayRole, Role.EditRole):
                return self._name(path)
            if role == Role.DecorationRole and self._is_frozen(path):
                return icon("frozen")
            return icon(_GROUPS[path[0]][1]) if role == Role.DecorationRole and len(path) == 1 else None
        if role == Role.DisplayRole:
            return self._state(path).mark
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return tone_colour(self._state(path).tone) if role == Role.ForegroundRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self._document.show_subject(subject_at(self.path(index)))
        return self._document.edit_item("Rename", name=value) is None

    def _items(self, group: int) -> tuple[Beam | Codebook, ...]:
        return ((), self._design.beams, self._design.codebooks)[group]

    def _is_frozen(self, path: Path) -> bool:
        return len(path) == 2 and self._items(path[0])[path[1]].frozen is not None

    def _name(self, path: Path) -> str:
        if len(path) == 1:
            return _GROUPS[path[0]][0]
        item = self._items(path[0])[path[1]]
        return item.name if len(path) == 2 else constraint_handling(item.constraints[path[2]]).text

    def _row(self, path: Path) -> tuple[str, bool, State]:
        return self._name(path), self._is_frozen(path), self._state(path)

    def _state(self, path: Path) -> State:
        if path not in self._states:
            self._states[path] = self._find_state(path)
        return self._states[path]

    def _find_state(self, path: Path) -> State:
        if path == (ARRAY,):
            count, on = len(self._design.elements), int(self._design.elements.enabled.sum())
            mark = counted(count) if on == count else f"{on:,} of {count:,} on"
            detail = "The frequency, the element and the phase shifters."
            return State(mark, "faint" if self._solver.aperture else "bad", detail)
        if len(path) == 1:
            return State("" if self._items(path[0]) else "none", "faint", "Click to add one.")
        item = self._items(path[0])[path[1]]
        if len(path) == 2:
            return state_of(self._solver, item)
        if not isinstance(outcome := self._solver.outcome(item), BeamResult):
            return State("", "faint", "")
        row = level_rows(outcome.requirements)[path[2]]
        level = true_minus(f"{row.figure:.1f} {row.unit}")
        return State(f"{'✓' if row.met else '✗'} {level}", "good" if row.met else "bad", row.advice)

    def _shape(self, beams: tuple[Beam, ...], codebooks: tuple[Codebook, ...]) -> list[list[int]]:
        return [[len(item.constraints) for item in items] for items in (beams, codebooks)]

    def _update(self) -> None:
        old, new = self._design, self._document.design
        drawn = {path: self._row(path) for path in self._states}
        self._states.clear()
        if new is not old and self._shape(old.beams, old.codebooks) != self._shape(new.beams, new.codebooks):
            self.beginResetModel()
            self._design = new
            self.endResetModel()
        else:
            self._design = new
            # Most frames of a drag change no row.
            if any(self._row(path) != row for path, row in drawn.items()):
                # A change that spans rows has a view repaint all that it shows, children too.
                self.dataChanged.emit(self.index(0, 0), self.index(len(_GROUPS) - 1, 1))
