"""What was asked of the beam against what it got, with the advice for each miss, and its warnings."""

import re
from itertools import groupby

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QPushButton

from workbench.design.beams import Beam
from workbench.design.editing.operations import RandomOffsets
from workbench.design.wording import true_minus
from workbench.radiation.metric_table import number
from workbench.synthesis.goals import behaviour_of
from workbench.synthesis.requirement import BUILT_TITLE
from workbench.synthesis.result import BeamResult, Requirement
from workbench.ui.handles import goal_handling
from workbench.ui.panels.metrics import figure
from workbench.ui.panels.result_table import Cell, ResultTable
from workbench.ui.state.workspace import Workspace
from workbench.ui.widgets.labels import meaning_of, sentence

_TITLES = ("Requirement", "Asked", "Got", "Margin", "Result", "90 % built")
_ASKED, _MARGIN, _BUILT = 1, 3, 5
_FIGURE = "−100.00 dB"
_BOUND_TIP = "The bound holds even with free amplitudes and no constraints. For more gain than that, change the array."
# The row that a button covers.
_OFFER = Cell(" ")


class RequirementsPanel(ResultTable):
    """Misses come first, then warnings. A row of one cell is a remark, and runs across the table."""

    shows_result_alone = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Requirements", _TITLES)
        self._remarks: list[int] = []
        self.offer: QPushButton | None = None
        self.setWordWrap(True)
        self.fit_columns("", _FIGURE, _FIGURE, "−10.00 dB", "✓ pass", _FIGURE)
        self._built = False
        self.horizontalHeader().moveSection(_BUILT, _MARGIN)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def show_result(self, result: BeamResult | None) -> None:
        rows = self._rows(result) if result else []
        self.offer = None
        self._built = bool(result and any(row.built_db is not None for row in result.requirements))
        self._hide_columns()
        self.clearSpans()
        self.cells.set_cells(0, self.cells.cell)
        self.cells.set_cells(len(rows), lambda row, column: rows[row][column] if column < len(rows[row]) else Cell())
        self._remarks = [place for place, row in enumerate(rows) if len(row) == 1]
        for place in self._remarks:
            self.setSpan(place, 0, 1, len(_TITLES))
        if (_OFFER,) in rows:
            self.offer = QPushButton("Add random offsets to break the mirror lobe")
            self.offer.setToolTip(meaning_of(RandomOffsets))
            self.offer.clicked.connect(self._add_offsets)
            self.setIndexWidget(self.cells.index(rows.index((_OFFER,)), 0), self.offer)
        self._fit_remarks()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._hide_columns()
        self._fit_remarks()

    def _hide_columns(self) -> None:
        # In a narrow panel, the name and what was got are worth more than the figures that follow from them.
        figure_px = self.fontMetrics().horizontalAdvance(_FIGURE) + 14
        for column, needs in ((_MARGIN, 5.6), (_ASKED, 4.6)):
            self.setColumnHidden(column, self.width() < (needs + self._built) * figure_px)
        self.setColumnHidden(_BUILT, not self._built)

    def _rows(self, result: BeamResult) -> list[tuple[Cell, ...]]:
        rows: list[tuple[Cell, ...]] = []
        if not isinstance(self._workspace.document.item, Beam):
            rows.append((Cell(f"{result.name} is shown. {_remark(self.excuse.text)}", tone=self.excuse.tone),))
        # The ceilings round a main beam miss alike, and their advice is said once.
        ordered = sorted(result.requirements, key=lambda each: each.met)
        for (advice, met), alike in groupby(ordered, key=lambda each: (each.advice, each.met)):
            rows += map(_row, alike)
            if advice:
                rows.append((Cell(f"→ {_remark(advice)}", tone="faint" if met else "bad"),))
        rows += [(Cell(f"⚠ {_remark(warning)}", tone="warning"),) for warning in result.warnings]
        rows += [(_OFFER,)] * any("mirror lobe" in warning for warning in result.warnings)
        if band := result.band_ghz:
            rows.append((Cell(f"Gain and levels are the worst from {band[0]:g} to {band[1]:g} GHz.", tone="faint"),))
        if result.goal and (said := goal_handling(result.goal).summary(result.metrics)):
            rows.append((Cell(said, tone="faint"),))
        if "under_bound_db" in result.metrics:
            rows.append((Cell(_lowest_gain(result), tone="faint", tip=_BOUND_TIP),))
        return rows

    def _add_offsets(self) -> None:
        if not self._workspace.document.edit(RandomOffsets.label(), RandomOffsets().added_to):
            self._workspace.message.emit("Added offsets of 0°, 45°, 90° and 135°. The array must be built with them.")

    def _fit_remarks(self) -> None:
        room = QRect(0, 0, self.viewport().width() - 12, 0)
        for place in self._remarks:
            needed = self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, self.cells.cell(place, 0).text)
            self.setRowHeight(place, needed.height() + 5)


def _remark(text: str) -> str:
    """With true minus signs, as the figures above it have, and its hyphens left alone."""
    return re.sub(r"(?<= )-(?=\d)", "−", sentence(text))


def _lowest_gain(result: BeamResult) -> str:
    """Of a sector, lobes or a shaped beam, beside what could be had at best."""
    label = behaviour_of(result.goal).gain_label if result.goal else "Lowest gain"
    said = f"{label}: {figure(result.gain_db, 'dB')}, with {number(result.metrics, 'ripple_db'):.1f} dB of ripple."
    said += " Levels count from it." * bool(result.constraints)
    if isinstance(under_db := result.metrics["under_bound_db"], float):
        said += f" No excitation can pass {figure(result.gain_db + under_db, 'dB')}, which is {under_db:.1f} dB more."
    return said


def _built(requirement: Requirement) -> Cell:
    if (built_db := requirement.built_db) is None:
        return Cell()
    tip = f"The level that {BUILT_TITLE} hold, with the stated errors."
    if requirement.asked is not None and built_db > requirement.asked:
        return Cell(figure(built_db, "dB"), built_db, tone="warning", tip=f"{tip} Give the beam a yield to lower it.")
    return Cell(figure(built_db, "dB"), built_db, tip=tip)


def _row(requirement: Requirement) -> tuple[Cell, ...]:
    def amount(value: float | None) -> Cell:
        return Cell() if value is None else Cell(figure(value, requirement.unit), value)

    if requirement.asked is None:
        verdict = Cell("no limit", tone="faint", tip="No figure was asked for, so this can't fail.")
    else:
        verdict = Cell("✓ pass", tone="good") if requirement.met else Cell("✗ fail", tone="bad")
    return (
        Cell(true_minus(sentence(requirement.title))),
        *map(amount, (requirement.asked, requirement.got, requirement.margin)),
        verdict,
        _built(requirement),
    )
