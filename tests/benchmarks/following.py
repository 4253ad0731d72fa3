"""How often a drag shows newly optimised phases, on 16 × 16 at 6 bits, in the whole window with its usual panels."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QPointF

import workbench
from tests.benchmarks.editing import Pictures, application_and_pool, draw, opened, settle
from tests.benchmarks.figures import Figure
from tests.support import db, direct_gain, grid, make_design, pencil
from tests.ui.driver import LEFT, NONE, mouse
from workbench.ui.handles.grips import Grip
from workbench.ui.plots.cartesian import CartesianPanel

PANEL, FRAMES = grid(16, 16), 80
NULLED = pencil(10, constraints=[{"type": "null", "az": 30, "level_db": -45}])
# For each: the beam, the handle that is taken, and the azimuths that it is dragged from and to.
DRAGS = {
    "a null": (NULLED, Grip(0, "centre"), 30, 55),
    "an aim": (NULLED, Grip(None, "centre"), 10, -20),
    "a sector's edge": ({"goal": {"type": "sector", "az": [-30, 15], "el": [-15, 15]}}, Grip(None, "az", 1), 15, 35),
}


def figures():
    with application_and_pool() as pool:
        for name, (beam, *drag) in DRAGS.items():
            with opened(make_design(PANEL, beam, hardware={"phase_bits": 6}), pool) as window:
                rate, traces = _dragged(window, *drag)
                settle(window)
                scripted = workbench.synthesize(window.workspace.document.design).beams[0]
                assert np.array_equal(window.workspace.solver.trace.result.code, scripted.code)
            yield Figure(f"Dragging {name}: newly optimised phases", rate, "a second", _quality(traces), at_least=20)


def _dragged(window, grip, from_deg, to_deg):
    """On the Cartesian cut. A move too small to change the design takes time, and isn't counted."""
    (panel,) = window.findChildren(CartesianPanel)
    plot, solver, traces = panel.plot, window.workspace.solver, []
    (taken,) = (handle.at for handle in panel.shaper.handles if handle.grip == grip)
    way = QPointF(plot.pixel(to_deg, 1).x() - plot.pixel(from_deg, 1).x(), 0)
    painted = Pictures(plot.viewport(), lambda: plot.pattern.trace)

    mouse(plot, QEvent.Type.MouseButtonPress, taken, LEFT, LEFT)
    start = time.perf_counter()
    for frame in range(1, FRAMES + 1):
        mouse(plot, QEvent.Type.MouseMove, taken + way * frame / FRAMES, NONE, LEFT)
        draw()
        if painted.count > len(traces):
            traces.append(solver.trace)
    rate = len(traces) / (time.perf_counter() - start)
    mouse(plot, QEvent.Type.MouseButtonRelease, taken + way, LEFT, NONE)
    return rate, traces


def _quality(traces):
    """By a direct sum, so that frames which only look busy don't count unseen."""
    last = traces[-1]
    if not last.constraints:
        az, el = np.meshgrid(np.linspace(*last.goal.az, 121), np.linspace(*last.goal.el, 61))
        return f"the last frame's lowest gain is {db(direct_gain(PANEL, last.weights, az, el).min()):.2f} dB"
    gains = [direct_gain(PANEL, each.weights, [each.goal.az, each.constraints[0].az], 0) for each in traces]
    return f"the median frame's null is {np.median([db(null / aim) for aim, null in gains]):.1f} dB, for −45 asked"
