"""A draft laid out in pieces, each from its true text, so that a rebuild lays out only those that changed."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor

from reportgen.render.cache import Cache
from reportgen.render.pdf.figures import Split, specimen, with_figure_links
from reportgen.render.pdf.layouts import Layout, Leaf, leaves
from reportgen.render.pdf.page_runs import bound, cut
from reportgen.render.pdf.weasy_pieces import binding, lay_out_piece


class Pieces:
    """The pool starts on the figures at once."""

    def __init__(self, cache: Cache, pool: Executor | None, parts: Split, archival: bool) -> None:
        self.cache, self.pool, self.parts, self.archival = cache, pool, parts, archival
        alone = [specimen(), *(slot.alone for slot in parts.slots)]
        self.waiting = [self._begin(page, parts.figure_styles) for page in alone]

    def pdf(self) -> bytes:
        from reportgen.render.pdf.assembly import assembled

        layouts = [finished() for finished in self.waiting]
        fonts, *figures = (layout if len(layout.pages) == 1 else None for layout in layouts)
        pages = self._pages(self.parts.frame(figures))
        marks = [with_figure_links(leaf.marks, figures) for leaf in pages]
        empty = self.cache.begin(self.pool, binding, self.parts.head, marks, self.archival)()
        return self.cache.fetch(
            ["assembled", self.parts.page, self.archival], lambda: assembled(empty, pages, figures, fonts)
        )

    def _pages(self, frame: str) -> list[Leaf]:
        if pieces := cut(frame):
            waiting = [self._begin(self.parts.start + run, self.parts.styles) for run in pieces.runs]
            runs = [finished() for finished in waiting]
            return bound(self._begin(pieces.binder(runs))(), runs)
        return leaves(self._begin(frame)())

    def _begin(self, page: str, styles: str = "") -> Callable[[], Layout]:
        finished = self.cache.begin(self.pool, lay_out_piece, page, self.archival, styles)
        return lambda: Layout.unpacked(finished())
