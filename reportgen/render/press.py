"""PDFs laid out side by side on the machine's cores, and only where the cache lacks them."""

from __future__ import annotations

import heapq
import multiprocessing
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import count
from types import TracebackType
from typing import Any

from reportgen.render.assembly import assembled, parts_of
from reportgen.render.cache import Cache
from reportgen.render.pdf import Laid, lay_out, why_no_pdf

# Each worker holds a few hundred megabytes, and a package has little more to share out.
MOST_WORKERS = 4
WAITING_THREADS = 64


def worker_count() -> int:
    """REPORTGEN_WORKERS, or the cores available. With 1, layout stays in this process."""
    from loky import cpu_count

    # A batch already fills the cores with its own workers.
    if multiprocessing.parent_process() is not None:
        return 1
    given = os.environ.get("REPORTGEN_WORKERS", "")
    return max(int(given), 1) if given.isdecimal() else min(int(cpu_count()), MOST_WORKERS)


class _Turns:
    """Lets a few threads through at a time, the most urgent first."""

    def __init__(self, places: int) -> None:
        self.free, self.closed = places, False
        self.waiting: list[tuple[int, int]] = []
        self.changed, self.tickets = threading.Condition(), count()

    def run(self, rank: int, work: Callable[[], bytes]) -> bytes:
        with self.changed:
            ticket = (rank, next(self.tickets))
            heapq.heappush(self.waiting, ticket)
            self.changed.wait_for(lambda: self.closed or (self.free and self.waiting[0] == ticket))
            if self.closed:
                raise InterruptedError
            heapq.heappop(self.waiting)
            self.free -= 1
            self.changed.notify_all()
        try:
            return work()
        finally:
            with self.changed:
                self.free += 1
                self.changed.notify_all()

    def close(self) -> None:
        with self.changed:
            self.closed = True
            self.changed.notify_all()


class Press:
    """The bytes are the same whatever the number of workers and whatever the cache held."""

    def __init__(self, cache: Cache, workers: int) -> None:
        self.cache, self.pool = cache, None
        if workers > 1:
            from loky import ProcessPoolExecutor

            self.pool = ProcessPoolExecutor(workers)
            self.probe: Future[str | None] = self.pool.submit(why_no_pdf)
            self.turns = _Turns(workers)
            self.documents, self.runs = (
                ThreadPoolExecutor(WAITING_THREADS),
                ThreadPoolExecutor(WAITING_THREADS),
            )

    def __enter__(self) -> Press:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self.pool:
            self.turns.close()
            self.pool.shutdown(kill_workers=True)
            for threads in (self.runs, self.documents):
                threads.shutdown(cancel_futures=True)

    def why_no_pdf(self) -> str | None:
        """Asked of a worker where there is one, which spares this process the import."""
        return self.probe.result() if self.pool else why_no_pdf()

    def start(self, page: str, archival: bool) -> Callable[[], bytes]:
        """Begin a PDF. The function returned waits for it."""
        if self.pool is None:
            return lambda: self._pdf(page, archival)
        return self.documents.submit(self._pdf, page, archival).result

    def _pdf(self, page: str, archival: bool) -> bytes:
        parts = parts_of(page)
        if parts is None:
            return self._laid(page, archival, rank=2).pdf
        # The frame is the longest piece and waits on the runs, so both go ahead of other documents.
        each: Any = self.runs.map if self.pool else map
        runs = list(each(lambda run: self._laid(run, archival, rank=1, is_run=True), parts.runs))
        frame = self._laid(parts.frame(runs), archival, rank=0)
        return self.cache.fetch(["assembled", page, archival], lambda: assembled(frame, runs))

    def _laid(self, page: str, archival: bool, rank: int, is_run: bool = False) -> Laid:
        def make() -> bytes:
            pool = self.pool
            if pool is None:
                return lay_out(page, archival, is_run)

            def elsewhere() -> bytes:
                future: Future[bytes] = pool.submit(lay_out, page, archival, is_run)
                return future.result()

            return self.turns.run(rank, elsewhere)

        return Laid.unpacked(self.cache.fetch(["layout", page, archival], make))
