"""What frames the array: rulers, their grid, and the line that says from which side it is seen."""

from PySide6.QtCore import QLineF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from workbench.ui.editor.lengths import Lengths
from workbench.ui.editor.viewport import Viewport
from workbench.ui.plots.axis import round_ticks
from workbench.ui.plots.drawing import small_font
from workbench.ui.theme import themes

VIEWING_SIDE = "Seen from the front: +y right, +z up"

_TICK_PX = 3
_Align = Qt.AlignmentFlag


def drawing_area(widget: QRect) -> QRectF:
    """What is left of a widget between its caption and its rulers."""
    metrics = QFontMetrics(small_font())
    left, line = metrics.horizontalAdvance("−0.25") + _TICK_PX + 2, metrics.height()
    return QRectF(left, line + 2, max(10, widget.width() - left), max(10, widget.height() - 2 * line - _TICK_PX - 2))


def draw_rulers(painter: QPainter, view: Viewport, lengths: Lengths, *, grid: bool) -> None:
    theme, area, factor = themes().current, view.area, lengths.per_array_unit
    low = view.corners[0] * factor
    painter.setFont(small_font())
    painter.fillRect(QRectF(0, 0, area.right() + 1, area.bottom() + 60), QColor(theme.window))
    painter.fillRect(area, QColor(theme.canvas))
    line = painter.fontMetrics().height()
    # Both rulers take the same step, so that the grid's cells are square.
    longest = max(area.width(), area.height())
    reach = longest / view.scale * factor
    for y in round_ticks(low.real, low.real + reach, longest / 44):
        x = round(view.pixel(y / factor).x())
        label = QRectF(x - 40, area.bottom() + _TICK_PX, 80, line)
        if x <= area.right():
            _grid_line(painter, QLineF(x, area.top(), x, area.bottom()), grid, y)
            painter.drawLine(QLineF(x, area.bottom(), x, area.bottom() + _TICK_PX))
        if area.left() + 8 < x < area.right() - 12:
            painter.drawText(label, _Align.AlignHCenter, _spelt(y))
    for z in round_ticks(low.imag, low.imag + reach, longest / 44):
        level = round(view.pixel(1j * z / factor).y())
        if level >= area.top():
            _grid_line(painter, QLineF(area.left(), level, area.right(), level), grid, z)
            painter.drawLine(QLineF(area.left() - _TICK_PX, level, area.left(), level))
        if area.top() < level < area.bottom() - line / 2:
            label = QRectF(0, level - line / 2, area.left() - _TICK_PX - 1, line)
            painter.drawText(label, _Align.AlignRight | _Align.AlignVCenter, _spelt(z))
    painter.setPen(QColor(theme.text))
    painter.drawText(QRectF(0, area.bottom() + _TICK_PX, area.left(), line), _Align.AlignCenter, lengths.symbol)


def draw_caption(painter: QPainter, view: Viewport, remark: str = "") -> None:
    """The viewing side, and a remark at the right. If both don't fit, the side is said in fewer words."""
    painter.setClipping(False)
    painter.setFont(small_font())
    strip, width = QRectF(2, 0, view.area.right() - 4, view.area.top()), painter.fontMetrics().horizontalAdvance
    sides = (VIEWING_SIDE, VIEWING_SIDE.partition(":")[0])
    side = next((side for side in sides if width(side) + width(remark) + 10 * bool(remark) <= strip.width()), "")
    painter.setPen(QColor(themes().current.faint))
    painter.drawText(strip, _Align.AlignVCenter, side or sides[1])
    if side:
        painter.setPen(QColor(themes().current.text))
        painter.drawText(strip, _Align.AlignVCenter | _Align.AlignRight, remark)


def _grid_line(painter: QPainter, line: QLineF, shown: bool, value: float) -> None:
    """It leaves the pen ready for the tick and its label."""
    theme = themes().current
    if shown:
        colour = QColor(theme.grid)
        colour.setAlpha(110 if value else 255)
        painter.setPen(colour)
        painter.drawLine(line)
    painter.setPen(QColor(theme.faint))


def _spelt(value: float) -> str:
    return f"{value + 0.0:.7g}".replace("-", "−")
