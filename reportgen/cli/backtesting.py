"""The `backtest` command."""

from __future__ import annotations

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

import reportgen
from reportgen.cli import printing
from reportgen.cli.arguments import AsJson, Company, Defaults, UnitName, valuation, version_of


def backtest(
    file: Annotated[Path, typer.Argument(help="A loss data file of one insurer or many.")],
    as_of: Annotated[
        list[str], typer.Option(metavar="YEAR|DATE", help="Hide data valued later. May be repeated.")
    ],
    as_json: AsJson = False,
    out: Annotated[Path | None, typer.Option(help="Also write a page with the p-p plot here.")] = None,
    complete: Annotated[
        bool,
        typer.Option("--complete", help="Only books with positive premium, paid and reported throughout."),
    ] = False,
    min_carried: Annotated[
        float | None,
        typer.Option(metavar="AMOUNT", help="Only books that carried this much, in the data's units."),
    ] = None,
    company: Company = None,
    units: UnitName = None,
    defaults: Defaults = None,
) -> None:
    """Hide later data, rerun the methods and report how each did."""
    dates = [day for text in as_of if (day := valuation(text))]
    with printing.progress() as progress:
        result = reportgen.backtest(
            file,
            dates,
            out=out,
            complete=complete,
            min_carried=min_carried,
            progress=progress,
            company=company,
            units=units,
            **version_of(defaults),
        )
    if as_json:
        print(json.dumps(result, indent=1, ensure_ascii=False))
    else:
        _print(result)
    left_out = [f"Left out {count}: {reason}." for reason, count in result["left_out"].items()]
    for note in (*left_out, *result["cautions"], *result["warnings"]):
        print(note, file=sys.stderr)


def _print(result: Mapping[str, Any]) -> None:
    from reportgen.formats import factor, percent

    print(f"Estimates as of {', '.join(result['as_of'])}, against data to {result['latest']}\n")
    rows = [
        [
            name,
            str(score["books"]),
            *(percent(score[key]) for key in ("median_absolute_error", "median_bias")),
            factor(score["mean_error_to_carried"]),
        ]
        for name, score in result["estimates"].items()
    ]
    printing.table(["Estimate", "Tests", "Median error", "Median bias", "Mean error / carried"], rows)
    ranges = {"segments": result["range"], "company totals": result["company_range"]}
    rows = [
        [
            name,
            str(score["books"]),
            *(percent(score[key]) for key in ("held", "below", "above", "median_half_width")),
        ]
        for name, score in ranges.items()
        if score
    ]
    if rows:
        print()
        printing.table(["Range, a year later", "Tests", "Held", "Below", "Above", "Median half-width"], rows)
    scores = dict(result["models"]) | {
        f"default, {name} third": score for name, score in result["by_size"].items()
    }
    scores |= {f"default, {name}": score for name, score in result["by_line"].items() if score["books"] > 1}
    if result["company_totals"]:
        scores["default, company totals"] = result["company_totals"]
    rows = [
        [
            name,
            str(score["books"]),
            *(percent(score[key]) for key in ("coverage_90", "below_5th", "above_95th")),
            *(factor(score[key]) for key in ("ks_distance", "crps_to_carried")),
        ]
        for name, score in scores.items()
    ]
    print()
    printing.table(
        ["Distribution", "Tests", "Inside 90%", "Below", "Above", "KS distance", "CRPS / carried"], rows
    )
    if result["files"]:
        print("", *result["files"], sep="\n")
