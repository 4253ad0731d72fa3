"""The legend above a plot, in as many rows as its names need and the plot can spare."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter

from workbench.ui.plots.drawing import Curve, colour_of, draw_text, pen

# An entry's width beyond its name's: the sample of its line, and the gaps.
_ENTRY_PX = 30
_COUNT_PX = 56
_SHORTEST_NAME_PX = 90


@dataclass(frozen=True)
class Entry:
    """With no ``curve``, it counts the names that there was no room for."""

    curve: Curve | None
    text: str
    row: int
    left_px: float


def lay_out(curves: Sequence[Curve], metrics: QFontMetrics, widths_px: Sequence[float]) -> list[Entry]:
    """Flow the names into rows of these widths. Only if they don't fit are they shortened, and then counted."""
    names = [" ".join(curve.name.split()) for curve in curves]
    entries: list[Entry] = []
    for most_px in (max(widths_px) - _ENTRY_PX, max(sum(widths_px) / (len(curves) + 1) - _ENTRY_PX, _SHORTEST_NAME_PX)):
        texts = [metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, int(most_px)) for name in names]
        entries = _flowed(curves, texts, metrics, widths_px)
        if all(entry.curve for entry in entries):
            break
    return entries


def _flowed(
    curves: Sequence[Curve], texts: Sequence[str], metrics: QFontMetrics, widths_px: Sequence[float]
) -> list[Entry]:
    entries: list[Entry] = []
    row, left = 0, 0.0
    for curve, text in zip(curves, texts, strict=True):
        width = metrics.horizontalAdvance(text) + _ENTRY_PX
        if left + width - 8 > widths_px[row] and row + 1 < len(widths_px):
            row, left = row + 1, 0.0
        if left + width - 8 > widths_px[row] and entries:
            while len(entries) > 1 and entries[-1].row == row and left + _COUNT_PX > widths_px[row]:
                left = entries.pop().left_px
            return [*entries, Entry(None, f"+{len(curves) - len(entries)} more", row, left)]
        entries.append(Entry(curve, text, row, left))
        left += width
    return entries


def draw_legend(painter: QPainter, entries: Sequence[Entry], corner: QPointF) -> None:
    line_px = painter.fontMetrics().height()
    for entry in entries:
        at, curve = corner + QPointF(entry.left_px, (entry.row + 0.5) * line_px), entry.curve
        if curve is None:
            draw_text(painter, entry.text, at, (0, 0.5))
            continue
        if curve.style == "none" and curve.lower is not None:
            painter.fillRect(QRectF(at.x(), at.y() - 4, 16, 8), colour_of(curve.colour, 0.3))
        painter.setPen(pen(curve.colour, max(curve.width, 1.4), curve.style))
        painter.drawLine(at, at + QPointF(16, 0))
        if curve.dots:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour_of(curve.colour))
            painter.drawEllipse(at + QPointF(8, 0), 3, 3)
        draw_text(painter, entry.text, at + QPointF(17, 0), (0, 0.5), "text")
