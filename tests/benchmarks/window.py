"""How soon the window is up and solved, how smoothly it draws during a solve, and how soon Cancel stops one.

Each reading comes from a fresh process, which runs this module with the name of a role. Nothing heavy may be imported
at the top: every one of those processes, and each of their workers, would pay for it.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path

from tests.benchmarks.figures import Figure

STARTS = 5
RUNS = 3
FRAMES = 400
CANCEL_AFTER_MS = (300, 500, 800, 1200)
# SciPy loads each of its parts on first use, so `import scipy` alone loads next to nothing.
SCIPY, BARE_SCIPY = "scipy.optimize", "scipy"
BEAM = {"name": "slow", "goal": {"type": "sector", "az": [-30, 30], "el": [-15, 15]}}
# Its beams are optimised together, in one job.
BOOK = {"name": "slow", "type": "coverage", "az": [-60, 60], "el": [-30, 30], "beams": 64}
# With a constraint they are solved one by one, which keeps every core busy.
NULLED_BOOK = {**BOOK, "constraints": [{"type": "null", "az": 75, "level_db": -30}]}
WORK = {"codebook": "a codebook on every core", "job": "a codebook in one job", "beam": "the beam shown"}


def figures():
    from statistics import median

    # The roles take turns, so that a busy spell slows them all. The first round only fills the caches.
    roles = (("empty_plot", SCIPY), ("empty_plot", BARE_SCIPY), ("start",))
    _, *rounds = ([in_a_fresh_process(*role) for role in roles] for _ in range(STARTS + 1))
    plot_s, bare_s = (min(readings[place]["up"] for readings in rounds) for place in (0, 1))
    for name, key, bound in (("Window up", "up", 1.5), ("Default example solved", "solved", 3)):
        seconds = min(readings[2][key] for readings in rounds)
        detail = (
            f"{seconds:.2f} s; {plot_s:.2f} s to import PySide6.QtWidgets, pyqtgraph and {SCIPY} and paint an empty "
            f"PlotWidget; best of {STARTS}. With a bare `import scipy`, {bare_s:.2f} s and {seconds / bare_s:.2f} ×"
        )
        yield Figure(f"{name}, against an empty plot", seconds / plot_s, "×", detail, at_most=bound)

    runs = [in_a_fresh_process("solve") for _ in range(RUNS)]
    for key, work in WORK.items():
        medians_ms = [tuple(map(median, run[key])) for run in runs]
        each = ", ".join(f"{busy_ms:.1f} ms over {idle_ms:.1f}" for idle_ms, busy_ms in medians_ms)
        detail = f"the worst of {RUNS} runs: {each}; medians of whole repaints, on {runs[0]['platform']}"
        worst = max(busy_ms / idle_ms for idle_ms, busy_ms in medians_ms)
        yield Figure(f"Frame time while solving {work}, against idle", worst, "×", detail, at_most=1.3)
    waits_s = [wait_s for run in runs for wait_s in run["cancel"]]
    detail = f"from the click until every worker is free; the worst of {len(waits_s)}, median {median(waits_s):.3f} s"
    yield Figure("Cancel", max(waits_s), "s", detail, at_most=0.2)


def in_a_fresh_process(*role):
    with tempfile.TemporaryDirectory() as folder:
        variables = {**os.environ, "BENCH_SETTINGS": folder, "BENCH_BEGAN": repr(time.time())}
        # The libraries were compiled as they were installed, and the checkout must be allowed the same.
        variables.pop("PYTHONDONTWRITEBYTECODE", None)
        if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
            variables["QT_QPA_PLATFORM"] = "offscreen"
        command, root = [sys.executable, "-m", __name__, *role], Path(__file__).parents[2]
        done = subprocess.run(command, cwd=root, env=variables, capture_output=True, text=True, timeout=600)
    if done.returncode:
        raise RuntimeError(f"{' '.join(role)} failed:\n{done.stderr}")
    return json.loads(done.stdout)


def since_launch_s():
    return time.time() - float(os.environ["BENCH_BEGAN"])


def run_until(condition):
    from PySide6.QtCore import QCoreApplication, QEventLoop

    while not condition():
        QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def run_for(milliseconds):
    """QTest.qWait would hold the interpreter's lock, and so stop the threads that feed the workers."""
    from PySide6.QtCore import QTimer

    timer = QTimer(singleShot=True)
    timer.start(milliseconds)
    run_until(lambda: not timer.isActive())


def first_frame_s(widget):
    """Runs the event loop until the frame in which the widget is first painted has ended."""
    from PySide6.QtCore import QEvent, QObject, QTimer

    ended = []

    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                watched.removeEventFilter(self)
                QTimer.singleShot(0, self, lambda: ended.append(since_launch_s()))
            return False

    widget.installEventFilter(Watcher(widget))
    run_until(lambda: ended)
    return ended[0]


def empty_plot(scipy_part):
    import_module(scipy_part)
    from PySide6.QtWidgets import QApplication

    application = QApplication([])
    plot = import_module("pyqtgraph").PlotWidget()
    plot.show()
    readings = {"up": first_frame_s(plot.viewport())}
    application.closeAllWindows()
    return readings


def in_the_real_command(measure):
    """Runs `beambench`, with ``measure(window, pool)`` in place of its event loop."""
    from workbench.cli import window as command
    from workbench.cli.main import main

    readings = {}

    # Qt must load no sooner than the command would load it, so the patch waits for the command's last import before it.
    def step_in(name):
        module = import_module(name)
        from PySide6.QtCore import QSettings

        from workbench.ui.shell import app

        class Measured(app.QApplication):
            def exec(self):
                (window,) = (widget for widget in self.topLevelWidgets() if widget.isVisible())
                readings.update(measure(window, window.workspace.worker._pool), platform=self.platformName())
                window.abandon()
                return 0

        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, os.environ["BENCH_SETTINGS"])
        app.QApplication = Measured
        return module

    command.import_module = step_in
    main([])
    return readings


def measure_start(window, pool):
    up_s = first_frame_s(window)
    run_until(lambda: window.workspace.solver.result is not None)
    window.repaint()
    return {"up": up_s, "solved": since_launch_s()}


def frames_ms(window, wanted):
    """Each frame repaints the whole window, and handles all that has come in since the last."""
    from PySide6.QtCore import QCoreApplication

    taken = []
    while len(taken) < FRAMES and wanted():
        began = time.perf_counter()
        QCoreApplication.processEvents()
        window.repaint()
        taken.append(1000 * (time.perf_counter() - began))
    return taken


def measure_solve(window, pool):
    from concurrent.futures import wait

    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    from workbench.design.layouts import Rectangle

    document, solver, worker = window.workspace.document, window.workspace.solver, window.workspace.worker
    run_until(lambda: solver.settled)
    example, futures, submit = document.design, [], pool.executor.submit
    slow_beam = example.with_elements(Rectangle(columns=32, rows=32).elements()).changed(
        beams=[{**BEAM, "constraints": example.beams[0].constraints}], hardware={"phase_bits": 6}
    )

    def noting(*job):
        futures.append(submit(*job))
        return futures[-1]

    def cancel_s():
        began = time.perf_counter()
        QTest.mouseClick(window.status.cancel, Qt.MouseButton.LeftButton)
        window.repaint()
        wait(futures)
        return time.perf_counter() - began

    pool.executor.submit = noting
    readings = {"cancel": []}
    designs = (example.changed(codebooks=[NULLED_BOOK]), example.changed(codebooks=[BOOK]), slow_beam)
    for key, design in zip(WORK, designs, strict=True):
        document.load(example)
        run_until(lambda: solver.settled)
        idle_ms = frames_ms(window, lambda: True)
        document.load(design)
        # By then each worker has loaded the engines, which can't be interrupted.
        run_for(2000)
        readings[key] = idle_ms, frames_ms(window, lambda: worker.busy)
        for delay_ms in CANCEL_AFTER_MS:
            if worker.busy:
                readings["cancel"].append(cancel_s())
            solver.resume()
            run_for(delay_ms)
    return readings


if __name__ == "__main__":
    role, *arguments = sys.argv[1:]
    measures = {"start": measure_start, "solve": measure_solve}
    print(json.dumps(in_the_real_command(measures[role]) if role in measures else empty_plot(*arguments)))
