"""Solved designs to export, and plain ways to read what was written."""

import csv
import os
import shutil
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.support import direct_gain, grid, line, make_design, pencil
from workbench import synthesize
from workbench.formats.exporting.export import export
from workbench.formats.exporting.table import FORMATS

WAVELENGTH_M = 299792458 / 28e9
AIM = (25, -15)
HOSTILE = [
    "=1+1",
    "@SUM(A1)",
    "-30 deg",
    "'=marked",
    "+5",
    " padded ",
    'a,"b";=c',
    "two\r\nlines\\",
    "*/ int broken; /* ??/",
    "<script>alert(1)</script>&amp;",
    "../../up",
    "%1 # _x0041_ \x07",
    "Ünïcode e\u0301 波束",
    "'); delete('x",
    "x] [element=1",
    "#N/A",
]


@cache
def steered_line():
    return synthesize(make_design(line(4), pencil(30), hardware={"phase_bits": 6}))


@cache
def awkward():
    """Steered off both axes, with offsets that would wreck the beam if ignored, a taper and a dead element."""
    offsets = np.random.default_rng(1).uniform(-180, 180, 20).round(1).tolist()
    extras = {n: {"offset_deg": offset, "amplitude": 0.7 + 0.1 * (n % 4)} for n, offset in enumerate(offsets)}
    extras[7]["enabled"] = False
    return synthesize(make_design(grid(5, 4), pencil(*AIM), extras=extras, hardware={"phase_bits": 6}))


@cache
def shared(bits=6):
    """Channels out of order, one shared, one element without, and one dead; with a beam and a codebook."""
    channels = ["10", "2", "2", None, "1", "7"]
    extras = {
        n: {"id": f"e{5 - n}", "offset_deg": 20 * n} | ({"channel": c} if c else {}) for n, c in enumerate(channels)
    }
    extras[5]["enabled"] = False
    book = {"name": "grid", "type": "steering", "az": [-40, 20], "counts": [2, 1]}
    hardware = {"phase_bits": bits} if bits else {}
    return synthesize(make_design(line(6), pencil(17), extras=extras, hardware=hardware, codebooks=[book]))


@cache
def hostile():
    extras = {n: {"id": name, "channel": HOSTILE[n - 1]} for n, name in enumerate(HOSTILE)}
    beams = [pencil(3 * n - 20, name=name) for n, name in enumerate(HOSTILE)]
    book = {"name": "=<b>book", "type": "steering", "az": [0, 0], "counts": [1, 1]}
    words = {"title": HOSTILE[9], "notes": HOSTILE[9]}
    design = make_design(line(16), *beams, extras=extras, hardware={"phase_bits": 6}, codebooks=[book], **words)
    return synthesize(design)


def commanding(phase_deg, **more):
    """The result of one beam whose phases are given."""
    ids = [str(n + 1) for n in range(len(phase_deg))]
    table = {"name": "given", "type": "table", "elements": ids, "phase_deg": [phase_deg]}
    return synthesize(make_design(line(len(ids)), codebooks=[table], **more))


def with_options(result, **options):
    return replace(result, design=result.design.changed(export=result.design.export.changed(**options)))


def written(result, name, folder, **options):
    form = FORMATS[name]
    return export(with_options(result, **options), form, folder / f"table{form.suffixes[0]}").paths[0]


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def column(path, heading, kind=float):
    return [kind(row[heading]) for row in rows_of(path)]


def peak_of(positions, weights):
    """(az, el) of the highest gain in front, to a degree."""
    az, el = np.meshgrid(np.arange(-89, 90), np.arange(-89, 90))
    best = direct_gain(positions, weights, az, el).argmax()
    return az.flat[best], el.flat[best]


def program(name):
    if shutil.which(name) is None and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    return name
