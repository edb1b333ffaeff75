"""PDFs laid out side by side on the machine's cores, and only where the cache lacks them."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from reportgen.render.cache import Cache
from reportgen.render.digits import AMOUNTS, EVERY_NUMBER, with_stand_ins
from reportgen.render.figures import specimen, split
from reportgen.render.pdf import lay_out, lay_out_figure, lay_out_frame
from reportgen.render.proofs import Proof
from reportgen.render.workers import Workers

WAITING_THREADS = 64


class Press:
    """The bytes are the same whatever the number of workers and whatever the cache held."""

    def __init__(self, cache: Cache, workers: Workers) -> None:
        self.cache, self.workers, self.pool = cache, workers, workers.layout
        self.documents = ThreadPoolExecutor(WAITING_THREADS)

    def __enter__(self) -> Press:
        return self

    def __exit__(self, *_: object) -> None:
        # After a failure, that releases the threads which wait for a layout.
        self.workers.stop()
        self.documents.shutdown(cancel_futures=True)

    def start(self, page: str, archival: bool) -> Callable[[], bytes]:
        """Begin a PDF. The function returned waits for it."""
        parts = split(page)
        if parts is None:
            return self.cache.begin(self.pool, lay_out, page, archival)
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
        finished = self.cache.begin(self.pool, work, form, numbers, *arguments)

        def proof() -> Proof | None:
            laid = Proof.unpacked(packed) if (packed := finished()) else None
            if laid and numbers:
                return laid.with_digits(digits) or self._proof(work, page, "", *arguments)()
            return laid

        return proof
