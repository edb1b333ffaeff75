"""A page split into its figures and the frame that holds them, so that each figure is laid out once.

A figure is laid out alone, in the same surroundings. In the frame, a blank image of the same height takes its place,
so page breaks, contents and bookmarks come from an ordinary layout. `assembly` then swaps the two.
"""

from __future__ import annotations

import base64
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from reportgen.render.pdf.layouts import FIGURE, Layout, Marks

# A page with fewer figures is quicker in one piece.
FEWEST_FIGURES = 4
_SHEET_OR_FIGURE = re.compile(
    r'(<section class="sheet[^"]*">)|(</section>)|(<figure class="([^"]*)"[^>]*>)(.*?)</figure>', re.DOTALL
)
_BODY = re.compile(r'<div class="scroll">.*</div>', re.DOTALL)
_MARGIN_BOXES = " ".join(
    f"@{side}-{end} {{ content: none; }}" for side in ("top", "bottom") for end in ("left", "center", "right")
)
# The padding is room for a sheet's heading. A figure that then runs over the page stays in the frame, where it can break.
_ALONE = f"main {{ padding-top: 40pt; }} #{FIGURE} {{ display: flow-root; }}"


@dataclass(frozen=True)
class Slot:
    """Where a figure's markup lies in the page, and that markup as a page of its own."""

    start: int
    end: int
    alone: str


@dataclass(frozen=True)
class Split:
    """`styles` are the page's own, with empty margins. `start` begins a page for any of its markup."""

    page: str
    styles: str
    start: str
    slots: Sequence[Slot]

    @property
    def figure_styles(self) -> str:
        return f"{self.styles}\n{_ALONE}"

    @property
    def head(self) -> str:
        """The title, author and so on."""
        return self.page[: self.page.index("<style>")]

    def frame(self, figures: Sequence[Layout | None]) -> str:
        """The page with a blank for each figure that was laid out."""
        parts, done = [], 0
        for index, (slot, figure) in enumerate(zip(self.slots, figures, strict=True)):
            if figure:
                # A clipped image would be drawn last, and its text copied out of order.
                style = f"display: block; overflow: visible; width: 100%; height: {figure.box[3] - figure.box[1]:.6f}px"
                blank = f'<img id="{FIGURE}-{index}" style="{style}" src="{_blank(index)}">'
                parts += [self.page[done : slot.start], blank]
                done = slot.end
        return "".join([*parts, self.page[done:]])


def with_figure_links(page: Marks, figures: Sequence[Layout | None]) -> Marks:
    """A frame's page with each figure's links over its blank."""
    anchors, links = {}, list(page.links)
    for name, place in page.anchors.items():
        if not (name.startswith(FIGURE) and (figure := figures[int(name.rpartition("-")[2])])):
            anchors[name] = place
            continue
        moves = (place[0] - figure.box[0], place[1] - figure.box[1]) * 2
        for kind, target, box in figure.pages[0].links:
            links.append((kind, target, [edge + move for edge, move in zip(box, moves, strict=True)]))
    return replace(page, anchors=anchors, links=links)


@cache
def _blank(index: int) -> str:
    """One pixel high, and one pixel wider than its figure's number."""
    from PIL import Image

    Image.new("L", (index + 1, 1)).save(buffer := io.BytesIO(), "PNG")
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()


def split(page: str) -> Split | None:
    """None for a page with few figures, or with styles in its body, which a figure would not take with it."""
    sheets = re.findall(r"<style>(.*?)</style>", page, re.DOTALL)
    if len(sheets) != 1 or page.count("<style") != 1:
        return None
    styles, kind = sheets[0], "".join(re.findall(r'<body class="([^"]*)">', page)[:1])
    # A report and its memos share their figures, unless a style tells them apart.
    shared = kind if re.search(rf"\.{re.escape(kind)}\b(?! h[12]\b)", styles) else ""
    slots, sheet = [], ""
    for found in _SHEET_OR_FIGURE.finditer(page):
        if not found[3]:
            sheet = found[1] or ""
            continue
        # In the text, the caption has a running number and a long table may break across pages.
        body = None if "long" in found[4].split() else _BODY.search(page, *found.span(5))
        if span := found.span(5) if sheet else body and body.span():
            content = (
                f'{sheet}<figure class="{found[4]}"><div id="{FIGURE}">{page[slice(*span)]}</div></figure>'
            )
            slots.append(Slot(*span, _start(shared) + content))
    bare = f"{styles}\n@page {{ {_MARGIN_BOXES} }}"
    return Split(page, bare, _start(kind), slots) if len(slots) >= FEWEST_FIGURES else None


def _start(kind: str) -> str:
    return f'<!DOCTYPE html><html lang="en-US"><body class="{kind}"><main>'


def specimen() -> str:
    """The usual letters of a figure, in both weights. Figures that need no others share its fonts."""
    letters = (
        "".join(f"&#{code};" for code in range(33, 127))
        + " ff fi fl ft ffi ffl fft \xa0 – — − × ÷ ‘ ’ “ ” · † … ² ½ ± ≤ ≥ √ é"
    )
    return f'<!DOCTYPE html><html lang="en-US"><figure><div id="{FIGURE}">{letters} <b>{letters}</b></div></figure>'
