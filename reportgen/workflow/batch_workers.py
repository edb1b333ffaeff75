"""Running a batch's jobs in local processes or on a Dask cluster. Rows come back as they finish."""

from __future__ import annotations

import multiprocessing
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from importlib import import_module

from reportgen.errors import Problem, refusal
from reportgen.render.workers import follow_parent
from reportgen.workflow.batch_job import Job, Row, run_job
from reportgen.workflow.failures import problems_of

CLUSTER_WAIT_SECONDS = 20
_CRASHED = Problem(
    "worker-crashed",
    "The process building this engagement stopped abruptly, perhaps for want of memory.",
    remedy="Run the batch again, with fewer workers.",
)


def run_locally(jobs: Sequence[Job], workers: int) -> Iterator[Row]:
    """Each worker is a pool of one, since a crash breaks a whole pool and every job in it."""
    waiting = deque(jobs)
    running: dict[Future[Row], tuple[Job, ProcessPoolExecutor]] = {}

    def start(pool: ProcessPoolExecutor | None = None) -> None:
        pool = pool or ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), follow_parent)
        try:
            future = pool.submit(run_job, waiting[0])
        except BrokenProcessPool:
            pool.shutdown()
            start()
        else:
            running[future] = waiting.popleft(), pool

    try:
        for _ in range(min(workers, len(jobs))):
            start()
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                job, pool = running.pop(future)
                if waiting:
                    start(pool)
                else:
                    pool.shutdown()
                yield Row(job.name).failed([_CRASHED]) if future.exception() else future.result()
    finally:
        for _, pool in running.values():
            pool.shutdown()


def run_on_cluster(jobs: Sequence[Job], address: str) -> Iterator[Row]:
    try:
        dask = import_module("distributed")
    except ImportError:
        remedy = "Install the extra: pip install 'actuarial-reportgen[cluster]'."
        raise refusal("no-dask", "Dask is not installed.", "--scheduler", remedy) from None
    try:
        client = dask.Client(address, timeout=CLUSTER_WAIT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        remedy = "Start one with `dask scheduler`, and give the address that it prints."
        raise refusal(
            "no-scheduler", f"No scheduler answers at '{address}'.", "--scheduler", remedy
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=CLUSTER_WAIT_SECONDS)
        except TimeoutError:
            remedy = f"Start some with `dask worker {address} --nthreads 1`."
            raise refusal("no-workers", "The cluster has no workers.", "--scheduler", remedy) from None
        rounds = deque([jobs])
        while rounds:
            futures = {client.submit(run_job, job, pure=False): job for job in rounds.popleft()}
            for future in dask.as_completed(futures, loop=client.loop):
                job = futures[future]
                try:
                    yield future.result()
                except dask.KilledWorker:
                    # Dask also blames jobs queued behind the one that crashed, so each gets a turn alone.
                    if len(futures) > 1:
                        rounds.append([job])
                    else:
                        yield Row(job.name).failed([_CRASHED])
                except Exception as error:
                    yield Row(job.name).failed(problems_of(error))
