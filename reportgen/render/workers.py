"""The processes that draw charts and lay out pages while this one writes the rest."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import time
from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from threading import Thread
from typing import Any

from reportgen.render.pdf.engines import Engine, find_engine

# Each worker holds a few hundred megabytes, and a package has little more to share out.
MOST_WORKERS = 4


def worker_count() -> int:
    """REPORTGEN_WORKERS, or the cores available. With 1, all work stays in this process."""
    from loky import cpu_count

    # A batch already fills the cores with its own workers.
    if multiprocessing.parent_process() is not None:
        return 1
    given = os.environ.get("REPORTGEN_WORKERS", "")
    return max(int(given), 1) if given.isdecimal() else min(int(cpu_count()), MOST_WORKERS)


def follow_parent() -> None:
    """A worker ends quietly on Ctrl+C, and does not outlive a parent that was killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            # Except on Windows, loky gives a worker nothing to wait on; but there an orphan gets a new parent.
            if parent.sentinel is not None:
                parent.join()
            else:
                while os.getppid() == parent.pid:
                    time.sleep(0.2)
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    Thread(target=watch, daemon=True).start()


def _prepare_worker(*collection_thresholds: int) -> None:
    follow_parent()
    gc.set_threshold(*collection_thresholds)


def _load_matplotlib() -> None:
    import_module("reportgen.render.charts.drawing")


class Workers:
    """Until `start`, there are none. Charts have a process of their own, so that none loads both libraries."""

    def __init__(self) -> None:
        self.layout: Any = None
        self.charts: Any = None

    def start(self) -> None:
        if self.layout or (count := worker_count()) == 1:
            return
        from loky import ProcessPoolExecutor

        self.charts, self.layout = (
            ProcessPoolExecutor(size, initializer=_prepare_worker, initargs=gc.get_threshold())
            for size in (1, count)
        )
        self.charts.submit(_load_matplotlib)
        self.probe = self.layout.submit(find_engine)

    def ask(self, question: Callable[[], str | None]) -> str | None:
        """Asked of a worker where there is one, which spares this process the import of WeasyPrint."""
        answer: str | None = self.layout.submit(question).result() if self.layout else question()
        return answer

    @cached_property
    def engine(self) -> Engine:
        """A worker was asked as it started, so the answer waits behind no layout."""
        found: Engine = self.probe.result() if self.layout else find_engine()
        return found

    def stop(self) -> None:
        for pool in filter(None, (self.charts, self.layout)):
            pool.shutdown(kill_workers=True)

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
