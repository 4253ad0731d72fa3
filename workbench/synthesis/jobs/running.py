"""How work reports progress, is cancelled, and spreads over an executor."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cache, partial
from threading import Event, Lock
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from workbench.design.vectors import Floats
from workbench.synthesis.jobs.meter import Meter

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Engines call this often, with the share of their work that is done and, when they have them, the shifters' phases
# so far in radians. It raises Cancelled to stop them.
Progress = Callable[[float, Floats | None], None]

# Long enough to hide the cost of sending a batch to a process, and short enough to keep progress moving.
_BATCH_SECONDS = 0.25
_POLL_SECONDS = 0.03
_LARGEST_WORK_BYTES = 16 * 2**20


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


class NoProcesses(Exception):
    """Raised by an executor that can't start, so that its work is done here instead."""


def silent(share: float, phases_rad: Floats | None) -> None:
    """The progress callback of work that nobody watches."""


def unwatched(done: int, total: int) -> None:
    """The report callback of work that nobody watches."""


def part_of(progress: Progress, start: float, stop: float) -> Progress:
    """A callback for one step, which takes the whole from ``start`` to ``stop``."""
    return lambda share, phases_rad: progress(start + share * (stop - start), phases_rad)


@dataclass(frozen=True)
class Runner:
    """Runs independent jobs, here or on an executor, with the same answers either way.

    ``report`` is called here with the counts of jobs done and asked. ``progress`` goes with each job, so on an
    executor it must pickle. Either may raise ``Cancelled``. Work expected to take under ``min_seconds`` stays here,
    until larger work has paid for starting the executor. A ``meter`` hears how far the whole has come, and
    ``interim`` what it has come to so far, from work that can say.
    """

    executor: Executor | None = None
    report: Callable[[int, int], None] = unwatched
    progress: Progress = silent
    min_seconds: float = 0.0
    meter: Meter | None = None
    interim: Callable[[Any], None] | None = None
    _started: Event = field(default_factory=Event)

    def map(
        self,
        job: Callable[[Item, Progress], Answer],
        items: Sequence[Item],
        seconds_each: float,
        so_far: Callable[[dict[int, Answer]], object] | None = None,
    ) -> list[Answer]:
        """``job(item, progress)`` for each item, in order. ``seconds_each`` is a rough guess, used only to batch.

        ``so_far`` makes what ``interim`` is given, from the answers found by then, by their items' places.
        """
        found: dict[int, Answer] = {}

        def arrived(batch: int, answers: list[Answer]) -> None:
            if so_far and self.interim:
                found.update(enumerate(answers, batch * size))
                if len(found) < len(items):
                    self.interim(so_far(dict(sorted(found.items()))))

        size = max(1, int(_BATCH_SECONDS / seconds_each))
        batches = [items[start : start + size] for start in range(0, len(items), size)]
        small = seconds_each * len(items) < self.min_seconds and not self._started.is_set()
        if self.meter is not None:
            self.meter.begin_round()
        answers: list[Answer] = []
        if not (self.min_seconds > 0 and (small or len(batches) < 2)) and (futures := self._submitted(job, batches)):
            self._wait_for(futures, len(items), arrived)
            answers = [answer for future in futures for answer in future.result()]
        else:
            for number, batch in enumerate(batches):
                self.report(len(answers), len(items))
                answers += _run_batch(job, batch, partial(self._heard_here, len(answers), len(items)))
                arrived(number, answers[-len(batch) :])
        self.report(len(items), len(items))
        self._advance(1.0)
        return answers

    @contextmanager
    def stage(self, start: float, end: float) -> Iterator[None]:
        """The work inside takes the meter from ``start`` to ``end``, as shares of the stage around it."""
        with nullcontext() if self.meter is None else self.meter.stage(start, end):
            yield

    def keep_alive(self, share: float, phases_rad: Floats | None) -> None:
        """The progress callback of work that the meter doesn't count, but that its owner may still cancel."""
        self._advance(0.0)

    def _submitted(
        self, job: Callable[[Item, Progress], Answer], batches: list[Sequence[Item]]
    ) -> list[Future[list[Answer]]]:
        if self.executor is None:
            return []
        try:
            futures = [self.executor.submit(_run_batch, job, batch, self.progress) for batch in batches]
        except NoProcesses:
            return []
        self._started.set()
        return futures

    def _heard_here(self, done: int, total: int, share: float, phases_rad: Floats | None) -> None:
        self.progress(share, phases_rad)
        self._advance((done + share) / total)

    def _advance(self, share: float) -> None:
        if self.meter is not None and not self.meter.advance(share):
            raise Cancelled

    def _wait_for(
        self, futures: list[Future[list[Answer]]], total: int, arrived: Callable[[int, list[Answer]], None]
    ) -> None:
        pending, done = set(futures), 0
        numbers = {future: number for number, future in enumerate(futures)}
        try:
            while pending:
                self.report(done, total)
                self._advance((done + (self.meter.remote_share if self.meter else 0)) / total)
                finished, pending = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
                for future in finished:
                    done += len(future.result())
                    arrived(numbers[future], future.result())
        finally:
            for future in pending:
                future.cancel()


def _run_batch(job: Callable[[Item, Progress], Answer], batch: Sequence[Item], progress: Progress) -> list[Answer]:
    answers = []
    _keep_freed_memory()
    with _ONE_THREAD.held():
        for item in batch:
            progress(0.0, None)
            answers.append(job(item, progress))
    return answers


@cache
def _keep_freed_memory() -> None:
    """Have work arrays reuse their pages, rather than fault new ones in, which is a sixth of measuring many beams.

    glibc gives freed memory back to the system once there is twice as much as the largest block that it has seen freed
    (mallopt(3), M_MMAP_THRESHOLD). This block is never touched, so it takes no memory, there or on any other system.
    """
    np.empty(_LARGEST_WORK_BYTES, np.uint8)


@cache
def _thread_pools() -> Any:
    # SciPy brings a BLAS of its own, which must be loaded before it can be found.
    import scipy.linalg  # noqa: F401

    return ThreadpoolController()


class _OneThread:
    """Holds BLAS to one thread while any job runs: more are slower on small matrices, and change the rounding.

    The limit is the whole process's, so jobs on a thread pool share one hold on it.
    """

    def __init__(self) -> None:
        self._lock, self._holders = Lock(), 0
        self._limit: Any = None

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            if self._holders == 0:
                self._limit = _thread_pools().limit(limits=1, user_api="blas")
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                if self._holders == 0:
                    self._limit.restore_original_limits()


_ONE_THREAD = _OneThread()
