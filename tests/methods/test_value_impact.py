"""The paper prints no figures, so every case here is a regression check."""

import numpy as np
import pytest
from printed import assert_all_printed
from pytest import approx
from support import memo_result, memo_text, page_text, published, refusal_of

import reportgen

NAME = "value-impact"
CASES = published("value-impact")


def settings_of(case):
    given, rows = CASES[case]["inputs"], []
    for event, (chance, by_line) in enumerate(zip(given["probabilities"], given["payments"], strict=True)):
        for at, time in enumerate(given["times"]):
            row = {"scenario": event, "time": time, "probability": chance} | {
                name: paid[at] for name, paid in zip("abc", by_line, strict=False)
            }
            rows.append(row | ({"market_loss": given["driver"][event]} if "driver" in given else {}))
    shape = given["transform"]
    table = [
        {"loss": loss, "factor": factor}
        for loss, factor in zip(shape.get("loss", []), shape.get("factor", []), strict=True)
    ]
    return {
        "lines": [
            {"name": name, "premium": premium}
            for name, premium in zip("ABC", given["premiums"], strict=False)
        ],
        "scenarios": rows,
        "risk_free": given["risk_free"],
        "transform": {"wang": shape.get("lambda"), "table": table, "reason": "A test"},
        "guarantee_cap": given.get("guarantee_cap"),
    }


@pytest.mark.parametrize("case", CASES)
def test_derived_cases(case):
    result = memo_result(NAME, settings_of(case))
    found = {key: [line[key] for line in result["lines"]] for key in result["lines"][0]}
    events = sorted(result["worst_events"], key=lambda event: event["label"])
    found |= {
        "company_value": result["company_value"],
        "expected_pv_loss": found["expected_loss"],
        "transformed_pv_loss": found["transformed_loss"],
        "event_pv": [event["total"] for event in events],
        "event_factor": [event["factor"] for event in events],
    }
    assert_all_printed(CASES[case], found)


def test_memo_says_when_the_total_changes_sign(tmp_path):
    reportgen.memo(NAME, None, tmp_path, only=["html"])
    assert "The total changes sign" in page_text(tmp_path / f"{NAME}.html")


def test_memo_singles_out_a_profitable_line_and_owns_the_formulas():
    text = memo_text(NAME, settings_of("derived-by-hand"))
    assert "B is profitable on average, yet subtracts value" in text
    assert "The formulas here are reportgen’s own" in text


@pytest.mark.parametrize("seed", range(4))
def test_invariants_of_the_wang_transform(seed):
    losses = np.random.default_rng(seed).normal(50, 40, (20, 3)).round(-1)

    def lines(columns, premiums):
        settings = {
            "lines": [
                {"name": name, "premium": premium, "pattern": [0.6, 0.4]}
                for name, premium in zip("abc", premiums, strict=False)
            ],
            "scenarios": [dict(zip("abc", row, strict=False)) for row in columns.tolist()],
            "risk_free": 0.03,
            "transform": {"wang": 0.5, "reason": "A test"},
        }
        return memo_result(NAME, settings)["lines"]

    apart = lines(losses, [60, 60, 60])
    for line in apart:
        assert line["profit_option"] - line["guarantee_cost"] == approx(line["value"])
        assert line["value"] >= line["standalone_value"] - 1e-9
    merged = np.column_stack([losses[:, :2].sum(axis=1), losses[:, 2]])
    together = lines(np.vstack([merged, merged[::-1]]), [120, 60])
    assert [line["value"] for line in together] == approx(
        [apart[0]["value"] + apart[1]["value"], apart[2]["value"]]
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"scenarios": settings_of("derived-wang")["scenarios"][:-1]},
            "Scenario 2 does not have one row for each",
        ),
        ({"scenarios": [{"a": 1, "b": 2}]}, "cannot be discounted"),
        ({"risk_free": [0.01, 0.02, 0.03]}, "3 rates for 2 payment times"),
        ({"transform": {"reason": "None"}}, "`wang` or `table`"),
        ({"lines": [{"name": "A"}, {"name": "B"}]}, "needs a `premium`"),
    ],
)
def test_refusals(changes, message):
    assert message in refusal_of(memo_result, NAME, settings_of("derived-wang") | changes)
