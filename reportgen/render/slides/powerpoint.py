"""Slides as a PowerPoint file, with text in placeholders and native charts and tables."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time
from typing import Any

from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import PP_PLACEHOLDER as Role
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Pt

from reportgen.chart import Chart
from reportgen.documents import slides as layout
from reportgen.documents.model import Document, Front
from reportgen.documents.slides import Box, Paragraph, Run, Slide
from reportgen.exhibit import Table
from reportgen.formats import Units
from reportgen.render.branding import Logo, logo_of
from reportgen.render.slides import theme as themes
from reportgen.render.slides.native_charts import add_chart
from reportgen.render.slides.script import footer, printable
from reportgen.render.slides.theme import Theme, box_of, element, fill, holders, lengths

_NO_TABLE_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"


def _write(frame: Any, paragraphs: Sequence[Paragraph], size: float | None = None) -> None:
    for index, item in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        for piece in item.runs:
            run = paragraph.add_run()
            run.text, run.font.bold, run.font.size = (
                printable(piece.text),
                piece.strong or None,
                size and Pt(size),
            )
            if piece.is_open:
                run.font.color.theme_color = MSO_THEME_COLOR.TEXT_1
                run.font._element.append(element("a:highlight", '<a:srgbClr val="FFF0A8"/>'))


def _body(shape: Any, paragraphs: Sequence[Paragraph], size: float) -> None:
    _write(shape.text_frame, paragraphs, size)
    shape.text_frame.auto_size = MSO_AUTO_SIZE.TEXT_TO_FIT_SHAPE
    for index, (item, paragraph) in enumerate(zip(paragraphs, shape.text_frame.paragraphs, strict=True)):
        paragraph.space_before = Pt(size * layout.PARAGRAPH_GAP if index else 0)
        settings, indent = paragraph._p.get_or_add_pPr(), Pt(layout.INDENT * item.bullet)
        settings.attrib.update({"marL": str(indent), "indent": str(-indent)})
        settings.append(element("a:buChar", attributes='char="•"') if item.bullet else element("a:buNone"))


def _label(page: Any, name: str, text: str, box: Box, size: float) -> None:
    shape = page.shapes.add_textbox(*lengths(box))
    shape.name, frame = name, shape.text_frame
    frame.word_wrap, frame.margin_left, frame.margin_top, frame.margin_right = True, 0, 0, 0
    _write(frame, [Paragraph([Run(text)])], size)
    frame.paragraphs[0].runs[0].font.color.theme_color = MSO_THEME_COLOR.TEXT_2


def _table(page: Any, table: Table, rows: Sequence[int], units: Units, box: Box) -> Any:
    grid, shown = layout.grid_of(table, units, box.width), [0, *(row + 1 for row in rows)]
    frame = page.shapes.add_table(len(shown), len(table.columns), *lengths(box))
    native = frame.table
    native.horz_banding = False
    native._tbl.tblPr[0].text = _NO_TABLE_STYLE
    for column, width in zip(native.columns, grid.widths, strict=True):
        column.width = Pt(width)
    for row, index in zip(native.rows, shown, strict=True):
        row.height = Pt(grid.heights[index])
        heavy = index == 0 or table.row_style(index - 1) == "total"
        for cell, given, column in zip(row.cells, grid.cells[index], table.columns, strict=True):
            run = Run(str(given.value), heavy or given.mark == "flag", given.mark == "open")
            _write(cell.text_frame, [Paragraph([run])], grid.size)
            paragraph = cell.text_frame.paragraphs[0]
            paragraph.alignment = PP_ALIGN.LEFT if column.kind == "text" else PP_ALIGN.RIGHT
            if index == 0 or given.mark == "flag":
                paragraph.runs[0].font.color.theme_color = (
                    MSO_THEME_COLOR.ACCENT_2 if index else MSO_THEME_COLOR.ACCENT_1
                )
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            cell.margin_left = cell.margin_right = Pt(layout.CELL_PADDING / 2)
            rule = fill("accent1") if heavy else '<a:solidFill><a:srgbClr val="D9DDE2"/></a:solidFill>'
            cell._tc.get_or_add_tcPr().append(element("a:lnB", rule, f'w="{Pt(1.25 if heavy else 0.5)}"'))
    return frame


def _margins(page: Any, theme: Theme, front: Front) -> None:
    """A slide shows a footer and a number only if it has its own copies of the layout's placeholders."""
    for role in (Role.FOOTER, Role.SLIDE_NUMBER):
        for source in holders(page.slide_layout, (role,))[:1]:
            page.shapes.clone_placeholder(source)
            frame = holders(page, (role,))[0].text_frame
            if role == Role.FOOTER:
                frame.text, frame.auto_size = footer(front), MSO_AUTO_SIZE.TEXT_TO_FIT_SHAPE
                continue
            number = f"<a:t>{len(theme.presentation.slides)}</a:t>"
            frame.paragraphs[0]._p.append(
                element("a:fld", number, 'id="{B6F15528-21DE-4FAA-801E-634DDDAF4B2B}" type="slidenum"')
            )
    if not holders(page, (Role.FOOTER,)):
        width, height = theme.presentation.slide_width.pt, theme.presentation.slide_height.pt
        _label(page, "Footer", footer(front), Box(24, height - 22, width - 48, 18), 10)


def _logo(page: Any, logo: Logo, on_cover: bool) -> None:
    scale = 1 if on_cover else 0.55
    width, height = logo.width * scale, logo.height * scale
    box = (
        Box(72, 48 - height / 2, width, height)
        if on_cover
        else Box(866 - width, 518 - height / 2, width, height)
    )
    picture = page.shapes.add_picture(io.BytesIO(logo.png), *lengths(box))
    picture.element.xpath(".//p:cNvPr")[0].set("descr", "Logo")


def _inner(shape: Any) -> Box:
    box = box_of(shape)
    return replace(box, width=box.width - 14, height=box.height - 7)


def _add_slide(theme: Theme, slide: Slide, front: Front) -> Any:
    page = theme.presentation.slides.add_slide(theme.layouts[slide.kind])
    title, body, content = (
        holders(page, themes.TITLES)[0],
        holders(page, themes.BODIES)[0],
        slide.kind == "content",
    )
    sizes = (*(layout.TITLE_SIZES if content else layout.COVER_SIZES), 16, 14)
    _write(
        title.text_frame,
        [slide.title],
        layout.fitted([slide.title], _inner(title) if theme.is_own else box_of(title), sizes),
    )
    title.text_frame.auto_size = MSO_AUTO_SIZE.TEXT_TO_FIT_SHAPE
    room = box_of(body)
    if slide.text:
        _body(
            body,
            slide.text,
            slide.size if content else layout.fitted(slide.text, room, (20, *layout.LEAD_SIZES, 12)),
        )
    if figure := slide.figure:
        if slide.text:
            themes.place(body, replace(room, height=slide.depth))
        room = room.below(slide.depth)
        if depth := layout.caption_height(figure, front.units, room.width):
            _label(
                page,
                "Caption",
                layout.figure_caption(figure, front.units),
                replace(room, height=depth),
                layout.CAPTION_SIZE,
            )
        room = room.below(depth)
        if isinstance(figure, Chart):
            frame = add_chart(page, figure, front.units, front.presentation.accent, room)
        else:
            frame = _table(page, figure, slide.rows, front.units, room)
        description = figure.alt_text if isinstance(figure, Chart) else slide.title.text
        frame.element.xpath(".//p:cNvPr")[0].set("descr", printable(description))
    for unused in [
        shape for shape in page.placeholders if not (shape.has_text_frame and shape.text_frame.text)
    ]:
        unused.element.getparent().remove(unused.element)
    _margins(page, theme, front)
    if slide.notes and (notes := page.notes_slide.notes_text_frame) is not None:
        _write(notes, slide.notes)
    return page


def _without_clock(package: bytes) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(package)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            target.writestr(entry, source.read(name), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def pptx_bytes(document: Document, slides: Sequence[Slide], inputs: Mapping[str, bytes]) -> bytes:
    front = document.front
    own = front.presentation.slide_template
    theme = themes.own_theme(own, inputs[own]) if own else themes.standard_theme(front.presentation.accent)
    # A firm's template carries its own logo, in its own place.
    logo = None if own else logo_of(front.presentation, inputs)
    body = holders(theme.layouts["content"], themes.BODIES)[0]
    for slide in layout.paginated(slides, front.units, _inner(body) if own else layout.BODY):
        page = _add_slide(theme, slide, front)
        if logo:
            _logo(page, logo, slide.kind == "cover")
    about = theme.presentation.core_properties
    about.title = printable(": ".join(filter(None, [document.title, front.company])))[:255]
    about.author = about.last_modified_by = printable(front.author or "")[:255]
    about.keywords, about.comments, about.revision = ", ".join(["Confidential", *front.marks]), "", 1
    about.created = about.modified = datetime.combine(front.valuation_date or datetime(2000, 1, 1), time())
    theme.presentation.save(buffer := io.BytesIO())
    return _without_clock(buffer.getvalue())
