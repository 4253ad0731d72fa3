"""The search's own rules, on awkward arrays."""

from itertools import product

import numpy as np
import pytest

from tests.real_support import steering
from tests.support import db, direct_gain, direct_width, grid, line, make_design, pencil
from workbench.radiation.aperture import Aperture
from workbench.synthesis.beams import solve_beam
from workbench.synthesis.optimized.lbfgs import minimise
from workbench.synthesis.optimized.smooth import lowest_gain_cost, soft_maxima_by_squaring


def solved(positions, beam, bits=None, **more):
    hardware = {"phase_bits": bits} if bits else {}
    design = make_design(positions, beam, hardware=hardware, **more)
    return solve_beam(Aperture.of(design), design.beams[0])


def null(az, level_db=None, el=0):
    return {"type": "null", "az": az, "el": el, "level_db": level_db}


def awkward(seed, shifters):
    """Positions, extras, each element's shifter, and a function from an angle to (az, el) along what it steers."""
    rng = np.random.default_rng(seed)
    kind = ("uneven", "shared", "wide pitch", "upright")[seed % 4]
    each = 2 if kind == "shared" else 1
    along = np.cumsum(rng.uniform(0.35, 0.7, shifters)) if kind == "uneven" else np.arange(shifters * each) * 0.5
    along = along * {"wide pitch": 1.8, "shared": 0.7}.get(kind, 1)
    positions = np.c_[0 * along, along] if kind == "upright" else np.c_[along, 0 * along]
    shifter = np.arange(len(along)) // each
    extras = {n: {"channel": int(number)} for n, number in enumerate(shifter)}
    return positions, extras, shifter, (lambda a: (0 * a, a)) if kind == "upright" else (lambda a: (a, 0 * a))


def test_the_minimiser_finds_rosenbrocks_minimum_from_several_starts_at_once():
    def cost(x):
        bend = x[:, 1] - x[:, 0] ** 2
        return 100 * bend**2 + (1 - x[:, 0]) ** 2, np.c_[-400 * bend * x[:, 0] - 2 * (1 - x[:, 0]), 200 * bend]

    assert minimise(cost, np.array([[-1.2, 1], [2, 2], [0, -1.0]]), 300, 1e-14) == pytest.approx(1, abs=1e-4)


def test_one_start_alone_takes_the_steps_that_it_takes_beside_another():
    rng = np.random.default_rng(0)
    mixing, starts = rng.normal(size=(30, 30)), rng.normal(size=(2, 30))

    def cost(x):
        return -np.cos(x @ mixing).sum(axis=1), np.sin(x @ mixing) @ mixing.T

    alone = np.concatenate([minimise(cost, start[None], 30, -1) for start in starts])
    assert alone == pytest.approx(minimise(cost, starts, 30, -1), abs=1e-6)
    assert (cost(alone)[0] < cost(starts)[0] - 10).all()


@pytest.mark.parametrize("parts", [1, 2])
def test_the_lowest_gains_cost_is_the_p_norm_and_its_slope_is_the_difference(parts):
    field, change = np.random.default_rng(parts).normal(size=(2, 1, parts, 40, 2)) @ [1, 1j]

    def p_norm(field):
        return np.log(((np.abs(field) ** 2).sum(axis=1) ** -3.0).sum()) / 3

    (cost,), slopes, scale = lowest_gain_cost(field.copy(), 3)
    assert cost == pytest.approx(p_norm(field))
    difference = (p_norm(field + 1e-6 * change) - p_norm(field - 1e-6 * change)) / 2e-6
    assert scale * np.vdot(slopes, change).real == pytest.approx(difference, rel=1e-5)


def staggered(columns, rows):
    shifts = np.arange(columns * rows) // columns % 2 / 2
    return (np.array(grid(columns, rows)) * 2 + np.c_[shifts, 0 * shifts]) * [0.55, 0.4763]


# Release 0.1.0's gains. On the first the bowl starts behind the saddle and ends ahead. On the second, the best law's
# near twins all lead to a maximum 0.3 dB lower.
@pytest.mark.parametrize(
    ("positions", "element", "az", "el", "released_db"),
    [(staggered(16, 16), "isotropic", (-30, 30), (-15, 15), 6.42), (grid(18, 10), "cosine", (-28, 28), (-9, 9), 15.0)],
)
def test_a_sector_with_rival_maxima_gets_the_higher(positions, element, az, el, released_db):
    beam = solved(positions, {"goal": {"type": "sector", "az": az, "el": el}}, element=element)
    gains = direct_gain(positions, beam.weights, np.linspace(*az, 201), np.linspace(*el, 101)[:, None], element)
    assert db(gains.min()) >= released_db - 0.04


@pytest.mark.parametrize("seed", range(12))
def test_small_arrays_get_the_best_of_all_codes(seed):
    bits, count = ((1, 13), (2, 7), (3, 5))[seed % 3]
    positions, extras, shifter, direction = awkward(seed, count)
    rng = np.random.default_rng(seed)
    low = float(rng.integers(-20, 10)) if seed % 5 else 65.0
    ends, quiet = np.array([low, low + rng.integers(0, 26) * (seed % 2)]), low - 45
    (az, el), (null_az, null_el) = (np.array(direction(ends)).tolist(), direction(quiet))
    asked = {"goal": {"type": "sector", "az": az, "el": el}, "constraints": [null(null_az, -14, null_el)] * (seed > 3)}
    beam = solved(positions, asked | {"max_loss_db": 30}, bits, extras=extras)

    codes = np.array(list(product([0], *[range(2**bits)] * (count - 1))))
    weights = np.exp(2j * np.pi * codes / 2**bits)[:, shifter]
    power = np.abs(weights @ steering(positions, *direction(np.r_[np.linspace(*ends, 120), quiet])).T) ** 2
    gains = power[:, :-1].min(axis=1)
    allowed = power[:, -1] <= gains * 10**-1.4 if seed > 3 else gains >= 0
    assert all(row.met for row in beam.requirements if row.kind == "level")
    assert beam.metrics["gain_db"] == pytest.approx(db(gains[allowed].max() / len(positions)), abs=0.1)


@pytest.mark.parametrize(("seed", "bits"), [(0, None), (1, None), (2, None), (3, None), (4, 4), (7, 2)])
def test_what_is_met_for_a_loss_is_met_under_any_budget_above_it(seed, bits):
    positions, extras, _, direction = awkward(seed, 14)
    (az, el), quiet = direction(np.array([-8.0, 4.0])), [direction(angle) for angle in (19.0, -24.0)]
    goal = {"type": "sector", "az": az.tolist(), "el": el.tolist()}
    asked = {"goal": goal, "constraints": [null(az, -18, el) for az, el in quiet]}
    loose = solved(positions, asked | {"max_loss_db": 9}, bits, extras=extras)
    tight = solved(positions, asked | {"max_loss_db": max(loose.metrics["loss_db"], 0) + 0.01}, bits, extras=extras)
    assert loose.met
    assert tight.met
    assert tight.metrics["gain_db"] == pytest.approx(loose.metrics["gain_db"], abs=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_more_bits_cost_no_gain(seed):
    positions, extras, _, direction = awkward(seed, 10)
    az, el = direction(np.array([5.0, 30.0]))
    asked = {"goal": {"type": "sector", "az": az.tolist(), "el": el.tolist()}}
    gains_db = [solved(positions, asked, bits, extras=extras).gain_db for bits in (1, 2, 3, 5, None)]
    assert np.diff(gains_db).min() > -0.1


def test_nulls_on_both_flanks_are_met_from_a_symmetric_start():
    beam = solved(line(16), pencil(constraints=[null(-5, -30), null(5, -30)], max_loss_db=10))
    gains = direct_gain(line(16), beam.weights, [0, -5, 5], 0)
    assert db(gains[1:].max() / gains[0]) <= -30
    assert beam.metrics["loss_db"] < 4


def test_a_null_in_the_main_beam_starves_no_other():
    beam = solved(line(16), pencil(constraints=[null(40), null(2)]))
    alone = solved(line(16), pencil(constraints=[null(2)]))
    assert beam.requirements[0].got < -80
    assert beam.requirements[1].got < alone.requirements[0].got + 0.15


def test_a_hopeless_level_is_set_aside_and_nothing_is_spent_on_it():
    beam = solved(line(16), pencil(constraints=[null(0.5, -40), null(35, -40)], max_loss_db=2))
    assert [row.met for row in beam.requirements] == [False, True, True]
    assert beam.metrics["loss_db"] < 0.1


def test_a_mask_that_a_ripple_limit_forbids_gets_what_that_leaves():
    asked = {"goal": {"type": "sector", "az": [-30, 30], "max_ripple_db": 1}, "max_loss_db": 2}
    masks = ([{"type": "sidelobes", "level_db": level_db}] for level_db in (-15, 10))
    tight, idle = (solved(line(32), asked | {"constraints": each}, element="ideal_embedded") for each in masks)
    assert tight.requirements[0].met
    assert tight.requirements[1].got < idle.requirements[1].got - 3


def test_a_larger_budget_meets_no_fewer_levels():
    nulls = [null(az, -40) for az in (-55, -38, -22, -13, 11, 17, 29, 47)]
    counts = [
        sum(row.met for row in solved(line(10), pencil(constraints=nulls, max_loss_db=x)).requirements) for x in (1, 6)
    ]
    assert 3 < counts[0] <= counts[1] < 9


@pytest.mark.parametrize(("count", "bits", "width"), [(16, 2, 30), (4, 6, 60)])
def test_a_width_is_found_on_few_bits_and_few_elements(count, bits, width):
    beam = solved(line(count), {"goal": {"type": "broadened", "width_az": width}}, bits)
    assert direct_width(line(count), beam.weights, (0, 0), "az") == pytest.approx((width, 0), abs=0.02 * width)


def test_coarse_steps_on_a_broadened_beam_still_spend_the_budget_on_a_null():
    cluster = {"type": "gaussian_null", "az": 25, "sigma_az": 2}
    beam = solved(line(24), {"goal": {"type": "broadened", "az": -20, "width_az": 15}, "constraints": [cluster]}, 3)
    assert beam.met
    assert beam.requirements[2].got < -27


def test_a_missed_level_on_coarse_steps_gets_what_the_budget_buys():
    asked = {"goal": {"type": "sector", "az": [-20, 20]}, "constraints": [null(33, -45)], "max_loss_db": 0.8}
    beam, plain = solved(grid(4, 4), asked, 3), solved(grid(4, 4), {"goal": asked["goal"]}, 3)
    assert beam.metrics["loss_db"] <= 0.8
    assert beam.requirements[0].got < db(direct_gain(grid(4, 4), plain.weights, 33, 0)) - plain.gain_db - 3


@pytest.mark.parametrize("sizes", [[40], [1, 1, 1], [7, 1, 30]])
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_smooth_maxima_by_squaring_are_the_p_norms(sizes, kind):
    power = (10 ** np.random.default_rng(0).uniform(-9, 4, (5, sum(sizes)))).astype(kind)
    starts = np.cumsum(sizes) - sizes
    runs = np.split(power.astype(float), starts[1:], axis=1)
    norms = np.stack([np.linalg.norm(run, 32, axis=1) for run in runs], axis=1)
    assert soft_maxima_by_squaring(power, starts, np.array(sizes), 32) == pytest.approx(np.log(norms), abs=1e-5)
