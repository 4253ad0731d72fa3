"""Every measure of the beam, with what it means, or else why it doesn't exist."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QResizeEvent

from workbench.design.wording import signed
from workbench.radiation.metric_table import METRICS, USUAL_METRICS
from workbench.synthesis.goals import behaviour_of
from workbench.synthesis.result import BeamResult
from workbench.ui.panels.result_table import Cell, ResultTable
from workbench.ui.state.workspace import Workspace
from workbench.ui.widgets.labels import sentence

# These come first, to be in view on a small screen.
_MAIN_KEYS = ("directivity_dbi", "eirp_dbm", "hpbw_az", "hpbw_el", "sidelobe_db", "ripple_db")
_GAIN_KEYS = ("gain_db", "over_directivity_db", "under_bound_db", "loss_db")
_KEYS = tuple(dict.fromkeys((*_MAIN_KEYS, *_GAIN_KEYS, *METRICS)))
_MEANING = 2


def figure(value: float, unit: str) -> str:
    return f"{signed(value, 2)}{'' if unit in ('°', '') else ' '}{unit}"


class MetricsPanel(ResultTable):
    shows_result_alone = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Metrics", ("Measure", "Value", "Meaning"))
        self.setAlternatingRowColors(True)
        self.fit_columns(max((metric.label for metric in METRICS.values()), key=len), "−10.00 dB/octave")
        self.horizontalHeader().setStretchLastSection(True)
        # The columns explain themselves, and their titles would take the room of a figure.
        self.horizontalHeader().hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # A few words of it would say nothing, and the tooltips have it too.
        self.setColumnHidden(_MEANING, self.width() < 2.5 * self.columnWidth(0))

    def show_result(self, result: BeamResult | None) -> None:
        keys = [key for key in _KEYS if key in (result.metrics if result else USUAL_METRICS)]
        self.cells.set_cells(len(keys) if result or self.awaited else 0, partial(_cell, result, keys))


def _cell(result: BeamResult | None, keys: Sequence[str], row: int, column: int) -> Cell:
    key = keys[row]
    metric, value = METRICS[key], result.metrics.get(key) if result else None
    if column == 0:
        label = metric.label
        if key == "gain_db" and result and result.goal:
            label = behaviour_of(result.goal).gain_label
        return Cell(label, tone="faint" if value is None else "text", tip=metric.meaning)
    reason = sentence(result.reasons.get(key, "")) if result and value is None else ""
    if column == _MEANING:
        return Cell(reason or metric.meaning, tone="faint")
    if value is None:
        return Cell("–" if result else "…", tone="faint", tip=reason)
    if isinstance(value, Sequence):
        texts = (
            figure(each, "dB") if metric.unit == "dB" and isinstance(each, float) else _place(each) for each in value
        )
        return Cell(", ".join(texts) or "none")
    return Cell(figure(value, metric.unit), float(value))


def _place(angles: float | Sequence[float]) -> str:
    return f"({', '.join(map(_place, angles))})" if isinstance(angles, Sequence) else f"{signed(angles, 1)}°"
