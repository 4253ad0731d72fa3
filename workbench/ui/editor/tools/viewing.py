"""Tools that change nothing in the design."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor

from workbench.design.wording import true_minus
from workbench.ui.editor.lengths import Lengths
from workbench.ui.editor.scene import Scene
from workbench.ui.editor.tools.figures import ThroughPoints
from workbench.ui.editor.tools.tool import Hand, Tool


class Measure(ThroughPoints):
    title, key, icon = "Measure", "M", "tool-measure"
    hint = "Drag between two places. The ends catch on elements, and then on the lattice."

    _measured: tuple[complex, ...] = ()

    def next_point(self, hand: Hand) -> complex:
        under = None if hand.alt else self.element_at(hand.point)
        return self.snapped(hand) if under is None else complex(self.state.points[under])

    def finish(self, points: tuple[complex, ...]) -> None:
        self._measured, lengths, offset = points, self.state.lengths, points[1] - points[0]
        self.say(f"{self._reading(offset)}: Δy {lengths.text(offset.real)}, Δz {lengths.text(offset.imag)}")

    def abort(self) -> None:
        super().abort()
        self._measured = ()

    def paint(self, scene: Scene, hand: Hand | None) -> None:
        ends = (*self._fixed, self.next_point(hand)) if self._fixed and hand else self._measured
        if ends:
            scene.outline(ends)
            scene.pins(ends)
            scene.tag(ends[1], self._reading(ends[1] - ends[0]))

    def _reading(self, offset: complex) -> str:
        design = self.document.design
        in_wavelengths, in_mm = (Lengths.of(design, unit).text(abs(offset)) for unit in ("wavelength", "mm"))
        return true_minus(f"{in_wavelengths} = {in_mm} at {round(np.angle(offset, deg=True), 1) + 0.0:g}°")


class Pan(Tool):
    title, key, icon = "Pan", "H", "tool-pan"
    hint = "Drag to move the view. With any tool, the middle button or Space pans, and the wheel zooms."

    _held: complex | None = None

    @property
    def busy(self) -> bool:
        return self._held is not None

    def cursor(self) -> QCursor:
        return QCursor(Qt.CursorShape.OpenHandCursor)

    def press(self, hand: Hand) -> None:
        self._held, self._centre = hand.point, self.surface.view.centre

    def move(self, hand: Hand) -> None:
        if self._held is not None:
            self.surface.pan(self._held - hand.point)

    def release(self, hand: Hand) -> None:
        self._held = None

    def abort(self) -> None:
        if self._held is not None:
            self._held = None
            self.surface.pan(self._centre - self.surface.view.centre)
