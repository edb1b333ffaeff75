"""A layout as the cache keeps it and `assembly` takes it."""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from reportgen.render.digits import Places

# Left, top, right and bottom, in pixels.
Box = Sequence[float]
Link = tuple[str, Box]
PAGE_BREAK = b"\n\f\n"


@dataclass(frozen=True, eq=False)
class Proof:
    """A PDF with empty pages, and apart from it their `drawing`, where digits can be set without reading the PDF."""

    pdf: bytes
    drawing: bytes
    places: Places | None
    # The glyphs used in each font, and the names of all else that the drawing calls on.
    glyphs: Mapping[str, Sequence[int]]
    resources: Sequence[str]
    # For a figure: the size of its one page, its place on that, and its links relative to that place.
    paper: Sequence[float] = ()
    box: Box = ()
    links: Sequence[Link] = ()

    @property
    def height(self) -> float:
        return self.box[3] - self.box[1]

    def with_digits(self, digits: str) -> Proof | None:
        return replace(self, drawing=self.places.filled(self.drawing, digits)) if self.places else None

    def packed(self) -> bytes:
        marks = [
            self.places and vars(self.places),
            self.glyphs,
            self.resources,
            self.paper,
            self.box,
            self.links,
        ]
        return zlib.compress(b"\0".join([json.dumps(marks).encode(), self.drawing, self.pdf]), 1)

    @classmethod
    def unpacked(cls, packed: bytes) -> Proof:
        marks, drawing, pdf = zlib.decompress(packed).split(b"\0", 2)
        places, *rest = json.loads(marks)
        return cls(pdf, drawing, places and Places(**places), *rest)
