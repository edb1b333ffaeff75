"""The files of a whole build."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache, partial

from reportgen.documents.model import Document
from reportgen.render.filing_data import forms_csv
from reportgen.render.pdf.options import PdfOptions
from reportgen.render.slides.pages import slides_html
from reportgen.render.slides.script import slides_of
from reportgen.reports import kind_of
from reportgen.reports.analysis import Analysis
from reportgen.reports.management_memos import without_management_memos
from reportgen.reports.memo import memo
from reportgen.study.json_form import json_text
from reportgen.workflow.inspecting import results
from reportgen.workflow.outputs import Output, document_outputs

RESULTS = "confidential/results.json"


def deck_outputs(document: Document, inputs: Mapping[str, bytes]) -> Iterator[Output]:
    slides = cache(lambda: slides_of(document, inputs))

    def page() -> bytes:
        return slides_html(document, slides(), inputs).encode()

    def powerpoint() -> bytes:
        from reportgen.render.slides.powerpoint import pptx_bytes

        return pptx_bytes(document, slides(), inputs)

    yield Output(f"{document.path}.pdf", page, PdfOptions.of(document.front, inputs), alias="deck")
    yield Output(f"{document.path}.pptx", powerpoint, alias="deck")


def package_outputs(analysis: Analysis, final: bool) -> Iterator[Output]:
    package, front, inputs = (
        kind_of(analysis).package(without_management_memos(analysis), final),
        analysis.front(final),
        analysis.engagement.inputs,
    )

    def workbook() -> bytes:
        from reportgen.render.excel import xlsx_bytes

        return xlsx_bytes(package.workbook())

    for document in (
        *package.documents,
        *(memo(run, front, "confidential/memos/") for run in analysis.runs.values()),
    ):
        yield from document_outputs(document, inputs)
    yield from deck_outputs(package.deck, inputs)
    yield from (
        Output(path, partial(forms_csv, forms, front, package.company_code))
        for path, forms in package.forms.items()
    )
    yield Output("confidential/exhibits.xlsx", workbook, alias="workbook")
    yield Output(RESULTS, lambda: json_text(results(analysis)).encode())
