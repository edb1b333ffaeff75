"""The `batch` command."""

from __future__ import annotations

import os
import sys
import time
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli import printing

if TYPE_CHECKING:
    from reportgen.workflow.batching import Batch


def batch(
    folders: Annotated[
        list[Path] | None, typer.Argument(metavar="[DIR]...", help="Engagements, or folders of them.")
    ] = None,
    source: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="A data file of many insurers.")
    ] = None,
    out: Annotated[
        Path, typer.Option(help="Where the summary goes, and engagements made with --from.")
    ] = Path("batch"),
    as_of: Annotated[
        str | None, typer.Option(metavar="YEAR|DATE", help="With --from: leave out data valued later.")
    ] = None,
    units: Annotated[str | None, typer.Option(help="With --from: dollars, thousands or millions.")] = None,
    only: Annotated[str, typer.Option(metavar="NAME,...", help="Documents or formats, as for build.")] = "",
    final: Annotated[
        bool, typer.Option("--final", help="Drop the DRAFT mark; an engagement with open items fails.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Also rebuild what is up to date.")] = False,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Local processes; one for each core by default.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Build on this Dask cluster instead.")
    ] = None,
) -> None:
    """Build many engagements and write one summary. Run it again to resume."""
    # The workers fill the cores between them; they inherit this.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from reportgen.cli.arguments import valuation
    from reportgen.workflow import batching

    if bool(folders) == (source is not None):
        raise typer.BadParameter("give either DIR or --from FILE")
    started = time.monotonic()
    with printing.progress() as progress:
        result = batching.batch(
            folders or (),
            out,
            source=source,
            as_of=valuation(as_of),
            units=units,
            only=only.replace(",", " ").split(),
            final=final,
            force=force,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    _print(result, time.monotonic() - started)
    if result.failures:
        raise typer.Exit(1)


def _print(result: Batch, seconds: float) -> None:
    from reportgen.formats import MISSING, number

    printing.table(
        ["Engagement", "Company", "Status", "Indicated", "Carried", "Estimate", "Low", "High", "Open items"],
        [
            [
                row.engagement,
                row.company or "",
                row.status,
                row.indicated_opinion or MISSING,
                *map(number, (row.carried, row.estimate, row.low, row.high, row.open_items)),
            ]
            for row in result.rows
        ],
        text_columns=4,
    )
    caution = (
        " An indicated opinion is not an actuary's conclusion."
        if any(row.indicated_opinion for row in result.rows)
        else ""
    )
    print(f"\nAmounts are net and in dollars.{caution}")
    for row in result.rows:
        if row.basis and (row.basis, row.units) != ("net", "dollars"):
            print(
                f"The amounts for {row.engagement} are {row.basis}, {'in dollars' if row.units == 'dollars' else 'in the units of its data'}."
            )
        if row.note:
            print(f"{row.engagement}: {row.note}", file=sys.stderr)
    counts = ", ".join(
        f"{count} {status}" for status, count in Counter(row.status for row in result.rows).items()
    )
    print(f"{counts} in {seconds:,.0f} s. Wrote {result.summary}.")
