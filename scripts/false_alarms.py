"""How often the opinion's confidentiality check objects to innocent figures, over the Schedule P insurers at 1997.

python scripts/false_alarms.py [N] takes every Nth insurer. Gross losses and surplus are made up, as the data has none.
"""

from __future__ import annotations

import json
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import reportgen
from reportgen.formats import dollars, rounded_dollars
from reportgen.key import NET
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.confidentiality import leaks
from reportgen.reports.opinion.confidentiality.amounts import public_amounts, public_bases, secrets_of
from reportgen.reports.opinion.confidentiality.standard import revealed_by
from reportgen.reports.opinion.documents.statement_of_opinion import PUBLIC_COMMENTS
from reportgen.reports.opinion.settings.conclusions import Materiality

ROOT = Path(__file__).parent.parent
AMOUNTS = ["IncurLoss", "CumPaidLoss", "BulkLoss", "EarnedPremNet"]
ROUND_FIGURES = (
    "It retains $250,000 a claim and $1 million an event, with limits of $500,000 and cover to $25 million."
)


def analysis_of(rows: pd.DataFrame, folder: Path, random: np.random.Generator) -> Opinion:
    net = rows[rows.DevelopmentYear <= 1997].drop(columns="EarnedPremDIR")
    net.to_csv(folder / "net.csv", index=False)
    net.assign(**net[AMOUNTS] * random.uniform(1.1, 1.6)).round().to_csv(folder / "gross.csv", index=False)
    latest = net[net.DevelopmentYear == 1997]
    surplus = round(1000 * float((latest.IncurLoss - latest.CumPaidLoss).sum()) * random.uniform(0.4, 2))
    data = [{"file": f"{basis}.csv", "basis": basis, "units": "thousands"} for basis in ("net", "gross")]

    def analyzed(**settings: object) -> Opinion:
        (folder / "engagement.yaml").write_text(json.dumps({"format": 1, "data": data, **settings}))
        analysis = reportgen.analyze(folder)
        assert isinstance(analysis, Opinion)
        return analysis

    (folder / "last.json").write_text(json.dumps(reportgen.results(analyzed(valuation_date="1996-12-31"))))
    return analyzed(prior_report="last.json", statement={"surplus": surplus})


def to_digits(amount: float, digits: int) -> float:
    return float(f"{amount:.{digits}g}")


def trials(
    analysis: Opinion, rows: pd.DataFrame, wording: str, random: np.random.Generator
) -> Iterator[tuple[str, bool]]:
    """Each case, and whether the check objects."""
    secrets, public, bases = secrets_of(analysis), public_amounts(analysis), public_bases(analysis)
    position, candidates = analysis.positions[NET], [item.amount for item in analysis.screens.candidates]
    point, carried = position.finding.point or 0, position.carried or 0

    # An estimate that rounds to the carried reserve is public anyway.
    is_apart = to_digits(point, 3) != to_digits(carried, 3)

    def objects(text: str) -> bool:
        return any(leaks(text, secrets, public))

    def refuses(amount: float, basis: str) -> bool:
        return bool(revealed_by(Materiality(amount=amount, basis=basis), secrets, bases, candidates))

    yield "innocent: the sample's public comments, with round limits", objects(f"{wording} {ROUND_FIGURES}")
    latest = rows[(rows.DevelopmentYear == 1997) & (rows.AccidentYear >= 1996)]
    for amount in 1000 * latest.groupby("AccidentYear")[AMOUNTS].sum().to_numpy().ravel():
        if amount > 0:
            yield "innocent: a premium or loss total, rounded", objects(f"It was {rounded_dollars(amount)}.")
            yield (
                "innocent: the same, rounded, in a sentence on my estimate",
                objects(f"My estimate reflects premium of {rounded_dollars(amount)}."),
            )
            yield "innocent: the same in full", objects(f"It was {dollars(amount)}.")
    count = 100 + int(point) % 900
    yield (
        "innocent: a count and an address",
        objects(f"It has {count} agents, and is at {count} High Street."),
    )
    for digits in (2, 3, 4, 9):
        for name, base in (("surplus", analysis.settings.statement.surplus or 0), ("reserves", carried)):
            yield (
                "innocent: a standard that is a share of surplus or reserves",
                refuses(to_digits(base / 10, digits), f"10% of {name}"),
            )
        yield (
            f"innocent: a judgmental standard of {digits} digits",
            refuses(to_digits(carried * random.uniform(0.03, 0.2), digits), "judgment"),
        )
        if digits > 2 and is_apart:
            yield (
                f"leak: a tenth of the estimate to {digits} digits, unexplained",
                refuses(to_digits(point / 10, digits), "judgment"),
            )
    if is_apart:
        yield "leak: the estimate, rounded", objects(f"It is {rounded_dollars(point)}.")
        yield "leak: the estimate in full", objects(f"It is {dollars(point)}.")
        yield "leak: 'my estimate', 1% out", objects(f"My estimate is {dollars(to_digits(point * 1.01, 4))}.")
        differ = "Carried reserves differ from my estimate by"
        yield (
            "leak: the distance, to 2 digits",
            objects(f"{differ} {dollars(to_digits(abs(carried - point), 2))}."),
        )
        yield "leak: the distance in percent", objects(f"{differ} {abs(carried / point - 1):.1%}.")


def main(every: int) -> None:
    panel = pd.read_csv(ROOT / "tests/data/schedule-p-1988-1997.csv.gz")
    comments = reportgen.load(ROOT / "assets/sample").settings.comments
    wording = " ".join(getattr(comments, name) or "" for name in PUBLIC_COMMENTS)
    random, found, used = np.random.default_rng(0), defaultdict(list), 0
    insurers = list(panel.groupby("GRCODE"))[::every]
    for _, rows in insurers:
        with tempfile.TemporaryDirectory() as scratch:
            analysis = analysis_of(rows, Path(scratch), random)
        position = analysis.positions[NET]
        if min(position.finding.point or 0, position.carried or 0) > 0:
            used += 1
            for case, objected in trials(analysis, rows, wording, random):
                found[case].append(objected)
    print(f"{used} of {len(insurers)} insurers have a positive estimate and carried reserve.")
    for case, results in sorted(found.items()):
        print(f"{case}: {sum(results)} of {len(results)} ({np.mean(results):.1%})")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
