"""`memo METHOD DIR`, and the commutation of claims handled apart."""

import json

import pytest
from pytest import approx
from support import command, page_text, write_yaml

import reportgen

CLAIMS = """Claim Number,Date of Loss,Valuation Date,Total Paid,Total Incurred
A,2020-03-01,2020-12-31,10,30
A,2020-03-01,2021-12-31,40,50
B,2021-03-01,2021-12-31,20,40
BIG,2020-05-01,2020-12-31,50,300
BIG,2020-05-01,2021-12-31,100,600
"""
TERMS = {
    "target_return": "12%",
    "investment_yield": "5%",
    "reserve_surplus": "25%",
    "tax_discount_rate": "4%",
}


def engagement(folder, **commutation):
    """BIG pays 200 a year, from 100 to 900, through 300 above 400 and then half of what is left."""
    (folder / "claims.csv").write_text(CLAIMS)
    claim = {"claim": "BIG", "ultimate": 900, "payout": [0.25] * 4, "reason": "A life pension."}
    treaties = [{"name": "Excess", "retention": 400, "limit": 300}, {"name": "Share", "quota_share": "50%"}]
    settings = {
        "format": 1,
        "company": {"name": "Example Mutual"},
        "data": [{"file": "claims.csv", "units": "dollars", "basis": "gross"}],
        "segments": {"All": {"treaties": treaties, "gross": {"separate_claims": [claim]}}},
        "methods": {"commutation": {"segment": "All", "claims": "BIG", **TERMS, **commutation}}
        if commutation
        else {},
    }
    write_yaml(folder / "engagement.yaml", settings)
    return folder


@pytest.mark.parametrize(
    ("chosen", "payments"),
    [
        ({"treaty": "Excess"}, [0, 100, 200, 0]),
        ({"treaty": "Share"}, [100, 50, 0, 100]),
        ({"basis": "ceded"}, [100, 150, 200, 100]),
        ({"basis": "net"}, [100, 50, 0, 100]),
        ({"basis": "gross", "claims": "all"}, [200] * 4),
    ],
)
def test_treaties_apply_to_a_claims_cumulative_payments(tmp_path, chosen, payments):
    reportgen.memo("commutation", engagement(tmp_path, **chosen), tmp_path / "memo", only=["json"])
    result = json.loads((tmp_path / "memo/commutation.json").read_text())["result"]
    assert result["claims"][0]["payments"] == approx(payments)
    value = sum(amount / 1.05 ** (year + 0.5) for year, amount in enumerate(payments))
    assert result["cedant"]["present_value"] == approx(value)


def test_the_command_writes_that_memo_alone(tmp_path):
    assert (
        command("memo", "commutation", engagement(tmp_path, treaty="Excess"), "--only", "html").returncode
        == 0
    )
    assert [path.name for path in (tmp_path / "memos").iterdir()] == ["commutation.html"]
    text = page_text(tmp_path / "memos/commutation.html")
    assert "Example Mutual" in text and "Excess: $300 above $400 each occurrence" in text and "DRAFT" in text


@pytest.mark.parametrize(
    ("chosen", "options", "words"),
    [
        ({"claims": "BIGG"}, {}, "BIGG.*BIG"),
        ({"treaty": "Exces"}, {}, "Exces.*Excess"),
        ({}, {}, "methods.commutation"),
        ({"treaty": "Excess"}, {"final": True}, "tax"),
    ],
)
def test_refusals_say_what_to_do(tmp_path, chosen, options, words):
    with pytest.raises(reportgen.ReportgenError, match=words):
        reportgen.memo(
            "commutation", engagement(tmp_path, **chosen), tmp_path / "memo", only=["json"], **options
        )
    assert not (tmp_path / "memo").exists()
