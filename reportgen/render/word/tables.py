"""A table of the composed page as a Word table."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from reportgen.render.branding import TINT, shade
from reportgen.render.word.markup import GREY, OPEN, Node, classes, contents, inline, paragraph, twips, words
from reportgen.render.word.styles import CELL_MARGIN, EXHIBIT_TEXT, TABLE_TEXT, border, shading

# A longer table may break across pages.
MOST_ROWS_TOGETHER = 26
_MARK_LOOKS = {"override": "bold", "flag": "flag", "excluded": "grey", "number": "grey"}
_NARROW = str.maketrans("", "", ",.() ilftjr/-")


def _width(text: str, size: float) -> float:
    """Close to Arial's, in which digits are 0.556 of the size and stops half that."""
    return (len(text) + len(text.translate(_NARROW))) * 0.3 * size + 2 * CELL_MARGIN + 1


def _column_widths(rows: Sequence[Node], size: float, room: float) -> list[float]:
    """Every column gets its longest word. What is left goes first to text that would wrap."""
    count = max(len(row) for row in rows)
    least, wanted, mean = [0.0] * count, [0.0] * count, [0.0] * count
    for row in rows:
        in_head = row.getparent().tag == "thead"
        for index, cell in enumerate(row if len(row) == count and row[0].get("colspan") is None else ()):
            text = words(cell)
            whole = _width(text, size)
            longest = _width(max(text.split(" "), key=len), size) if " " in text else whole
            least[index] = max(least[index], min(longest * (1.06 if in_head else 1), room / 4))
            wanted[index] = max(wanted[index], least[index], min(whole, 60 if in_head else room))
            mean[index] += whole / len(rows)
    if sum(wanted) > room:
        # One long entry may wrap sooner than a column full of them.
        wanted = [
            max(low, min(high, 2 * usual)) for low, high, usual in zip(least, wanted, mean, strict=True)
        ]
    spare, lacking = room - sum(least), sum(wanted) - sum(least)
    if spare <= 0:
        return [width * room / sum(least) for width in least]
    if lacking <= spare:
        return [width + (spare - lacking) / count for width in wanted]
    # Short labels are satisfied in full before long prose takes the rest.
    widths = list(least)
    for left, index in enumerate(sorted(range(count), key=lambda at: wanted[at] - least[at])):
        extra = min(wanted[index] - least[index], spare / (count - left))
        widths[index], spare = widths[index] + extra, spare - extra
    return widths


def table_xml(
    table: Node, room: float, in_exhibit: bool, accent: str, has_notes: bool, bookmark: Callable[[str], str]
) -> str:
    rows = [row for row in table.iter("tr") if len(row)]
    if not rows:
        return ""
    widths = [
        twips(width) for width in _column_widths(rows, EXHIBIT_TEXT if in_exhibit else TABLE_TEXT, room)
    ]
    family, tint = "Exhibit" if in_exhibit else "Table", shade(accent, TINT)[1:]
    # A table from Markdown has no classes, and says itself which columns go right.
    is_plain = table.getparent().get("class") != "scroll"
    made = []
    for number, row in enumerate(rows, 1):
        in_head, kind = row.getparent().tag == "thead", row.get("class", "")
        rule = border("top", 0.5, GREY) if kind in ("total", "subtotal", "rule") else ""
        if in_head and row.getnext() is None:
            rule = border("bottom", 0.5, accent[1:])
        near_end = len(rows) <= MOST_ROWS_TOGETHER or number >= len(rows) - 1
        keep = "<w:keepNext/>" * (in_head or (near_end and (number < len(rows) or has_notes)))
        cells, start = [], 0
        for cell in row:
            marks, span = classes(cell), int(cell.get("colspan", 1))
            looks = {_MARK_LOOKS[mark] for mark in marks if mark in _MARK_LOOKS}
            if (in_head and "number" not in marks) or kind in ("total", "subtotal", "selected", "heading"):
                looks.add("bold")
            is_text = "right" not in cell.get("style", "") if is_plain else "text" in marks
            lines = border("bottom", 0.25, GREY) if "group" in marks else rule
            fill = OPEN if "open" in marks else tint if kind == "selected" else ""
            properties = (
                f'<w:tcW w:w="{sum(widths[start : start + span])}" w:type="dxa"/>'
                + f'<w:gridSpan w:val="{span}"/>' * (span > 1)
                + f"<w:tcBorders>{lines}</w:tcBorders>" * bool(lines)
                + (shading(fill) if fill else "")
                + '<w:vAlign w:val="bottom"/>' * in_head
            )
            layout = keep + '<w:jc w:val="center"/>' * ("group" in marks)
            text = paragraph(
                inline(contents(cell), bookmark, looks), family + ("Text" if is_text else "Figure"), layout
            )
            cells.append(f"<w:tc><w:tcPr>{properties}</w:tcPr>{text}</w:tc>")
            start += span
        made.append(
            f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * in_head}</w:trPr>{''.join(cells)}</w:tr>"
        )
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="RuledTable"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f"</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(made)}</w:tbl>"
    )
