"""An action is one record. Menus, tool bars and the list of keys in Help are all built from the records."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from workbench.ui.icons import icon


@dataclass(frozen=True)
class Action:
    """``menu`` is a path, such as ``"Array/Mirror"``; a line separates neighbours whose ``section`` differs.

    ``enabled`` and ``checked`` are asked again whenever the window refreshes its actions. With a ``scope``, the key
    works only while that widget has the focus, so that a plain letter or Delete can't fire from a form.
    """

    title: str
    callback: Callable[[], object]
    menu: str
    tip: str
    key: str | QKeySequence.StandardKey = ""
    icon: str = ""
    section: str = ""
    enabled: Callable[[], bool] | None = None
    checked: Callable[[], bool] | None = None
    scope: QWidget | None = None


class LiveAction(QAction):
    """The Qt action for a record. Its key works as soon as it is made."""

    def __init__(self, record: Action, parent: QWidget) -> None:
        super().__init__(record.title, parent)
        self.record = record
        if isinstance(record.key, QKeySequence.StandardKey):
            self.setShortcuts(record.key)
        elif record.key:
            self.setShortcut(QKeySequence(record.key))
        keys = self.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        self.setStatusTip(record.tip)
        self.setToolTip(f"{record.tip} ({keys})" if keys else record.tip)
        if record.icon:
            self.setIcon(icon(record.icon))
        if record.scope is not None:
            self.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        (record.scope or parent).addAction(self)
        self.setCheckable(record.checked is not None)
        self.triggered.connect(self._run)
        self.refresh()

    def refresh(self) -> None:
        if self.record.enabled:
            self.setEnabled(self.record.enabled())
        if self.record.checked:
            self.setChecked(self.record.checked())

    def _run(self) -> None:
        self.record.callback()
        self.refresh()
