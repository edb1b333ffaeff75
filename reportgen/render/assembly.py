"""A long document's PDF from parts that are laid out apart.

The exhibits are laid out in runs of sheets, with no page furniture, so a run does not depend on where it falls.
The frame is the whole document with an empty page for each of theirs: it has the contents, bookmarks, headers and
page numbers. Each exhibit page is then printed onto its place in the frame.
"""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, groupby
from typing import Any

from reportgen.render.pdf import Laid

SHEETS_IN_A_RUN = 8
# A shorter document is quicker in one piece.
FEWEST_SHEETS = 4
_SHEET = re.compile(r'(<section class="sheet[^"]*")>(.*?</header>)(.*?)</section>', re.DOTALL)
_EXHIBIT = re.compile(r"Exhibit \d+")
_BOXES = "".join(
    f"@{side}-{end} {{ content: none !important; }} "
    for side in ("top", "bottom")
    for end in ("left", "center", "right")
)
_NO_FURNITURE = (
    f"<style>@page {{ {_BOXES} }} .sheet header, .sheet header *, .sheet h1 {{ visibility: hidden; }}</style>"
)
POINTS_PER_PIXEL = 0.75


@dataclass(frozen=True)
class Parts:
    page: str
    runs: Sequence[str]

    def frame(self, laid: Sequence[Laid]) -> str:
        """The document with each sheet's tables replaced by the anchors of the pages that they fill."""
        sheets: list[list[str]] = []
        numbers = count()
        for run in laid:
            # What continues over a page has its anchor on each of them.
            seen: set[str] = set()
            for marks in run.pages:
                new = [name for name in marks.anchors if name not in seen]
                seen.update(new)
                if any(name.startswith("sheet-start") for name in new):
                    sheets.append([])
                names = [f"sheet-page-{next(numbers)}", *(name for name in new if name.startswith("x-"))]
                sheets[-1].append("".join(f'<div id="{name}" style="height: 1px"></div>' for name in names))
        pages = iter(sheets)

        def emptied(sheet: re.Match[str]) -> str:
            first, *later = next(pages)
            return "".join(f"{sheet[1]}>{content}</section>" for content in [sheet[2] + first, *later])

        return _SHEET.sub(emptied, self.page)


def parts_of(page: str) -> Parts | None:
    sheets = list(_SHEET.finditer(page))
    if len(sheets) < FEWEST_SHEETS:
        return None
    head = re.findall(r"<style>.*?</style>", page, re.DOTALL)[0] + _NO_FURNITURE
    body = re.findall(r"<body[^>]*>", page)[0]
    runs = []
    for _, exhibit in groupby(sheets, lambda sheet: _EXHIBIT.findall(sheet[2])[:1]):
        own = list(exhibit)
        for start in range(0, len(own), SHEETS_IN_A_RUN):
            # Heading ids count through the whole document, and would tie a run to the chapters before it.
            sections = (
                f'{sheet[1]} id="sheet-start-{index}">'
                + re.sub(r' id="[^"]*"', "", sheet[2])
                + f"{sheet[3]}</section>"
                for index, sheet in enumerate(own[start : start + SHEETS_IN_A_RUN])
            )
            runs.append(
                f'<!DOCTYPE html><html lang="en-US"><meta charset="utf-8">{head}{body}<main>{"".join(sections)}'
            )
    return Parts(page, runs)


def assembled(frame: Laid, runs: Sequence[Laid]) -> bytes:
    from pypdf import PdfReader, PdfWriter
    from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, NameObject

    writer = PdfWriter(clone_from=io.BytesIO(frame.pdf))
    writer.pdf_header = frame.pdf[:8]
    places = {name: index for index, marks in enumerate(frame.pages) for name in marks.anchors}
    # The readers must outlive the loop: the writer remembers what it has copied by their identity.
    readers = [PdfReader(io.BytesIO(run.pdf)) for run in runs]
    sources = [
        pair
        for reader, run in zip(readers, runs, strict=True)
        for pair in zip(reader.pages, run.pages, strict=True)
    ]
    for number, (source, marks) in enumerate(sources):
        target: Any = writer.pages[places[f"sheet-page-{number}"]]
        form: Any = source["/Contents"].clone(writer)
        resources = source["/Resources"].clone(writer)
        entries = {
            "/Type": NameObject("/XObject"),
            "/Subtype": NameObject("/Form"),
            "/BBox": source.mediabox,
            "/Resources": getattr(resources, "indirect_reference", resources),
        }
        form.update({NameObject(key): value for key, value in entries.items()})
        own = DictionaryObject(target["/Resources"])
        own[NameObject("/XObject")] = DictionaryObject({NameObject("/Sheet"): form.indirect_reference})
        drawing = DecodedStreamObject()
        drawing.set_data(b"q " + target["/Contents"].get_data() + b"\nQ /Sheet Do")
        target[NameObject("/Resources")] = own
        target.replace_contents(drawing.flate_encode())
        links = [
            _link(name, box, float(target.mediabox.height)) for name, box in marks.links if name in places
        ]
        for link in links:
            target.setdefault(NameObject("/Annots"), ArrayObject())
            writer.add_annotation(target, link)
    buffer = io.BytesIO()
    writer.write(buffer)
    return buffer.getvalue()


def _link(anchor: str, box: Sequence[float], height: float) -> Any:
    from pypdf.generic import (
        ArrayObject,
        DictionaryObject,
        NameObject,
        NumberObject,
        RectangleObject,
        TextStringObject,
    )

    left, top, right, bottom = (round(edge * POINTS_PER_PIXEL, 2) for edge in box)
    action = {NameObject("/S"): NameObject("/GoTo"), NameObject("/D"): TextStringObject(anchor)}
    entries = {
        "/Type": NameObject("/Annot"),
        "/Subtype": NameObject("/Link"),
        "/Rect": RectangleObject((left, height - bottom, right, height - top)),
        "/Border": ArrayObject([NumberObject(0)] * 3),
        # PDF/A requires the print flag.
        "/F": NumberObject(4),
        "/A": DictionaryObject(action),
    }
    return DictionaryObject({NameObject(key): value for key, value in entries.items()})
