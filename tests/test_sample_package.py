"""The sample's PDFs, read back and tied to results.json."""

import json
import re

import pypdfium2
from support import DEMO, page_text, pdf_pages, require_pdf

import reportgen
from reportgen.formats import number

DOCUMENTS = ["public/statement-of-opinion", "confidential/opinion-summary", "confidential/actuarial-report"]


def test_the_three_documents_and_the_results_agree(tmp_path):
    require_pdf()
    built = reportgen.build(
        DEMO, tmp_path, final=True, only=["opinion", "summary", "report", "results", "pdf", "json"]
    )
    assert not built.open_items
    results = json.loads((tmp_path / "confidential/results.json").read_bytes())
    opinion, summary, report = (pdf_pages(tmp_path / f"{name}.pdf") for name in DOCUMENTS)
    assert len(report) <= 130
    for page in [*opinion, *summary, *report]:
        assert "SAMPLE" in page.replace(" ", "")
        assert "DRAFT" not in page.replace(" ", "")
        assert not re.search(r"\b(nan|None)\b|\[\[", page)

    findings = next(page for page in report if "In my opinion" in page)
    metadata = str(pypdfium2.PdfDocument((tmp_path / f"{DOCUMENTS[0]}.pdf").read_bytes()).get_metadata_dict())
    for basis in ("net", "gross"):
        total, statement = results["total"][basis], results["conclusions"]["statement"]
        for amount in (total["selected"]["unpaid"], *total["range"].values()):
            assert number(amount * 1000) in summary[0]
            assert number(round(amount) * 1000) in findings
            assert number(amount) not in " ".join(opinion) + metadata
        parts = [statement[f"{basis}_{part}"] for part in ("losses", "lae")]
        assert all(number(part) in " ".join(opinion) for part in parts)
        assert sum(parts) == total["carried"] * 1000
        assert number(sum(parts)) in summary[0]
        assert number(sum(parts)) in findings
    for segment in results["segments"].values():
        assert number(segment["net"]["selected"]["unpaid"]) in " ".join(report)


def test_the_same_inputs_give_the_same_bytes(tmp_path):
    require_pdf()
    for run in "ab":
        reportgen.build(DEMO, tmp_path / run, only=["summary", "results", "discounting"], cache=False)
    files = [path.relative_to(tmp_path / "a") for path in (tmp_path / "a").rglob("*.*") if path.is_file()]
    assert len(files) >= 6
    assert [
        name for name in files if (tmp_path / "a" / name).read_bytes() != (tmp_path / "b" / name).read_bytes()
    ] == []
    assert "Meyers" in page_text(tmp_path / "a/confidential/opinion-summary.pdf")
