"""`asbestos` as a segment with no triangle, and its masked names."""

import io
import json
import zipfile

import pytest
from support import (
    engagement_with,
    long_csv,
    merged,
    page_text,
    refusal_of,
    results_of,
    sample_with,
    write_yaml,
)

import reportgen
from reportgen.workflow import building

ASBESTOS = {
    "carried": {"gross": 9000, "net": 6000},
    "mask_names": True,
    "reason": "Counsel for ZENITH-BOILER supplied the claim counts.",
    "accounts": [
        {
            "name": "Zenith Boiler, Inc.",
            "pending": 100,
            "future_claims": 1000,
            "indemnity_per_claim": 7.77,
            "legal_per_claim": 0,
        }
    ],
    "profiles": {
        "Zenith Boiler claims": {
            "filing": [1],
            "closing": [1],
            "pending_closing": [1],
            "indemnity_trend": 0,
            "legal_trend": 0,
        }
    },
    "policies": [
        {
            "account": "zenith boiler, inc.",
            "year": 1970,
            "last_year": 1975,
            "limit": 5000,
            "share": 1,
            "legal": "inside",
        }
    ],
    "groups": [{"name": "Quillfeather", "low": 100, "medium": 200, "high": 400}],
    "allocation": "by_layer",
    "low_factor": 0.5,
    "high_factor": 2,
    "reinsurance": {"ceded_share": 0.25, "uncollectible": 0},
}
GROSS = {"low": 4373.5, "best": 8747, "high": 17494}
STATEMENT = {"asbestos": None, "net_losses": 136_322_000, "gross_losses": 165_339_000}
CSV = long_csv(paid=[[100, 150, 165], [110, 176], [120]], reported=[[150, 165, 170], [160, 190], [180]])


def small(folder, asbestos=ASBESTOS, **settings):
    return engagement_with(folder, CSV, "thousands", methods={"asbestos": asbestos}, **settings)


def words_of(content):
    """Everything in a file, including the parts of Office files and the workbooks inside those."""
    if not content.startswith(b"PK"):
        return content.lower()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return b" ".join(words_of(archive.read(name)) for name in archive.namelist())


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = sample_with(
        tmp_path_factory.mktemp("sample"), methods={"asbestos": ASBESTOS}, statement=STATEMENT
    )
    reportgen.build(folder, only=["opinion", "report", "results", "html", "json"], final=True)
    return folder / "out"


def test_it_adds_into_the_total_the_range_and_the_comparison(out, tmp_path):
    found = json.loads((out / "confidential/results.json").read_bytes())
    before = results_of(sample_with(tmp_path))
    for basis, kept in (("gross", 1), ("net", 0.75)):
        low, best, high = (kept * end for end in GROSS.values())
        segment, whole, rest = (
            found["segments"]["asbestos"][basis],
            found["total"][basis],
            before["total"][basis],
        )
        assert segment["range"] == pytest.approx({"low": low, "high": high})
        assert whole["selected"]["unpaid"] == pytest.approx(rest["selected"]["unpaid"] + best)
        assert whole["carried"] == pytest.approx(rest["carried"] + ASBESTOS["carried"][basis])
        widths = [item["range"]["high"] - item["range"]["low"] for item in (whole, rest)]
        assert widths[0] ** 2 == pytest.approx(widths[1] ** 2 + (high - low) ** 2)
    assert found["conclusions"]["statement"]["asbestos"] == 6_000_000


def test_the_opinion_gives_the_carried_amount_and_no_estimate(out):
    text = page_text(out / "public/statement-of-opinion.html")
    assert "Net asbestos reserves (item 11.1): $6,000,000" in text
    assert "it carries $6,000,000 net of reinsurance and $9,000,000 direct and assumed" in text
    for figure in ("6,560", "6.56", "8,747", "8.75", "3,280", "3.28", "13,12", "13.1 m", "Insured 1"):
        assert figure not in text


def test_the_report_treats_it_as_a_segment(out):
    text = page_text(out / "confidential/actuarial-report.html")
    for words in (
        "separate estimate of $6.56 million, in a range of $3.28 million to $13.1 million, against $6.00 million carried",
        "Asbestos No triangle Net and gross 6,000",
        "apart from the separate estimate for Asbestos",
        "it allows for no surprise in Asbestos",
        "Counsel for Insured 1 supplied",
    ):
        assert words in text
    assert text.index("Known direct accounts") < text.index("Other unpaid amounts")


def test_masked_names_are_in_no_output(tmp_path, monkeypatch):
    # PDFs are laid out from the same pages as the HTML, and take most of a build's time.
    monkeypatch.setattr(
        building, "chosen", lambda outputs, _: [item for item in outputs if item.format != "pdf"]
    )
    built = reportgen.build(small(tmp_path), archive=True)
    assert "leaves out the inputs" in built.warnings[0]
    source = write_yaml(tmp_path / "memo.yaml", {"settings": ASBESTOS})
    memo = reportgen.memo("asbestos", source, tmp_path / "memo", only=["html", "json"])
    assert "not copied" in memo.warnings[0]
    contents = [words_of(path.read_bytes()) for path in [*built.files, *(tmp_path / "memo").iterdir()]]
    assert sum(b"insured 2" in content for content in contents) >= 6
    assert not any(b"zenith" in content or b"quillfeather" in content for content in contents)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"comments": {"risk_factors": "Claims against Zenith Boiler may grow."}}, "Write 'Insured 1'"),
        ({"comments": {"disclosures": "I expect asbestos to cost $6.56 million."}}, "reveals-estimate"),
        ({"other_items": [{"name": "asbestos", "net": {"carried": 1, "estimate": 1}}]}, "counted-twice"),
    ],
)
def test_refusals(settings, message, tmp_path):
    assert message in refusal_of(reportgen.build, small(tmp_path, **settings), only=["opinion", "html"])


def test_the_last_estimate_is_set_beside_this_one(out, tmp_path):
    prior = json.loads((out / "confidential/results.json").read_bytes()) | {"valuation_date": "2002-12-31"}
    folder = small(
        tmp_path,
        merged(ASBESTOS, {"reinsurance": {"ceded_share": 0}}),
        prior_report="prior.json",
        prior_estimates=[{"segment": "All", "origin": 2001, "ultimate": 160}],
    )
    (folder / "prior.json").write_text(json.dumps(prior))
    reportgen.build(folder, only=["report", "html"])
    assert "now estimated at $8.75 million, against $6.56 million in the last report" in page_text(
        folder / "out/confidential/actuarial-report.html"
    )


def test_open_items(tmp_path):
    def items(asbestos, **settings):
        return {item["setting"] for item in results_of(small(tmp_path, asbestos, **settings))["open_items"]}

    unknown = merged(ASBESTOS, {"carried": None, "low_factor": None, "reinsurance": {"uncollectible": None}})
    own = {f"methods.asbestos.{key}" for key in ("carried.net", "low_factor", "reinsurance.uncollectible")}
    assert items(unknown) >= own | {"statement.asbestos"}
    assert "statement.differences.asbestos" in items(ASBESTOS, statement={"asbestos": 0})
    assert "conclusions.gross_equals_net" in items(ASBESTOS, conclusions={"gross_equals_net": True})


def test_a_qualified_opinion_can_leave_it_out(tmp_path):
    excluded = [
        {"name": "Asbestos", "segment": "asbestos", "reason": "It cannot be estimated.", "net": 6_000_000}
    ]
    folder = small(tmp_path, conclusions={"net": {"opinion": "qualified"}, "excluded": excluded})
    reportgen.build(folder, only=["opinion", "report", "html"])
    assert results_of(folder)["total"]["net"]["selected"]["unpaid"] < 1000
    assert "reviewed them separately" not in page_text(folder / "out/public/statement-of-opinion.html")
    assert "are not in the total estimate" in page_text(folder / "out/confidential/actuarial-report.html")
