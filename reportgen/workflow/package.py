"""Which files make the year-end package."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.analysis.model import Analysis
from reportgen.documents.memo import memo
from reportgen.documents.model import Front
from reportgen.documents.opinion import opinion
from reportgen.documents.report import report
from reportgen.documents.summary import summary
from reportgen.workflow.outputs import Output, data_outputs, document_outputs


def package_outputs(analysis: Analysis, final: bool) -> Iterator[Output]:
    documents = [make(analysis, final) for make in (opinion, summary, report)]
    documents += [
        memo(run, Front.of(analysis, final), "confidential/memos/") for run in analysis.runs.values()
    ]
    for document in documents:
        yield from document_outputs(document, analysis.engagement.inputs)
    yield from data_outputs(analysis, final)
