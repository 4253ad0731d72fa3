"""A pane that shows a file's text."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit


class Preview(QPlainTextEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setReadOnly(True)
        self.setAccessibleName("Preview")
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setTabChangesFocus(True)
        flags = Qt.TextInteractionFlag
        self.setTextInteractionFlags(flags.TextSelectableByMouse | flags.TextSelectableByKeyboard)
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))

    def show_text(self, text: str) -> None:
        """Keeps its place, so that an option's effect can be watched further down."""
        if text != self.toPlainText():
            places = [(bar, bar.value()) for bar in (self.verticalScrollBar(), self.horizontalScrollBar())]
            self.setPlainText(text)
            for bar, place in places:
                bar.setValue(place)
