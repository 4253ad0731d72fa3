"""The array that an import would give, seen from the front."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPen

from workbench.design.design import Design
from workbench.design.elements import Elements
from workbench.design.vectors import Bools
from workbench.ui.plots.base import Plot
from workbench.ui.plots.drawing import Colour, Curve, Frame, Layer, colour_of, draw_text, polygon

_MOST_LABELS = 70


class ArrayPreview(Plot):
    """Ids are written beside a few elements, and beside the first and last of many, so that a mirror image shows."""

    def __init__(self) -> None:
        super().__init__("The array, seen from the front")
        self.design: Design | None = None
        self._groups: list[Curve] = []
        self._dots = Layer(self._draw_elements, 2)
        self.addItem(self._dots)
        self.box.setAspectLocked(True)
        self.set_note("Seen from the front")

    def show_design(self, design: Design, marked: Mapping[str, Bools] | None = None) -> None:
        """``marked`` names groups of elements to draw in the colour of a warning."""
        self.design, elements = design, design.elements
        unit = "mm" if design.array.unit == "mm" else "λ"
        groups: list[tuple[str, Bools, Colour]] = [("", elements.live, 0), ("off", ~elements.live, "faint")]
        groups += [(name, chosen, "warning") for name, chosen in (marked or {}).items()]
        self._groups = [
            Curve(name, elements.y[chosen], elements.z[chosen], colour, "none", dots=True)
            for name, chosen, colour in groups
            if chosen.any()
        ]
        self.set_placeholder("")
        self.set_labels(f"y ({unit})", f"z ({unit})")
        self.set_legend(self._groups)
        self.numbers = lambda: [(f"y ({unit})", elements.y), (f"z ({unit})", elements.z)]
        self.reset_zoom()

    def show_nothing(self) -> None:
        self.design, self._groups = None, []
        self.set_placeholder("No array yet: see the message below.")

    def reset_zoom(self) -> None:
        if self.design is not None:
            y, z = self.design.elements.y, self.design.elements.z
            margin = 0.1 * (max(np.ptp(y), np.ptp(z)) or self.design.wavelength_in_units)
            y_range, z_range = ((each.min() - margin, each.max() + margin) for each in (y, z))
            self.box.setRange(xRange=y_range, yRange=z_range, padding=0)

    def _draw_elements(self, painter: QPainter, frame: Frame) -> None:
        if self.design is None:
            return
        elements = self.design.elements
        size_px = float(np.clip(0.4 * frame.rect.width() / np.sqrt(len(elements)), 1.5, 9))
        cap = Qt.PenCapStyle.RoundCap if size_px > 3 else Qt.PenCapStyle.SquareCap
        for group in self._groups:
            painter.setPen(QPen(colour_of(group.colour), size_px, Qt.PenStyle.SolidLine, cap))
            painter.drawPoints(polygon(frame.x_px(group.x), frame.y_px(group.y)))
        for text, at in _ids_to_write(elements, painter.fontMetrics(), frame, size_px):
            draw_text(painter, text, at, (0.5, 1), "text", backing=0.8)


def _ids_to_write(elements: Elements, metrics: QFontMetrics, frame: Frame, size_px: float) -> list[tuple[str, QPointF]]:
    """Every id in view if there is room for all, and otherwise the first and the last."""
    x_px, y_px, rect = frame.x_px(elements.y), frame.y_px(elements.z), frame.rect
    seen = np.flatnonzero((x_px > rect.left()) & (x_px < rect.right()) & (y_px > rect.top()) & (y_px < rect.bottom()))

    def text(place: int) -> str:
        return metrics.elidedText(" ".join(elements.ids[place].split()), Qt.TextElideMode.ElideRight, 80)

    roomy = len(seen) <= _MOST_LABELS
    if roomy:
        width_px = max((metrics.horizontalAdvance(text(place)) for place in seen.tolist()), default=0) + 6
        across, upward = (np.abs(each[seen] - each[seen, None]) for each in (x_px, y_px))
        roomy = np.count_nonzero((across < width_px) & (upward < metrics.height() + size_px)) == len(seen)
    shown = [place for place in seen.tolist() if roomy or place in (0, len(elements) - 1)]
    return [(text(place), QPointF(x_px[place], y_px[place] - size_px / 2)) for place in shown]
