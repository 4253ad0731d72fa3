"""Seeded random use of the whole window, and what must hold after every step of it."""

import random

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QDialog,
    QMenu,
    QMessageBox,
    QTabBar,
    QToolButton,
)

from tests.support import grid, line, make_design, pencil
from tests.ui.driver import LEFT, NONE, mouse
from workbench.ui.panels.item_pages import ItemPage
from workbench.ui.plots.base import Plot
from workbench.ui.plots.shaping import Shaper
from workbench.ui.state.document import Subject
from workbench.ui.widgets.fields import TextField
from workbench.ui.widgets.form_dialog import FormDialog
from workbench.ui.widgets.forms import ModelForm

PLAIN = Qt.KeyboardModifier.NoModifier
MARKUP = "<b>a&b</b> /0"
TYPED = ("", "0", "1", "2", "3", "-1", "0.5", "30", "-45", "90", "-90", "170", "-180", "1e-9", "1e9", "x", MARKUP)
KEYS = ("Left", "Right", "Up", "Shift+Down", "Home", "+", "-", "[", "]", "A", "N", "G", "C", "Return", "Esc")
PLOT_KEYS = (*KEYS, "Ctrl+Left", "Ctrl+Up", "Ctrl+C", "Ctrl+Shift+C")


def designs():
    null, cluster = {"type": "null", "az": 40}, {"type": "gaussian_null", "az": -40, "sigma_az": 3, "level_db": -25}
    seam = {"type": "ceiling", "az": [160, -150], "el": [-10, 10], "level_db": -5}
    wide = {"name": "wide", "method": "published", "goal": {"type": "broadened", "width_az": 50}, "constraints": [null]}
    behind = {"name": MARKUP, "goal": {"type": "sector", "az": [170, -160]}}
    refused = {"name": "refused", "method": "published", "goal": {"type": "sector", "az": [-20, 20]}}
    users = [{"az": [-40, 30], "weight_db": -3}, {"az": [170, -170], "el": 20}]
    lobes = {"goal": {"type": "lobes", "lobes": users}, "constraints": [null, {"type": "sidelobes"}]}
    shaped = {"goal": {"type": "shaped", "az": [160, -150], "along": "az", "profile": [[160, 0], [210, -9]]}}
    books = [
        {"name": MARKUP, "type": "dft", "oversampling": [2, 1], "constraints": [null]},
        {"name": "back", "type": "steering", "az": [150, -150], "counts": [3, 1]},
        {"name": "table", "type": "table", "elements": ["1", "2", "3", "4"], "phase_deg": [[0, 90, 180, 270]]},
    ]
    shared = {n: {"channel": n // 2, "enabled": n != 3, "offset_deg": 10 * n} for n in range(6)}
    return [
        make_design(line(8), wide, pencil(90, constraints=[seam]), refused),
        make_design(grid(3, 3), pencil(150, 20, constraints=[seam]), behind, hardware={"phase_bits": 3}),
        make_design(line(4), codebooks=books, element="3gpp"),
        make_design(grid(1, 5), pencil(0, 90, constraints=[cluster]), element="dipole"),
        make_design(grid(3, 2), pencil(10, constraints=[null, cluster]), extras=shared, element="3gpp").in_unit("mm"),
        make_design(line(1), pencil(180), codebooks=books[:1], element="cosine"),
        make_design(line(3, 1.2)),
        make_design([], pencil()),
        make_design(grid(4, 3), lobes, shaped, {"goal": {"type": "difference", "axis": "el"}}, element="3gpp"),
    ]


def _is_field(child):
    """Not one that a form has dropped, and Qt is still to delete."""
    return child.objectName() and not child.signalsBlocked()


class RandomUser:
    """``log`` says what it has done. It turns down every dialog but those that only edit the design."""

    def __init__(self, window, seed):
        self.window, self.random, self.log = window, random.Random(seed), []
        self.document, self.solver = window.workspace.document, window.workspace.solver
        self.designs = designs()
        self._dismisser = QTimer(window, interval=3, timeout=self._dismiss)
        self._dismisser.start()

    def step(self):
        deeds = {self.menu: 6, self.type: 4, self.choose: 2, self.click: 2, self.row: 3, self.plot: 6, self.panel: 3}
        deeds |= {self.history: 3, self.subject: 1, self.rest: 3, self.cancel: 0.5, self.load: 0.5, self.resize: 0.2}
        (deed,) = self.random.choices(list(deeds), list(deeds.values()))
        self.log.append(deed.__name__)
        # With no window manager, nothing gives the window the keyboard back after a dialog.
        self.window.activateWindow()
        QApplication.processEvents()
        deed()
        QTest.qWait(1)
        self._dismiss()
        self.check()

    def check(self):
        trace, item = self.solver.trace, self.document.item
        if trace is not None:
            assert len(trace.weights) == len(self.document.design.elements)
            assert trace.name == item.name or trace.name.startswith(f"{item.name}/")
        assert not self.document.dragging
        page = self.window.docks.all["Properties"].built.page
        if isinstance(page, ItemPage):
            assert page.head.model == page.budget.model == item
            assert tuple(card.constraint for card in page.constraints.cards) == item.constraints
            forms = [form for form in page.findChildren(ModelForm) if form.parent() is page]
            names = [each.objectName() for form in forms for each in form.children() if _is_field(each)]
            assert len(names) == len(set(names)), names

    def menu(self):
        skipped = ("&Quit", "Recover…", "Close panel")
        action = self._any([a for a in self.window.menus.live if a.isEnabled() and a.record.title not in skipped])
        # The Beam menu is short beside View and Array, and is where the design changes shape.
        if self.random.random() < 0.45:
            action = self._any([a for a in self.window.menus.live if a.isEnabled() and a.record.menu[:4] == "Beam"])
        self.log.append(action.record.title)
        action.trigger()

    def type(self):
        if field := self._seen(TextField):
            self.log.append((field.accessibleName(), text := self._any(TYPED)))
            field.setFocus()
            field.setText(text)
            QTest.keyClick(field, self._any([Qt.Key.Key_Return] * 4 + [Qt.Key.Key_Up, Qt.Key.Key_End]))

    def choose(self):
        if (box := self._seen(QComboBox)) and box.count():
            box.setCurrentIndex(self.random.randrange(box.count()))
        if (bar := self._seen(QTabBar)) and bar.count():
            bar.setCurrentIndex(self.random.randrange(bar.count()))

    def click(self):
        button = self._seen(QAbstractButton)
        if button and getattr(button, "menu", lambda: None)():
            button.menu().aboutToShow.emit()
            self._pick_from(button.menu())
        elif button and not (isinstance(button, QToolButton) and button.objectName()):
            self.log.append(button.text())
            button.click()
            self._pick_from(QApplication.activePopupWidget())

    def row(self):
        if view := self._seen(QAbstractItemView):
            self.log.append(view.accessibleName())
            QTest.mouseClick(view.viewport(), LEFT, pos=self._spot(view).toPoint())
            QTest.keySequence(view, self._any(("Down", "Right", "Ctrl+C", "Up")))

    def plot(self):
        if (plot := self._seen(Plot)) is None:
            return
        handles = [handle.at for shaper in plot.findChildren(Shaper) for handle in shaper.handles]
        start, way = self._any([*handles, self._spot(plot)]), self._any(("drag", "drag", "key", "menu", "wheel"))
        self.log.append((plot.accessibleName(), way))
        mouse(plot, QEvent.Type.MouseMove, start)
        where = plot.viewport().mapToGlobal(start)
        if way == "drag":
            mouse(plot, QEvent.Type.MouseButtonPress, start, LEFT, LEFT)
            for _ in range(self.random.randrange(3)):
                mouse(plot, QEvent.Type.MouseMove, start := self._spot(plot, 0.2), NONE, LEFT)
                QTest.qWait(1)
                if self.random.random() < 0.1:
                    self._any((self.history, self.cancel, self.document.abort_drag))()
            mouse(plot, QEvent.Type.MouseButtonRelease, start, LEFT)
        elif way == "key":
            for _ in range(3):
                QTest.keySequence(plot, self._any(PLOT_KEYS))
        elif way == "menu":
            event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, start.toPoint(), where.toPoint())
            QApplication.sendEvent(plot.viewport(), event)
            self._pick_from(QApplication.activePopupWidget())
        else:
            turn = QPoint(0, self._any((-2400, -120, 480, 2400, 9600)))
            event = QWheelEvent(start, where, QPoint(), turn, NONE, PLAIN, Qt.ScrollPhase.NoScrollPhase, False)
            QApplication.sendEvent(plot.viewport(), event)

    def panel(self):
        self.log.append(title := self._any(list(self.window.docks.all)))
        self.window.panel(title)

    def history(self):
        word = self._any(("&Undo", "&Undo", "&Redo"))
        (action,) = (action for action in self.window.menus.live if action.record.title == word)
        action.refresh()
        action.trigger()

    def subject(self):
        kind = self._any(("beams", "codebooks"))
        self.document.show_subject(Subject(kind, self.random.randrange(3), self.random.randrange(8)))

    def rest(self):
        for _ in range(40):
            if not self.window.workspace.worker.busy:
                break
            QTest.qWait(5)

    def cancel(self):
        self.window.workspace.worker.cancel_all()

    def load(self):
        self.log.append(place := self.random.randrange(len(self.designs)))
        self.document.load(self.designs[place])

    def resize(self):
        self.window.resize(*self._any(((900, 500), (1366, 740), (2200, 1000))))

    def _any(self, choices):
        return self.random.choice(choices)

    def _seen(self, kind):
        widgets = [each for dock in self.window.docks.all.values() for each in dock.findChildren(kind)]
        if kind is QTabBar or kind is Plot or self.random.random() < 0.5:
            return self._any([each for each in widgets if each.isVisible() and each.isEnabled()] or [None])
        side = self.window.docks.all["Design" if kind is QAbstractItemView else "Properties"]
        return self._any([each for each in side.findChildren(kind) if each.isVisible()] or [None])

    def _spot(self, view, beyond=0.0):
        across, down = (self.random.uniform(-beyond, 1 + beyond) for _ in range(2))
        return QPointF(across * view.viewport().width(), down * view.viewport().height())

    def _pick_from(self, menu):
        if isinstance(menu, QMenu):
            actions = [each for each in menu.actions() if each.isEnabled() and not each.isSeparator()]
            menu.close()
            if actions:
                self.log.append((action := self._any(actions)).text())
                action.trigger()

    def _dismiss(self):
        for dialog in self.window.findChildren(QDialog):
            if dialog.isVisible():
                if isinstance(dialog, FormDialog):
                    dialog.accept()
                if isinstance(dialog, QMessageBox):
                    assert dialog.windowTitle() != "Unexpected error", dialog.detailedText()
                    harmless = [each for each in dialog.buttons() if each.text() in ("Discard", "Replace the array")]
                    (harmless or [dialog.escapeButton() or dialog.buttons()[0]])[0].click()
                else:
                    dialog.reject()
