from statistics import NormalDist

import numpy as np
import pytest
from printed import assert_all_printed, assert_printed
from pytest import approx
from support import memo_result, memo_text, published, refusal_of

from reportgen.calc.capital.myers_read import Company, allocate, capital_ratio_for
from reportgen.calc.capital.what_if import shapley

NAME = "myers-read"
CASES = published("myers-read")
ONE_LINE = {"lines": [{"name": "A", "liability": 100, "cv": 0.2}], "capital": 50}


def settings_of(case, **more):
    given = CASES[case]["inputs"]
    lines = zip("ABCD", given["liabilities"], given["cv"], strict=False)
    across = given.get("asset_liability_corr", [0])
    assets = zip(given["asset_weights"], given["asset_vol"], across, strict=True)
    return {
        "lines": [{"name": name, "liability": size, "cv": cv} for name, size, cv in lines],
        "correlation": given["corr"],
        "assets": [
            {"name": f"Asset {at}", "weight": weight, "volatility": vol, "line_correlation": row}
            for at, (weight, vol, row) in enumerate(assets)
        ],
        "asset_correlation": given.get("asset_corr"),
        "convention": given["convention"],
        "capital": given.get("capital_ratio") and given["capital_ratio"] * sum(given["liabilities"]),
        "default_ratio": given.get("target_default_ratio"),
        "allow_non_psd": given.get("allow_non_psd"),
        **more,
    }


def result_of(case, **more):
    return memo_result(NAME, settings_of(case, **more))


def scenario_rows(case):
    given = CASES[case]["inputs"]
    return [
        {"a": a, "b": b, "probability": p}
        for (a, b), p in zip(given["losses"], given["probabilities"], strict=True)
    ]


def test_venters_three_lines():
    case, found = CASES["venter-three-lines"], result_of("venter-three-lines")["allocation"]
    keys = ("liability_cv", "beta", "volatility", "line_capital_ratio", "y", "default_ratio")
    assert_printed(case, {key: found[key] for key in keys} | {"N_y": -found["delta"]})
    assert (
        np.abs(np.subtract(found["line_capital"], case["expected"]["line_capital"]))
        <= case["tolerance"]["line_capital"]
    ).all()


def test_venters_riskless_line_and_its_exit():
    result = result_of("venter-riskless-line")
    line = result["lines"][2]
    found = {"exiting_line_capital_ratio": line["capital_ratio"], "extra_capital": line["exit_capital"]}
    assert_all_printed(CASES["venter-riskless-line"], result["allocation"] | found)
    assert "A negative share is a valid result. C adds so little risk" in memo_text(
        NAME, settings_of("venter-riskless-line")
    )


@pytest.mark.parametrize("case", ["venter-zero-capital-cv", "vrieze-brehm-hedge"])
def test_varying_a_cv(case):
    given = CASES[case]["inputs"]
    found = result_of(case, cv_test={"line": "ABC"[given["line"]], "values": given["cv_grid"]})["cv_test"]
    assert_all_printed(
        CASES[case],
        {"zero_capital_cv": found["zero_capital_cvs"], "negative_cv_range": found["negative_range"]},
    )


@pytest.mark.parametrize("table", [3, 7, 8])
def test_vrieze_and_brehms_correlated_assets(table):
    found = result_of(f"vrieze-brehm-table-{table}")["allocation"]
    found |= {
        "liability_variance": found["liability_cv"] ** 2,
        "asset_variance": found["asset_volatility"] ** 2,
    }
    assert_all_printed(CASES[f"vrieze-brehm-table-{table}"], found)


def test_vrieze_and_brehms_shapley_values():
    case, result = CASES["vrieze-brehm-tables-4-5"], result_of("vrieze-brehm-tables-4-5")
    found, subsets = result["shapley"], [int(flags[::-1], 2) for flags in case["inputs"]["combinations"]]
    figures = {
        "combination_volatility": np.take(found["subset_volatility"], subsets),
        "combination_capital_ratio": np.take(found["subset_capital_ratio"], subsets),
        "myers_read": result["allocation"]["line_capital"],
        "shapley": found["shares"],
        "total": sum(found["shares"]),
    }
    assert_all_printed(case, figures)


def test_vrieze_and_brehms_split_keeps_the_other_lines():
    parts = [{"name": "A1", "liability": 0.4, "cv": 0.07}, {"name": "A2", "liability": 0.46, "cv": 0.06}]
    result = result_of("vrieze-brehm-table-3", split={"line": "A", "parts": parts})
    split = result["split"]
    found = {"sibling_corr": split["sibling_correlation"], "outside_corr": split["correlation"][0][3:5]}
    assert_printed(CASES["vrieze-brehm-split"], found)
    first, second, *others = split["allocation"]["line_capital"]
    assert [first + second, *others] == approx(result["allocation"]["line_capital"])


def ruhm_mango(**simulation):
    lines = [{"name": "A", "liability": 100, "cv": 0.3}, {"name": "B", "liability": 200, "cv": 0.2}]
    return memo_result(NAME, {"lines": lines, "correlation": 0, "capital": 100, "simulation": simulation})[
        "simulation"
    ]


def test_ruhm_and_mangos_formula_and_grid():
    normal = ruhm_mango(level=NormalDist().cdf(2))["forms"]["normal"]
    assert_printed(
        CASES["ruhm-mango-formula"],
        {"line_capital": normal["line_capital"], "total_capital": normal["capital"]},
    )
    found = ruhm_mango(level=0.97725, grid_points=100)
    window = found["forms"]["window"]
    figures = {key: window[key] for key in ("line_capital", "scenarios_weighted")}
    figures |= {"total_capital": window["capital"], "window_ranks": found["window_ranks"]}
    figures["last_solvent_rank"] = found["count"] - found["forms"]["default"]["scenarios_weighted"]
    assert_printed(CASES["ruhm-mango-exhibit-1"], figures)


def test_kneuers_rates():
    capm, bond = CASES["kneuer-capm"], CASES["kneuer-cat-bond"]
    given = {key: value for key, value in capm["inputs"].items() if key != "capital_ratio"}
    given["cat_bond"] = {
        key: bond["inputs"][key] for key in ("face", "price", "loss_probability", "loss_sd", "premium_tax")
    }
    found = memo_result(NAME, ONE_LINE | {"rate": given})["rate"]
    taxed, supply, demand = found["build_ups"].values()
    figures = {key: taxed[key] for key in ("discount_rate", "discounted_loss", "premium")}
    assert_printed(
        capm,
        figures | {"capital": found["capital"], "tax": taxed["load"], "rate_per_exposure": taxed["rate"]},
    )
    figures = {"price_of_risk": found["price_of_risk"], "risk_charge": supply["load"]}
    assert_printed(bond, figures | {"supply_rate": supply["rate"], "demand_rate": demand["rate"]})


@pytest.mark.parametrize("case", [name for name, case in CASES.items() if case["method"] == "homogeneity"])
def test_homogeneity_with_fitted_or_derived_moments(case):
    given = CASES[case]["inputs"]
    limit = {"limit": given.get("limit", 1)} | {key: given.get(key) for key in ("m2_over_m1", "m3_over_m1")}
    test = {key: given[key] for key in ("expected_losses", "contagion", "capital_ratio")} | {
        "limits": [limit]
    }
    test |= {key: given.get("severity", {}).get(key) for key in ("mu", "sigma")}
    assert_all_printed(
        CASES[case], memo_result(NAME, ONE_LINE | {"homogeneity": test})["homogeneity"]["by_limit"][0]
    )


def test_derived_closed_forms():
    assert_all_printed(CASES["derived-target-default"], result_of("derived-target-default")["allocation"])
    assert_all_printed(
        CASES["derived-exit"], {"extra_capital": result_of("derived-exit")["lines"][2]["exit_capital"]}
    )
    marginal = result_of("derived-uniform-capital")["allocation"]["marginal_default"]
    assert_printed(CASES["derived-uniform-capital"], {"marginal_default_uniform": marginal})
    result = result_of("derived-hybrid", asset_spread=0.02)
    assert_all_printed(
        CASES["derived-hybrid"],
        result | {"shapley": result["shapley"]["shares"], "hybrid_lines": result["shapley"]["hybrid"][:3]},
    )


def test_derived_scenario_forms():
    rows = [row | {"weight": 7 * (row["a"] + row["b"] > 160)} for row in scenario_rows("derived-co-xtvar")]
    settings = {"scenarios": rows, "capital": 50, "simulation": {"level": 0.85, "threshold": 160}}
    forms = memo_result(NAME, settings)["simulation"]["forms"]
    for form in ("tail", "threshold", "weights"):
        assert_printed(CASES["derived-co-xtvar"], {"line_capital": forms[form]["line_capital"]})
    assert_all_printed(CASES["derived-scenario-default"], forms["default"])
    assert "The tail average rests on only two scenarios" in memo_text(NAME, settings)


@pytest.mark.parametrize("seed", range(12))
def test_shares_add_up_and_are_the_derivatives_of_capital(seed):
    generator, convention = np.random.default_rng(seed), ("log", "direct")[seed % 2]
    matrix = np.corrcoef(generator.normal(size=(5, 12)))
    if convention == "log":
        matrix[:3, 3:] = matrix[3:, :3] = 0
    sizes, cvs = generator.uniform(1, 100, 3), generator.uniform(0.01, 0.5, 3)

    def company(liabilities):
        return Company(liabilities, cvs, np.array([0.7, 0.3]), np.array([0.01, 0.05]), matrix, convention)

    # The larger ratios put the default value below the smallest float.
    base = allocate(company(sizes), 0.1 * 2.5**seed)

    def capital(liabilities):
        changed = company(liabilities)
        return (
            capital_ratio_for(base.log_default_ratio, changed.volatility(changed.exposures)) * changed.total
        )

    slopes = [(capital(sizes + step) - capital(sizes - step)) / 2e-3 for step in 1e-3 * np.eye(3)]
    assert base.line_capital_ratio == approx(slopes, rel=1e-4)
    assert base.line_capital.sum() == approx(base.capital) == capital(sizes)
    assert base.marginal_default @ sizes == approx(base.default_value)
    assert shapley(company(sizes), base).shares.sum() == approx(base.capital_ratio)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"correlation": [[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]]}, "not symmetric at row 1, column 2"),
        ({"correlation": [[1, 0], [0, 1]]}, "3 rows of 3"),
        ({"correlation": -0.9}, "cannot all hold at once"),
        ({"correlation": None}, "The correlations are needed"),
        ({"default_ratio": 0.01}, "not both"),
        ({"capital": None}, "no positive surplus"),
        ({"capital": None, "default_ratio": 0.5}, "no capital at all"),
        ({"assets": [{"name": "X", "volatility": 0.1, "line_correlation": 0.2}]}, "use `direct`"),
        ({"cv_test": {"line": "Z"}}, "There is no line 'Z'"),
        (
            {"split": {"line": "A", "parts": [{"name": "X", "liability": 250, "cv": 0.01}] * 2}},
            "would need a correlation",
        ),
        ({"lines": [{"name": "A", "liability": 1}]}, "needs a `liability` and a `cv`"),
        (
            {"lines": [{"name": "A", "liability": 1, "cv": 0}], "correlation": None, "assets": []},
            "no default risk",
        ),
        ({"scenarios": [{"a": 1, "b": 2}]}, "no loss for C"),
        ({"scenarios": [{"a": 1, "b": 2, "c": 3, "d": 4}]}, "'d' is not one of the lines"),
        ({"scenarios": [{"a": 1, "b": 2, "c": "x"}]}, "expected a number"),
        ({"scenarios": [{"a": 1, "b": 2, "c": 3, "probability": 0.5}]}, "add to 0.5"),
    ],
)
def test_refusals(changes, message):
    assert message.lower() in refusal_of(result_of, "venter-three-lines", **changes).lower()


def test_inconsistent_correlations_are_disclosed():
    assert "cannot all hold at once" in memo_text(NAME, settings_of("vrieze-brehm-table-8"))
