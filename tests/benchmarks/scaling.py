"""Opening, saving, solving and exporting at ten times the usual size. Linear growth is 10, and noise gets 2 more."""

import tempfile
from functools import partial
from pathlib import Path

import workbench
from tests.benchmarks.figures import Figure, best_seconds
from tests.benchmarks.isolation import cost_alone
from tests.support import grid, make_design, pencil
from workbench.formats.exporting.export import export
from workbench.formats.exporting.table import FORMATS

_LINEAR = 12
_EXPORTS = ("csv", "csv-matrix", "xlsx", "json", "npz", "mat", "c", "mem", "report")
_NULL = {"type": "gaussian_null", "az": 35, "sigma_az": 2, "level_db": -50}


def with_elements(columns, rows):
    beams = [pencil(az) for az in range(-35, 40, 10)]
    return make_design(grid(columns, rows), *beams, pencil(constraints=[_NULL]), hardware={"phase_bits": 6})


def with_beams(count):
    beams = (pencil(100 * n / count - 50, n % 8 * 3) for n in range(count))
    return make_design(grid(16, 16), *beams, hardware={"phase_bits": 6})


def seconds_of(design, folder):
    path, result = folder / "design.json", workbench.synthesize(design)
    exports = {
        name: partial(export, result, FORMATS[name], folder / f"out{FORMATS[name].suffixes[0]}") for name in _EXPORTS
    }
    return {
        "saving": best_seconds(partial(workbench.save_design, design, path), 5),
        "opening": best_seconds(partial(workbench.load_design, path), 5),
        "solving": cost_alone(workbench.synthesize, design).seconds,
        **{name: best_seconds(call, 2) for name, call in exports.items()},
    }


def figures():
    for size, designs in (
        ("10,240 elements against 1,024", (with_elements(32, 32), with_elements(128, 80))),
        ("1,280 beams against 128", (with_beams(128), with_beams(1280))),
    ):
        with tempfile.TemporaryDirectory() as folder:
            usual, large = (seconds_of(design, Path(folder)) for design in designs)
        steepest = max(_EXPORTS, key=lambda name: large[name] / usual[name])
        for seconds in (usual, large):
            seconds["exporting"] = sum(seconds[name] for name in _EXPORTS)
        for step in ("opening", "saving", "solving", "exporting"):
            detail = f"{large[step]:.3g} s, {usual[step]:.3g} s"
            if step == "exporting":
                detail += (
                    f"; {len(_EXPORTS)} formats, the steepest `{steepest}` at {large[steepest] / usual[steepest]:.3g}"
                )
            yield Figure(f"{size}: {step}", large[step] / usual[step], "×", detail, at_most=_LINEAR)
