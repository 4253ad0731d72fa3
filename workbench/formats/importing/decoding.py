"""Bytes into text, however the file was saved."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from workbench.design.errors import BeambenchError
from workbench.formats.importing.code_pages import code_page, passes_for_utf8

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Decoded(NamedTuple):
    """``notes`` say if the encoding was inferred. If it is not ``sure``, only the ASCII in ``text`` can be trusted."""

    text: str
    notes: list[str]
    sure: bool


def decode(data: bytes) -> Decoded:
    """The text, with plain line ends."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BeambenchError("this is an old or password-protected Office file. Save it as .xlsx or .csv.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    notes = []
    try:
        text = data.decode(encoding or "utf-8")
        sure = not passes_for_utf8(text)
    except UnicodeDecodeError:
        if encoding:
            raise BeambenchError(f"it starts as {encoding.upper()} text, but is damaged or cut short.") from None
        text, how, sure = _salvaged(data)
        notes.append(f"The file {how}. Check any ids with letters beyond A to Z, or save it as UTF-8.")
    if "\0" in text.rstrip("\0"):
        raise BeambenchError("this is not a text file.")
    return Decoded(tidy(text), notes, sure)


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


def _salvaged(data: bytes) -> tuple[str, str, bool]:
    """The text of a file that isn't valid UTF-8, how it was read, and whether that is sure."""
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
    if data.startswith(codecs.BOM_UTF8) or sound > 2 * damaged:
        return text, "is UTF-8, with some bytes that aren't", True
    encoding, sure = code_page(data)
    return data.decode(encoding, errors="replace"), f"isn't UTF-8, so it was read as {encoding}", sure
