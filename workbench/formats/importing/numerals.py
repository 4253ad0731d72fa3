"""Numbers as people and spreadsheets spell them."""

import math
import re
import unicodedata

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–‐‑", "-"))
_THIN_SPACES = re.compile("(?<=\\d)[\u00a0\u202f\u2009'’](?=\\d{3}(?!\\d))")
UNIT = r"mm|cm|m|[uµμ]m|mils?|thou|in|inch|inches|\"|ft|λ|lambda|wl|°|º|deg|degrees?|rad|dB[imd]?|%|[kMGT]?Hz"
_NUMBER = re.compile(
    rf"""(?P<sign>[-+]?)
    (?: (?P<plain>\d+\.?\d*|\.\d+) | (?P<comma>\d*,\d+)
      | (?P<commas>[1-9]\d{{0,2}}(?:,\d{{3}})+(?:\.\d+)?) | (?P<points>[1-9]\d{{0,2}}(?:\.\d{{3}})+(?:,\d+)?) )
    (?:[ED](?P<exponent>[-+]?\d+))? \s* (?P<unit>{UNIT})?""",
    re.VERBOSE | re.IGNORECASE,
)
_SIMPLE = re.compile(r"-?[0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?")
_PER_GHZ = {"hz": 1e9, "khz": 1e6, "mhz": 1e3, "ghz": 1.0, "thz": 1e-3}
# 1,234 and 1.234 are each a thousand times more in one country than in another.
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE]).*")


def _plain(cell: str) -> str:
    if cell.isascii():
        return cell
    return unicodedata.normalize("NFKC", _THIN_SPACES.sub("", cell).replace("º", "°")).translate(_MINUS_SIGNS)


def parse(cell: str) -> tuple[float, str] | None:
    """The value and the unit typed beside it, or None. A lone comma is a decimal mark."""
    # Nearly every cell of a long table is this simple.
    if _SIMPLE.fullmatch(cell):
        return float(cell), ""
    found = _NUMBER.fullmatch(_plain(cell))
    if not found:
        return None
    if found["commas"]:
        digits = found["commas"].replace(",", "")
    else:
        digits = found["plain"] or (found["comma"] or found["points"].replace(".", "")).replace(",", ".")
    return float(f"{found['sign']}{digits}e{found['exponent'] or 0}"), found["unit"] or ""


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(_plain(cell)) is not None


def doubtful_mark(cell: str) -> str:
    """The point or comma of a number in which it could mark either decimals or thousands, else ""."""
    found = _EITHER.fullmatch(_plain(cell))
    return found[1] if found else ""


def certain_mark(cell: str) -> str:
    """The decimal mark of a number that leaves no doubt about it, else ""."""
    found = _NUMBER.fullmatch(_plain(cell))
    if not found or doubtful_mark(cell):
        return ""
    if found["comma"] or "," in (found["points"] or ""):
        return ","
    return "." if "." in (found["plain"] or found["commas"] or "") else ""


def frequency_ghz(text: str, unit: str = "") -> float | None:
    """A frequency above zero, in the unit typed beside it or else in ``unit``; or None."""
    value, typed = parse(text) or (0.0, "")
    per_ghz = _PER_GHZ.get((typed or unit).lower())
    return value / per_ghz if per_ghz and 0 < value < math.inf else None
