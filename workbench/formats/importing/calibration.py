"""Calibration tables: each element's offset, amplitude, and whether it is on, by its id."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from workbench.design.elements import Elements
from workbench.design.errors import BeambenchError
from workbench.design.wording import counted
from workbench.formats.importing import numerals
from workbench.formats.importing.feeds import (
    HEADINGS,
    IN_DEGREES,
    Columns,
    check_distinct,
    find_columns,
    listed,
    read_feed,
    read_ids,
)
from workbench.formats.importing.text import Row, Rows

ROLES = ("id", "offset", "amplitude", "enabled")
_KEYS = {"offset": "offset_deg", "amplitude": "amplitude", "enabled": "enabled"}
_HEADINGS = {role: HEADINGS[role] for role in ROLES} | {
    "offset": (*HEADINGS["offset"], f"(measured|cal)?phase{IN_DEGREES}", f"(phase)?correction{IN_DEGREES}")
}


@dataclass(frozen=True)
class Calibrated:
    """``rows`` matched an element. ``unknown`` are the file's other ids, and ``unlisted`` the array's."""

    elements: Elements
    rows: list[Row]
    unknown: list[str]
    unlisted: list[str]
    facts: list[str]
    warnings: list[str]


def calibration_columns(table: Rows) -> dict[str, int]:
    return find_columns(table, _HEADINGS)


def holds_corrections(table: Rows, columns: Columns) -> bool:
    """Whether the phases are those that undo the feeds', rather than those that the feeds add."""
    return "offset" in columns and "correction" in table.name(columns["offset"]).lower()


def calibrate(elements: Elements, table: Rows, columns: Columns, *, corrections: bool = False) -> Calibrated:
    """The file's values replace those of the elements that it lists. An empty cell changes nothing."""
    roles = [role for role in _KEYS if role in columns]
    if "id" not in columns or not roles:
        cause = "a column of ids is needed, and one of offsets, of amplitudes, or of on and off."
        raise BeambenchError(cause, source=table.source)
    check_distinct(table, columns)
    ids = read_ids(table, table.body, columns["id"])
    places, loose = _matched(elements.ids, ids)
    if not places:
        cause = f"none of its ids ({listed(ids, 4)}) is among the array's ({listed(elements.ids, 4)})."
        raise BeambenchError(cause, source=table.source)
    warnings, changes = list(table.notes), {}
    for role in roles:
        filled = [(name, row) for name, row in zip(ids, table.body, strict=True) if row.cell(columns[role])]
        values = read_feed(table, [row for _, row in filled], role, columns[role])
        sign = -1 if role == "offset" and corrections else 1
        column = changes[_KEYS[role]] = np.array(getattr(elements, _KEYS[role]), float)
        for (name, _), value in zip(filled, values, strict=True):
            if name in places:
                column[places[name]] = sign * value + 0.0
        if blank := len(ids) - len(filled):
            warnings.append(f"Column {table.name(columns[role])} has {counted(blank, 'empty cell')}: no change there.")
    changed, taken = elements.changed(**changes), set(places.values())
    unknown = [name for name in ids if name not in places]
    unlisted = [name for place, name in enumerate(elements.ids) if place not in taken]
    if unknown:
        warnings.append(f"The array has no element for {counted(len(unknown), 'id')}: {listed(unknown, 40)}.")
    if unlisted:
        warnings.append(f"The file leaves {counted(len(unlisted), 'element')} unchanged: {listed(unlisted, 40)}.")
    if unknown == ["0"] and unlisted == [str(len(elements))]:
        warnings.append("The file seems to count from 0 and the array from 1, so every row would be one place out.")
    if loose:
        warnings.append(f"{counted(len(loose), 'id')} matched apart from case or zeros: {listed(loose)}.")
    if "amplitude" in roles and np.ptp(elements.amplitude) > 0:
        warnings.append("The array's amplitudes are uneven now. The file's replace them, taper and all.")
    if not changed.live.any():
        warnings.append("No element would be on with an amplitude above 0, so nothing would radiate.")
    facts = [f"{len(places):,} of {counted(len(elements), 'element')} matched. The file sets: {', '.join(roles)}."]
    rows = [row for name, row in zip(ids, table.body, strict=True) if name in places]
    return Calibrated(changed, rows, unknown, unlisted, facts, warnings)


def _loosely(name: str) -> str | float:
    """Spreadsheets turn 007 into 7, and scripts turn 7 into 7.0."""
    value, unit = numerals.parse(name) or (0.5, "")
    return value if value.is_integer() and not unit and "," not in name else " ".join(name.casefold().split())


def _matched(own: tuple[str, ...], theirs: list[str]) -> tuple[dict[str, int], list[str]]:
    """The element's place for each id that has one, and the ids that matched only loosely."""
    exact = {name: place for place, name in enumerate(own)}
    places = {name: exact[name] for name in theirs if name in exact}
    spare_own = [(_loosely(name), place) for name, place in exact.items() if name not in places]
    spare_theirs = [(_loosely(name), name) for name in theirs if name not in places]
    # A loose match counts only if it is the sole one on both sides.
    counts, by_key = Counter(key for key, _ in (*spare_own, *spare_theirs)), dict(spare_own)
    loose = {name: by_key[key] for key, name in spare_theirs if key in by_key and counts[key] == 2}
    return places | loose, list(loose)
