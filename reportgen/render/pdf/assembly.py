"""Layouts put onto a PDF's empty pages, with each blank image turned into its figure. See `figures` and `page_runs`."""

from __future__ import annotations

import hashlib
import io
import re
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import DictionaryObject, NameObject, RectangleObject, StreamObject

from reportgen.render.pdf.layouts import PAGE_BREAK, Layout, Leaf, Marks, NotPlacedError

POINTS_PER_PIXEL = 0.75
# Far beyond the unit square that an image fills, so that nothing at a figure's edge is cut off.
UNCLIPPED = (-9, -9, 9, 9)


def assembled(
    binding: bytes, pages: Sequence[Leaf], figures: Sequence[Layout | None], specimen: Layout | None
) -> bytes:
    book = _Book(PdfWriter(clone_from=io.BytesIO(binding)), figures, specimen)
    book.writer.pdf_header = binding[:8]
    for page, leaf in zip(book.writer.pages, pages, strict=True):
        book.fill(page, leaf)
    if sorted(book.placed) != [index for index, figure in enumerate(figures) if figure]:
        raise NotPlacedError("Each figure must be drawn exactly once.")
    book.writer.write(buffer := io.BytesIO())
    return buffer.getvalue()


class _Book:
    def __init__(self, writer: PdfWriter, figures: Sequence[Layout | None], specimen: Layout | None) -> None:
        self.writer, self.figures, self.specimen = writer, figures, specimen
        # What is read must outlive the work: the writer remembers what it has copied by the reader's identity.
        self.read: dict[Layout, Any] = {}
        self.copies: dict[Layout, Any] = {}
        self.drawings: dict[Layout, list[bytes]] = {}
        # The figure that each of a frame's images became, and those that the pages draw.
        self.swapped: dict[tuple[Layout, str], int] = {}
        self.placed: list[int] = []

    def fill(self, page: Any, leaf: Leaf) -> None:
        resources, drawing = self._frame_resources(leaf.layout), self._drawing(leaf)
        drawn = [(leaf.layout, name.decode()) for name in re.findall(rb"^(/\S+) Do$", drawing, re.MULTILINE)]
        self.placed += [self.swapped[image] for image in drawn if image in self.swapped]
        if margins := leaf.margins:
            name = f"/Margins{margins.index}"
            form = self._form(self._drawing(margins), leaf.marks, self._frame_resources(margins.layout))
            resources["/XObject"][NameObject(name)] = form
            drawing = b"q\n%s\nQ %s Do" % (drawing, name.encode())
        page["/Contents"].set_data(drawing)
        page[NameObject("/Resources")] = resources.indirect_reference

    def _drawing(self, leaf: Leaf) -> bytes:
        if leaf.layout not in self.drawings:
            self.drawings[leaf.layout] = leaf.layout.drawing.split(PAGE_BREAK)
        return self.drawings[leaf.layout][leaf.index]

    def _frame_resources(self, frame: Layout) -> Any:
        if frame not in self.copies:
            resources = self._copied(frame, self._owners(frame))
            for name, reference in resources["/XObject"].items():
                image = reference.get_object()
                is_blank = image.get("/Height") == 1 and image["/Width"] <= len(self.figures)
                if is_blank and (figure := self.figures[image["/Width"] - 1]):
                    self.swapped[frame, name] = image["/Width"] - 1
                    form = self._form(figure.drawing, figure.pages[0], self._figure_resources(figure))
                    _draw(image, figure, form)
        return self.copies[frame]

    def _figure_resources(self, figure: Layout) -> Any:
        """Most figures need nothing that the specimen lacks, and their PDFs are never opened."""
        owners, specimen = self._owners(figure), self.specimen
        if specimen and figure not in owners.values() and set(figure.resources) <= set(specimen.resources):
            return self._copied(specimen, self._owners(specimen))
        return self._copied(figure, owners)

    def _owners(self, layout: Layout) -> dict[str, Layout]:
        """Whose subset of each font serves."""
        shared = self.specimen or layout
        return {
            name: shared if set(glyphs) <= set(shared.glyphs.get(name, ())) else layout
            for name, glyphs in layout.glyphs.items()
        }

    def _original(self, layout: Layout) -> Any:
        """WeasyPrint gives all pages the same resources."""
        if layout not in self.read:
            self.read[layout] = PdfReader(io.BytesIO(layout.pdf)).pages[0]["/Resources"]
        return self.read[layout]

    def _copied(self, layout: Layout, owners: Mapping[str, Layout]) -> Any:
        if layout not in self.copies:
            fonts = {}
            for name, owner in owners.items():
                font = self._original(owner)["/Font"][f"/{name}"].clone(self.writer)
                _retag(font, owner.glyphs[name])
                fonts[NameObject(f"/{name}")] = font.indirect_reference
            resources = self._original(layout)
            resources["/Font"].clear()
            resources["/Font"].update(fonts)
            self.copies[layout] = resources.clone(self.writer)
        return self.copies[layout]

    def _form(self, drawing: bytes, page: Marks, resources: Any) -> Any:
        form = StreamObject()
        form.set_data(zlib.compress(drawing))
        form[NameObject("/Filter")] = NameObject("/FlateDecode")
        paper = RectangleObject((0, 0, page.width * POINTS_PER_PIXEL, page.height * POINTS_PER_PIXEL))
        _make_form(form, paper, resources.indirect_reference)
        # pypdf has no public way to give a new stream a number.
        return self.writer._add_object(form)


def _retag(font: Any, glyphs: Sequence[int]) -> None:
    """Different subsets of one font need different tags, or a printer may take one for another."""
    tag = "".join(chr(ord("A") + byte % 26) for byte in hashlib.sha256(str(glyphs).encode()).digest()[:6])
    name, inner = (
        NameObject(f"/{tag}+{font['/BaseFont'].partition('+')[2]}"),
        font["/DescendantFonts"][0].get_object(),
    )
    for holder, key in ((font, "/BaseFont"), (inner, "/BaseFont"), (inner["/FontDescriptor"], "/FontName")):
        holder[NameObject(key)] = name


def _draw(image: Any, figure: Layout, form: Any) -> None:
    """The scaling is in a form of its own. Viewers drop repeated figures from text that is itself scaled down."""
    paper_height = figure.pages[0].height * POINTS_PER_PIXEL
    left, top, right, bottom = (edge * POINTS_PER_PIXEL for edge in figure.box)
    width, height = right - left, bottom - top
    matrix = (1 / width, 0, 0, 1 / height, -left / width, (bottom - paper_height) / height)
    for key in image.keys() - {"/Filter"}:
        del image[key]
    image.set_data(" ".join(f"{number:.12f}" for number in matrix).encode() + b" cm /Figure Do")
    forms = DictionaryObject({NameObject("/Figure"): form})
    _make_form(image, RectangleObject(UNCLIPPED), DictionaryObject({NameObject("/XObject"): forms}))


def _make_form(stream: Any, box: RectangleObject, resources: Any) -> None:
    entries = {
        "/Type": NameObject("/XObject"),
        "/Subtype": NameObject("/Form"),
        "/BBox": box,
        "/Resources": resources,
    }
    stream.update({NameObject(key): value for key, value in entries.items()})
