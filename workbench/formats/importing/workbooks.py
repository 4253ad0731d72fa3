"""A workbook's sheets as rows of text."""

import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO
from zipfile import ZipFile

from workbench.design.errors import BeambenchError
from workbench.design.limits import check_file_size
from workbench.formats.importing.decoding import tidy
from workbench.formats.importing.numerals import doubtful_mark

# Left empty, a row of such cells would pass for a blank one.
UNCALCULATED = "=… (never calculated)"
# A formula with no value beside it, as scripts write them. One whose value is empty text has a type that says so.
_BARE_FORMULA = re.compile(rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f(?:[^<]*</f>|[^<>]*/>)(?:<v ?/>|<v></v>)?</c>')


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def unpacked_size(file: Path | BinaryIO) -> int:
    with ZipFile(file) as archive:
        return sum(member.file_size for member in archive.infolist())


def open_workbook(data: bytes) -> Any:
    """For reading the values last calculated, a row at a time."""
    import openpyxl

    check_file_size(unpacked_size(io.BytesIO(data)))
    with warnings.catch_warnings():
        # openpyxl warns of every style and extension that it drops.
        warnings.simplefilter("ignore")
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)


def workbook_sheets(data: bytes, most_rows: int) -> Iterator[tuple[str, list[list[str]]]]:
    """Each visible sheet's name and rows, one past ``most_rows`` at most. Numbers are spelled with a decimal point."""
    try:
        for sheet in open_workbook(data).worksheets:
            if sheet.sheet_state == "visible":
                # Some writers state a wrong size, which would cut the table short.
                sheet.reset_dimensions()
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    rows = zip(range(most_rows + 1), sheet.iter_rows(values_only=True), strict=False)
                    cells = [_spelled(values) for _, values in rows]
                _mark_uncalculated(sheet, cells)
                yield sheet.title, cells
    except BeambenchError:
        raise
    except Exception as error:  # A damaged workbook can fail in the zip, in the XML or anywhere in openpyxl.
        cause = f"this is not an .xlsx workbook, or it is damaged ({type(error).__name__}). Save it again, or as .csv."
        raise BeambenchError(cause) from None


def _mark_uncalculated(sheet: Any, cells: list[list[str]]) -> None:
    from openpyxl.utils.cell import coordinate_to_tuple

    # openpyxl gives either a cell's formula or its value, so only the XML tells that there is one without the other.
    with sheet._get_source() as xml:
        names = _BARE_FORMULA.findall(xml.read())
    for row, column in (coordinate_to_tuple(name.decode()) for name in names):
        if row <= len(cells):
            cells[row - 1] += [""] * (column - len(cells[row - 1]))
            cells[row - 1][column - 1] = UNCALCULATED


def _spelled(values: tuple[object, ...]) -> list[str]:
    used = max((place for place, value in enumerate(values, 1) if value is not None), default=0)
    return [_cell_text(value) for value in values[:used]]


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, float) and doubtful_mark(str(value)):
        # A fourth decimal tells the number 1.234 from the text "1.234", whose point may mark thousands.
        return f"{value}0"
    return "" if value is None else tidy(str(value))
