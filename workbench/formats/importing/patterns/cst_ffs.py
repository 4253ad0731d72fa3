"""CST's far-field source (.ffs): labelled values, then rows of φ, θ and the fields."""

import math
from functools import partial

import numpy as np

from workbench.formats.importing.patterns.recording import PatternFile, Recording, Sphere, field_power, number_rows
from workbench.formats.importing.patterns.spheres import sampled
from workbench.formats.importing.source import Source

_FREE_SPACE_OHMS = 376.730313

Lines = list[tuple[int, str]]


def recognises(source: Source) -> bool:
    return source.suffix == ".ffs" or "cst farfield source file" in source.head[:200]


def read(source: Source) -> PatternFile:
    sections: list[tuple[str, Lines]] = []
    for number, text in source.lines:
        if text.startswith("//"):
            sections.append(("".join(text.lower().split()), []))
        elif sections:
            sections[-1][1].append((number, text))

    def under(word: str) -> list[Lines]:
        return [lines for label, lines in sections if word in label and lines]

    counts, blocks = under("samples"), under("re(e_theta)")
    if not blocks or len(counts) not in (1, len(blocks)):
        raise source.error("it lacks the counts of φ and θ, or the rows of fields, of a CST far-field source.")
    for lines, rows in zip(counts * (len(blocks) // len(counts)), blocks, strict=True):
        if len(rows) != (size := math.prod(number_rows(source, lines[:1], 2)[0].tolist())):
            raise source.error(f"these counts need {size:,.0f} rows, but there are {len(rows):,}.", lines[0][0])
    values = number_rows(source, [line for lines in under("power") for line in lines], 1).ravel()
    if len(values) != 4 * len(blocks):
        raise source.error(f"it needs three powers and a frequency for each pattern, and has {len(blocks)} of those.")
    recordings = []
    for rows, (radiated_w, _, _, frequency_hz) in zip(blocks, values.reshape(-1, 4).tolist(), strict=True):
        # The fields are peak values of r·E. CST writes −1 for a power that it doesn't know.
        known = radiated_w > 1e-100
        scale = 4 * math.pi / (2 * _FREE_SPACE_OHMS * radiated_w) if known else 1.0
        frequency_ghz = frequency_hz / 1e9 if frequency_hz > 0 else None
        recordings.append(Recording(partial(_sphere, source, rows, scale), frequency_ghz, absolute=known))
    axes = [(lines, usual) for word, usual in (("zaxis", [0, 0, 1]), ("xaxis", [1, 0, 0])) for lines in under(word)]
    turned = any(not np.allclose(number_rows(source, lines[:1], 3), usual, atol=1e-6) for lines, usual in axes)
    warnings = ["The far field has its own axes, turned from the model's. The axes named here are its own."] * turned
    facts = ["The gain is the directivity, from the radiated power that the file states."] * recordings[0].absolute
    return PatternFile(str(source.path), recordings, facts=facts, warnings=warnings)


def _sphere(source: Source, rows: Lines, scale: float) -> Sphere:
    numbers = number_rows(source, rows, 6)
    return sampled(numbers[:, 1], numbers[:, 0], scale * field_power(numbers[:, 2:]))
