"""Named columns of numbers, as a plot or a pattern gives them, written as text or for NumPy."""

import csv
import io
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

import numpy as np

from workbench.design.files import atomic_write
from workbench.design.vectors import Floats

# A heading starts with its quantity, never with a user's text, which a spreadsheet could take for a formula.
Columns = Sequence[tuple[str, Floats]]


def columns_text(columns: Columns, delimiter: str = ",") -> str:
    """A row of headings, then the numbers. A column that is short, or holds NaN, has empty cells."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(" ".join(heading.splitlines()) for heading, _ in columns)
    cells = (("" if x != x else f"{x + 0.0:.9g}" for x in np.ravel(values).tolist()) for _, values in columns)
    writer.writerows(zip_longest(*cells, fillvalue=""))
    return text.getvalue()


def spreadsheet_bytes(text: str) -> bytes:
    """With a byte-order mark if it needs one: Excel reads a file without it in the system's own encoding."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def write_columns(columns: Columns, path: Path) -> None:
    """Write CSV, or if the name ends in .npz, an array for each column in the shape that it has."""
    with atomic_write(path) as file:
        if path.suffix.lower() == ".npz":
            np.savez(file, allow_pickle=False, **dict(columns))
        else:
            file.write(spreadsheet_bytes(columns_text(columns)))
