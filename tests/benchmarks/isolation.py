"""Measuring a call in a process of its own, where no cache is warm and no memory is left over."""

import multiprocessing
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import psutil

from workbench.synthesis.solve import load_engines

_MB = 2**20


class Cost(NamedTuple):
    """``added_mb`` is how far the call took the process's memory above what it held before; ``peak_mb``, to where."""

    seconds: float
    added_mb: float
    peak_mb: float


def cost_alone(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_cost, function, arguments).result()


def _cost(function, arguments):
    load_engines()
    process, finished = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    # FINUFFT allocates outside Python, where tracemalloc can't see it.
    def watch():
        while not finished.wait(0.002):
            sizes.append(process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    start = time.perf_counter()
    try:
        function(*arguments)
    finally:
        seconds = time.perf_counter() - start
        finished.set()
        watcher.join()
    return Cost(seconds, (max(sizes) - sizes[0]) / _MB, max(sizes) / _MB)
