"""Invents the data of assets/sample-self-insured: a loss run, payroll by member and two benchmarks."""

from __future__ import annotations

from datetime import date, timedelta
from pathlib import Path

import numpy as np
from simulated_programs import Claims, benchmark, claim_sizes

SAMPLE = Path(__file__).parent.parent / "assets" / "sample-self-insured"
# Payroll in the last year, in millions, and claims for each million.
MEMBERS = {
    "Alder": (46, 0.62),
    "Birch": (31, 0.5),
    "Cedar": (22, 0.85),
    "Dogwood": (12, 0.55),
    "Elm": (6, 0.6),
}
YEARS, LAST, FAMILY, SLOWNESS = range(2018, 2028), 2025, "two kinds", 1.5


def main() -> None:
    generator = np.random.default_rng(11)
    run = ["Valuation Date,Claim Number,Member,Date of Loss,Status,Total Paid,Total Incurred"]
    payroll = ["Policy Period,Member,Payroll"]
    for year in YEARS:
        rows = []
        for member, (millions, frequency) in MEMBERS.items():
            payroll.append(
                f"7/1/{year - 1}-6/30/{year},{member},{millions * 1e6 * 1.03 ** (year - LAST) // 1000 * 1000:.0f}"
            )
            cost = (
                1.05 ** (year - LAST)
                * 1.3
                * claim_sizes(FAMILY, generator.poisson(millions * frequency), generator)
            )
            claims = Claims.drawn(cost, generator, SLOWNESS)
            rows += [
                (date(year - 1, 7, 1) + timedelta(int(364 * time)), member, round(paid), round(reported))
                for time, paid, reported in zip(claims.occurs, *claims.at(LAST + 1 - year), strict=True)
                if reported > 0
            ]
        run += [
            f"{LAST}-06-30,WC{year % 100}-{index:03},{member},{day},{'Open' if reported > paid else 'Closed'},{paid},{reported}"
            for index, (day, member, paid, reported) in enumerate(sorted(rows), 1)
        ]
    files = {
        "loss-run.csv": "\n".join(run) + "\n",
        "payroll.csv": "\n".join(payroll) + "\n",
        "retained-pattern.csv": benchmark(FAMILY, 250_000, SLOWNESS),
        "unlimited-pattern.csv": benchmark(FAMILY, 5_000_000, SLOWNESS),
    }
    for name, text in files.items():
        (SAMPLE / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
