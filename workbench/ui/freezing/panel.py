"""What a frozen table does now, beside what it did when it was frozen and what new codes would do."""

from functools import partial

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QPushButton, QVBoxLayout

from workbench.design.beams import Beam
from workbench.design.design import Design
from workbench.design.errors import BeambenchError
from workbench.design.wording import signed
from workbench.radiation.aperture import Aperture
from workbench.synthesis.beams import solve_beams
from workbench.synthesis.codebooks import check_size, solve_codebook
from workbench.synthesis.freezing import FIGURES, Figures, changes, figures_of, verdicts
from workbench.synthesis.jobs.running import Runner
from workbench.synthesis.result import BeamResult, CodebookResult
from workbench.ui.freezing import commands
from workbench.ui.panels.result_table import Cell, ResultTable
from workbench.ui.state.calculation import CalculatingPanel, Calculation
from workbench.ui.state.solver import Item
from workbench.ui.state.traces import Trace
from workbench.ui.state.workspace import Workspace
from workbench.ui.widgets.labels import Note, sentence

_SHORT_TITLES = {"beams_met": "Met", "level_db": "Level", "peak_az": "Peak az °", "peak_el": "Peak el °"}
_OVERLAY = "solved again"
_NOT_FROZEN = "This one is not frozen. Those that are have a snowflake in the tree."
_INVITATION = "Switch elements off, or change the frequency, to see what these codes then do."


class FiguresTable(ResultTable):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Frozen and solved again", ())
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("−00.00"))

    def show_result(self, result: BeamResult | None) -> None:
        """The rows are not the subject's alone, so the panel gives them, through ``set_rows``."""

    def set_rows(self, rows: dict[str, Figures]) -> None:
        keys = [key for key in FIGURES if any(key in figures for figures in rows.values())]
        cells = [[Cell(name), *(_cell(key, figures.get(key)) for key in keys)] for name, figures in rows.items()]
        self.cells.beginResetModel()
        self.cells.titles = ("In dB", *(_SHORT_TITLES.get(key, FIGURES[key].label) for key in keys))
        self.cells.endResetModel()
        self.cells.set_cells(len(cells), lambda row, column: cells[row][column])
        # Or a long verdict beneath would push the last row out of sight.
        self.setMinimumHeight(self.horizontalHeader().height() + self.verticalHeader().length())


class FrozenPanel(CalculatingPanel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._again: Calculation[BeamResult | CodebookResult] = self._new_calculation("solve again")
        self.table, self.note = FiguresTable(workspace), Note("text")
        self.compare_button = QPushButton("Solve again and compare")
        self.compare_button.setCheckable(True)
        self.adopt_button, self.freeze_button = QPushButton("Adopt"), QPushButton()
        self.compare_button.setToolTip("Find new codes for the array as it is now. The frozen ones stay.")
        self.adopt_button.setToolTip("Freeze the new codes in place of the old")
        self.freeze_button.setToolTip("Frozen codes are kept and measured. Thawed, they are solved at every edit.")

        controls = QHBoxLayout()
        for button in (self.compare_button, self.adopt_button, self.freeze_button):
            controls.addWidget(button)
        controls.insertStretch(2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 1, 4, 0)
        layout.setSpacing(1)
        layout.addLayout(controls)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.note)
        layout.addStretch(0)

        self.compare_button.toggled.connect(self._compare)
        self.adopt_button.clicked.connect(self._adopt)
        self.freeze_button.clicked.connect(partial(commands.toggle, workspace))
        workspace.document.replaced.connect(partial(self.compare_button.setChecked, False))

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._workspace.overlays.put(_OVERLAY, [])

    def _refresh(self) -> None:
        document, solver = self._workspace.document, self._workspace.solver
        item, aperture, design = document.item, solver.aperture, document.design
        frozen, outcome = item.frozen if item else None, solver.outcome(item)
        thawed = item.changed(frozen=None) if item and frozen and not solver.error else None
        self._again.aim((design.array, design.hardware, design.frequency_ghz, thawed))
        comparing = self.compare_button.isChecked() and thawed is not None
        if comparing and thawed and outcome is not None and not document.dragging:
            self._again.start(f"Solving {thawed.name} again", partial(_solved, design, thawed))
        again = self._again.answer if comparing else None
        self._overlay(aperture, again)
        self.compare_button.setEnabled(thawed is not None)
        self.adopt_button.setVisible(again is not None)
        self.freeze_button.setText("Thaw" if frozen else "Freeze")
        self.freeze_button.setEnabled(commands.can_freeze(self._workspace))
        self.table.setVisible(frozen is not None and aperture is not None)
        if frozen is None or aperture is None:
            self.note.say(sentence(solver.error.cause) if solver.error else _NOT_FROZEN, "faint")
            return
        now = figures_of(aperture, outcome) if isinstance(outcome, BeamResult | CodebookResult) else {}
        new = None if again is None else figures_of(aperture, again)
        rows = {"When frozen": frozen.figures} if frozen.figures else {}
        self.table.set_rows({**rows, "Frozen, now": now, **({"Solved again": new or {}} if comparing else {})})
        if isinstance(outcome, BeambenchError):
            self.note.say(sentence(outcome.cause), "bad")
        elif outcome is None:
            self.note.say("Cancelled. F5 starts it again." if solver.paused else "Measuring…", "faint")
        else:
            said = verdicts(frozen.figures, now, new)
            unchanged = new is None and not changes(frozen.figures, now)
            # There is room for one verdict, and the table has the figures of both.
            self.note.say(self._again.excuse * comparing or (_INVITATION if unchanged else said[-1]), "text")

    def _overlay(self, aperture: Aperture | None, again: BeamResult | CodebookResult | None) -> None:
        overlays, member = self._workspace.overlays, self._workspace.solver.member
        if isinstance(again, CodebookResult):
            again = again.beams[member] if member < len(again.beams) else None
        if aperture is None or again is None:
            overlays.put(_OVERLAY, [])
        elif not any(trace.result is again for trace in overlays.get(_OVERLAY)):
            overlays.put(_OVERLAY, [Trace.of(aperture, again, _OVERLAY)])

    def _compare(self) -> None:
        self._again.stop()
        self._refresh_if_seen()

    def _adopt(self) -> None:
        if (again := self._again.answer) is not None:
            self.compare_button.setChecked(False)
            commands.freeze_as(self._workspace, again)


def _solved(design: Design, item: Item, runner: Runner) -> BeamResult | CodebookResult:
    if not isinstance(item, Beam):
        check_size(design.changed(beams=(), codebooks=(item,)))
        return solve_codebook(design, item, runner)
    (outcome,) = solve_beams(Aperture.of(design), [item], runner)
    if isinstance(outcome, BeambenchError):
        raise outcome
    return outcome


def _cell(key: str, value: float | None) -> Cell:
    metric = FIGURES[key]
    if value is None:
        return Cell("…", tone="faint", tip=metric.meaning)
    return Cell(signed(value, 2 if metric.unit else 0), value, tip=metric.meaning)
