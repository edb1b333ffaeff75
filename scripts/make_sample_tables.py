"""Regenerate the sample's illustrative tables from its real net data: python scripts/make_sample_tables.py"""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from ruamel.yaml import YAML

import reportgen
from reportgen.engagement.settings.prior_report import StoredResults
from reportgen.resources import ASSETS

SAMPLE = ASSETS / "sample"
# Gross is net as it would be before a quota share on each line.
GROSS_TO_NET = {"ppauto": 1.25, "wkcomp": 1.05, "comauto": 1.2, "othliab": 1.5}
# The source repeats other liability's 2001 premium under workers' compensation.
WKCOMP_2001_PREMIUM = 17_756
AMOUNTS = ["IncurLoss", "CumPaidLoss", "BulkLoss", "EarnedPremNet"]
# The invented line: its premium in thousands by accident year, and the dates of its loss runs.
PREMIUM = dict(zip(range(2001, 2008), (5200, 5600, 6300, 6900, 7200, 7300, 7400), strict=True))
CLAIMS_A_YEAR = 45


def loss_run() -> pd.DataFrame:
    """Each claim at every year-end after it is reported. One of 2005 is a fire far larger than the rest."""
    random, rows = np.random.default_rng(7), []
    for year, premium in PREMIUM.items():
        for number in range(1, CLAIMS_A_YEAR + 1):
            month, lag, size = int(random.integers(1, 13)), random.exponential(0.15), random.lognormal(0, 0.9)
            cost, life = premium * 6.5 * size, random.gamma(2, 0.55 * size**0.4)
            cost, life = (2_400_000, 4.5) if (year, number) == (2005, 17) else (cost, life)
            expense, recovery = random.uniform(0.08, 0.3), random.uniform(0.1, 0.4) * (random.random() < 0.2)
            for at in range(year, max(PREMIUM) + 1):
                if (age := at - year + (12.5 - month) / 12) > lag:
                    done = (age - lag) / life
                    paid, known = (1, 1) if done >= 1 else (0.7 * done, 0.65 + 0.35 * done)
                    amounts = (paid, known - paid, expense * paid**1.3, recovery * paid**2.5)
                    rows.append(
                        [
                            f"{year}-{number:03}",
                            f"{year}-{month:02}-15",
                            f"{at}-12-31",
                            *(round(cost * share) for share in amounts),
                        ]
                    )
    headings = [
        "Claim Number",
        "Date of Loss",
        "Valuation Date",
        "Paid Loss",
        "Case Loss",
        "Paid DCC",
        "Salvage Received",
    ]
    return pd.DataFrame(rows, columns=headings)


def settings_of(*names: str) -> dict[str, Any]:
    values = YAML(typ="safe").load(SAMPLE / "engagement.yaml")
    return {
        name: values[name] for name in ("format", "defaults", "amount_units", "data", "benchmarks", *names)
    }


def results_with(settings: dict[str, Any]) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(SAMPLE, scratch, dirs_exist_ok=True)
        YAML(typ="safe").dump(settings, Path(scratch) / "engagement.yaml")
        return reportgen.results(reportgen.analyze(scratch))


def invented_schedule_p(basis: str, line: dict[str, Any]) -> pd.DataFrame:
    figures = pd.DataFrame(line["by_origin"])
    columns = {"paid": figures.paid, "case": figures.reported - figures.paid, "premium": figures.premium}
    return pd.DataFrame(
        {"line": "cmp", "basis": basis, "year": line["origins"]}
        | {name: own.round().astype(int) for name, own in columns.items()}
    )


def schedule_p(data: pd.DataFrame, basis: str) -> pd.DataFrame:
    latest = data[data.DevelopmentYear == data.DevelopmentYear.max()]
    case = latest.IncurLoss - latest.BulkLoss - latest.CumPaidLoss
    columns = {"line": latest.LOB, "basis": basis, "year": latest.AccidentYear, "paid": latest.CumPaidLoss}
    return pd.DataFrame(columns | {"case": case, "premium": latest.EarnedPremNet})


def prior_results() -> str:
    """The first-draft selections on the 2006 diagonal stand in for last year's report."""
    settings = settings_of("segments", "methods") | {"valuation_date": "2006-12-31"}
    invented = settings["segments"]["cmp"]
    del invented["commentary"]
    fire = [claim | {"ultimate": 2500} for claim in invented["gross"].pop("separate_claims")]
    settings["segments"] = {
        "wkcomp": {"net": {"premium": {2001: WKCOMP_2001_PREMIUM}}},
        "cmp": invented | {"gross": invented["gross"] | {"separate_claims": fire}},
    }
    settings["methods"] = {"ulae": {"years": settings["methods"]["ulae"]["years"][:-1]}}
    return StoredResults.model_validate(results_with(settings)).model_dump_json(exclude_defaults=True) + "\n"


def main() -> None:
    net = pd.read_csv(SAMPLE / "net.csv").drop(columns="EarnedPremDIR")
    gross = net.copy()
    gross.loc[(net.LOB == "wkcomp") & (net.AccidentYear == 2001), "EarnedPremNet"] = WKCOMP_2001_PREMIUM
    gross[AMOUNTS] = gross[AMOUNTS].mul(net.LOB.map(GROSS_TO_NET), axis=0).round().astype(int)
    tables = {
        "gross.csv": gross.rename(columns={"EarnedPremNet": "GrossPremium"}),
        "cmp-claims.csv": loss_run(),
        "cmp-premium.csv": pd.DataFrame(
            {"Accident Year": list(PREMIUM), "Earned Premium": list(PREMIUM.values())}
        ),
    }
    for name, table in tables.items():
        table.to_csv(SAMPLE / name, index=False, lineterminator="\n")
    invented = results_with(settings_of("segments"))["segments"]["cmp"]
    parts = [
        schedule_p(net, "net"),
        schedule_p(gross, "gross"),
        *(invented_schedule_p(basis, invented[basis]) for basis in ("net", "gross")),
    ]
    pd.concat(parts).to_csv(SAMPLE / "schedule-p.csv", index=False, lineterminator="\n")
    (SAMPLE / "prior-results.json").write_text(prior_results(), encoding="utf-8")


if __name__ == "__main__":
    main()
