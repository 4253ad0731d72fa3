"""Pick-and-place files: KiCad's .pos and CSV, and Altium's text and CSV."""

from dataclasses import replace

from workbench.formats.importing.feeds import find_column, listed
from workbench.formats.importing.positions import plain
from workbench.formats.importing.positions.filtering import families
from workbench.formats.importing.positions.listing import Listing
from workbench.formats.importing.source import Source
from workbench.formats.importing.splitting import SPACES
from workbench.formats.importing.text import Row, Rows

_REFERENCE = ("ref|reference|refdes|designator",)
_SIDE = ("side|layer|tb",)


def recognises(source: Source) -> bool:
    table = source.table
    placed = find_column(table, ("rot|rotation|side|layer",)) is not None
    return placed and find_column(table, _REFERENCE) is not None


def read(source: Source) -> Listing:
    table = source.table
    width = len(table.header.cells) if table.header else 0
    if table.separator == SPACES and table.column("PosX") == width - 4:
        table = replace(table, body=[_rejoined(row, width) for row in table.body])
    listing = plain.listing_of(table)
    return replace(listing, plane="xy", refine=lambda rows, filtered: (rows, _notes(table, rows, filtered)))


def _rejoined(row: Row, width: int) -> Row:
    """KiCad's older versions leave spaces in a value, or leave it out. The last four cells are always the same."""
    if len(row.cells) == width or len(row.cells) < 6 or width != 7:
        return row
    return Row(row.line, (row.cells[0], " ".join(row.cells[1:-5]), *row.cells[-5:]))


def _notes(table: Rows, rows: list[Row], filtered: bool) -> list[str]:
    notes = []
    reference, side = find_column(table, _REFERENCE) or 0, find_column(table, _SIDE)
    kinds = families(row.cell(reference) for row in rows)
    if len(kinds) > 1:
        parts = listed([f"{count} {prefix}" for prefix, count in kinds], 12)
        notes.append(f"These are parts of several kinds: {parts}." + " Filter the rows to choose." * (not filtered))
    below = sum(row.cell(side).lower().startswith("b") for row in rows) if side is not None else 0
    if below and below < len(rows):
        notes.append(f"{below} of the {len(rows)} parts are on the bottom of the board, and the rest on its top.")
    elif below:
        notes.append(
            "These parts are on the bottom of the board. Its front is -z, unless the file was written with x negated."
        )
    return notes
