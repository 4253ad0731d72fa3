"""The rules of a coverage codebook, by a direct sum."""

import numpy as np
import pytest

import workbench
from tests.support import db, direct_gain, grid, line, make_design
from tests.synthesis.test_codebooks import best_gains_db, solved
from workbench.radiation.aperture import Aperture
from workbench.radiation.regions import Region
from workbench.synthesis.codebooks import coverage
from workbench.synthesis.codebooks.coverage import best_beam
from workbench.synthesis.jobs.running import silent

CUT = np.linspace(-60, 60, 2401)


def distinct(book):
    return len({tuple(((beam.phase_deg - beam.phase_deg[0]).round(2) % 360).tolist()) for beam in book.beams})


def test_one_bit_counts_the_mirror_lobes():
    book = solved(line(12), {"type": "coverage", "az": [-60, 60], "beams": 10}, hardware={"phase_bits": 1})
    pencils = {"type": "steering", "az": [2, 58], "spacing": "uv", "counts": [10, 1]}
    one_side = solved(line(12), pencils, hardware={"phase_bits": 1})
    assert best_gains_db(line(12), book, CUT).min() >= best_gains_db(line(12), one_side, CUT).min()
    assert distinct(book) == 10


def test_repeats_count_toward_coverage():
    positions = np.array(line(6)) * 2
    book = solved(positions, {"type": "coverage", "az": [-60, 60], "beams": 6})
    # Six DFT beams cross at 1 / (6 sin(π/12))² of their peak, and their repeats fill the rest.
    assert best_gains_db(positions, book, CUT).min() >= db(1 / (6 * np.sin(np.pi / 12) ** 2)) - 1e-3


def test_beams_for_the_front_cover_the_back_too():
    circle, front = (solved(line(8), {"type": "coverage", "az": [-end, end], "beams": 4}) for end in (180, 90))
    assert circle.metrics["lowest_gain_db"] == pytest.approx(front.metrics["lowest_gain_db"], abs=0.03)
    assert distinct(circle) == 4


def test_weighing_the_mean_trades_the_worst_point_for_it():
    asked, (az, el) = {"type": "coverage", "az": [-60, 60], "el": [-10, 10], "beams": 6}, np.mgrid[-60:61, -10:11]
    books = [solved(grid(6, 3), asked | {"mean_weight": weight}, element="cosine") for weight in (0, 2)]
    worst_first, balanced = (best_gains_db(grid(6, 3), book, az.ravel(), el.ravel(), "cosine") for book in books)
    assert balanced.mean() > worst_first.mean() + 0.2
    assert balanced.min() < worst_first.min()
    assert balanced.min() + 2 * balanced.mean() > worst_first.min() + 2 * worst_first.mean()
    assert books[1].metrics["mean_gain_db"] == pytest.approx(balanced.mean(), abs=0.1)


@pytest.mark.parametrize("seed", range(6))
def test_coverage_is_never_worse_than_plain_steering_or_the_dft_beams(seed):
    rng = np.random.default_rng(seed)
    columns, rows = [(7, 1), (1, 6), (3, 2), (4, 2)][seed % 4]
    positions = np.array(grid(columns, rows)) * rng.choice([0.8, 1, 1.5, 2.2])
    more = {"hardware": {"phase_bits": int(rng.integers(1, 4))}} if seed % 3 else {}
    if seed == 3:
        more["extras"] = {n: {"channel": n % columns} for n in range(columns * rows)}
    region = {
        "az": [int(rng.integers(-90, -10)), 50] if columns > 1 else [0, 0],
        "el": [-30, 20] if rows > 1 else [0, 0],
    }
    count = columns * rows
    book = solved(positions, {"type": "coverage", "beams": count, **region}, **more)
    rivals = [{"type": "steering", "counts": [columns, rows], "spacing": each, **region} for each in ("angle", "uv")]
    az, el = (each.ravel() for each in np.meshgrid(*(np.unique(np.linspace(*e, 141)) for e in region.values())))
    lowest_db = best_gains_db(positions, book, az, el).min()
    assert (len(book.beams), book.met) == (count, True)
    # A group on one shifter may have a true null in the region, which falls between these samples.
    assert 10 ** (book.metrics["lowest_gain_db"] / 10) == pytest.approx(10 ** (lowest_db / 10), rel=0.07, abs=0.01)
    for rival in (*rivals, {"type": "dft"}):
        assert max(lowest_db, -25) >= best_gains_db(positions, solved(positions, rival, **more), az, el).min() - 0.1


def test_a_band_a_polarisation_and_measured_states_are_covered_as_they_are():
    states = {"phase_deg": [0, 50, 85, 140, 170, 230, 265, 320], "gain_db": [0, -1, -0.5, -2, 0, -1, -1.5, 0]}
    extras = {n: {"slant_deg": 30 * (n % 2)} for n in range(8)}
    asked = {"az": [-40, 40], "band_ghz": [27, 29], "polarization": "vertical", "name": "book"}

    def lowest_db(book):
        design = make_design(line(8), extras=extras, hardware={"states": states}, codebooks=[asked | book])
        result = workbench.synthesize(design).codebooks[0]
        az = np.linspace(-40, 40, 801)
        gains = [
            [
                workbench.gain(design, beam.weights, az, 0, frequency_ghz=f, polarization="vertical")
                for f in (27, 28, 29)
            ]
            for beam in result.beams
        ]
        return db(np.min(gains, axis=1).max(axis=0).min()), result.metrics["lowest_gain_db"]

    summed_db, reported_db = lowest_db({"type": "coverage", "beams": 3})
    assert reported_db == pytest.approx(summed_db, abs=0.1)
    assert summed_db > lowest_db({"type": "steering", "counts": [3, 1], "max_loss_db": 6})[0] + 3


def test_the_least_gain_holds_between_the_beams_sectors_too():
    asked = {"type": "coverage", "az": [-40, 40], "el": [-30, 30], "beams": 5}
    lowest_db = solved(grid(4, 4), asked).metrics["lowest_gain_db"]
    assert [solved(grid(4, 4), asked | {"min_gain_db": lowest_db + by}).met for by in (-0.01, 0.01)] == [True, False]


def test_every_beam_holds_its_sidelobes_about_its_own_sector():
    sidelobes = {"constraints": [{"type": "sidelobes", "level_db": -12}], "max_loss_db": 3}
    book = solved(line(24), {"type": "coverage", "az": [-15, 15], "beams": 4, **sidelobes})
    az = np.linspace(-90, 90, 1801)
    for beam in book.beams:
        far = np.abs(az - np.mean(beam.goal.az)) > 16
        assert beam.met
        assert db(direct_gain(line(24), beam.weights, az[far], 0).max()) <= beam.gain_db - 12 + 0.01


def test_a_codebook_too_large_to_optimise_at_once_is_solved_cell_by_cell(monkeypatch):
    asked = {"type": "coverage", "az": [-180, 180], "beams": 4}
    together = solved(line(8), asked)
    monkeypatch.setattr(coverage, "_MOST_VALUES_TOGETHER", 0)
    pencils = solved(line(8), asked | {"az": [-60, 60], "mean_weight": 100})
    middles = solved(line(8), {"type": "steering", "az": [-40.5, 40.5], "spacing": "uv", "counts": [4, 1]})
    assert best_gains_db(line(8), pencils, CUT).mean() > best_gains_db(line(8), middles, CUT).mean() - 0.02
    assert solved(line(8), asked).metrics["lowest_gain_db"] == pytest.approx(
        together.metrics["lowest_gain_db"], abs=0.3
    )


def test_the_cost_s_gradient_is_its_slope(monkeypatch):
    aperture = Aperture.of(make_design(grid(3, 2), extras={1: {"slant_deg": 60}})).serving("total", (26.0, 30.0))
    problem, rng = best_beam.BestBeam(aperture, Region((-40, 40), (-20, 10)), 0.5), np.random.default_rng(0)
    phases_rad, step, costs = rng.uniform(0, 6, (3, 6)), 3e-3 * rng.standard_normal((1, 18)), []
    monkeypatch.setattr(best_beam, "minimise", lambda cost, start, *_: costs.append(cost) or start)
    problem.descend(
        phases_rad, best_beam.Stage(4, 4, 1), silent, [problem.dips_of(problem.measure(phases_rad, silent), silent)]
    )
    (after, _), (before, _), (_, gradient) = (costs[0](phases_rad.reshape(1, -1) + by * step) for by in (1, -1, 0))
    assert (after - before)[0] / 2 == pytest.approx((gradient * step).sum(), rel=0.02)
