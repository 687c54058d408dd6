"""Running a sweep's cases on this machine."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue

from cosim.machine.memory import available_mb
from cosim.sweeps.cases import Case
from cosim.sweeps.worker import Worker


def worker_count(cases: list[Case]) -> int:
    """Return the key `workers`, or else the number of cores that the free memory allows."""
    from joblib import cpu_count

    fitting = int(available_mb() / max(case.config.memory_mb() for case in cases))
    return min(cases[0].config.workers or max(min(cpu_count(), fitting), 1), len(cases))


def run_here(cases: list[Case], count: int, on_progress: Callable[[float], None]) -> None:
    """Run the cases in `count` processes, and set the `failure` of those that fail."""
    workers, shares = [Worker() for _ in range(count)], [0.0] * len(cases)
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def advance(n: int, share: float) -> None:
        shares[n] = share
        on_progress(sum(shares))

    def run(n: int) -> None:
        worker = idle.get()
        try:
            cases[n].failure = worker.run(cases[n], partial(advance, n))
        finally:
            idle.put(worker)
        advance(n, 1.0)

    threads = ThreadPoolExecutor(count)
    try:
        list(threads.map(run, range(len(cases))))
    finally:
        for worker in workers:
            worker.stop()
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()
