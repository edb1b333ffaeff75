"""A layout as the cache keeps it and `assembly` takes it."""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

# Left, top, right and bottom, in pixels.
Box = Sequence[float]
# The id around a figure that is laid out alone. The ids of the blanks in a frame start with it.
FIGURE = "laid-apart"
PAGE_BREAK = b"\n\f\n"


class NotPlacedError(Exception):
    """The pieces do not make up the whole document."""


@dataclass(frozen=True)
class Marks:
    """A page's size and the places on it, as WeasyPrint's `Page` has them. A link is its kind, target and box."""

    width: float
    height: float
    bleed: Mapping[str, float]
    anchors: Mapping[str, Box]
    bookmarks: Sequence[Any]
    links: Sequence[tuple[str, str, Box]]


@dataclass(frozen=True, eq=False)
class Layout:
    """The fonts and images are in `pdf`. Its pages' `drawing` is kept apart, so that `pdf` seldom needs opening."""

    pdf: bytes
    drawing: bytes
    pages: Sequence[Marks]
    # The glyphs used in each font, and the names of all else that the drawing calls on.
    glyphs: Mapping[str, Sequence[int]]
    resources: Sequence[str]

    @property
    def box(self) -> Box:
        """A figure's place on its one page."""
        return self.pages[0].anchors[FIGURE]

    def packed(self) -> bytes:
        facts = json.dumps([self.pages, self.glyphs, self.resources], default=vars)
        return zlib.compress(b"\0".join([facts.encode(), self.drawing, self.pdf]), 1)

    @classmethod
    def unpacked(cls, packed: bytes) -> Layout:
        facts, drawing, pdf = zlib.decompress(packed).split(b"\0", 2)
        pages, *rest = json.loads(facts)
        return cls(pdf, drawing, [Marks(**page) for page in pages], *rest)


@dataclass(frozen=True)
class Leaf:
    """One page of a layout. `margins` is the page of another that holds its running heads and its number."""

    layout: Layout
    index: int
    margins: Leaf | None = None

    @property
    def marks(self) -> Marks:
        return self.layout.pages[self.index]


def leaves(layout: Layout) -> list[Leaf]:
    return [Leaf(layout, index) for index in range(len(layout.pages))]
