"""PDFs laid out side by side on the machine's cores, and only where the cache lacks them."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property, partial

from reportgen.render.cache import Cache
from reportgen.render.fonts import font_rules
from reportgen.render.html.browser_print import browser_rules
from reportgen.render.pdf.figures import split
from reportgen.render.pdf.options import PdfOptions
from reportgen.render.pdf.pieces import Pieces
from reportgen.render.pdf.weasy import pdf_bytes
from reportgen.render.pdf.weasy_pieces import libraries_are_tested, why_pieces_are_slow
from reportgen.render.workers import Workers

WAITING_THREADS = 64
NOT_ARCHIVAL = (
    "The PDFs are not PDF/A, though presentation.archival asks for it: a browser printed them. "
    "`reportgen doctor` says how to get Pango, which PDF/A needs."
)


class PdfJobs:
    """The bytes are the same whatever the number of workers and whatever the cache held."""

    def __init__(self, cache: Cache, workers: Workers) -> None:
        self.cache, self.workers, self.pool = cache, workers, workers.layout
        self.documents = ThreadPoolExecutor(WAITING_THREADS)
        self.warnings: list[str] = []

    def __enter__(self) -> PdfJobs:
        return self

    def __exit__(self, *_: object) -> None:
        # After a failure, that releases the threads which wait for a layout.
        self.workers.stop()
        self.documents.shutdown(cancel_futures=True)

    def start(self, name: str, page: str, options: PdfOptions) -> Callable[[], bytes]:
        """Begin a PDF. The function returned waits for it."""
        if self.workers.engine.browser:
            return self._in_browser(page, options)
        plain = partial(self.cache.begin, self.pool, pdf_bytes, page)
        if options.pieced and (parts := split(page)) and self._can_piece:
            pieced = Pieces(self.cache, self.pool, parts, options.archival).pdf
            first = self.documents.submit(pieced).result if self.pool else pieced
            warning = f"{name} could not be joined from its pieces, so it was laid out whole"
        elif options.tagged:
            # WeasyPrint cannot tag all that a style can ask for.
            first = plain(options)
            warning = f"{name} has no tags for screen readers, because WeasyPrint could not tag it"
        else:
            return plain(options)

        def finished() -> bytes:
            try:
                return first()
            except Exception as error:
                content = plain(replace(options, tagged=False))()
                self.warnings.append(f"{warning} ({type(error).__name__}). Its pages are complete.")
                return content

        return finished

    def _in_browser(self, page: str, options: PdfOptions) -> Callable[[], bytes]:
        from reportgen.render.pdf.browser_pdf import browser_pdf

        engine, styles = self.workers.engine, font_rules(embedded=True) + browser_rules(page)
        if options.archival and NOT_ARCHIVAL not in self.warnings:
            self.warnings.append(NOT_ARCHIVAL)
        return self.cache.begin(
            self.pool, browser_pdf, page, options.tagged, engine.browser, engine.name, styles
        )

    @cached_property
    def _can_piece(self) -> bool:
        if not libraries_are_tested():
            return False
        if reason := self.workers.ask(why_pieces_are_slow):
            self.warnings.append(reason)
        return not reason
