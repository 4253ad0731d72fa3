"""Reads a page of the manual: its fenced blocks, its links and its headings."""

import re
from dataclasses import dataclass
from urllib.parse import unquote

_FENCE = re.compile(r"^( *)```(\w*)([^\n]*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
_LINK = re.compile(r"\]\(([^)\s]+)[^)]*\)|(?:src|href)=\"([^\"]+)\"|^\[[^\]]+\]: +(\S+)", re.MULTILINE)


@dataclass(frozen=True)
class Block:
    """``line`` is that of the opening fence. ``file`` is the fence's title, if it has one."""

    language: str
    file: str | None
    text: str
    line: int


def blocks(page):
    source = page.read_text(encoding="utf-8")
    for match in _FENCE.finditer(source):
        indent, language, rest, body = match.groups()
        title = re.search(r'title="([^"]+)"', rest)
        text = "".join(line.removeprefix(indent) for line in body.splitlines(keepends=True))
        yield Block(language, title and title[1], text, source.count("\n", 0, match.start()) + 1)


def broken_links(page):
    """The page's links and pictures that lead to no file, or to no heading in it."""
    prose = re.sub(r"`[^`\n]*`", "", _prose(page))
    targets = ("".join(groups) for groups in _LINK.findall(prose))
    return [target for target in targets if not re.match(r"[a-z]+:", target) and not _resolves(page, target)]


def _prose(page):
    return _FENCE.sub("", page.read_text(encoding="utf-8"))


def _resolves(page, target):
    name, _, anchor = unquote(target).partition("#")
    path = page.parent / name if name else page
    if not (anchor and path.suffix == ".md" and path.is_file()):
        return path.exists()
    headings = re.findall(r"^#+ +(.+)$", _prose(path), re.MULTILINE)
    return anchor in {re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-") for heading in headings}
