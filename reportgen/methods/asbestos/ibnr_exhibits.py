"""Exhibits of pure IBNR."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from reportgen.exhibit import Column, Table, column_of, labels
from reportgen.formats import Units, counted, factor, listing, rate
from reportgen.methods.asbestos.band_columns import band_columns
from reportgen.methods.asbestos.pure_ibnr import APPROACH_TITLES, Burn, Exposed, LossCost, Unknown
from reportgen.methods.asbestos.run import AsbestosResult


def exhibits(result: AsbestosResult) -> Iterator[Table]:
    found, settings = result.pure_ibnr, result.settings.pure_ibnr
    if not found or not settings:
        return
    columns = [
        labels("Approach", (APPROACH_TITLES[name] for name in found.approaches)),
        Column(
            "used",
            "In the estimate",
            ["Yes" if name in found.used else "No" for name in found.approaches],
            "text",
        ),
        *band_columns(found.approaches.values()),
    ]
    yield Table("pure_ibnr", "Pure IBNR by approach", columns, "Gross", numbered=False, in_text=True)
    if found.burn:
        yield from _burn(found.burn, found, result.units)
    if found.loss_cost:
        yield from _loss_cost(found.loss_cost, result.units)
    if found.emergence is not None and found.by_year:
        columns = [
            labels("Year", range(1, len(found.emergence) + 1)),
            Column("pattern", "Share giving notice", settings.reporting or [], "percent", True),
            Column(
                "trended",
                "With trend",
                found.emergence,
                "factor",
                True,
                note=f"{{pattern}} at a trend of {rate(settings.trend)} a year, from year 1",
            ),
            *(
                Column(
                    name,
                    APPROACH_TITLES[name],
                    amounts,
                    total=True,
                    group="Medium IBNR",
                    note="In proportion to {trended}",
                )
                for name, amounts in found.by_year.items()
            ),
        ]
        yield Table("emergence", "Emergence of pure IBNR", columns, "Gross")


def _burn(burn: Burn, found: Unknown, units: Units) -> Iterator[Table]:
    layers = labels(
        "Layer", (f"{units.cell(bottom)} to {units.cell(top)}" for bottom, top in pairwise(burn.bounds))
    )
    columns = [
        layers,
        Column("losses", "Losses in the layer", burn.losses, total=True),
        Column(
            "pooled",
            "Pooled",
            burn.pooled,
            "percent",
            group="Burn rate",
            note=f"{{losses}} / ({counted(burn.accounts, 'account')} × the layer’s width)",
        ),
        *(
            Column(f"year{year}", str(year), rates, "percent", group="Burn rate")
            for year, rates in burn.by_report_year.items()
        ),
    ]
    notes = (
        [f"Left out as unlike any future defendant: {counted(burn.giants, 'account')}."]
        if burn.giants
        else []
    )
    yield Table(
        "burn_rates",
        "Burn rates of known accounts",
        columns,
        "By report year" if burn.by_report_year else "",
        notes,
    )
    note = f"{{exposure}} × the burn rate × {factor(found.emergence_factor)}, from [[emergence]]"
    columns = [
        layers,
        Column(
            "exposure",
            "Exposure",
            burn.exposure,
            total=True,
            note="The Company’s share of future defendants’ limits in the layer",
        ),
        Column("source", "Rate", burn.sources, "text"),
        *band_columns(burn.selected, "rate_", "percent", group="Burn rate"),
        *band_columns(burn.ibnr, total=True, group="IBNR", note=note),
    ]
    yield Table("burn", "Pure IBNR from burn rates", columns, "Gross")


def _exposure_columns(rows: Sequence[Exposed], units: Units) -> list[Column]:
    return [
        labels("Attachment", (units.cell(row.attachment) for row in rows)),
        column_of("count", "Policies", rows, "count", total=True),
        column_of("limit", "Company’s limit", rows),
        column_of("probability", "Chance of being reached", rows, "percent"),
        column_of(
            "adjusted", "Adjusted exposure", rows, total=True, formula="{count} * {limit} * {probability}"
        ),
    ]


def _loss_cost(cost: LossCost, units: Units) -> Iterator[Table]:
    if cost.known:
        columns = [
            *_exposure_columns(cost.known, units),
            column_of("liability", "Liability", cost.known, total=True),
        ]
        notes = [
            f"The loss cost factor, total liability over total adjusted exposure, is {factor(cost.observed_factor)}."
        ]
        yield Table("loss_cost", "Policies of one report year’s defendants", columns, notes=notes)
    notes = [
        f"IBNR is the adjusted exposure times a trended factor of {listing(dict.fromkeys(map(factor, cost.trended_factor)), 'or')}."
    ]
    if cost.factor is not None:
        notes.append(
            f"Before the trend of [[emergence]], the factor is {listing(dict.fromkeys(map(factor, cost.factor)), 'or')}."
        )
    yield Table(
        "exposure",
        "Policies of likely future defendants",
        _exposure_columns(cost.candidates, units),
        notes=notes,
    )
