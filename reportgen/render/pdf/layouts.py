"""A layout as the cache keeps it and `assembly` takes it."""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from reportgen.render.pdf.digits import Places

# Left, top, right and bottom, in pixels.
Box = Sequence[float]
# The id around a figure that is laid out alone. The ids of the blanks in a frame start with it.
FIGURE = "laid-apart"
PAGE_BREAK = b"\n\f\n"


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
class Proof:
    """The fonts and images are in `pdf`. Its pages' `drawing` is kept apart, where digits can be set in it."""

    pdf: bytes
    drawing: bytes
    pages: Sequence[Marks]
    places: Places | None
    # The glyphs used in each font, and the names of all else that the drawing calls on.
    glyphs: Mapping[str, Sequence[int]]
    resources: Sequence[str]

    @property
    def box(self) -> Box:
        """A figure's place on its one page."""
        return self.pages[0].anchors[FIGURE]

    def with_digits(self, digits: str) -> Proof | None:
        return replace(self, drawing=self.places.filled(self.drawing, digits)) if self.places else None

    def packed(self) -> bytes:
        facts = json.dumps([self.pages, self.places, self.glyphs, self.resources], default=vars)
        return zlib.compress(b"\0".join([facts.encode(), self.drawing, self.pdf]), 1)

    @classmethod
    def unpacked(cls, packed: bytes) -> Proof:
        facts, drawing, pdf = zlib.decompress(packed).split(b"\0", 2)
        pages, places, *rest = json.loads(facts)
        return cls(pdf, drawing, [Marks(**page) for page in pages], places and Places(**places), *rest)


@dataclass(frozen=True)
class Leaf:
    """One page of a proof. `margins` is the page of another that holds its running heads and its number."""

    proof: Proof
    index: int
    margins: Leaf | None = None

    @property
    def marks(self) -> Marks:
        return self.proof.pages[self.index]


def leaves(proof: Proof) -> list[Leaf]:
    return [Leaf(proof, index) for index in range(len(proof.pages))]
