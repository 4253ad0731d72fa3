"""Users' names, written so that they stay text wherever they land."""

import re
import unicodedata

# What a spreadsheet would run. A name that begins with apostrophes is marked too, so that marking can be undone.
_FORMULA = re.compile(r"['\s]*[=+\-@＝＋－＠]|'*[\t\r\n]")
_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")
# What a reader would take for a comment or a row of totals, if it began a line.
NOT_A_NAME = r"#|%|//|(?i:(grand )?(totals?|sum|summe|average|mean):?)(,|$)"
# A semicolon or a tab would start a new cell in some spreadsheets, and readers trim what isn't quoted.
_NEEDS_QUOTES = re.compile(rf'[",;\t\r\n]|^\s|\s$|^({NOT_A_NAME})')


def csv_cell(name: str) -> str:
    """A cell that no spreadsheet takes for a formula: one that looks like it gets a leading apostrophe."""
    if _FORMULA.match(name) and not _PLAIN_NUMBER.fullmatch(name):
        name = "'" + name
    return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name


def unmarked(cell: str) -> str:
    """The name that ``csv_cell`` was given."""
    marked = cell.startswith("'") and _FORMULA.match(cell, 1) and not _PLAIN_NUMBER.fullmatch(cell, 1)
    return cell[1:] if marked else cell


def plain_words(name: str, longest: int = 60) -> str:
    """A name for a comment in any language: one short line of ASCII that can neither end the comment nor go on."""
    return re.sub(r"[^A-Za-z0-9 _.+-]+", "_", _unaccented(name))[:longest].strip()


def identifier(name: str, fallback: str) -> str:
    """A name that both C and MATLAB accept, with room for an ending."""
    word = re.sub(r"[^A-Za-z0-9]+", "_", _unaccented(name))[:40].strip("_")
    return word if word[:1].isalpha() else f"{fallback}_{word}".rstrip("_")


def file_part(name: str) -> str:
    """Part of a file's name that any system accepts, and that holds no path."""
    word = re.sub(r"[^\w+.-]+|\.{2,}", "_", unicodedata.normalize("NFKC", name))
    return word.encode()[:80].decode(errors="ignore").strip("._") or "beam"


def _unaccented(name: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
