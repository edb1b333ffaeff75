"""`asbestos` against Madigan and Metzner's figures, its invariants and its refusals."""

import numpy as np
import pytest
from printed import assert_all_printed, assert_printed
from support import memo_result, memo_text, published, refusal_of

from reportgen.calc.special.coverage import Coverage, allocate

CASES = published("asbestos")
NO_CESSIONS = {"reinsurance": {"ceded_share": 0}}
CHOSEN = {"selected": {"gross": [8, 22], "net": [7, 20]}}
POLICY = {"account": "Acme", "year": 1970, "limit": 100, "share": 1, "legal": "in_addition"}
PROFILE = {
    "filing": [0.5, 0.5],
    "closing": [1],
    "pending_closing": [1],
    "indemnity_trend": 0,
    "legal_trend": 0,
}
CLAIMS = {"name": "Acme", "pending": 10, "future_claims": 100, "indemnity_per_claim": 1, "legal_per_claim": 1}
INDUSTRY = {
    "source": "A study",
    "date": "2000-12-31",
    "basis": "net",
    "ultimate": [55000, 70000],
    "paid": 21600,
}
DATED = {"source": "A study", "date": "2001-12-31"}


def cases_of(method):
    return [name for name, case in CASES.items() if case["inputs"]["method"] == method]


def result_of(**settings):
    return memo_result("asbestos", NO_CESSIONS | settings)


def book(policies=(POLICY,), **account):
    totals = {} if "pending" in account else {"indemnity": 60, "legal": 40}
    return {
        "accounts": [{"name": "Acme", **totals, **account}],
        "policies": list(policies),
        "allocation": "by_year",
    }


def future(**pure_ibnr):
    defaults = {"reporting": [1], "trend": 0, "candidates": [{"attachment": 0, "limit": 1, "probability": 1}]}
    return result_of(pure_ibnr=defaults | pure_ibnr)["pure_ibnr"]


def ends(values):
    return [values[0], values[2]]


def payments(gross, net, first=1997):
    return [
        {"year": year, "gross": a, "net": b}
        for year, (a, b) in enumerate(zip(gross, net, strict=True), first)
    ]


def check(case, found):
    assert_all_printed(CASES[case], found)


@pytest.mark.parametrize("name", cases_of("allocate"))
def test_printed_allocations(name):
    given = CASES[name]["inputs"]
    policies = [
        POLICY
        | {
            "year": block["first_year"],
            "last_year": block["last_year"],
            "layer": rank,
            "weight": block.get("weight"),
        }
        | layer
        for block in given["blocks"]
        for rank, layer in enumerate(block["layers"], 1)
    ]
    settings = book(policies, indemnity=given["indemnity"], legal=given["legal"], allocation=given["rule"])
    account = result_of(**settings)["accounts"][0]
    firsts = [account["years"].index(block["first_year"]) for block in given["blocks"]]
    found = account | {
        "company_total": account["unpaid"][1],
        "total_limits": sum(row["limit"] * (row["last_year"] - row["year"] + 1) for row in policies),
    }
    for kind in ("indemnity", "legal"):
        amounts = np.array(account[f"allocated_{kind}"])
        found |= {
            kind: amounts[firsts],
            f"{kind}_per_year": amounts[firsts].sum(axis=1),
            f"{kind}_by_block": np.add.reduceat(amounts.sum(axis=1), firsts),
            f"{kind}_first_two_layers": amounts[firsts, :2],
            f"{kind}_by_layer": amounts.sum(axis=0),
            f"{kind}_by_layer_first_two": amounts.sum(axis=0)[:2],
            f"total_{kind}": amounts.sum(),
        }
    check(name, found)


@pytest.mark.parametrize("name", cases_of("occurrences"))
def test_printed_products_and_premises(name):
    given = CASES[name]["inputs"]
    policy = POLICY | {
        "last_year": 1979,
        "limit": given["occurrence_limit"],
        "retention": given.get("sir", 0),
    }
    hazard = "products" if "aggregate_limit" in given else "premises"
    costs = {key: given[key] for key in ("indemnity", "legal")}
    account = result_of(
        **book([policy], hazard=hazard, occurrences=given["occurrences_by_year"][0], **costs)
    )["accounts"][0]
    found = {f"insured_{kind}": np.sum(account[f"allocated_{kind}"]) for kind in costs}
    # The paper's yearly figures are before limits.
    found |= {
        f"{kind}_per_year": account[f"allocated_{kind}"][0][0] + account[f"unfunded_{kind}"] / 10
        for kind in costs
    }
    check(name, found)


def test_ground_up_cost_and_its_simulation():
    given, count = CASES["ground-up-expected"]["inputs"], CASES["claim-count"]
    profile = {key: given[key] for key in ("indemnity_trend", "legal_trend")} | {
        "filing": given["filing_pattern"],
        "closing": given["closure_pattern"],
        "pending_closing": given["pending_closure_pattern"],
        "dispersion": count["inputs"]["n"],
        "volatility": 0.1,
        "diseases": {
            "Severe": {"share": 0.1, "indemnity": 11000, "legal": 3000},
            "Other": {"share": 0.9, "indemnity": 1000, "legal": 3000},
        },
    }
    settings = book(
        [POLICY | {"limit": 1e12}], pending=given["pending_claims"], future_claims=count["expected"]["mean"]
    )
    account = result_of(**settings, profiles={"All": profile}, simulation={"trials": 40_000})["accounts"][0]
    projection = account["projection"]
    check("ground-up-expected", account | {"closed": projection["closed"]})
    assert projection["negative_binomial_p"] == pytest.approx(count["inputs"]["p"], abs=1e-9)
    assert projection["simulated_claims"] == pytest.approx({"mean": 20_000, "95": 47_439}, rel=0.02)
    assert account["unpaid"][1] == pytest.approx(account["indemnity"] + account["legal"], rel=0.01)


def test_filing_windows_keep_every_claim_and_a_late_end_goes_with_many_claims():
    profile = PROFILE | {"filing": [0.25] * 4, "indemnity_trend": 0.5, "dispersion": 2}
    profile |= {"first_filing_year": {1: 0.5, 2: 0.5}, "last_filing_year": {2: 0.5, 4: 0.5}}
    settings = book([POLICY | {"limit": 1e9}], **CLAIMS) | {"simulation": {"trials": 5000}}
    apart, linked = (
        result_of(**settings, profiles={"All": profile | {"last_year_correlation": value}})["accounts"][0]
        for value in (0, 0.9)
    )
    assert apart["projection"]["closed"] == pytest.approx([10 + 18.75, 52.083333, 14.583333, 14.583333])
    assert apart["unpaid"][1] == pytest.approx(apart["company"], rel=0.03)
    assert linked["unpaid"][1] > 1.05 * apart["unpaid"][1]


def test_correlation_widens_the_total_and_keeps_its_mean():
    names = "ABCD"
    found = result_of(
        accounts=[CLAIMS | {"name": name} for name in names],
        policies=[POLICY | {"account": name, "limit": 300} for name in names],
        profiles={"All": PROFILE | {"dispersion": 2}},
        allocation="by_layer",
        simulation={"trials": 2000},
        low_factor=0.5,
        high_factor=2,
    )
    spreads, (low, medium, high) = list(found["outcomes"].values()), found["parts"]["modeled"]
    assert [item["mean"] for item in spreads] == pytest.approx([medium] * 3)
    assert (
        spreads[0]["sd"] < spreads[1]["sd"] < spreads[2]["sd"] == pytest.approx(2 * spreads[0]["sd"], rel=0.1)
    )
    assert medium / 2 < low < medium < high < 2 * medium


def test_primary_first_retentions_and_erosion():
    policies = [
        POLICY | {"limit": 20, "eroded": 10, "retention": 5},
        POLICY | {"layer": 2, "attachment": 25},
        POLICY | {"year": 1971, "limit": 40},
    ]

    def placed(**options):
        return result_of(**book(policies, legal=0, **options))["accounts"][0]["allocated_indemnity"]

    assert placed() == [[10, 15], [30, 0]]
    assert placed(primary_first=True) == [[10, 5], [40, 0]]
    # Each of two occurrences is 15; the aggregate stops the first layer at 10, and the second drops down.
    assert placed(occurrences=2) == [[10, 10], [30, 0]]


@pytest.mark.parametrize("seed", range(60))
def test_allocation_invariants(seed):
    random = np.random.default_rng(seed)
    shape = (random.integers(2, 7), random.integers(1, 4))
    limits, kinds = random.choice([0, 5, 20, 100.0], shape), random.integers(3, size=shape)
    retentions, weights = random.choice([0, 3.0], shape[0]), random.choice([0, 1, 2.5], shape[0])
    weights[0] = 1
    for values in (limits, kinds, retentions, weights):
        values[1] = values[0]
    indemnity, legal = random.lognormal(4, 1.5, (2, 50))

    def placed(scale=1.0, **options):
        cover = Coverage(
            limits * scale,
            limits * scale,
            np.ones(shape),
            kinds == 0,
            kinds < 2,
            retentions * scale,
            weights,
            **options,
        )
        return allocate(indemnity * scale, legal * scale, cover)

    rules = [
        {"rule": rule, "primary_first": first}
        for rule in ("by_layer", "by_year", "no_respread")
        for first in (False, True)
    ]
    for options in [*rules, {"occurrences": 3}]:
        paid, costs = placed(**options)
        assert paid.min() >= 0
        assert (paid + costs * (kinds == 0) <= limits + 1e-9).all()
        assert (paid.sum(axis=(1, 2)) <= indemnity + 1e-9).all()
        assert (costs.sum(axis=(1, 2)) <= legal + 1e-9).all()
        np.testing.assert_allclose(paid[:, 0], paid[:, 1], atol=1e-9)
        np.testing.assert_allclose(placed(1000, **options)[0], 1000 * paid, atol=1e-6)
    retentions[:] = 0
    room = (limits / (1 + (legal / indemnity)[:, None, None] * (kinds == 0)))[:, weights > 0].sum(axis=(1, 2))
    for options in rules[:4]:
        np.testing.assert_allclose(placed(**options)[0].sum(axis=(1, 2)), np.minimum(indemnity, room))
    if shape[1] == 1:
        np.testing.assert_allclose(placed(rule="by_layer"), placed(rule="by_year"))


def test_assumed_reinsurance():
    given = CASES["assumed-ibnr"]["inputs"]
    cedants = [
        {
            "name": f"Cedant {index}",
            **{key.replace("case_reserve", "case"): value for key, value in row.items()},
        }
        for index, row in enumerate(given["cedants"])
    ]
    found = result_of(cedants=cedants, inadequacy=given["inadequacy_multipliers"])
    ibnr = np.array(found["parts"]["assumed"]) - 5_500_000
    check("assumed-ibnr", {"ibnr_by_cedant": [row["ibnr"] for row in found["cedants"]], "ibnr": ibnr})


def test_printed_burn_rates():
    given = CASES["burn-rate-table"]["inputs"]

    def burn(losses, **more):
        rows = [{"loss": loss} for loss in losses] + [{"loss": 1e9, "giant": True}]
        return future(losses=rows, account_based={"layers": given["layer_bounds"]}, **more)["burn"]

    found = burn(given["account_losses"], candidates=CASES["layer-exposure"]["inputs"]["policies"])
    alone = np.transpose([burn([loss])["losses"] for loss in given["account_losses"]])
    check(
        "burn-rate-table",
        {
            "layer_losses": alone,
            "layer_totals": found["losses"],
            "total": sum(found["losses"]),
            "burn_rate": found["pooled"],
        },
    )
    check("layer-exposure", found)
    rows = [{"loss": 500_000, "report_year": 2000}] * 12 + [{"loss": 500_000, "report_year": 2001}] * 28
    found = future(losses=rows, accounts={2000: 20, 2001: 230}, account_based={"layers": [0, 500_000]})[
        "burn"
    ]
    check("burn-rate-simple", {"burn_rate": [*found["by_report_year"]["2000"], *found["pooled"]]})


def test_a_layer_never_reached_is_extrapolated():
    layers = {"layers": [0, 10, 20, 30], "selected": [[0.2, 0.4], None, None], "extrapolation": 0.5}
    found = future(losses=[{"loss": 5}], account_based=layers, candidates=[{"attachment": 0, "limit": 30}])
    assert ends(found["total"]) == pytest.approx([3.5, 7])


def test_printed_emergence():
    given = CASES["account-based-ibnr"]["inputs"]
    timing = {"reporting": given["reporting_pattern"], "trend": given["trend"]}
    found = future(
        losses=[{"loss": 1}],
        account_based={"layers": [1e6, 5e6], "selected": [given["rate"]]},
        candidates=[{"attachment": 1e6, "limit": 4e6, "count": given["exposure"] / 4e6}],
        **timing,
    )
    trended = np.divide(found["emergence"], timing["reporting"])
    check(
        "account-based-ibnr",
        {"trend_factor": trended, "by_year": found["by_year"]["account_based"], "total": found["total"][1]},
    )
    found = future(policy_based={"factor": CASES["trended-loss-cost-factor"]["inputs"]["rate"]}, **timing)
    check(
        "trended-loss-cost-factor", {"by_year": found["by_year"]["policy_based"], "total": found["total"][1]}
    )


def test_printed_policy_based_method():
    def rows(case, **columns):
        given = CASES[case]["inputs"]
        columns |= {"attachment": "attachments", "limit": "limits", "probability": "pierce_probabilities"}
        return [
            dict(zip(columns, row, strict=True))
            for row in zip(*(given[key] for key in columns.values()), strict=True)
        ]

    found = future(
        policy_based={"known": rows("loss-cost-factor", liability="liabilities"), "trended_factor": 0.717},
        candidates=rows("policy-based-ibnr", count="counts"),
    )
    cost = found["loss_cost"]
    for case, policies in (("loss-cost-factor", cost["known"]), ("policy-based-ibnr", cost["candidates"])):
        adjusted = [row["adjusted"] for row in policies]
        figures = {
            "total_liabilities": sum(row["liability"] or 0 for row in policies),
            "ibnr": found["total"][1],
        }
        check(
            case,
            figures
            | {
                "adjusted_exposure": adjusted,
                "total_adjusted_exposure": sum(adjusted),
                "loss_cost_factor": cost["observed_factor"],
            },
        )


def test_pierce_probabilities_count_accounts_with_no_loss():
    given = CASES["pierce-probability"]["inputs"]
    for accounts in (3, 6):
        found = future(
            losses=[{"loss": loss} for loss in given["ground_up_losses"]],
            accounts=accounts,
            policy_based={"factor": 1},
            candidates=[{"attachment": at, "limit": 1} for at in given["attachments"]],
        )
        check(
            "pierce-probability",
            {"probability": [row["probability"] * accounts / 3 for row in found["loss_cost"]["candidates"]]},
        )


def test_gross_to_net():
    settings = {
        "groups": [{"name": "All", "case": 20, "low": 4, "high": 6, "limits": 100, "sample_limits": 10}],
        "pure_ibnr": {"load": {"factor": "50%"}},
        "reinsurance": {"ceded": [10, 18], "uncollectible": 0.2},
    }
    found = result_of(**settings)
    check(
        "gross-to-net",
        {
            "pure_ibnr": ends(found["parts"]["pure_ibnr"]),
            "gross": ends(found["indicated_gross"]),
            "net": ends(found["netting"]["net"]),
        },
    )
    settings["pure_ibnr"] = {"defendants": {"per_year": 2, "years": 5, "cost": 3}}
    settings["reinsurance"]["pure_ibnr_ratio"] = 0.5
    assert result_of(**settings)["net"]["range"]["low"] == pytest.approx(32 + 15)
    assert result_of(**settings, selected={"gross": [35, 90]})["net"]["range"]["low"] == pytest.approx(47 / 2)


@pytest.mark.parametrize("name", cases_of("paid_history"))
def test_printed_payment_history(name):
    given = CASES[name]["inputs"]
    rows = payments(given["gross"], given["net"])
    for index, row in enumerate(rows if "pool" in given else []):
        row |= {f"one_off_{basis}": given[f"remove_{basis}"][index] for basis in ("gross", "net")}
        row["pool"] = "together" if index in given["pool"] else None
    past = result_of(**CHOSEN, payments=rows)["history"]
    found = past["modified"] | {"net_to_gross": np.divide(past["modified"]["net"], past["modified"]["gross"])}
    for key, kind in (
        ("average_5", "five_year"),
        ("average_3", "three_year"),
        ("ex_high_low", "ex_high_low"),
    ):
        gross, net = (past["modified_averages"][basis][kind] for basis in ("gross", "net"))
        found |= {key: [gross, net], f"{key}_ratio": net / gross}
    check(name, found)


def test_printed_survival_ratios():
    given = {key: value for key, value in CASES["survival-liability"]["inputs"].items() if key != "method"}
    found = result_of(
        **CHOSEN,
        survival=given | DATED,
        payments=payments([1] * 3, [1] * 3),
        carried={"net": 6},
        case={"net": 5},
    )
    check(
        "survival-liability",
        {f"{item['basis']}_liability": ends(item["unpaid"]) for item in found["benchmarks"]},
    )
    check("survival-ratio", {"survival_ratio": found["net"]["carried_survival_ratio"]})
    assert found["benchmarks"][1]["ibnr"][0] == pytest.approx(1.16)
    by_ratio = result_of(**CHOSEN, survival=given | DATED | {"average_net": None, "net_ratio": [0.77, 0.85]})
    assert by_ratio["benchmarks"][1]["unpaid"][2] == pytest.approx(19.125)


def test_printed_industry_benchmarks():
    given = CASES["observed-share"]["inputs"]
    paid = [*given["company"], 1.3]

    def benchmarks(**industry):
        years = [{"year": year, "paid": amount} for year, amount in enumerate(given["industry"], 1997)]
        found = result_of(
            **CHOSEN,
            payments=payments(paid, paid),
            paid_before={"net": 6.5},
            industry=INDUSTRY | {"years": years} | industry,
        )
        return found["shares"], *found["benchmarks"]

    shares, market, developed, incurred = benchmarks(
        share=["0.07%", "0.1%"], incurred=31900, company_reserves=5
    )
    check("observed-share", shares)
    check("industry-unpaid", {"industry_unpaid": ends(market["base"])})
    check(
        "market-share-corrected",
        {
            "unpaid": ends(market["unpaid"]),
            "unpaid_at_industry_date": np.subtract(ends(market["unpaid"]), market["added"]),
        },
    )
    for case, item in (("paid-development", developed), ("incurred-development", incurred)):
        check(case, {"remaining_factor": ends(item["factor"]), "unpaid": ends(item["unpaid"])})
    _, market, developed = benchmarks(deduct_later_payments=True)
    assert market["unpaid"] == pytest.approx(developed["unpaid"])
    assert benchmarks(premium={"company": 1, "industry": 1000})[1]["unpaid"][0] == pytest.approx(32.1)


def test_printed_roll_forward():
    case = CASES["industry-roll-forward"]
    rows = zip(range(1996, 2002), [None, *case["inputs"]["paid"]], case["inputs"]["reserves"], strict=True)
    years = [{"year": year, "paid": paid, "reserves": reserves} for year, paid, reserves in rows]
    found = result_of(**CHOSEN, industry=INDUSTRY | {"share": 0.001, "years": years})["roll_forwards"][
        "industry"
    ]
    assert_printed(case, {"incurred_to_opening": found["incurred_to_opening"][1:]})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (book([POLICY | {"limit": -1}]), "policies.limit"),
        (book([POLICY | {"share": 1.2}]), "policies.share"),
        (book([POLICY, POLICY]), "already has a layer 1 in 1970"),
        (book([POLICY, POLICY | {"layer": 2, "attachment": 50}]), "overlapping-layers"),
        (book([POLICY, POLICY | {"layer": 2, "attachment": 150}]), "Enter the gap"),
        (book([POLICY | {"layer": 2}]), "no layer 1 beneath"),
        (book([POLICY | {"weight": 1}, POLICY | {"year": 1971}]), "This year has no weight"),
        (book([]), "Acme has no policies"),
        (book(indemnity=0), "legal costs but no indemnity"),
        (book(hazard="premises"), "need `occurrences`"),
        (book() | {"allocation": None}, "No rule of allocation"),
        (book() | {"reinsurance": None}, "ceded_share: 0"),
        (book() | {"reinsurance": {"ceded": 500}}, "cessions exceed"),
        (book() | {"pure_ibnr": {"load": {"factor": 0.5}}}, "needs the case reserves"),
        (book(**CLAIMS), "needs a profile"),
        (book(**CLAIMS) | {"profiles": {"A": PROFILE | {"closing": [0.5]}}}, "adds to 50.00%"),
        (book(**CLAIMS) | {"profiles": {"A": PROFILE | {"legal_trend": -1}}}, "legal_trend"),
        (
            book(**CLAIMS) | {"profiles": {"A": PROFILE | {"first_filing_year": {3: 1}}}},
            "no claim can be filed",
        ),
        ({"selected": {"gross": [9, 8], "net": 5}}, "must rise from low"),
        (
            {"cedants": [{"name": "A", "case": 1, "ceded_ibnr": 1, "ceded_case": 0}], "inadequacy": 1},
            "select a `ratio`",
        ),
        (CHOSEN | {"industry": INDUSTRY | {"paid": 60000}}, "cannot be below `paid`"),
        (CHOSEN | {"industry": INDUSTRY | {"source": None}}, "industry.source` is required"),
        (
            CHOSEN | {"survival": DATED | {"years": 8}, "payments": payments([0] * 3, [0] * 3)},
            "select `average_gross`",
        ),
        (CHOSEN | {"payments": payments([1] * 3, [1] * 3)[::2]}, "no row for 1998"),
    ],
)
def test_refusals(settings, message):
    assert message in refusal_of(result_of, **settings)


def test_a_bad_row_is_named_by_its_place():
    table = "Account,Year,Limit,Share,Legal\nACME,1970,100,50%,In addition\nAcne,1971,100,50%,Inside\n"
    settings = book() | NO_CESSIONS | {"policies": "policies.csv"}
    message = refusal_of(memo_result, "asbestos", settings, files={"policies.csv": table})
    assert "policies.csv, line 3" in message
    assert "Did you mean 'Acme'?" in message


def test_cautions_reach_the_memo():
    candidates = [
        {"attachment": 0, "limit": 10, "probability": 0.1},
        {"attachment": 10, "limit": 20, "probability": 0.2},
    ]
    approaches = {
        "account_based": {"layers": [0, 10, 20]},
        "policy_based": {"factor": 1},
        "use": "policy_based",
    }
    settings = book([POLICY | {"attachment": 50}], case=500) | NO_CESSIONS | {
        "cedants": [{"name": "Quiet Re", "case": 0, "ratio": 2}],
        "inadequacy": 1,
        "pure_ibnr": {"candidates": candidates, "losses": [{"loss": 5}], "reporting": [1], "trend": 0, **approaches},
        "carried": {"gross": 10, "net": 20},
        "industry": INDUSTRY | {"share": 0.001, "applied_to": "gross"},
    }  # fmt: skip
    text = memo_text("asbestos", settings, valuation_date="2001-12-31", units="millions")
    for words in (
        "IBNR there is negative",
        "taken to be exhausted",
        "No case reserve is held for Quiet Re",
        "burn rate of zero",
        "outside the layers studied",
        "rises with its attachment",
        "net amount exceeds the gross",
        "applied to the Company’s gross",
        "not at the valuation date",
        "$85.0 million below that estimate",
    ):
        assert words in text
