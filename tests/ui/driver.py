"""Drives the window as a user would: typing in fields, choosing from menus, and answering dialogs."""

from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMenuBar, QMessageBox

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton


def focus(widget):
    """With no window manager, nothing gives the window the keyboard back after a menu or a dialog."""
    if not widget.isActiveWindow() or QApplication.activeWindow() is None:
        widget.activateWindow()
        QApplication.processEvents()
    widget.setFocus()


def mouse(plot, kind, at, button=NONE, buttons=NONE):
    where = plot.viewport().mapToGlobal(at)
    event = QMouseEvent(kind, at, where, button, buttons, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(plot.viewport(), event)


def enter(field, text, key=Qt.Key.Key_Return):
    focus(field)
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)
    if key:
        QTest.keyClick(field, key)


def choose(combo, text):
    QTest.mouseClick(combo, LEFT)
    combo.view().setCurrentIndex(combo.model().index(combo.findText(text), 0))
    QTest.keyClick(combo.view(), Qt.Key.Key_Return)
    assert combo.currentText() == text


def entry(menu, title):
    (found,) = (action for action in menu.actions() if action.text().replace("&", "").startswith(title))
    return found


def pick(menu, *titles):
    """Click through a menu bar or an open menu."""
    for title in titles:
        action = entry(menu, title)
        assert action.isEnabled()
        if isinstance(menu, QMenuBar):
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        else:
            menu.setActiveAction(action)
            QTest.keyClick(menu, Qt.Key.Key_Return)
        menu = action.menu()


def pick_from_button(button, title):
    # Some buttons wait for their menu to close, and others return at once.
    QTimer.singleShot(0, lambda: pick(button.menu(), title))
    QTest.mouseClick(button, LEFT)
    QApplication.processEvents()


@contextmanager
def answering(*answers):
    """Answers each modal dialog in turn: with a button's text, a path, or a function. Yields the boxes' texts."""
    waiting, texts = list(answers), []

    def answer():
        dialog = QApplication.activeModalWidget()
        if dialog is None or not dialog.isVisible():
            return
        if isinstance(dialog, QMessageBox):
            texts.append(dialog.text())
        if not waiting:
            texts.append(AssertionError(f"nothing was to be asked, but: {dialog.windowTitle()}"))
            dialog.reject()
        elif callable(waiting[0]):
            waiting.pop(0)(dialog)
        elif isinstance(dialog, QFileDialog):
            enter(dialog.findChild(QLineEdit, "fileNameEdit"), str(waiting.pop(0)))
        else:
            wanted = waiting.pop(0)
            buttons = [button for button in dialog.buttons() if button.text().replace("&", "") == wanted]
            if not buttons:
                texts.append(AssertionError(f"there is no {wanted} in: {dialog.text()}"))
            QTest.mouseClick((buttons or dialog.buttons())[-1], LEFT)

    # Each answer gets a timer of its own, since answering one dialog may open the next before it returns.
    poll = QTimer(interval=5, timeout=lambda: QTimer.singleShot(0, answer))
    poll.start()
    try:
        yield texts
        for _ in range(500):
            if not waiting:
                break
            QTest.qWait(10)
    finally:
        poll.stop()
        QApplication.processEvents()
    assert (waiting, [text for text in texts if isinstance(text, AssertionError)]) == ([], [])
