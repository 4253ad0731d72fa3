"""Turn a file of element positions into a design."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.design.errors import BeambenchError, unknown

if TYPE_CHECKING:
    from workbench.formats.importing.positions.listing import Listing


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file", metavar="FILE", type=Path, help="CSV, TSV, text, XLSX, DXF, pick-and-place, HFSS, CST, acoular or OSKAR"
    )
    add("--unit", help="mm, cm, m, mil, inch or wavelength; needed if the file doesn't state one")
    add(
        "--frequency-ghz",
        metavar="F",
        type=float,
        help="by default the file's own, or else the one that puts the elements half a wavelength apart",
    )
    add(
        "--select",
        metavar="PATTERN",
        action="append",
        default=[],
        help="keep the rows whose id matches, such as 'MK*', or whose column does, such as 'Side=top'; may be repeated",
    )
    add(
        "--columns",
        metavar="ROLE=COLUMN,…",
        help="which column, by heading or number, holds x, y, z, id, amplitude, offset, enabled or channel, "
        "such as x=2,y=3; nothing after = leaves one out",
    )
    add("--front", metavar="AXIS", help="the file's axis that the array faces: x, y, z, or --front=-z and the like")
    add("--up", metavar="AXIS", help="the file's axis that is up, written the same way")
    add("--out", metavar="DESIGN", type=Path, help="the design file to write; without it, the design is printed")


def run(options: argparse.Namespace) -> int:
    from workbench.design.storage import design_text, save_design
    from workbench.formats.exporting.staging import check_target
    from workbench.formats.importing.axes import axis_named
    from workbench.formats.importing.catalogue import read_positions
    from workbench.formats.importing.positions.placing import Choices, ColumnsNeeded, UnitNeeded, place
    from workbench.formats.importing.positions.units import UNITS, unit_named
    from workbench.formats.importing.source import Source

    unit = None if options.unit is None else unit_named(options.unit)
    if options.unit is not None and unit is None:
        raise BeambenchError(unknown("unit", options.unit, UNITS), source="--unit")
    front, up = (None if axis is None else axis_named(axis) for axis in (options.front, options.up))
    if options.out:
        check_target(options.out, [options.file], "the file of positions")
    title, listing = read_positions(Source(options.file))
    columns = _columns(listing, options.columns or "")
    try:
        placed = place(listing, Choices(columns, unit, ";".join(options.select), front, up, options.frequency_ghz))
    except UnitNeeded as error:
        raise BeambenchError(f"{error.cause} Give --unit: {', '.join(UNITS)}.", source=error.source) from None
    except ColumnsNeeded as error:
        advice = "Give --columns, by heading or number: for example, --columns x=2,y=3."
        raise BeambenchError(f"{error.cause} {advice}", source=error.source) from None
    if options.out:
        save_design(placed.design, options.out)
    else:
        # A design is UTF-8, whatever the terminal's encoding.
        sys.stdout.flush()
        sys.stdout.buffer.write(design_text(placed.design).encode())
        sys.stdout.flush()
    used = ", ".join(f"{role}={listing.table.name(column)}" for role, column in columns.items())
    notes = [f"Format: {title}. Columns: {used}.", *placed.facts, *(f"Warning: {text}" for text in placed.warnings)]
    print(*notes, sep="\n", file=sys.stderr)
    return 0


def _columns(listing: "Listing", text: str) -> dict[str, int]:
    from workbench.formats.importing.feeds import column_named
    from workbench.formats.importing.positions.listing import COORDINATES, ROLES

    chosen: dict[str, int | None] = {}
    for term in filter(str.strip, text.split(",")):
        role, equals, name = (part.strip() for part in term.partition("="))
        if not equals:
            raise BeambenchError(f'"{term}" needs the form ROLE=COLUMN, such as x=2.', source="--columns")
        if role.lower() not in ROLES:
            raise BeambenchError(unknown("role", role, ROLES), source="--columns")
        chosen[role.lower()] = column_named(listing.table, name) if name else None
    # Naming two coordinates names them all, and a column that is given a role loses the one that it had.
    named = sum(chosen.get(axis) is not None for axis in COORDINATES)
    kept = {
        role: column
        for role, column in listing.columns.items()
        if column not in chosen.values() and not (role in COORDINATES and named > 1)
    }
    merged = {**kept, **chosen}
    return {role: column for role in ROLES if (column := merged.get(role)) is not None}
