"""The PowerPoint file that slides are added to: the standard theme, or the firm's own template."""

from __future__ import annotations

import io
import re
import zipfile
from dataclasses import dataclass
from typing import Any

import pptx
from pptx.enum.shapes import PP_PLACEHOLDER as Role
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from reportgen.documents import slides as layout
from reportgen.documents.slides import Box
from reportgen.errors import ReportgenError, refusal
from reportgen.render.branding import TINT, shade
from reportgen.render.charts.style import GREY, INK, WARM

TITLES, BODIES = (Role.TITLE, Role.CENTER_TITLE), (Role.BODY, Role.OBJECT, Role.SUBTITLE)
MARGINAL = (Role.FOOTER, Role.SLIDE_NUMBER, Role.DATE)
FOOTER, NUMBER = Box(48, 508, 700, 20), Box(872, 508, 40, 20)
LARGEST_TEMPLATE, SMALLEST_BODY = 300e6, (430, 200)


@dataclass(frozen=True, eq=False)
class Theme:
    presentation: Any
    layouts: dict[str, Any]
    is_own: bool = False


def element(tag: str, content: str = "", attributes: str = "") -> Any:
    return parse_xml(f"<{tag} {nsdecls('a', 'p')} {attributes}>{content}</{tag}>")


def fill(colour: str) -> str:
    return f'<a:solidFill><a:schemeClr val="{colour}"/></a:solidFill>'


def place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = lengths(box)


def lengths(box: Box) -> tuple[Pt, Pt, Pt, Pt]:
    return Pt(box.left), Pt(box.top), Pt(box.width), Pt(box.height)


def box_of(shape: Any) -> Box:
    return Box(*((length or 0) / Pt(1) for length in (shape.left, shape.top, shape.width, shape.height)))


def holders(sheet: Any, roles: tuple[Role, ...]) -> list[Any]:
    """The placeholders of a slide, layout or master that have one of these roles, largest first."""
    found = [shape for shape in sheet.placeholders if shape.placeholder_format.type in roles]
    return sorted(found, key=lambda shape: -(shape.width or 0) * (shape.height or 0)) if found[1:] else found


def _style(
    shape: Any, box: Box, size: int, colour: str, anchor: str, align: str = "l", bold: bool = False
) -> None:
    place(shape, box)
    body = shape.text_frame._txBody
    frame = f'lIns="0" tIns="0" rIns="0" bIns="0" anchor="{anchor}"'
    body.replace(body.find(qn("a:bodyPr")), element("a:bodyPr", "<a:normAutofit/>", frame))
    level = (
        f'<a:lvl1pPr marL="0" indent="0" algn="{align}"><a:spcBef><a:spcPts val="0"/></a:spcBef><a:buNone/>'
        f'<a:defRPr sz="{size * 100}" b="{bold:d}" cap="none">{fill(colour)}</a:defRPr></a:lvl1pPr>'
    )
    body.replace(body.find(qn("a:lstStyle")), element("a:lstStyle", level))


def _band(sheet: Any, box: Box, colour: str) -> None:
    left, top, width, height = lengths(box)
    tree = sheet.shapes._spTree
    content = (
        f'<p:nvSpPr><p:cNvPr id="{100 + len(tree)}" name="Band"/><p:cNvSpPr/><p:nvPr userDrawn="1"/></p:nvSpPr>'
        f'<p:spPr><a:xfrm><a:off x="{left}" y="{top}"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>'
        f'<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>{fill(colour)}<a:ln><a:noFill/></a:ln></p:spPr>'
    )
    tree.insert(2, element("p:sp", content))


def standard_theme(accent: str) -> Theme:
    """python-pptx's blank presentation, restyled in its master and layouts so that added slides match."""
    presentation: Any = pptx.Presentation()
    presentation.slide_width, presentation.slide_height = Pt(layout.WIDTH), Pt(layout.HEIGHT)
    presentation.element.sldSz.attrib.pop("type", None)
    master = presentation.slide_master
    cover, content, divider, *others = presentation.slide_layouts
    for unused in others:
        presentation.slide_layouts.remove(unused)
    for owner in (presentation.part, presentation.part.package):
        for key, link in list(owner._rels.items()):
            if link.reltype in (RELATIONSHIP_TYPE.THUMBNAIL, RELATIONSHIP_TYPE.PRINTER_SETTINGS):
                owner._rels.pop(key)
    colours = {
        "dk1": INK, "lt1": "#ffffff", "dk2": GREY, "lt2": shade(accent, TINT), "accent1": accent, "accent2": WARM,
        "accent3": shade(accent, 0.71), "accent4": "#4c7a6b", "accent5": "#b8924e", "accent6": "#7d5a8c",
        "hlink": accent, "folHlink": GREY,
    }  # fmt: skip
    scheme = "".join(
        f'<a:{name}><a:srgbClr val="{colour[1:].upper()}"/></a:{name}>' for name, colour in colours.items()
    )
    part = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    part.blob = re.sub(
        rb"(?s)<a:clrScheme.*</a:clrScheme>",
        f'<a:clrScheme name="Board">{scheme}</a:clrScheme>'.encode(),
        part.blob,
    )
    for sheet in (master, cover, content, divider):
        plain = sheet in (master, content)
        _style(
            holders(sheet, TITLES)[0],
            layout.TITLE if plain else layout.COVER_TITLE,
            28 if plain else 40,
            "accent1" if plain else "bg1",
            "b",
            bold=True,
        )
        _style(holders(sheet, BODIES)[0], layout.BODY if plain else layout.COVER_TEXT, 20, "tx1", "t")
        _style(holders(sheet, (Role.FOOTER,))[0], FOOTER, 11, "tx2", "ctr")
        _style(holders(sheet, (Role.SLIDE_NUMBER,))[0], NUMBER, 11, "tx2", "ctr", "r")
        holders(sheet, (Role.FOOTER,))[0].text_frame.text = "Confidential"
        for date in holders(sheet, (Role.DATE,)):
            date.element.getparent().remove(date.element)
    _band(content, Box(48, 104, 864, 1), "accent3")
    _band(content, Box(0, 0, layout.WIDTH, 10), "accent1")
    for sheet in (cover, divider):
        _band(sheet, Box(0, 96, layout.WIDTH, 212), "accent1")
    return Theme(presentation, {"cover": cover, "divider": divider, "content": content})


def _unusable(name: str, reason: str, remedy: str) -> ReportgenError:
    return refusal("slide-template", f"'{name}' {reason}.", "presentation.slide_template", remedy)


def _opened(name: str, content: bytes) -> Any:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_TEMPLATE:
                raise _unusable(name, "unpacks to more than 300 MB", "Remove its slides and large pictures.")
            if b"macroEnabled" in archive.read("[Content_Types].xml"):
                raise _unusable(name, "can hold macros", "Save it from PowerPoint as a .pptx file.")
        presentation: Any = pptx.Presentation(io.BytesIO(content))
        # Reading every placeholder's size now finds a damaged layout before any slide is made.
        for master in presentation.slide_masters:
            for sheet in master.slide_layouts:
                for shape in holders(sheet, TITLES + BODIES + MARGINAL):
                    box_of(shape)
    except ReportgenError:
        raise
    except Exception:  # python-pptx has no one error for a damaged file.
        raise _unusable(
            name,
            "is not a PowerPoint presentation that can be read",
            "Save it from PowerPoint as a .pptx file with no password.",
        ) from None
    return presentation


def own_theme(name: str, content: bytes) -> Theme:
    """The firm's layouts, without any slides that its file holds."""
    presentation = _opened(name, content)
    sheets = [
        sheet
        for master in presentation.slide_masters
        for sheet in master.slide_layouts
        if holders(sheet, TITLES) and holders(sheet, BODIES)
    ]
    bodies = {index: box_of(holders(sheet, BODIES)[0]) for index, sheet in enumerate(sheets)}
    roomy = [
        sheets[index]
        for index, box in bodies.items()
        if box.width >= SMALLEST_BODY[0] and box.height >= SMALLEST_BODY[1]
    ]
    if not roomy or not presentation.slide_width:
        raise _unusable(
            name,
            "has no layout with a title and a content area of at least 6 by 2.8 inches",
            "Add a Title and Content layout in PowerPoint's Slide Master view.",
        )
    body = min(
        roomy,
        key=lambda sheet: (
            sheet.element.get("type") != "obj",
            bool(holders(sheet, (Role.CENTER_TITLE,))),
            len(holders(sheet, BODIES)),
        ),
    )
    cover = next((sheet for sheet in sheets if holders(sheet, (Role.CENTER_TITLE,))), body)
    divider = next((sheet for sheet in sheets if sheet.element.get("type") == "secHead"), cover)
    root = presentation.element
    for slide in root.xpath("p:sldIdLst/p:sldId"):
        slide.getparent().remove(slide)
    # Sections and custom shows list the slides just removed.
    for listing in root.xpath("p:custShowLst | p:extLst/p:ext[*[local-name()='sectionLst']]"):
        listing.getparent().remove(listing)
    for part in [
        presentation.part,
        *(sheet.part for master in presentation.slide_masters for sheet in (master, *master.slide_layouts)),
    ]:
        for key, link in list(part.rels.items()):
            if link.reltype == RELATIONSHIP_TYPE.SLIDE:
                for pointer in part._element.xpath(f"//*[@r:id='{key}']"):
                    pointer.getparent().remove(pointer)
                part.rels.pop(key)
    return Theme(presentation, {"cover": cover, "divider": divider, "content": body}, is_own=True)
