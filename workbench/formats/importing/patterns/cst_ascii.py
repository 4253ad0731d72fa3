"""CST's ASCII export of a far field: θ, φ, the total, and then its parts."""

import re

import numpy as np

from workbench.formats.importing.patterns.recording import PatternFile, Recording, from_db, number_rows
from workbench.formats.importing.patterns.spheres import sampled
from workbench.formats.importing.source import Source
from workbench.formats.importing.splitting import comment_in

_HEADER = re.compile(r"\[deg\.?\s*\]\s+abs\(", re.IGNORECASE)


def recognises(source: Source) -> bool:
    return bool(_HEADER.search(source.head)) and '"' not in source.head


def read(source: Source) -> PatternFile:
    start, header = next((number, text) for number, text in source.lines if _HEADER.search(text))
    # Names hold spaces, so each ends at its bracket.
    headings = re.findall(r"([^\[\]]+)\[([^\]]*)\]", "".join(header.lower().split()))
    names = [name for name, _ in headings]
    if sorted(names[:2]) != ["phi", "theta"]:
        raise source.error("its angles aren't Theta and Phi. Export it again in spherical coordinates.", start)
    lines = [(n, text) for n, text in source.lines if n > start and text.strip("- ") and comment_in(text) is None]
    if not lines:
        raise source.error("it has a header, but no rows under it.")
    numbers = number_rows(source, lines, len(headings))
    (name, unit), values = headings[2], numbers[:, 2]
    if not unit.startswith("db") and values.min() < 0:
        raise source.error("a magnitude that isn't in dB can't be negative.", lines[int(values.argmin())][0])
    is_field = bool(re.fullmatch(r"abs\([ehv]\)", name)) or unit in ("v/m", "a/m", "v")
    power = from_db(values) if unit.startswith("db") else np.minimum(values, 1e100) ** (2 if is_field else 1)
    absolute = bool(re.fullmatch(r"abs\((dir|gain|grlz|realized\w*)\.?\)", name))
    theta, phi = (numbers[:, names.index(angle)] for angle in ("theta", "phi"))
    return PatternFile(str(source.path), [Recording(lambda: sampled(theta, phi, power), absolute=absolute)])
