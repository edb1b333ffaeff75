"""Word's styles and lists. They follow assets/styles, in typefaces that every copy of Office has."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.render.branding import TINT, shade
from reportgen.render.word.markup import GREY, twips

SERIF, SANS = "Times New Roman", "Arial"
# Points.
TABLE_TEXT, EXHIBIT_TEXT, CELL_MARGIN, LIST_INDENT = 8.5, 7.5, 3, 22


def style_id(name: str) -> str:
    return "".join(word[0].upper() + word[1:] for word in name.split())


def _style(
    name: str,
    size: float,
    spacing: tuple[float, float] = (0, 0),
    *,
    font: str = SANS,
    colour: str = "",
    bold: bool = False,
    keep: bool = False,
    line: float | None = None,
    frame: str = "",
    layout: str = "",
    base: str = "Normal",
) -> str:
    """`frame` (borders, shading, tabs) precedes the spacing and `layout` (indent, alignment) follows it."""
    height = f'w:line="{twips(line)}" w:lineRule="atLeast"' if line else 'w:line="240" w:lineRule="auto"'
    return (
        f'<w:style w:type="paragraph" w:styleId="{style_id(name)}"><w:name w:val="{name}"/><w:basedOn w:val="{base}"/>'
        + '<w:next w:val="BodyText"/>' * keep
        + f"<w:qFormat/><w:pPr>{'<w:keepNext/><w:keepLines/>' * keep}{frame}"
        f'<w:spacing w:before="{twips(spacing[0])}" w:after="{twips(spacing[1])}" {height}/>{layout}</w:pPr>'
        f'<w:rPr><w:rFonts w:ascii="{font}" w:hAnsi="{font}" w:cs="{font}"/>{"<w:b/>" * bold}'
        + f'<w:color w:val="{colour}"/>' * bool(colour)
        + f'<w:sz w:val="{round(size * 2)}"/></w:rPr></w:style>'
    )


def border(side: str, points: float, colour: str, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{round(points * 8)}" w:space="{space}" w:color="{colour}"/>'


def shading(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'


def styles_xml(accent_colour: str, width: float, long_form: bool) -> str:
    """`width` is that of the text. A long document has larger headings."""
    accent, tint = accent_colour[1:], shade(accent_colour, TINT)[1:]

    def ruled(side: str, points: float, colour: str, space: int) -> str:
        return f"<w:pBdr>{border(side, points, colour, space)}</w:pBdr>"

    def heading(level: int, size: float, spacing: tuple[float, float], colour: str) -> str:
        outline = f'<w:outlineLvl w:val="{level - 1}"/>'
        return _style(f"heading {level}", size, spacing, colour=colour, bold=True, keep=True, layout=outline)

    right, indent = '<w:jc w:val="right"/>', f'<w:ind w:left="{twips(9)}"/>'
    leader = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{twips(width)}"/></w:tabs>'
    margins = "".join(f'<w:{side} w:w="{twips(CELL_MARGIN)}" w:type="dxa"/>' for side in ("left", "right"))
    signature = f'<w:ind w:right="{twips(width - 230)}"/>'
    styles = [
        f'<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="{SERIF}" w:hAnsi="{SERIF}" w:cs="{SERIF}"/><w:sz w:val="22"/>'
        '<w:lang w:val="en-US"/></w:rPr></w:rPrDefault></w:docDefaults>',
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/><w:pPr><w:widowControl/></w:pPr></w:style>',
        '<w:style w:type="table" w:default="1" w:styleId="TableNormal"><w:name w:val="Normal Table"/></w:style>',
        '<w:style w:type="table" w:styleId="RuledTable"><w:name w:val="Ruled Table"/><w:basedOn w:val="TableNormal"/><w:tblPr>'
        f"<w:tblBorders>{border('top', 1, accent)}{border('bottom', 0.5, accent)}</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr></w:style>",
        _style("Body Text", 11, (0, 7), font=SERIF, line=14.5),
        _style("Lead", 12.5, (0, 7), font=SERIF, line=16),
        _style("List Paragraph", 11, (0, 4), font=SERIF, line=14.5, layout=f'<w:ind w:left="{twips(LIST_INDENT)}"/>'),
        _style("Quote", 11, (0, 7), font=SERIF, line=14.5, layout='<w:ind w:left="560" w:right="560"/>'),
        heading(1, 15 if long_form else 12.5, (22, 8) if long_form else (16, 6), accent),
        heading(2, 11.5 if long_form else 10.5, (12, 4), accent if long_form else ""),
        heading(3, 10, (10, 2), ""),
        _style("Exhibit Heading", 11, (0, 2), keep=True, frame=ruled("bottom", 1, accent, 2), base="Heading2", colour=accent),
        _style("Exhibit Continued", 11, (0, 2), keep=True, frame=ruled("bottom", 1, accent, 2), colour=accent, bold=True),
        _style("Exhibit Label", 9, keep=True, colour=GREY, bold=True),
        _style("Title", 30 if long_form else 20, (0, 10 if long_form else 5), colour=accent, bold=True),
        _style("Subtitle", 18 if long_form else 13, (0, 6 if long_form else 2)),
        _style("Date", 11 if long_form else 10, (0, 12), colour=GREY, frame=ruled("bottom", 1.5, accent, 8)),
        _style("Brand", 10, (0, 12), colour=GREY, bold=True),
        _style("Prepared By", 10.5, (100, 28), line=15),
        _style("Notice", 8.5, (4, 9), line=12, frame=ruled("left", 2.5, accent, 6) + shading(tint), layout=indent),
        _style("Credit", 9, (10, 6), font=SERIF, colour=GREY),
        _style("Signature Line", 8, (44, 6), colour=GREY, keep=True, frame=ruled("top", 0.5, "auto", 2), layout=signature),
        _style("Signature", 9.5, (0, 6), line=13.5, frame="<w:keepLines/>"),
        _style("caption", 9.5, (9, 1), colour=accent, bold=True, keep=True),
        _style("Caption Detail", 8, (0, 3), colour=GREY, keep=True),
        _style("Exhibit Caption", 8.5, (6, 3), keep=True),
        _style("Figure", 9, (2, 10)),
        _style("Table Text", TABLE_TEXT, (2.2, 2.2)),
        _style("Table Figure", TABLE_TEXT, (2.2, 2.2), layout=right),
        _style("Exhibit Text", EXHIBIT_TEXT, (1.1, 1.1)),
        _style("Exhibit Figure", EXHIBIT_TEXT, (1.1, 1.1), layout=right),
        _style("Table Note", 7, (2, 0), colour=GREY),
        _style("Spacer", 1, (0, 6)),
        _style("TOC Heading", 15, (0, 8), colour=accent, bold=True, keep=True),
        _style("toc 1", 10, (5, 0), bold=True, frame=leader),
        _style("toc 2", 9, (2, 0), frame=leader, layout='<w:ind w:left="240"/>'),
        _style("header", 7.5, colour=GREY),
        _style("footer", 7.5, colour=GREY),
    ]  # fmt: skip
    return "".join(styles)


def numbering_xml(lists: Sequence[tuple[str, int, int]]) -> str:
    """Each list's number format, depth and first number. Its id is its place, from 1."""
    definitions = (
        f'<w:abstractNum w:abstractNumId="{number}"><w:lvl w:ilvl="0"><w:start w:val="{start}"/><w:numFmt w:val="{form}"/>'
        f'<w:lvlText w:val="{"•" if form == "bullet" else "%1."}"/><w:lvlJc w:val="left"/>'
        f'<w:pPr><w:ind w:left="{twips(LIST_INDENT * depth)}" w:hanging="{twips(14 if form == "bullet" else 20)}"/></w:pPr></w:lvl></w:abstractNum>'
        for number, (form, depth, start) in enumerate(lists, 1)
    )
    uses = (
        f'<w:num w:numId="{number}"><w:abstractNumId w:val="{number}"/></w:num>'
        for number in range(1, len(lists) + 1)
    )
    return "".join([*definitions, *uses])
