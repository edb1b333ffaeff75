"""A frame's PDF with each blank image turned into the figure that was laid out apart. See `figures`."""

from __future__ import annotations

import hashlib
import io
from collections.abc import Sequence
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import DictionaryObject, NameObject, RectangleObject

from reportgen.render.pdf import Figure

POINTS_PER_PIXEL = 0.75
# Far beyond the unit square that an image fills, so that nothing at a figure's edge is cut off.
UNCLIPPED = (-9, -9, 9, 9)


def assembled(frame: bytes, figures: Sequence[Figure | None], specimen: Figure | None) -> bytes:
    writer = PdfWriter(clone_from=io.BytesIO(frame))
    writer.pdf_header = frame[:8]
    # The readers must outlive the loop: the writer remembers what it has copied by their identity.
    pages: dict[Figure, Any] = {
        figure: PdfReader(io.BytesIO(figure.pdf)).pages[0] for figure in (*figures, specimen) if figure
    }
    # WeasyPrint gives all pages the same resources.
    resources: Any = writer.pages[0]["/Resources"]
    for image in (reference.get_object() for reference in resources["/XObject"].values()):
        is_blank = image.get("/Height") == 1 and image.get("/ColorSpace") == "/DeviceGray"
        if is_blank and (figure := figures[image["/Width"] - 1]):
            page = pages[figure]
            for name, glyphs in figure.glyphs.items():
                owner = specimen if specimen and set(glyphs) <= set(specimen.glyphs.get(name, ())) else figure
                font = pages[owner]["/Resources"]["/Font"][f"/{name}"].clone(writer)
                page["/Resources"]["/Font"][NameObject(f"/{name}")] = font.indirect_reference
                _retag(font, owner.glyphs[name])
            _draw(image, page, figure, writer)
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()


def _retag(font: Any, glyphs: Sequence[int]) -> None:
    """Different subsets of one font need different tags, or a printer may take one for another."""
    tag = "".join(chr(ord("A") + byte % 26) for byte in hashlib.sha256(str(glyphs).encode()).digest()[:6])
    name, inner = (
        NameObject(f"/{tag}+{font['/BaseFont'].partition('+')[2]}"),
        font["/DescendantFonts"][0].get_object(),
    )
    for holder, key in ((font, "/BaseFont"), (inner, "/BaseFont"), (inner["/FontDescriptor"], "/FontName")):
        holder[NameObject(key)] = name


def _draw(image: Any, page: Any, figure: Figure, writer: PdfWriter) -> None:
    """The scaling is in a form of its own. Viewers drop repeated figures from text that is itself scaled down."""
    inner = page["/Contents"].clone(writer)
    _make_form(inner, page.mediabox, page["/Resources"].clone(writer).indirect_reference)
    left, top, right, bottom = (edge * POINTS_PER_PIXEL for edge in figure.box)
    width, height = right - left, bottom - top
    matrix = (1 / width, 0, 0, 1 / height, -left / width, (bottom - float(page.mediabox.height)) / height)
    for key in image.keys() - {"/Filter"}:
        del image[key]
    image.set_data(" ".join(f"{number:.12f}" for number in matrix).encode() + b" cm /Figure Do")
    forms = DictionaryObject({NameObject("/Figure"): inner.indirect_reference})
    _make_form(image, RectangleObject(UNCLIPPED), DictionaryObject({NameObject("/XObject"): forms}))


def _make_form(stream: Any, box: RectangleObject, resources: Any) -> None:
    entries = {
        "/Type": NameObject("/XObject"),
        "/Subtype": NameObject("/Form"),
        "/BBox": box,
        "/Resources": resources,
    }
    stream.update({NameObject(key): value for key, value in entries.items()})
