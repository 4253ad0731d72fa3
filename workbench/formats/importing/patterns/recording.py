"""What every pattern format reads into, before the user's choices are applied."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from workbench.design.vectors import Floats
from workbench.formats.importing.source import Source
from workbench.formats.importing.splitting import find_separator, row_of, split_line
from workbench.formats.importing.text import Rows


@dataclass(frozen=True, eq=False)
class Sphere:
    """Power in any direction: ``power(theta_deg, phi_deg)``, with θ from the file's +z and φ from its +x toward +y.

    ``angles_deg`` are all the angles sampled. ``grid`` is (az, el) if a table on it would hold the samples as they are.
    """

    power: Callable[[Floats, Floats], Floats]
    angles_deg: Floats
    warnings: list[str]
    grid: tuple[Floats, Floats] | None = None


@dataclass(frozen=True)
class Recording:
    """One pattern of a file. It is built only when chosen. One that is not ``absolute`` has an arbitrary level."""

    build: Callable[[], Sphere]
    frequency_ghz: float | None = None
    label: str = ""
    absolute: bool = True
    warnings: Sequence[str] = ()

    @cached_property
    def sphere(self) -> Sphere:
        return self.build()


@dataclass(frozen=True)
class PatternFile:
    """``front`` is the axis that is boresight in most files of its format."""

    source: str
    recordings: list[Recording]
    front: str = "+z"
    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def from_db(level_db: Floats) -> Floats:
    return np.asarray(10 ** (np.clip(level_db, -400, 400) / 10))


def field_power(parts: Floats) -> Floats:
    """|Eθ|² + |Eφ|², from rows of their real and imaginary parts."""
    return np.asarray(np.square(np.clip(parts, -1e100, 1e100)).sum(axis=1))


def number_rows(source: Source, lines: Sequence[tuple[int, str]], width: int) -> Floats:
    """Lines that each hold ``width`` numbers, as an array."""
    if not lines:
        return np.zeros((0, width))
    try:
        numbers = np.loadtxt((text for _, text in lines), comments=None, ndmin=2)
        if numbers.shape[1] == width and np.isfinite(numbers).all():
            return numbers
    except ValueError:
        pass
    # The slow way reads other separators and decimal commas, and finds the line at fault.
    separator = find_separator([text for _, text in lines[:50]])
    rows = [row_of(number, split_line(text, separator)) for number, text in lines]
    table = Rows(str(source.path), None, rows, separator=separator)
    if odd := next((row for row in rows if len(row.cells) != width), None):
        raise table.error(odd, f"{width} numbers are needed here, not {len(odd.cells)}.")
    return np.array([[table.number(row, column) for column in range(width)] for row in rows])
