"""Regenerate the sample's illustrative tables from its real net data: python scripts/make_sample_tables.py"""

from __future__ import annotations

import pandas as pd

import reportgen
from reportgen.resources import ASSETS

SAMPLE = ASSETS / "sample"
# Gross is net as it would be before a quota share on each line.
GROSS_TO_NET = {"ppauto": 1.25, "wkcomp": 1.05, "comauto": 1.2, "othliab": 1.5}
# The source repeats other liability's 2001 premium under workers' compensation.
WKCOMP_2001_PREMIUM = 17_756
AMOUNTS = ["IncurLoss", "CumPaidLoss", "BulkLoss", "EarnedPremNet"]


def schedule_p(data: pd.DataFrame, basis: str) -> pd.DataFrame:
    latest = data[data.DevelopmentYear == data.DevelopmentYear.max()]
    case = latest.IncurLoss - latest.BulkLoss - latest.CumPaidLoss
    columns = {"line": latest.LOB, "basis": basis, "year": latest.AccidentYear, "paid": latest.CumPaidLoss}
    return pd.DataFrame(columns | {"case": case, "premium": latest.EarnedPremNet})


def prior_estimates(data: pd.DataFrame) -> pd.DataFrame:
    """The default selection on the 2006 diagonal stands in for last year's report."""
    rows = [
        {"segment": name, "origin": origin, "ultimate": round(ultimate)}
        for name, segment in reportgen.estimate(data, as_of=2006)["segments"].items()
        for origin, ultimate in zip(
            segment["net"]["origins"], segment["net"]["by_origin"]["ultimate"], strict=True
        )
    ]
    return pd.DataFrame(rows)


def main() -> None:
    net = pd.read_csv(SAMPLE / "net.csv").drop(columns="EarnedPremDIR")
    net.loc[(net.LOB == "wkcomp") & (net.AccidentYear == 2001), "EarnedPremNet"] = WKCOMP_2001_PREMIUM
    gross = net.copy()
    gross[AMOUNTS] = net[AMOUNTS].mul(net.LOB.map(GROSS_TO_NET), axis=0).round().astype(int)
    tables = {
        "gross.csv": gross.rename(columns={"EarnedPremNet": "GrossPremium"}),
        "schedule-p.csv": pd.concat([schedule_p(net, "net"), schedule_p(gross, "gross")]),
        "prior-estimates.csv": prior_estimates(net),
    }
    for name, table in tables.items():
        table.to_csv(SAMPLE / name, index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
