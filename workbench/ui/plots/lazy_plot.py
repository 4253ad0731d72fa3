"""A plot that redraws once for a burst of changes, and never while it is hidden."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPaintEvent

from workbench.ui.plots.base import Plot


class LazyPlot(Plot):
    """Call ``invalidate`` on any change. ``refresh`` then runs before the plot is next seen."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self._stale = True
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._catch_up_if_seen)

    def refresh(self) -> None:
        raise NotImplementedError

    @property
    def seen(self) -> bool:
        # A dock behind another's tab counts as visible, but has no region.
        return not self.viewport().visibleRegion().isEmpty()

    def invalidate(self, *_: object) -> None:
        self._stale = True
        self._timer.start()

    def catch_up(self) -> None:
        if self._stale:
            self.refresh()
            self._stale = False

    def paintEvent(self, event: QPaintEvent) -> None:
        self.catch_up()
        super().paintEvent(event)

    def _catch_up_if_seen(self) -> None:
        if self.seen:
            self.catch_up()
