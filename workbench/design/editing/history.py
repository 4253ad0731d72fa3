"""An undo step that keeps only what its edit changed, so that a history without limit stays small."""

import operator
import weakref
import zlib
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.design.design import Design
from workbench.design.elements import Elements
from workbench.design.model import Model
from workbench.design.vectors import Ints


class Step:
    """An edit that has been made. Each way, it must be given the design that it last led to."""

    __slots__ = ("_done", "_way_across")

    def __init__(self, before: Design, after: Design) -> None:
        self._way_across, self._done = _Difference(after, before), True

    def undo(self, now: Design) -> Design:
        return self._cross(now) if self._done else now

    def redo(self, now: Design) -> Design:
        return now if self._done else self._cross(now)

    def _cross(self, now: Design) -> Design:
        other = self._way_across.applied(now)
        self._way_across, self._done = _Difference(other, now), not self._done
        return other


class _Difference:
    """What turns ``base`` into ``target``. It keeps neither of them alive."""

    __slots__ = ("_cells", "_of_array", "_of_design", "_rows", "_target")

    def __init__(self, base: Design, target: Design) -> None:
        self._target = weakref.ref(target)
        self._of_design = _changed_fields(base, target, but="array")
        self._of_array = _changed_fields(base.array, target.array, but="elements")
        rows = _rows_in(base.elements, target.elements)
        # Rows nearly all follow one another, so their steps pack into a few bytes.
        self._rows = None if rows is None else zlib.compress(np.diff(rows, prepend=0).tobytes(), 1)
        self._cells: dict[str, tuple[Ints | slice, NDArray[Any]]] = {}
        for name in (column.name for column in fields(Elements)):
            if rows is not None or getattr(base.elements, name) is not getattr(target.elements, name):
                self._note_cells(name, _column(base.elements, name, rows), _column(target.elements, name, None))

    def applied(self, base: Design) -> Design:
        if (target := self._target()) is not None:
            return target
        rows = None if self._rows is None else np.cumsum(np.frombuffer(zlib.decompress(self._rows), np.int64))
        names = self._cells if rows is None else [column.name for column in fields(Elements)]
        columns = {name: _column(base.elements, name, rows) for name in names}
        for name, (places, values) in self._cells.items():
            columns[name][places] = values
        elements = base.elements.changed(**columns) if columns else base.elements
        return base.changed(array=base.array.changed(elements=elements, **self._of_array), **self._of_design)

    def _note_cells(self, name: str, had: NDArray[Any], wanted: NDArray[Any]) -> None:
        # By their bits, since −0.0 equals 0.0 but is saved differently.
        places = np.flatnonzero(had.view(np.int64) != wanted.view(np.int64) if had.dtype == float else had != wanted)
        if 2 * len(places) > len(wanted):
            self._cells[name] = slice(None), wanted
        elif len(places):
            self._cells[name] = places, wanted[places]


def _changed_fields(base: Model, target: Model, but: str) -> dict[str, object]:
    return {name: value for name, value in target if name != but and not _is_same(value, getattr(base, name))}


def _is_same(first: object, second: object) -> bool:
    """By identity, which edits keep for what they leave alone. Equality would miss the sign of a zero."""
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(operator.is_, first, second))
    return first is second


def _rows_in(base: Elements, target: Elements) -> Ints | None:
    """Where each of the target's elements stands in the base, or −1 for nowhere. None if the two have one order."""
    if base.ids == target.ids:
        return None
    places = {name: place for place, name in enumerate(base.ids)}
    return np.array([places.get(name, -1) for name in target.ids], np.int64)


def _column(elements: Elements, name: str, rows: Ints | None) -> NDArray[Any]:
    """A copy of a column, or of its ``rows``, where −1 gives a blank."""
    values = getattr(elements, name)
    if isinstance(values, tuple):
        column: NDArray[Any] = np.array((*values, None), object)
    else:
        column = np.append(values, values.dtype.type())
    return column[:-1] if rows is None else column[rows]
