"""Bytes into text, however the file was saved; and a workbook into rows of text."""

import codecs
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator

from workbench.design.errors import BeambenchError
from workbench.design.limits import check_file_size
from workbench.formats.importing.numerals import doubtful_mark

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp932", "gb18030", "cp949", "cp950"]
_SNIFFED_BYTES = 65_536


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text, with plain line ends, and a note if its encoding had to be inferred."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BeambenchError("this is an old or password-protected Office file. Save it as .xlsx or .csv.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    notes = []
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise BeambenchError(f"it starts as {encoding.upper()} text, but is damaged or cut short.") from None
        text, how = _salvaged(data)
        notes.append(f"The file {how}. Check any ids with letters beyond A to Z, or save it as UTF-8.")
    if "\0" in text.rstrip("\0"):
        raise BeambenchError("this is not a text file.")
    return tidy(text), notes


def tidy(text: str) -> str:
    """One kind of line end, composed accents, and none of the invisible marks that editors leave."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a")
    return text if text.isascii() else unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", text))


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= len(start) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _salvaged(data: bytes) -> tuple[str, str]:
    """The text of a file that isn't valid UTF-8, and how it was read."""
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
    if data.startswith(codecs.BOM_UTF8) or sound > 2 * damaged:
        return text, "is UTF-8, with some bytes that aren't"
    encoding = _code_page(data)
    return data.decode(encoding, errors="replace"), f"isn't UTF-8, so it was read as {encoding}"


def _code_page(data: bytes) -> str:
    # A few lone accents or degree signs are too little for statistics, and nearly always Western.
    if not re.search(rb"[\x80-\xff]{3}", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    foreign_lines = b"\n".join(line for line in data[:_SNIFFED_BYTES].splitlines() if not line.isascii())
    best = from_bytes(foreign_lines, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def workbook_sheets(data: bytes, most_rows: int) -> Iterator[tuple[str, list[list[str]]]]:
    """Each visible sheet's name and rows, one past ``most_rows`` at most. Numbers are spelled with a decimal point."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_file_size(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings():
            # openpyxl warns of every style and extension that it drops.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                # Some writers state a wrong size, which would cut the table short.
                sheet.reset_dimensions()
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    rows = zip(range(most_rows + 1), sheet.iter_rows(values_only=True), strict=False)
                    cells = [_spelled(values) for _, values in rows]
                yield sheet.title, cells
    except BeambenchError:
        raise
    except Exception as error:  # A damaged workbook can fail in the zip, in the XML or anywhere in openpyxl.
        cause = f"this is not an .xlsx workbook, or it is damaged ({type(error).__name__}). Save it again, or as .csv."
        raise BeambenchError(cause) from None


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
