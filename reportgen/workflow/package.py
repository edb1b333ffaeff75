"""Which files make the year-end package."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from reportgen.analysis.model import Analysis
from reportgen.documents.deck import deck
from reportgen.documents.memo import memo
from reportgen.documents.model import Front
from reportgen.documents.opinion import opinion
from reportgen.documents.report import report
from reportgen.documents.summary import summary
from reportgen.render.pdf.options import PdfOptions
from reportgen.render.slides.pages import slides_html
from reportgen.render.slides.script import slides_of
from reportgen.workflow.outputs import Output, data_outputs, document_outputs


def deck_outputs(analysis: Analysis, final: bool) -> Iterator[Output]:
    document, inputs = deck(analysis, final), analysis.engagement.inputs
    slides = cache(lambda: slides_of(document, inputs))

    def page() -> bytes:
        return slides_html(document, slides(), inputs).encode()

    def powerpoint() -> bytes:
        from reportgen.render.slides.powerpoint import pptx_bytes

        return pptx_bytes(document, slides(), inputs)

    yield Output(f"{document.path}.pdf", page, PdfOptions.of(document.front, inputs))
    yield Output(f"{document.path}.pptx", powerpoint)


def package_outputs(analysis: Analysis, final: bool) -> Iterator[Output]:
    full_report = report(analysis, final)
    documents = [opinion(analysis, final), summary(analysis, final), full_report]
    documents += [
        memo(run, Front.of(analysis, final), "confidential/memos/") for run in analysis.runs.values()
    ]
    for document in documents:
        yield from document_outputs(document, analysis.engagement.inputs)
    yield from deck_outputs(analysis, final)
    yield from data_outputs(analysis, full_report)
