"""PDFs laid out side by side on the machine's cores, and only where the cache lacks them."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from reportgen.render.cache import Cache
from reportgen.render.pdf.digits import AMOUNTS, EVERY_NUMBER, with_stand_ins
from reportgen.render.pdf.figures import Split, specimen, split, with_figure_links
from reportgen.render.pdf.layouts import Leaf, Proof, leaves
from reportgen.render.pdf.page_runs import bound, cut
from reportgen.render.pdf.weasy import binding, lay_out, lay_out_proof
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
        letters = self._proof(specimen(), "", archival, parts.figure_styles)
        waiting = [
            # A chart's shape changes with its figures.
            self._proof(own, "" if "<svg" in own else EVERY_NUMBER, archival, parts.figure_styles)
            for own in (slot.alone for slot in parts.slots)
        ]

        def pdf() -> bytes:
            from reportgen.render.pdf.assembly import assembled

            fonts, *figures = (
                laid if len(laid.pages) == 1 else None for laid in (own() for own in (letters, *waiting))
            )
            pages = self._pages(parts, parts.frame(figures), archival)
            marks = [with_figure_links(leaf.marks, figures) for leaf in pages]
            empty = self.cache.begin(self.pool, binding, parts.head, marks, archival)()
            return self.cache.fetch(
                ["assembled", page, archival], lambda: assembled(empty, pages, figures, fonts)
            )

        return self.documents.submit(pdf).result if self.pool else pdf

    def _pages(self, parts: Split, frame: str, archival: bool) -> list[Leaf]:
        if pieces := cut(frame):
            waiting = [self._proof(parts.start + run, AMOUNTS, archival, parts.styles) for run in pieces.runs]
            runs = [finished() for finished in waiting]
            if pages := bound(self._proof(pieces.binder(runs), "", archival)(), runs):
                return pages
        return leaves(self._proof(frame, AMOUNTS, archival)())

    def _proof(self, page: str, numbers: str, archival: bool, styles: str = "") -> Callable[[], Proof]:
        """Begin a layout with stand-ins for the `numbers` that match that pattern. See `digits`."""
        form, digits = with_stand_ins(page, numbers) if numbers else (page, "")
        finished = self.cache.begin(self.pool, lay_out_proof, form, numbers, archival, styles)

        def proof() -> Proof:
            laid = Proof.unpacked(finished())
            return (
                (laid.with_digits(digits) or self._proof(page, "", archival, styles)()) if numbers else laid
            )

        return proof
