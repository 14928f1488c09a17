"""Long work: a request in, and a result out. Searches queue for worker processes, first come, first served."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any

from gvrp_core.model.settings import cores
from gvrp_core.solver.search import COMPILING, compile_search
from gvrp_core.support.errors import refusal
from gvrp_core.support.monitor import Monitor
from gvrp_core.workspace.jobs.worker import POLL_S, Progress, Request, Worker, answer

CORES_A_SEARCH = 4
LONGEST_JOB_S = 1800.0


@dataclass(eq=False)
class Job:
    """`deliver` takes the result into a workspace, on the thread of whoever collects it."""

    title: str
    request: Request
    deliver: Callable[[Any], None]
    needs_cores: bool = True
    start_again: Callable[[], None] | None = None  # of a job that would replace the plan
    gives_way: bool = False  # it is stopped when another job would have to wait
    is_overtaken: bool = False  # the plan has been edited or exported since it began
    progress: Progress = field(default_factory=Progress)
    monitor: Monitor = field(default_factory=Monitor)
    future: Future[Any] = field(default_factory=Future)

    def stop(self) -> None:
        self.monitor.stop()
        self.future.cancel()


class Jobs:
    """At least two searches run at once, so that a long one holds nobody up."""

    def __init__(self) -> None:
        self.worker_count = max(2, cores() // CORES_A_SEARCH)
        self._searches, self._fetches = ThreadPoolExecutor(self.worker_count), ThreadPoolExecutor()
        self._queued: list[Job] = []
        self._workers: list[Worker] = []
        self._lock = threading.Lock()
        self._compiled: Future[None] | None = None

    def warm_up(self) -> None:
        """Have one worker compile the search. This process and the other workers then read it from the cache."""

        def read_cache(compiled: Future[None]) -> None:
            if not compiled.exception():
                compile_search(Monitor())

        job = Job("Compiling", compile_search, lambda _: None)
        self._compiled = self._fetches.submit(self._in_worker, job)
        self._compiled.add_done_callback(read_cache)

    def submit(self, job: Job) -> None:
        if job.needs_cores:
            self._make_way(job)
            self._queued.append(job)
            job.future = self._searches.submit(self._search, job)
            job.future.add_done_callback(lambda _: self._queued.remove(job))
        else:
            job.monitor = Monitor(lambda fraction, stage: setattr(job, "progress", Progress(fraction, stage)))
            job.future = self._fetches.submit(answer, job.request, job.monitor)

    def ahead_of(self, job: Job) -> int:
        """Return how many searches must finish before the job begins."""
        queued = list(self._queued)
        return max(0, queued.index(job) + 1 - self.worker_count) if job in queued else 0

    def close(self) -> None:
        """End the workers, even if they are busy."""
        with self._lock:
            for worker in self._workers:
                worker.end()

    def _make_way(self, job: Job) -> None:
        going = [other for other in list(self._queued) if not other.monitor.is_stopped]
        if job.gives_way or len(going) < self.worker_count:
            return
        for other in going:
            if other.gives_way:
                other.stop()

    def _search(self, job: Job) -> Any:
        while self._compiled and wait([self._compiled], POLL_S).not_done:
            job.progress = Progress(0, COMPILING)
            if job.monitor.is_stopped:
                raise refusal("It was stopped before it began.", "Nothing was changed.")
        return self._in_worker(job)

    def _in_worker(self, job: Job) -> Any:
        def follow(progress: Progress, seconds: float) -> bool:
            job.progress = progress
            if seconds > LONGEST_JOB_S:
                job.monitor.stop()
            return job.monitor.is_stopped

        worker = self._free_worker()
        try:
            return worker.run(job.request, follow)
        finally:
            worker.is_busy = False

    def _free_worker(self) -> Worker:
        with self._lock:
            self._workers = [worker for worker in self._workers if worker.is_alive]
            if all(worker.is_busy for worker in self._workers):
                self._workers.append(Worker())
            worker = next(worker for worker in self._workers if not worker.is_busy)
            worker.is_busy = True
            return worker
