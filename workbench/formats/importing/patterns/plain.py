"""Any table of az, el and gain, or of θ, φ and gain."""

import re
from functools import partial

import numpy as np

from workbench.design.vectors import Floats
from workbench.formats.importing import numerals
from workbench.formats.importing.feeds import IN_DEGREES, find_columns, read_angles_deg
from workbench.formats.importing.headings import name_key
from workbench.formats.importing.patterns.recording import PatternFile, Recording, Sphere, from_db
from workbench.formats.importing.patterns.spheres import sampled
from workbench.formats.importing.source import Source
from workbench.formats.importing.text import Row, Rows

_SCALE = "(in)?(db|dbi|lin|linear)?"
_HEADINGS = {
    "az": (f"(az|azimuth){IN_DEGREES}",),
    "el": (f"(el|elev|elevation){IN_DEGREES}",),
    "theta": (f"(theta|θ){IN_DEGREES}",),
    "phi": (f"(phi|φ){IN_DEGREES}",),
    "gain": (f"(total|reali[sz]ed)?(gain|g){_SCALE}", f"directivity{_SCALE}", "db|dbi"),
    "frequency": ("(frequency|freq|f)(in)?([kmgt]?hz)?",),
}


def recognises(source: Source) -> bool:
    columns = find_columns(source.table, _HEADINGS)
    return "gain" in columns and bool({"az", "el", "theta"} & set(columns))


def read(source: Source) -> PatternFile:
    table, facts = source.table, []
    columns = find_columns(table, _HEADINGS)
    if table.header is None and table.width == 3:
        columns, facts = {"az": 0, "el": 1, "gain": 2}, ["With no header, its columns are taken as az, el and gain."]
    elif not recognises(source):
        raise source.error("it is in no known format of pattern. A plain table needs the headings az, el and gain_db.")
    groups: dict[float | None, list[Row]] = {}
    for row in table.body:
        groups.setdefault(_frequency_ghz(table, row, columns.get("frequency")), []).append(row)
    gain, key = columns["gain"], name_key(table.name(columns["gain"]))
    negative = any(row.cell(gain).startswith(("-", "−")) or "db" in row.cell(gain).lower() for row in table.body)
    scales = [False] if re.search("lin(ear)?$", key) else [True] if "db" in key or negative else [True, False]
    doubt = ["No gain is negative and no heading says dB, so check whether they are in dB or linear."]
    recordings = [
        Recording(
            partial(_sphere, table, rows, columns, in_db),
            frequency_ghz,
            "gain in dB" if in_db else "linear power gain",
            warnings=doubt * (len(scales) > 1),
        )
        for in_db in scales
        for frequency_ghz, rows in groups.items()
    ]
    return PatternFile(table.source, recordings, "+x" if {"az", "el"} & set(columns) else "+z", facts, table.notes)


def _frequency_ghz(table: Rows, row: Row, column: int | None) -> float | None:
    if column is None:
        return None
    unit = re.search("[kmgt]?hz$", name_key(table.name(column)))
    table.quantity(row, column)
    if (frequency_ghz := numerals.frequency_ghz(row.cell(column), unit[0] if unit else "")) is None:
        raise table.cell_error(row, column, "is not a frequency with a unit: head the column frequency_ghz or the like")
    return frequency_ghz


def _sphere(table: Rows, rows: list[Row], columns: dict[str, int], in_db: bool) -> Sphere:
    def angles(name: str) -> Floats:
        return np.array(read_angles_deg(table, rows, columns[name])) if name in columns else np.zeros(len(rows))

    if az_el := bool({"az", "el"} & set(columns)):
        theta, phi = 90 - angles("el"), angles("az")
        if "az" in columns and (outside := np.abs(theta - 90) > 90.001).any() and np.ptp(phi[outside]) > 0:
            raise table.cell_error(rows[int(outside.argmax())], columns["el"], "is not an elevation from −90° to 90°")
    else:
        theta, phi = angles("theta"), angles("phi")
    gain = columns["gain"]
    # A script that takes the logarithm of an exact null writes this.
    nulls = ("-inf", "-infinity") if in_db else ()
    units = ("db", "dbi") if in_db else ()
    values = np.array([-400 if row.cell(gain).lower() in nulls else table.number(row, gain, units) for row in rows])
    if not in_db and values.min() < 0:
        raise table.cell_error(rows[int(values.argmin())], gain, "is negative, so it is not a linear gain")
    return sampled(theta, phi, from_db(values) if in_db else np.minimum(values, 1e100), az_el=az_el)
