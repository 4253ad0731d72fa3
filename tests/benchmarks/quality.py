"""How good the beams are: the optimised method beside the published ones, and beside plain rounding."""

import numpy as np

import workbench
from tests.benchmarks.engines import sunflower
from tests.benchmarks.figures import Figure
from tests.support import db, direct_gain, direct_width, grid, line, make_design, pencil

_RINGS = [
    (radius * np.cos(2 * np.pi * n / count), radius * np.sin(2 * np.pi * n / count))
    for radius, count in ((4.5, 28), (3.5, 21), (2.5, 15), (1.5, 9), (0.5, 2))
    for n in range(count)
]


def solved(positions, *beams, **more):
    return workbench.synthesize(make_design(positions, *beams, **more)).beams


def level_db(beam):
    return max(row.got for row in beam.requirements if row.asked is None)


def figures():
    yield from _widths()
    yield from _nulls()
    yield from _sectors()
    mask = [{"type": "ceiling", "az": az} for az in ([-90, -2.2], [2.2, 90])]
    (beam,) = solved(line(64), pencil(constraints=mask, max_loss_db=1.6))
    yield Figure("Sidelobes of a line of 64, for 1.6 dB", level_db(beam), "dB", "uniform phases: −13.3 dB")


def _widths():
    asked = np.linspace(6, 44, 20)
    errors = {}
    for method in ("optimized", "published"):
        goals = ({"method": method, "goal": {"type": "broadened", "az": 45, "width_az": width}} for width in asked)
        got = np.array([direct_width(line(32), beam.weights, (45, 0), "az") for beam in solved(line(32), *goals)])
        errors[method] = 100 * np.abs(got[:, 0] / asked - 1).max(), np.abs(got[:, 1] - 45).max()
    (error, drift_deg), (their_error, their_drift_deg) = errors.values()
    yield Figure("Line of 32 at 45°, 6° to 44° wide: worst error", error, "%", f"published: {their_error:.1f} %")
    yield Figure("The same: worst drift", drift_deg, "°", f"published: {their_drift_deg:.2f}°")


def _nulls():
    """With no budget given, the optimiser gets what the published method loses."""
    points = [{"type": "null", "az": az} for az in (-35, 27, 48)]
    for name, positions, aim, constraints, budget_db, more in (
        ("Line of 40, cluster of σ 3° at 11°", line(40), 0, [_cluster(11, 3, 7)], None, {}),
        ("Five rings, cluster of σ 7° at 20°", _RINGS, 0, [_cluster(20, 7, 4)], None, {"element": "cosine"}),
        ("Line of 64, three nulls, 3 bits", line(64), 10, points, 0.5, {"hardware": {"phase_bits": 3}}),
        ("Line of 64, three nulls, 6 bits", line(64), 10, points, 0.3, {"hardware": {"phase_bits": 6}}),
    ):
        (theirs,) = solved(positions, pencil(aim, constraints=constraints, method="published"), **more)
        loss_db = theirs.metrics["loss_db"]
        (ours,) = solved(positions, pencil(aim, constraints=constraints, max_loss_db=budget_db or loss_db), **more)
        detail = f"published: {level_db(theirs):.1f} dB for {loss_db:.2f} dB"
        yield Figure(f"{name}: level for {ours.metrics['loss_db']:.2f} dB of loss", level_db(ours), "dB", detail)


def _cluster(az, sigma, count):
    return {"type": "gaussian_null", "az": az, "sigma_az": sigma, "count": count}


def _sectors():
    for name, positions, az, el in (
        ("Line of 32, 60°", line(32), 30, 0),
        ("16 × 16, 60° × 30°", grid(16, 16), 30, 15),
        ("Sunflower of 256, 60° × 30°", sunflower(256), 30, 15),
    ):
        (beam,) = solved(positions, {"goal": {"type": "sector", "az": [-az, az], "el": [-el, el]}})
        directions = np.linspace(-az, az, 241), np.linspace(-el, el, 121 if el else 1)[:, None]
        lowest_db = db(direct_gain(positions, beam.weights, *directions).min())
        yield Figure(
            f"{name}: lowest gain", lowest_db, "dB", f"best quadratic law: {_best_law(positions, az, el):.2f} dB"
        )


def _best_law(positions, az, el):
    y, z = np.transpose(positions)
    az_rad, el_rad = np.meshgrid(np.radians(np.linspace(0, az, 61)), np.radians(np.linspace(-el, el, 61)))
    az_rad, el_rad = np.r_[az_rad, -az_rad].ravel(), np.r_[el_rad, el_rad].ravel()
    matrix = np.exp(2j * np.pi * (np.outer(np.cos(el_rad) * np.sin(az_rad), y) + np.outer(np.sin(el_rad), z)))
    bends = np.linspace(0, 1, 51)
    best = max(
        np.abs(matrix @ np.exp(1j * (a * y[:, None] ** 2 + np.outer(z**2, np.r_[bends, -bends])))).min(axis=0).max()
        for a in bends
    )
    return db(best**2 / len(y))
