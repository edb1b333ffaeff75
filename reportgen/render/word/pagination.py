"""Where Word will break the pages, estimated from the markup. Only a word processor knows for certain."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import unescape

from reportgen.render.word.pages import Pages
from reportgen.render.word.styles import CELL_MARGIN, SERIF

# Shares of the type's size: single spacing, and a letter's mean width in Times New Roman and in Arial.
LEADING, SERIF_LETTER, SANS_LETTER = 1.15, 0.41, 0.46
_STYLE = re.compile(r'(?s)w:type="paragraph" w:styleId="(\w+)"(.*?)</w:style>')
_TEXT = re.compile(r"<w:t [^>]*>([^<]*)|<w:br/>")
_CELL = re.compile(r'(?s)<w:tcW w:w="(\d+)"(.*?)</w:tc>')
_BOOKMARK = re.compile(r'<w:bookmarkStart [^>]*w:name="(\w+)"')


@dataclass(frozen=True)
class Box:
    """A paragraph or a table's row, in points. Only a paragraph of several `lines` can be split."""

    height: float
    before: float = 0.0
    after: float = 0.0
    keeps_next: bool = False
    lines: int = 1


@dataclass(frozen=True)
class _Style:
    line: Box
    letter: float
    indent: float


def _number(xml: str, attribute: str) -> int:
    found = re.search(rf'{attribute}="(\d+)"', xml)
    return int(found[1]) if found else 0


def _line_count(text: str, letters: float) -> int:
    lines, used = 1, -1
    for word in text.split():
        used += len(word) + 1
        if used > max(letters, len(word)):
            lines, used = lines + 1, len(word)
    return lines


class Ruler:
    """Measures blocks in the document's own styles."""

    def __init__(self, styles_xml: str) -> None:
        self.styles: dict[str, _Style] = {}
        for name, xml in _STYLE.findall(styles_xml):
            size = _number(xml, "w:sz w:val") / 2
            height = max(size * LEADING, _number(xml, "w:line") / 20 * ("atLeast" in xml))
            before, after = (_number(xml, f"w:{side}") / 20 for side in ("before", "after"))
            rule = 0 if "<w:left " in xml else _number(xml, "w:space") + _number(xml, "w:sz") / 8
            letter = size * (SERIF_LETTER if SERIF in xml else SANS_LETTER) * (1.07 if "<w:b/>" in xml else 1)
            line = Box(height, before, after + rule, "<w:keepNext/>" in xml)
            self.styles[name] = _Style(line, letter, _number(xml, "w:ind w:left") / 20)

    def _paragraph(self, xml: str, width: float) -> Box:
        style = self.styles[xml.partition('<w:pStyle w:val="')[2].partition('"')[0]]
        line, keeps = style.line, style.line.keeps_next or "<w:keepNext/>" in xml
        if "<wp:extent" in xml:
            return Box(_number(xml, "cy") / 12700, line.before, line.after, keeps)
        text = unescape("".join(piece or "\n" for piece in _TEXT.findall(xml)))
        lines = sum(_line_count(part, (width - style.indent) / style.letter) for part in text.split("\n"))
        return Box(line.height * lines, line.before, line.after, keeps, lines)

    def boxes(self, block: str, width: float) -> Iterator[Box]:
        if not block.startswith("<w:tbl>"):
            yield from [self._paragraph(block, width)] if block else []
            return
        for row in block.split("<w:tr>")[1:]:
            cells = _CELL.findall(row)
            # Only a cell with a space in it can wrap.
            wrapping = [cell for cell in cells[1:] if " " in "".join(_TEXT.findall(cell[1]))]
            boxes = (
                self._paragraph(xml, int(room) / 20 - 2 * CELL_MARGIN) for room, xml in (cells[0], *wrapping)
            )
            tallest = max(boxes, key=lambda box: box.height)
            yield Box(
                tallest.before + tallest.height + tallest.after + 0.5 * ("<w:tcBorders>" in row),
                keeps_next=tallest.keeps_next,
            )

    def height(self, blocks: Sequence[str], width: float) -> float:
        return sum(
            box.before + box.height + box.after for block in blocks for box in self.boxes(block, width)
        )


def page_numbers(blocks: Sequence[str], ruler: Ruler, pages: Pages) -> dict[str, int]:
    """The page of each bookmark. The last block holds the last section's properties."""
    found: dict[str, int] = {}
    page, start = 0, 0
    for end, block in enumerate(blocks, 1):
        if "<w:sectPr>" in block:
            landscape = 'w:orient="landscape"' in block
            section = [
                (box, item if not index else "")
                for item in blocks[start:end]
                for index, box in enumerate(ruler.boxes(item, pages.width(landscape)))
            ]
            page, start = _flow(section, pages.height(landscape), page + 1, found), end
    return found


def _flow(section: Sequence[tuple[Box, str]], room: float, page: int, found: dict[str, int]) -> int:
    """Lays out one section from the top of `page`, and returns its last page."""
    used = gap = 0.0
    for index, (box, xml) in enumerate(section):
        gap = max(gap, box.before)
        starts_group = not index or not section[index - 1][0].keeps_next
        needed = _kept_together(section, index) if starts_group else _first_lines(box)
        if used and (
            "<w:pageBreakBefore/>" in xml or used + gap + (needed if needed < room else box.height) > room
        ):
            page, used, gap = page + 1, 0.0, box.before * ("<w:pageBreakBefore/>" in xml)
        found.update(dict.fromkeys(_BOOKMARK.findall(xml), page))
        used, gap = used + gap + box.height, box.after
        while used > room and box.lines > 1:
            page, used = page + 1, max(used - room, 2 * box.height / box.lines)
    return page


def _first_lines(box: Box) -> float:
    """Word leaves no line alone on a page."""
    return box.height if box.lines < 4 else 2 * box.height / box.lines


def _kept_together(section: Sequence[tuple[Box, str]], index: int) -> float:
    height = 0.0
    while section[index][0].keeps_next and index + 1 < len(section):
        box, index = section[index][0], index + 1
        height += box.height + max(box.after, section[index][0].before)
    return height + _first_lines(section[index][0])
