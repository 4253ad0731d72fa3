"""How solving grows with the array and with the beams, and what a second process gains."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean

import workbench
from tests.benchmarks.figures import Figure
from tests.benchmarks.isolation import cost_alone
from tests.support import grid, make_design, pencil
from workbench.design.layouts import Sunflower

SECTOR = {"goal": {"type": "sector", "az": [-30, 30], "el": [-15, 15]}}
CLUSTERS = [
    {"type": "gaussian_null", "az": az, "el": el, "sigma_az": 2, "sigma_el": 2} for az, el in ((30, 0), (-25, 15))
]


def sunflower(count):
    elements = Sunflower(count=count, spacing=0.5).elements()
    return list(zip(elements.y, elements.z, strict=True))


def solving(design):
    return cost_alone(workbench.synthesize, design)


def synth(design, *options):
    """How long the command takes, and the result file that it writes."""
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "design.json"), Path(folder, "result.json")
        workbench.save_design(design, source)
        command = [sys.executable, "-m", "workbench", "synth", source, "--out", target, *options]
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start, target.read_bytes()


def figures():
    small, large = (solving(make_design(sunflower(count), SECTOR)) for count in (256, 4096))
    detail = f"{large.seconds:.1f} s, {small.seconds:.2f} s"
    yield Figure("Sector: 4,096 elements against 256", large.seconds / small.seconds, "×", detail, at_most=40)
    yield Figure("Sector on 4,096 elements: memory", large.peak_mb, "MB", "the whole process", at_most=1000)
    yield from _single_beams()
    yield from _dft()
    yield from _two_jobs()


def _single_beams():
    wide = {"goal": {"type": "broadened", "az": 10, "width_az": 30, "width_el": 15}}
    for name, beam, more in (
        ("exact widths", wide, {}),
        ("a sector", SECTOR, {}),
        ("two clusters", pencil(constraints=CLUSTERS, max_loss_db=0.5), {}),
        ("two clusters at 4 bits", pencil(constraints=CLUSTERS), {"hardware": {"phase_bits": 4}}),
    ):
        yield Figure(f"One beam on 16 × 16: {name}", solving(make_design(grid(16, 16), beam, **more)).seconds, "s")


def _dft():
    books = ({"name": "dft", "type": "dft", "oversampling": factors} for factors in ([2, 2], [8, 5]))
    designs = [make_design(grid(16, 16), codebooks=[book]) for book in books]
    # A machine's speed drifts over the minutes of the long run, so short runs on both sides of it are averaged.
    taken = [solving(designs[which]).seconds for which in (0, 0, 0, 1, 0, 0, 0)]
    many, few = taken.pop(3), mean(taken)
    seconds, _ = synth(designs[0])
    detail = f"the whole command, with every metric written; {few:.1f} s in one process"
    yield Figure("DFT codebook of 1,024 beams on 16 × 16", seconds, "s", detail)
    yield Figure("DFT codebook: ten times the beams", many / few, "×", f"{many:.1f} s, {few:.1f} s", at_most=12)


def _two_jobs():
    book = {"name": "cover", "type": "coverage", "az": [-60, 60], "el": [-15, 15], "beams": 32}
    # The first is over too soon to pay for starting processes. Under a mask the beams are solved one by one.
    masked = book | {"constraints": [{"type": "ceiling", "az": [-60, 60], "el": [35, 60], "level_db": -22}]}
    for name, each in (
        ("32-beam coverage codebook", book),
        ("The same under a mask", masked),
        ("96 beams under that mask", masked | {"beams": 96}),
    ):
        design = make_design(grid(16, 8), element="3gpp", hardware={"phase_bits": 6}, codebooks=[each])
        seconds, files = zip(*(synth(design, "--jobs", jobs) for jobs in "12" * 3), strict=True)
        assert len(set(files)) == 1, "The results differ with the number of jobs."
        one, two = mean(seconds[::2]), mean(seconds[1::2])
        detail = f"{one:.1f} s, {two:.1f} s; means of three whole commands each, in turn, with equal result files"
        yield Figure(f"{name}: `--jobs 2` over `--jobs 1`", one / two, "×", detail, 1.6)
