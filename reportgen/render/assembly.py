"""A frame's PDF with each blank image turned into the figure that was laid out apart. See `figures`."""

from __future__ import annotations

import hashlib
import io
import zlib
from collections.abc import Sequence
from functools import cache
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import DictionaryObject, NameObject, RectangleObject, StreamObject

from reportgen.render.proofs import PAGE_BREAK, Proof

POINTS_PER_PIXEL = 0.75
# Far beyond the unit square that an image fills, so that nothing at a figure's edge is cut off.
UNCLIPPED = (-9, -9, 9, 9)


def assembled(frame: Proof, figures: Sequence[Proof | None], specimen: Proof | None) -> bytes:
    writer = PdfWriter(clone_from=io.BytesIO(frame.pdf))
    writer.pdf_header = frame.pdf[:8]
    for page, drawing in zip(writer.pages, frame.drawing.split(PAGE_BREAK), strict=True):
        content: Any = page["/Contents"]
        content.set_data(drawing)

    # The readers must outlive the loop: the writer remembers what it has copied by their identity.
    @cache
    def resources_of(figure: Proof) -> Any:
        return PdfReader(io.BytesIO(figure.pdf)).pages[0]["/Resources"]

    def copied(figure: Proof) -> Any:
        """Most figures need nothing that the specimen lacks, and their PDFs are never opened."""
        owners = {
            name: specimen if specimen and set(glyphs) <= set(specimen.glyphs.get(name, ())) else figure
            for name, glyphs in figure.glyphs.items()
        }
        source = figure
        if specimen and figure not in owners.values() and set(figure.resources) <= set(specimen.resources):
            source, owners = specimen, dict.fromkeys(specimen.glyphs, specimen)
        fonts = {}
        for name, owner in owners.items():
            font = resources_of(owner)["/Font"][f"/{name}"].clone(writer)
            _retag(font, owner.glyphs[name])
            fonts[NameObject(f"/{name}")] = font.indirect_reference
        resources_of(source)["/Font"].update(fonts)
        return resources_of(source).clone(writer).indirect_reference

    # WeasyPrint gives all pages the same resources.
    shared: Any = writer.pages[0]["/Resources"]
    for image in (reference.get_object() for reference in shared["/XObject"].values()):
        is_blank = image.get("/Height") == 1 and image.get("/ColorSpace") == "/DeviceGray"
        if is_blank and (figure := figures[image["/Width"] - 1]):
            _draw(image, figure, copied(figure), writer)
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


def _draw(image: Any, figure: Proof, resources: Any, writer: PdfWriter) -> None:
    """The scaling is in a form of its own. Viewers drop repeated figures from text that is itself scaled down."""
    paper_width, paper_height = (side * POINTS_PER_PIXEL for side in figure.paper)
    inner = StreamObject()
    inner.set_data(zlib.compress(figure.drawing))
    inner[NameObject("/Filter")] = NameObject("/FlateDecode")
    _make_form(inner, RectangleObject((0, 0, paper_width, paper_height)), resources)
    left, top, right, bottom = (edge * POINTS_PER_PIXEL for edge in figure.box)
    width, height = right - left, bottom - top
    matrix = (1 / width, 0, 0, 1 / height, -left / width, (bottom - paper_height) / height)
    for key in image.keys() - {"/Filter"}:
        del image[key]
    image.set_data(" ".join(f"{number:.12f}" for number in matrix).encode() + b" cm /Figure Do")
    # pypdf has no public way to give a new stream a number.
    forms = DictionaryObject({NameObject("/Figure"): writer._add_object(inner)})
    _make_form(image, RectangleObject(UNCLIPPED), DictionaryObject({NameObject("/XObject"): forms}))


def _make_form(stream: Any, box: RectangleObject, resources: Any) -> None:
    entries = {
        "/Type": NameObject("/XObject"),
        "/Subtype": NameObject("/Form"),
        "/BBox": box,
        "/Resources": resources,
    }
    stream.update({NameObject(key): value for key, value in entries.items()})
