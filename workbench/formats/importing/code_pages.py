"""Which Windows code page some text is in. A few ids are too little for statistics, so spelling rules decide."""

import re
from itertools import pairwise

_SNIFFED_BYTES = 65_536
# With this many bytes beyond ASCII in different words, statistics can choose among the code pages that fit.
_ENOUGH_BYTES = 120
# The everyday characters of each: its punctuation, and its first level of letters.
_TWO_BYTE = {
    "gb18030": rb"[\xa1-\xa3\xa6\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x84\x88-\x98][\x40-\x7e\x80-\xfc]",
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "cp950": rb"[\xa1-\xc6][\x40-\x7e\xa1-\xfe]",
}
_LATIN, _ONE_BYTE = ("cp1252", "cp1250"), ("cp1252", "cp1250", "cp1251", "cp1253")
# Signs that stand among the words of any alphabet.
_SIGNS = re.compile(
    "[\u00a0°º±·–—‘’“”„«»€§©®™№…]|£(?= ?[0-9])|(?<!\\w)[¿¡](?=[A-Za-z])"
    "|(?<![^\0-\x7f])(?:[µ×Ø]|[²³¼½¾](?![a-z]))(?![^\0-\x7f])"
)


def code_page(data: bytes) -> tuple[str, bool]:
    """The likeliest code page, and whether the text leaves no real doubt of it."""
    start = re.search(rb"[\x80-\xff]", data)
    lines = data[max(0, (start.start() if start else 0) - 100) :][:_SNIFFED_BYTES].splitlines()
    # The last line may be cut in the middle of a character.
    sample = b"\n".join(line for line in (lines[:-1] if len(data) > _SNIFFED_BYTES else lines) if not line.isascii())
    fitting = [name for name in _ONE_BYTE if _is_spelled(sample.decode(name, "replace"), name)]
    if "cp1252" in fitting:
        # Lone accents and degree signs are nearly always Western.
        if not re.search(rb"[\x80-\xff]{2}", sample):
            return "cp1252", True
        if sample.decode("cp1252") == sample.decode("cp1250", "replace"):
            fitting = [name for name in fitting if name != "cp1250"]
    fitting += [name for name, letter in _TWO_BYTE.items() if re.sub(letter, b"", sample).isascii()]
    if len(fitting) == 1:
        return fitting[0], True
    if sum(map(len, set(re.findall(rb"[\x80-\xff]+", sample)))) >= _ENOUGH_BYTES:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=fitting or [*_ONE_BYTE, *_TWO_BYTE]).best():
            return best.encoding, True
    return next(iter(fitting), "cp1252"), False


def passes_for_utf8(text: str) -> bool:
    """Whether all its foreign letters are the rare ones that some Chinese characters make when read as UTF-8."""
    foreign = "" if text.isascii() else re.sub("[\0-\x7f]+", "", text[:_SNIFFED_BYTES])
    return bool(re.fullmatch("[\u0220-\u02af\u0460-\u048f\u0500-\u052f]+", foreign))


def _is_spelled(text: str, name: str) -> bool:
    words = re.findall("[A-Za-z\x80-\uffff]+", _SIGNS.sub(" ", text))
    return all(_is_word(word, name) for word in set(words) if not word.isascii())


def _is_word(word: str, name: str) -> bool:
    if not word.isalpha() or "ƒ" in word:
        return False
    if any(a.islower() and b.isupper() and not (a + b).isascii() and not b.isascii() for a, b in pairwise(word)):
        return False
    has_ascii = bool(re.search("[A-Za-z]", word))
    if name in _LATIN:
        alone = re.fullmatch(".|[äöüßåæøéÄÖÜÅÆØÉ]{2,3}", word)
        return bool(alone) or (has_ascii and not re.search("[^A-Za-z]{4}", word))
    if name == "cp1253" and (re.search("ς.", word) or (len(word) > 3 and re.fullmatch("[Α-Ω]?[α-ω]+", word))):
        # Greek keeps one sigma for the end of a word, and has an accent in each longer one.
        return False
    return not has_ascii and (word.isupper() or word[1:] == word[1:].lower())
