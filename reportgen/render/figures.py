"""A page split into its figures and the frame that holds them, so that each figure is laid out once.

A figure is laid out alone, in the same surroundings. In the frame, a blank image of the same height takes its place,
so page breaks, contents, bookmarks and links come from one ordinary layout. `assembly` then swaps the two.
"""

from __future__ import annotations

import base64
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from reportgen.render.pdf import FIGURE
from reportgen.render.proofs import Link, Proof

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
_ALONE = f"@page {{ {_MARGIN_BOXES} }} main {{ padding-top: 40pt; }} #{FIGURE} {{ display: flow-root; }}"


@dataclass(frozen=True)
class Slot:
    """Where a figure's markup lies in the page, and that markup as a page of its own."""

    start: int
    end: int
    alone: str


@dataclass(frozen=True)
class Split:
    page: str
    styles: str
    slots: Sequence[Slot]

    def frame(self, figures: Sequence[Proof | None]) -> tuple[str, dict[str, Sequence[Link]]]:
        """The page with a blank for each figure that was laid out, and the links to put over each blank."""
        parts, links, done = [], {}, 0
        for index, (slot, figure) in enumerate(zip(self.slots, figures, strict=True)):
            if figure:
                # A clipped image would be drawn last, and its text copied out of order.
                name, style = (
                    f"{FIGURE}-{index}",
                    f"display: block; overflow: visible; width: 100%; height: {figure.height:.6f}px",
                )
                parts += [
                    self.page[done : slot.start],
                    f'<img id="{name}" style="{style}" src="{_blank(index)}">',
                ]
                links[name], done = figure.links, slot.end
        return "".join([*parts, self.page[done:]]), links


@cache
def _blank(index: int) -> str:
    """Gray, one pixel high, and one pixel wider than its figure's number."""
    from PIL import Image

    Image.new("L", (index + 1, 1)).save(buffer := io.BytesIO(), "PNG")
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()


def split(page: str) -> Split | None:
    styles, kind = (
        re.findall(r"<style>(.*?)</style>", page, re.DOTALL)[0],
        "".join(re.findall(r'<body class="([^"]*)">', page)[:1]),
    )
    # A report and its memos share their figures, unless a style tells them apart.
    kind *= bool(re.search(rf"\.{re.escape(kind)}\b(?! h[12]\b)", styles))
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
            slots.append(
                Slot(*span, f'<!DOCTYPE html><html lang="en-US"><body class="{kind}"><main>{content}')
            )
    return Split(page, f"{styles}\n{_ALONE}", slots) if len(slots) >= FEWEST_FIGURES else None


def specimen() -> str:
    """The usual letters of a figure, in both weights. Figures that need no others share its fonts."""
    letters = (
        "".join(f"&#{code};" for code in range(33, 127))
        + " ff fi fl ft ffi ffl fft \xa0 – — − × ÷ ‘ ’ “ ” · † … ² ½ ± ≤ ≥ √ é"
    )
    return f'<!DOCTYPE html><html lang="en-US"><figure><div id="{FIGURE}">{letters} <b>{letters}</b></div></figure>'
