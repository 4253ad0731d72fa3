"""The columns that position files and calibration tables share: id, amplitude, offset, on or off, and channel."""

import math
import re
from collections.abc import Mapping, Sequence

from workbench.design.elements import first_repeat
from workbench.design.errors import BeambenchError, unknown
from workbench.design.model import shown
from workbench.formats.importing.headings import name_key
from workbench.formats.importing.text import Row, Rows

# What each column holds, by its place from 0.
Columns = Mapping[str, int]

DEGREES = ("°", "deg", "degree", "degrees")
IN_DEGREES = r"(in)?(deg|degs|degrees?|rad|radians?)?"
_THING = r"(element|elem|antenna|ant|mic|microphone|sensor|port|source)"
# Patterns for headings without case and punctuation, the best first.
HEADINGS: dict[str, tuple[str, ...]] = {
    "id": (
        rf"{_THING}?id",
        r"ref|reference|refdes|designator",
        _THING,
        rf"{_THING}?(name|label)",
        rf"{_THING}?(idx|index|no|nr|num|number)|n|#",
    ),
    "amplitude": (r"(amplitude|amp|ampl|magnitude|mag|taper|weight)(error)?(in)?(db|lin|linear)?", r"gain\w*db"),
    "offset": (rf"(phase|feed|cal)?offset{IN_DEGREES}", rf"(phaseerror|feedphase){IN_DEGREES}"),
    "enabled": (r"enabled?|active|on|onoff", r"disabled?|dead|failed"),
    "channel": (r"channel|chan|ch|shifter|phaseshifter",),
}


def find_column(table: Rows, patterns: Sequence[str]) -> int | None:
    """The column whose heading fits the earliest of ``patterns``. Two of one name are an error."""
    names = table.header.cells if table.header else ()
    for pattern in patterns:
        for name in names:
            if re.fullmatch(pattern, name_key(name)):
                return table.column(name)
    return None


def find_columns(table: Rows, headings: Mapping[str, Sequence[str]]) -> dict[str, int]:
    found = {role: find_column(table, patterns) for role, patterns in headings.items()}
    return {role: column for role, column in found.items() if column is not None}


def column_named(table: Rows, name: str) -> int:
    """The column with this heading, or this number from 1."""
    if (column := table.column(name)) is not None:
        return column
    if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= table.width:
        return int(name) - 1
    raise BeambenchError(unknown("column", name, map(table.name, range(table.width))), source=table.source)


def check_distinct(table: Rows, columns: Columns) -> None:
    roles = list(columns)
    if (repeat := first_repeat([str(column) for column in columns.values()])) is not None:
        column = columns[roles[repeat]]
        first = next(role for role in roles if columns[role] == column)
        raise BeambenchError(f"column {table.name(column)} can't be both {first} and {roles[repeat]}.")


def listed(names: Sequence[str], most: int = 8) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def read_labels(table: Rows, rows: Sequence[Row], column: int) -> list[str]:
    """Text, except that a column of whole numbers loses the ".0" that scripts add to them."""
    labels = [table.label(row, column) for row in rows]
    if all(re.fullmatch(r"(\d+(\.0+)?)?", label) for label in labels):
        return [label.partition(".")[0] for label in labels]
    return labels


def read_ids(table: Rows, rows: Sequence[Row], column: int) -> list[str]:
    ids = read_labels(table, rows, column)
    if "" in ids:
        raise table.error(rows[ids.index("")], f"column {table.name(column)} is empty, and needs an id.")
    if (repeat := first_repeat(ids)) is not None:
        first = rows[ids.index(ids[repeat])].line
        cause = f"the id {shown(ids[repeat])} is used on line {first} too (column {table.name(column)})."
        raise table.error(rows[repeat], cause)
    return ids


def read_angles_deg(table: Rows, rows: Sequence[Row], column: int) -> list[float]:
    """In radians only if the heading or the cell says so."""
    in_radians = bool(re.search(r"rad(ians?)?$", name_key(table.name(column))))
    angles = []
    for row in rows:
        value, unit = table.quantity(row, column)
        if unit and unit.lower() not in (*DEGREES, "rad"):
            raise table.cell_error(row, column, "is not an angle")
        angles.append(math.degrees(value) if (unit.lower() == "rad" if unit else in_radians) else value)
    return angles


def read_feed(table: Rows, rows: Sequence[Row], role: str, column: int) -> list[float]:
    """Linear amplitudes, offsets in degrees, or 1 for on and 0 for off."""
    if role == "offset":
        return read_angles_deg(table, rows, column)
    key = name_key(table.name(column))
    if role == "enabled":
        inverted = bool(re.fullmatch(HEADINGS["enabled"][1], key))
        return [float(table.switch(row, column) != inverted) for row in rows]
    return [_amplitude(table, row, column, key.endswith("db")) for row in rows]


def _amplitude(table: Rows, row: Row, column: int, in_db: bool) -> float:
    value, unit = table.quantity(row, column)
    if unit.lower() not in ("", "db"):
        raise table.cell_error(row, column, "is not an amplitude")
    if in_db or unit:
        if abs(value) > 200:
            raise table.cell_error(row, column, "is beyond ±200 dB")
        return float(10 ** (value / 20))
    if value < 0:
        raise table.cell_error(row, column, "is a negative amplitude: if these are in dB, end the heading with dB")
    return value
