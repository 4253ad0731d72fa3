"""Tools that draw a figure through a few points, and lay elements along it or inside it."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np
from PySide6.QtCore import Qt

from workbench.design.editing import shapes
from workbench.design.editing.points import middle
from workbench.design.errors import BeambenchError
from workbench.design.vectors import Complexes
from workbench.design.wording import counted
from workbench.ui.editor.scene import Scene, box_corners
from workbench.ui.editor.tools.tool import Hand, Tool, stepped


class ThroughPoints(Tool):
    """Gathers points, each by a click or at the end of a drag, until it has ``needs`` of them."""

    needs: ClassVar[int] = 2

    _fixed: tuple[complex, ...] = ()
    _pressed: complex | None = None

    @property
    def busy(self) -> bool:
        return bool(self._fixed)

    @abstractmethod
    def finish(self, points: tuple[complex, ...]) -> None: ...

    def next_point(self, hand: Hand) -> complex:
        return self.snapped(hand)

    def press(self, hand: Hand) -> None:
        # Later points are taken on release, so that each can be adjusted while the button is down.
        self._pressed = None if self._fixed else hand.point
        self._fixed = self._fixed or (self.next_point(hand),)

    def release(self, hand: Hand) -> None:
        if self._fixed and (self._pressed is None or self.strayed(self._pressed, hand)):
            self.fix(self.next_point(hand))

    def fix(self, point: complex) -> None:
        self._fixed = (*self._fixed, point)
        if len(self._fixed) == self.needs:
            self.close()

    def close(self) -> None:
        points, self._fixed = self._fixed, ()
        self.finish(points)

    def take_key(self, key: int) -> None:
        if key in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            self._fixed = self._fixed[:-1]

    def abort(self) -> None:
        self._fixed = ()


class _Figure(ThroughPoints):
    step: ClassVar[str]

    @abstractmethod
    def sites(self, points: tuple[complex, ...]) -> Complexes:
        """Where the figure puts elements. It is asked with the point under the hand too, so with two or more."""

    @abstractmethod
    def guide(self, scene: Scene, points: tuple[complex, ...]) -> None: ...

    def finish(self, points: tuple[complex, ...]) -> None:
        try:
            count = self.state.add(self.step, self.sites(points), select="new")
        except BeambenchError as error:
            self.document.refused.emit(error)
            return
        if count is not None:
            self.say(f"Added {counted(count)}." if count else "Nothing was added: the figure holds no free site.")

    def paint(self, scene: Scene, hand: Hand | None) -> None:
        loose = () if hand is None else (self.next_point(hand),)
        points = (*self._fixed, *loose)
        if len(points) > 1:
            try:
                sites = self.sites(points)
                scene.ghosts(np.concatenate(self.state.options.symmetry.images(sites)))
                reading = f"{counted(len(sites))}, {self.size(points)}"
            except BeambenchError:
                reading = "Too many elements"
            self.guide(scene, points)
            scene.tag(points[-1], reading)
        scene.pins(points)

    def size(self, points: tuple[complex, ...]) -> str:
        lengths, corners = self.state.lengths, np.array(points)
        return f"{lengths.number(float(np.ptp(corners.real)))} × {lengths.text(float(np.ptp(corners.imag)))}"


class Line(_Figure):
    title, key, icon, step = "Line", "L", "tool-line", "Draw a line"
    hint = "Drag from end to end. Elements are spaced as the lattice is. Shift keeps to steps of 15°."

    def next_point(self, hand: Hand) -> complex:
        if not (self._fixed and hand.shift):
            return self.snapped(hand)
        offset = stepped(hand.point - self._fixed[0], 15)
        if offset and self.snaps(hand):
            pitches = abs(offset) / self.state.lattice.pitch_along(offset)
            offset *= round(pitches) / pitches
        return self._fixed[0] + offset

    def sites(self, points: tuple[complex, ...]) -> Complexes:
        return shapes.along_line(points[0], points[1], self.state.lattice.pitch_along(points[1] - points[0]))

    def guide(self, scene: Scene, points: tuple[complex, ...]) -> None:
        scene.outline(points)

    def size(self, points: tuple[complex, ...]) -> str:
        return self.state.lengths.text(abs(points[1] - points[0]))


class Arc(_Figure):
    title, key, icon, step, needs = "Arc", "A", "tool-arc", "Draw an arc", 3
    hint = "Drag from the centre to the arc's start, then sweep and click. Go right round, or press Enter, for a ring."

    _sweep_deg = 0.0

    def move(self, hand: Hand) -> None:
        if len(self._fixed) < 2:
            self._sweep_deg = 0.0
            return
        centre, start = self._fixed
        angle_deg = float(np.angle((hand.point - centre) * np.conj(start - centre), deg=True))
        angle_deg = 15 * round(angle_deg / 15) if self.snaps(hand) else angle_deg
        # The sweep follows the hand past half a turn, which the hand's place alone would not tell.
        self._sweep_deg += (angle_deg - self._sweep_deg + 180) % 360 - 180

    def release(self, hand: Hand) -> None:
        self.move(hand)
        super().release(hand)

    def take_key(self, key: int) -> None:
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and len(self._fixed) == 2:
            self._sweep_deg = 360.0
            self.close()
        super().take_key(key)

    def sites(self, points: tuple[complex, ...]) -> Complexes:
        return shapes.along_arc(points[0], points[1], self._sweep_deg, self.state.lattice.pitch_y)

    def guide(self, scene: Scene, points: tuple[complex, ...]) -> None:
        turns = np.exp(1j * np.radians(np.linspace(0, self._sweep_deg or 360, 90)))
        scene.outline([points[0], *(points[0] + (points[1] - points[0]) * turns)])

    def size(self, points: tuple[complex, ...]) -> str:
        return f"radius {self.state.lengths.text(abs(points[1] - points[0]))}, {min(360, abs(self._sweep_deg)):.0f}°"


class Polygon(_Figure):
    title, key, icon, step, needs = "Fill a polygon", "G", "tool-polygon", "Fill a polygon", 0
    hint = "Click each corner. Click the first again, double-click or press Enter to fill. Backspace takes one back."

    def fix(self, point: complex) -> None:
        if len(self._fixed) > 2 and not self.strayed(self._fixed[0], Hand(point)):
            self.close()
        elif point != self._fixed[-1]:
            super().fix(point)

    def double_click(self, hand: Hand) -> None:
        if len(self._fixed) > 2:
            self.close()

    def take_key(self, key: int) -> None:
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and len(self._fixed) > 2:
            self.close()
        super().take_key(key)

    def sites(self, points: tuple[complex, ...]) -> Complexes:
        return shapes.fill_polygon(self.state.lattice, np.array(points))

    def guide(self, scene: Scene, points: tuple[complex, ...]) -> None:
        scene.outline(points, closed=True)


class Rectangle(_Figure):
    title, key, icon, step = "Fill a rectangle", "R", "tool-rectangle", "Fill a rectangle"
    hint = "Drag from corner to corner. Shift keeps it square, and Ctrl draws from the centre. T changes the lattice."

    _from_centre = False

    def next_point(self, hand: Hand) -> complex:
        point, self._from_centre = self.snapped(hand), hand.ctrl
        if not (self._fixed and hand.shift):
            return point
        offset = point - self._fixed[0]
        side = max(abs(offset.real), abs(offset.imag))
        return self._fixed[0] + complex(np.copysign(side, offset.real), np.copysign(side, offset.imag))

    def box(self, points: tuple[complex, ...]) -> tuple[complex, complex]:
        return 2 * points[0] - points[1] if self._from_centre else points[0], points[1]

    def sites(self, points: tuple[complex, ...]) -> Complexes:
        return shapes.fill_rectangle(self.state.lattice, *self.box(points))

    def guide(self, scene: Scene, points: tuple[complex, ...]) -> None:
        scene.outline(box_corners(*self.box(points)), closed=True)

    def size(self, points: tuple[complex, ...]) -> str:
        return super().size(self.box(points))


class Ellipse(Rectangle):
    title, key, icon, step = "Fill an ellipse", "O", "tool-ellipse", "Fill an ellipse"
    hint = "Drag its box. Shift keeps it a circle, and Ctrl draws from the centre. T changes the lattice."

    def sites(self, points: tuple[complex, ...]) -> Complexes:
        return shapes.fill_ellipse(self.state.lattice, *self.box(points))

    def guide(self, scene: Scene, points: tuple[complex, ...]) -> None:
        corners, angle = np.array(self.box(points)), np.linspace(0, 2 * np.pi, 90)
        half = (corners[1] - corners[0]) / 2
        scene.outline(middle(corners) + half.real * np.cos(angle) + 1j * half.imag * np.sin(angle), closed=True)
