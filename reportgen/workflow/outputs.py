"""The files that a document gives, each with the function that renders it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import PurePosixPath

from reportgen.documents.model import Document
from reportgen.errors import refusal, suggestion
from reportgen.render.charts.images import begin_png, begin_svg
from reportgen.render.html.page import page_html, with_fonts
from reportgen.render.pdf.options import PdfOptions


@dataclass(frozen=True)
class Output:
    """For a PDF, `render` gives the page to lay out, which is done apart so that several can run at once.

    `prepare` sets the workers drawing the charts that `render` will need.
    """

    path: str
    render: Callable[[], bytes]
    pdf: PdfOptions = field(default_factory=PdfOptions)
    prepare: Callable[[], object] = lambda: None
    alias: str = ""

    @property
    def format(self) -> str:
        return PurePosixPath(self.path).suffix[1:]

    @property
    def names(self) -> set[str]:
        """What `--only` may call it."""
        path = PurePosixPath(self.path)
        return {path.name, path.stem, self.alias, path.parent.name} - {""}


def document_outputs(document: Document, inputs: Mapping[str, bytes]) -> Iterator[Output]:
    page = cache(lambda: page_html(document, inputs))
    units, look = document.front.units, document.front.presentation

    output = partial(Output, alias=document.alias)

    def drawing(begin: Callable[..., object]) -> Callable[[], object]:
        return lambda: [begin(chart, units, look.accent) for chart in document.charts]

    yield output(f"{document.path}.html", lambda: with_fonts(page()), prepare=drawing(begin_svg))
    yield output(
        f"{document.path}.pdf",
        lambda: page().encode(),
        PdfOptions.of(document.front, inputs),
        drawing(begin_svg),
    )
    yield output(
        f"{document.path}.docx", lambda: _word_bytes(document, page(), inputs), prepare=drawing(begin_png)
    )


def _word_bytes(document: Document, page: str, inputs: Mapping[str, bytes]) -> bytes:
    from reportgen.render.word import docx_bytes

    return docx_bytes(document, page, inputs)


def chosen(outputs: Sequence[Output], only: Sequence[str]) -> list[Output]:
    """Names choose documents and formats narrow them: `report,pdf` is the report's PDF alone."""
    formats = {output.format for output in outputs}
    known = sorted(formats.union(*(output.names for output in outputs)))
    for name in only:
        if name not in known:
            raise refusal(
                "unknown-output", f"There is no output '{name}'.", "--only", suggestion(name, known)
            )
    names, kinds = set(only) - formats, set(only) & formats
    picked = [
        output
        for output in outputs
        if (not names or names & output.names) and (not kinds or output.format in kinds)
    ]
    if not picked:
        raise refusal(
            "unknown-output",
            "None of those documents comes in those formats.",
            "--only",
            "Leave out the format.",
        )
    return picked
