"""`financial-guaranty`: the portfolio's IBNR, its projections and measures, and its place in an engagement."""

import numpy as np
import pytest
from printed import assert_all_printed, assert_printed
from support import memo_result, memo_text, page_text, published, refusal_of, results_of, sample_with

import reportgen

NAME = "financial-guaranty"
CASES = published(NAME)
TENTHS = [age / 10 for age in range(1, 11)]
SOURCE = {"source": "McNichols", "as_of": "2002-12-31"}


def years(premium, incurred, first=2001):
    return [
        {"year": first + index, "earned_premium": float(earned), "incurred": float(loss)}
        for index, (earned, loss) in enumerate(zip(premium, incurred, strict=True))
    ]


TABLE_6 = CASES["table-6"]["inputs"]
PAPER = {"years": years(TABLE_6["premium"], TABLE_6["incurred"]), "emergence": TENTHS, "loss_ratio": 0.25}
SMALL = {"years": years([1000, 2000], [100, 0], 2006), "emergence": [0.2, 0.6, 1], "loss_ratio": 0.25}
SEGMENT = SMALL | {"case_reserves": 40, "carried_ibnr": 450, "reason": "Judged."}


def estimate(settings, **heading):
    return memo_result(NAME, settings, **heading)["estimates"]["net"]


def test_table_6():
    found = estimate(PAPER)
    printed = {"total_premium": sum(found["premium"]), "total_incurred": sum(found["incurred"])}
    for key, name in {
        "sb": "bornhuetter_ferguson",
        "ldf": "development",
        "elr": "expected_loss_ratio",
    }.items():
        item = found["indications"][name]
        printed |= {
            f"{key}_ibnr": item["ibnr"],
            f"{key}_ratio": item["ratios"],
            f"{key}_total": item["total"],
            f"{key}_total_ratio": item["ratio"],
        }
    assert_all_printed(CASES["table-6"], printed)
    assert found["ibnr"] == pytest.approx({"low": 173_063_870, "best": 261_094_250, "high": 367_912_500})
    assert "Losses in 2006 already exceed" in memo_text(NAME, PAPER)


def test_cape_cod_is_selected_without_an_outside_ratio():
    found = estimate(PAPER | {"loss_ratio": None})
    assert_all_printed(CASES["cape-cod"], {"elr": found["own_ratio"], "sb_total": found["ibnr"]["best"]})
    assert list(found["indications"]) == ["cape_cod", "development"]


def test_industry_ratios_and_the_default_that_they_give():
    direct, ceded = (CASES[f"table-5-{name}"]["inputs"] for name in ("direct", "ceded"))
    amounts = zip(
        direct["denominators"], direct["numerators"], ceded["denominators"], ceded["numerators"], strict=True
    )
    rows = [
        dict(
            zip(
                ("year", "premium", "losses", "ceded_premium", "ceded_losses"),
                (1990 + index, *row),
                strict=True,
            )
        )
        for index, row in enumerate(amounts)
    ]
    settings = PAPER | {"loss_ratio": None, "industry": SOURCE | {"years": rows}}
    result = memo_result(NAME, settings)
    for name, item in result["industry"].items():
        assert_printed(CASES[f"table-5-{name}"], {"ratio": item["ratios"], "overall": item["ratio"]})
    assert result["estimates"]["net"]["loss_ratio"] == pytest.approx(950_225 / 7_282_667)
    assert "holds no load" in memo_text(NAME, settings)


@pytest.mark.parametrize(
    "case", [CASES[f"exhibit-{number}"] for number in (4, 5, 6, 7)], ids=lambda case: case["id"]
)
def test_projections(case):
    given = case["inputs"]
    scenario = {"name": "It", "multiple": given.get("multiple"), "incurred": given.get("incurred")}
    book = {key: given[key] for key in ("first_premium", "growth", "earning")}
    settings = {"loss_ratio": given["elr"], "emergence": given["emergence"]}
    settings["projections"] = book | {"first_year": 2001, "scenarios": [scenario]}
    projected = memo_result(NAME, settings)["projections"]
    found = projected | projected["scenarios"][0]

    def flat(values):
        return (
            [value for row in values for value in row if value is not None]
            if isinstance(values[0], list)
            else values
        )

    flattened = case | {"expected": {key: flat(values) for key, values in case["expected"].items()}}
    assert_all_printed(flattened, {key: flat(found[key]) for key in case["expected"]})


def test_pattern_from_par():
    case = CASES["amortization"]
    municipal, structured = case["inputs"]["segments"]
    rows = [
        {"age": age + 1, "municipal": par, "structured": structured[age] if age < len(structured) else None}
        for age, par in enumerate(municipal)
    ]
    settings = PAPER | {"emergence": None, "repayments": rows, "elapsed": 2}
    result = memo_result(NAME, settings)
    par = result["emergence"]["par"]
    found = {
        "average_life": list(par["lives"].values()),
        "composite_average_life": par["average_life"],
        "outstanding_life": par["outstanding_life"],
        "composite_emergence": result["estimates"]["net"]["emerged"][::-1],
    }
    assert_all_printed(case, found)


def test_a_fitted_pattern_recovers_an_inverse_power_curve():
    repaid = np.cumprod([1, *(1 + 2 * np.arange(1, 10) ** -1.5)])
    rows = [{"age": age, "structured": float(par)} for age, par in enumerate(np.diff(repaid, prepend=0), 1)]
    pattern = memo_result(NAME, PAPER | {"emergence": None, "repayments": rows, "pattern": "fitted"})[
        "emergence"
    ]
    assert (pattern["par"]["curve"]["a"], pattern["par"]["curve"]["b"]) == pytest.approx((2, 1.5))
    assert pattern["shares"] == pytest.approx(repaid / repaid[-1])


def test_measures_of_the_book():
    given = CASES["book-measures"]["inputs"]
    names = {"uepr": "unearned_premium", "pv_expenses": "expenses", "pv_losses": "losses"}
    names |= {"debt_service": "debt_service_written", "reserve_basis_points": "basis_points"}
    levered, reserved = CASES["table-1"]["inputs"], CASES["table-3"]["inputs"]
    columns = zip(
        levered["capital"], levered["leverage"], reserved["numerators"], reserved["denominators"], strict=True
    )
    peers = [
        dict(zip(("name", "capital", "leverage", "reserve", "net_par"), (name, *row), strict=True))
        for name, row in zip("ABCD", columns, strict=True)
    ]
    measures = {names.get(key, key): value for key, value in given.items()} | CASES["leverage"]["inputs"]
    measures |= {"peers": SOURCE | {"companies": peers}, "safety_grades": {"AA": 1, "AAA": 1.25}}
    found = memo_result(NAME, {"measures": measures})["measures"]
    assert_all_printed(CASES["leverage"], found)
    assert_all_printed(CASES["table-1"], {"average": found["peer_leverage"]})
    assert_printed(CASES["table-3"], {"overall": found["peer_points"] / 1e4})
    renamed = {"agp": found["adjusted_gross_premium"], "basis_point_reserve": found["general_reserve"]}
    assert_all_printed(CASES["book-measures"], found | renamed)
    text = memo_text(NAME, {"measures": measures})
    assert "1.25 times (AAA)" in text
    assert all(f" {points} " in text for points in ("3.4", "5.9", "4.2", "1.3"))


@pytest.mark.parametrize("seed", range(5))
def test_invariants(seed):
    random = np.random.default_rng(seed)
    premium, pattern = random.uniform(1, 100, 6), np.append(np.sort(random.uniform(0.01, 1, 5)), 1)
    ratio, emerged, incurred = random.uniform(0.05, 0.6), pattern[::-1], random.uniform(0, 30, 6)

    def ibnr(premium, incurred):
        settings = {"years": years(premium, incurred), "emergence": pattern.tolist(), "loss_ratio": ratio}
        return {name: np.array(item["ibnr"]) for name, item in estimate(settings)["indications"].items()}

    found, as_expected = ibnr(premium, incurred), ibnr(3 * premium, 3 * premium * ratio * emerged)
    blend = emerged * found["development"] + (1 - emerged) * found["expected_loss_ratio"]
    assert found["bornhuetter_ferguson"] == pytest.approx(blend)
    assert found["bornhuetter_ferguson"][0] == 0
    for amounts in as_expected.values():
        assert amounts == pytest.approx(3 * found["bornhuetter_ferguson"])


def test_undefined_is_not_zero():
    settings = SMALL | {"years": years([0, 2000], [0, 0]), "emergence": [0, 0.6, 1]}
    found = estimate(settings)["indications"]
    assert found["development"]["ibnr"] == [0, None]
    assert found["development"]["total"] is None
    assert found["bornhuetter_ferguson"]["ratios"] == [None, 0.25]
    assert "Development has no result" in memo_text(NAME, settings)


def test_ages_follow_the_valuation_date():
    assert estimate(SMALL, valuation_date="2008-06-30")["emerged"] == pytest.approx([0.8, 0.4])
    assert estimate(SMALL, valuation_date="2020-12-31")["ibnr"]["best"] == 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"emergence": [0.5, 0.4, 1]}, "falls at age 2"),
        ({"emergence": [0.5, 1.2]}, "less than or equal to 1"),
        ({"emergence": [0.5]}, "stops at age 1"),
        ({"emergence": None}, "give `emergence`"),
        ({"loss_ratio": None, "approach": "expected_loss_ratio"}, "Give `loss_ratio` or `industry`"),
        ({"loss_ratio": None, "years": years([10], [0])}, "would set IBNR at zero"),
        ({"low": 600}, "leaves out the selected IBNR"),
        (
            {"industry": {"years": [{"year": 2000, "premium": 1, "losses": 1}]}},
            "industry.source` is required",
        ),
        ({"measures": {"installments": [1]}}, "without `rate`"),
        ({"repayments": [{"age": 2, "municipal": 1}]}, "no row for age 1"),
        (
            {"emergence": None, "pattern": "fitted", "repayments": [{"age": 1, "municipal": 1}]},
            "at least two link",
        ),
    ],
)
def test_refusals(changes, words):
    assert words in refusal_of(memo_result, NAME, SMALL | changes)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2007,-5,0,0", "greater than"),
        ("2006,5,0,0", "given twice"),
        ("2008,5,0,0", "after the"),
        ("2007,5,1,", "blank"),
    ],
)
def test_a_bad_row_is_named(row, words):
    files = {"years.csv": f"Year,Earned premium,Incurred,Paid\n2006,10,1,1\n{row}\n"}
    message = refusal_of(
        memo_result, NAME, SMALL | {"years": "years.csv"}, files=files, valuation_date="2007-12-31"
    )
    assert words in message
    assert "years.csv, line 3" in message


def test_is_a_segment_of_the_total(tmp_path):
    before = results_of(sample_with(tmp_path / "before"))
    statement = {"net_losses": 130_322_000 + 490_000, "gross_losses": 156_339_000 + 940_000}
    gross = {"years": years([2000, 4000], [200, 0], 2006), "case_reserves": 40, "carried_ibnr": 900}
    folder = sample_with(tmp_path / "after", methods={NAME: SEGMENT | {"gross": gross}}, statement=statement)
    after = results_of(folder)
    assert not after["open_items"]
    for basis, unpaid, carried in (("net", 540, 490), ("gross", 1040, 940)):
        segment, old, new = after["segments"][NAME][basis], before["total"][basis], after["total"][basis]
        assert (segment["selected"]["unpaid"], segment["carried"]) == pytest.approx((unpaid, carried))
        assert new["selected"]["unpaid"] == pytest.approx(old["selected"]["unpaid"] + unpaid)
        assert new["carried"] == pytest.approx(old["carried"] + carried)
        own, others, combined = (item["range"]["high"] - item["range"]["low"] for item in (segment, old, new))
        assert own > 0
        assert combined == pytest.approx(np.hypot(own, others))

    reportgen.build(folder, folder / "out", only=["statement-of-opinion", "actuarial-report", "html"])
    opinion = page_text(folder / "out" / "public" / "statement-of-opinion.html")
    assert "financial guaranty insurance" in opinion
    assert "540,000" not in opinion
    assert "$50,000 more than the $450,000 carried" in page_text(
        folder / "out" / "confidential" / "actuarial-report.html"
    )


def test_an_engagement_asks_for_what_is_missing(tmp_path):
    analysis = reportgen.analyze(sample_with(tmp_path, methods={NAME: SMALL | {"case_reserves": 40}}))
    assert {f"methods.{NAME}.{name}" for name in ("reason", "carried_ibnr", "gross")} <= set(
        analysis.open_items
    )
    assert "needs case reserves" in refusal_of(results_of, sample_with(tmp_path, methods={NAME: SMALL}))
    item = {"name": "Financial Guaranty", "net": {"carried": 1, "estimate": 1}}
    assert "counted-twice" in refusal_of(
        results_of, sample_with(tmp_path, methods={NAME: SEGMENT}, other_items=[item])
    )


@pytest.mark.parametrize(("carried", "words"), [(500.3, "within it"), (502, "$2 above it")])
def test_carried_ibnr_is_never_nil_above_the_range(carried, words):
    settings = SMALL | {"low": 400, "high": 500, "ibnr": 450, "carried_ibnr": carried}
    assert f"Carried IBNR is {words}" in memo_text(NAME, settings, units="dollars")
