"""PDFs laid out side by side on the machine's cores, and only where the cache lacks them."""

from __future__ import annotations

import multiprocessing
import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

from reportgen.render.cache import Cache, key_of
from reportgen.render.digits import AMOUNTS, EVERY_NUMBER, with_stand_ins
from reportgen.render.figures import specimen, split
from reportgen.render.pdf import lay_out, lay_out_figure, lay_out_frame, why_no_pdf
from reportgen.render.proofs import Proof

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


class Press:
    """The bytes are the same whatever the number of workers and whatever the cache held."""

    def __init__(self, cache: Cache, workers: int) -> None:
        self.cache, self.pool = cache, None
        self.started: dict[str, Callable[[], bytes]] = {}
        if workers > 1:
            from loky import ProcessPoolExecutor

            self.pool = ProcessPoolExecutor(workers)
            self.probe: Future[str | None] = self.pool.submit(why_no_pdf)
            self.documents = ThreadPoolExecutor(WAITING_THREADS)

    def __enter__(self) -> Press:
        return self

    def __exit__(self, *_: object) -> None:
        if self.pool:
            self.pool.shutdown(kill_workers=True)
            self.documents.shutdown(cancel_futures=True)

    def why_no_pdf(self) -> str | None:
        """Asked of a worker where there is one, which spares this process the import."""
        return self.probe.result() if self.pool else why_no_pdf()

    def start(self, page: str, archival: bool) -> Callable[[], bytes]:
        """Begin a PDF. The function returned waits for it."""
        parts = split(page)
        if parts is None:
            return self._begin(lay_out, page, archival)
        letters = self._proof(lay_out_figure, specimen(), "", archival, parts.styles)
        waiting = [
            # A chart's shape changes with its figures.
            self._proof(lay_out_figure, own, "" if "<svg" in own else EVERY_NUMBER, archival, parts.styles)
            for own in (slot.alone for slot in parts.slots)
        ]

        def pdf() -> bytes:
            from reportgen.render.assembly import assembled

            fonts, figures = letters(), [finished() for finished in waiting]
            frame, links = parts.frame(figures)
            laid = self._proof(lay_out_frame, frame, AMOUNTS, archival, links)()
            assert laid
            return self.cache.fetch(["assembled", page, archival], lambda: assembled(laid, figures, fonts))

        return self.documents.submit(pdf).result if self.pool else pdf

    def _proof(
        self, work: Callable[..., bytes], page: str, numbers: str, *arguments: object
    ) -> Callable[[], Proof | None]:
        """Begin a layout with stand-ins for the `numbers` that match that pattern. See `digits`."""
        form, digits = with_stand_ins(page, numbers) if numbers else (page, "")
        finished = self._begin(work, form, numbers, *arguments)

        def proof() -> Proof | None:
            laid = Proof.unpacked(packed) if (packed := finished()) else None
            if laid and numbers:
                return laid.with_digits(digits) or self._proof(work, page, "", *arguments)()
            return laid

        return proof

    def _begin(self, work: Callable[..., bytes], *arguments: object) -> Callable[[], bytes]:
        key = key_of([work.__name__, *arguments])
        if key not in self.started:
            make: Callable[[], bytes] = partial(work, *arguments)
            if self.pool and self.cache.get(key) is None:
                make = self.pool.submit(make).result
            self.started[key] = partial(self.cache.keep, key, make)
        return self.started[key]
