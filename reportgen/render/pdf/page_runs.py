"""A long frame cut where it starts a new page anyway, so that a changed sentence costs one run of pages.

Each run is laid out alone, with empty margins. The binder is what comes before them, the cover and the contents, and
then an empty page for each of theirs. Its layout gives the running heads and every page number.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.render.pdf.layouts import Layout, Leaf, NotPlacedError, leaves

SHEETS_IN_A_RUN = 16
_CHAPTER, _SHEET = re.compile(r'<h1 class="[^"]*\bnew-page\b'), re.compile(r'<section class="sheet\b')
_CONTAINER = re.compile(r"<(/?)(?:div|section|article|nav|header|footer|aside|blockquote|ul|ol|dl|table)\b")


@dataclass(frozen=True)
class Cut:
    front: str
    runs: Sequence[str]

    def binder(self, laid: Sequence[Layout]) -> str:
        """The empty pages hold the ids that the contents point to."""
        wanted, pages = set(re.findall(r'href="#([^"]*)"', self.front)), []
        for marks in (page for layout in laid for page in layout.pages):
            kind = "sheet landscape" if marks.width > marks.height else "sheet"
            targets = "".join(f'<div id="{name}"></div>' for name in marks.anchors if name in wanted)
            pages.append(f'<section class="{kind}" style="height: 1px">{targets}</section>')
        return self.front + "".join(pages)


def cut(frame: str) -> Cut | None:
    """None for a short frame, and for one whose own wording starts a page inside something else."""
    sheets = [found.start() for found in _SHEET.finditer(frame)]
    if len(sheets) < SHEETS_IN_A_RUN or "</main>" not in frame:
        return None
    starts = sorted([*(found.start() for found in _CHAPTER.finditer(frame)), *sheets[::SHEETS_IN_A_RUN]])
    ends = [*starts, frame.rindex("</main>")]
    front, *runs = pieces = [frame[start:end] for start, end in zip([0, *starts], ends, strict=True)]
    nested = any(sum(-1 if closes else 1 for closes in _CONTAINER.findall(piece)) for piece in pieces)
    return None if nested else Cut(front, runs)


def bound(binder: Layout, laid: Sequence[Layout]) -> list[Leaf]:
    """The document's pages: the binder's front, then every page of every run."""
    inner, outer = [leaf for layout in laid for leaf in leaves(layout)], leaves(binder)
    front = len(outer) - len(inner)
    sizes = [[(leaf.marks.width, leaf.marks.height) for leaf in own] for own in (inner, outer[front:])]
    if front < 0 or sizes[0] != sizes[1]:
        raise NotPlacedError("The binder's pages are not those of the runs.")
    return [
        *outer[:front],
        *(replace(leaf, margins=own) for leaf, own in zip(inner, outer[front:], strict=True)),
    ]
