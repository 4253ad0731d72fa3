"""A view's own piece of work on the worker, whose answer is kept for as long as its inputs hold."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from workbench.design.errors import BeambenchError
from workbench.synthesis.running import Runner
from workbench.ui.labels import sentence
from workbench.ui.worker import Worker

Answer = TypeVar("Answer")


class Calculation(QObject, Generic[Answer]):
    """``answer``, ``error`` and ``cancelled`` always belong to the inputs last given to ``aim``."""

    # The work has given an answer, failed, or been cancelled by the user.
    ended = Signal()

    def __init__(self, worker: Worker, key: str, parent: QObject) -> None:
        super().__init__(parent)
        self._worker, self._key = worker, key
        self._inputs: object = None
        self.answer: Answer | None = None
        self.error: BeambenchError | None = None
        self.cancelled = False
        worker.cancelled.connect(self._was_cancelled)

    @property
    def excuse(self) -> str:
        """Why there is no answer, or nothing if there is one."""
        if self.answer is not None:
            return ""
        if self.error:
            return sentence(self.error.cause)
        return "Cancelled." if self.cancelled else "Calculating…"

    def aim(self, inputs: object) -> None:
        """Say what the answer depends on. If that has changed, the old answer and the work on it are dropped."""
        if inputs != self._inputs:
            self.stop()
            self._inputs, self.answer, self.error = inputs, None, None

    def start(self, label: str, work: Callable[[Runner], Answer]) -> None:
        """Do ``work``, unless it is under way or has ended."""
        if self.answer is None and not (self.error or self.cancelled or self._worker.running(self._key)):
            self._worker.start(self._key, label, work, self._finished, self._failed)

    def stop(self) -> None:
        """Drop unfinished work, so that ``start`` begins it again."""
        self._worker.stop(self._key)
        self.cancelled = False

    def _finished(self, answer: Answer) -> None:
        self.answer = answer
        self.ended.emit()

    def _failed(self, error: BeambenchError) -> None:
        self.error = error
        self.ended.emit()

    def _was_cancelled(self, key: str) -> None:
        if key == self._key:
            self.cancelled = True
            self.ended.emit()
