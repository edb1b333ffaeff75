"""Regenerate the sample's illustrative tables from its real net data: python scripts/make_sample_tables.py"""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

import pandas as pd

import reportgen
from reportgen.engagement.settings.prior_report import StoredResults
from reportgen.resources import ASSETS

SAMPLE = ASSETS / "sample"
# Gross is net as it would be before a quota share on each line.
GROSS_TO_NET = {"ppauto": 1.25, "wkcomp": 1.05, "comauto": 1.2, "othliab": 1.5}
# The source repeats other liability's 2001 premium under workers' compensation.
WKCOMP_2001_PREMIUM = 17_756
AMOUNTS = ["IncurLoss", "CumPaidLoss", "BulkLoss", "EarnedPremNet"]
LAST_YEAR = f"""
format: 1
valuation_date: 2006-12-31
data:
  - {{file: net.csv, basis: net, units: thousands}}
  - {{file: gross.csv, basis: gross, units: thousands}}
segments:
  wkcomp: {{net: {{premium: {{2001: {WKCOMP_2001_PREMIUM}}}}}}}
methods:
  ulae:
    years:
      - {{year: 2005, paid_expense: 6350, gross_paid_expense: 6750}}
      - {{year: 2006, paid_expense: 6300, gross_paid_expense: 6700}}
"""


def schedule_p(data: pd.DataFrame, basis: str) -> pd.DataFrame:
    latest = data[data.DevelopmentYear == data.DevelopmentYear.max()]
    case = latest.IncurLoss - latest.BulkLoss - latest.CumPaidLoss
    columns = {"line": latest.LOB, "basis": basis, "year": latest.AccidentYear, "paid": latest.CumPaidLoss}
    return pd.DataFrame(columns | {"case": case, "premium": latest.EarnedPremNet})


def prior_results() -> str:
    """The default selection on the 2006 diagonal stands in for last year's report."""
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("net.csv", "gross.csv"):
            shutil.copy(SAMPLE / name, scratch)
        (Path(scratch) / "engagement.yaml").write_text(LAST_YEAR, encoding="utf-8")
        results = reportgen.results(reportgen.analyze(scratch))
    return StoredResults.model_validate(results).model_dump_json(exclude_defaults=True) + "\n"


def main() -> None:
    net = pd.read_csv(SAMPLE / "net.csv").drop(columns="EarnedPremDIR")
    net.loc[(net.LOB == "wkcomp") & (net.AccidentYear == 2001), "EarnedPremNet"] = WKCOMP_2001_PREMIUM
    gross = net.copy()
    gross[AMOUNTS] = net[AMOUNTS].mul(net.LOB.map(GROSS_TO_NET), axis=0).round().astype(int)
    tables = {
        "gross.csv": gross.rename(columns={"EarnedPremNet": "GrossPremium"}),
        "schedule-p.csv": pd.concat([schedule_p(net, "net"), schedule_p(gross, "gross")]),
    }
    for name, table in tables.items():
        table.to_csv(SAMPLE / name, index=False, lineterminator="\n")
    (SAMPLE / "prior-results.json").write_text(prior_results(), encoding="utf-8")


if __name__ == "__main__":
    main()
