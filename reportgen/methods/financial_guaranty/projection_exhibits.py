"""Exhibits of the projections in `financial-guaranty`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from reportgen.arrays import Floats
from reportgen.chart import Axis, Bars, Chart, Lines, Series
from reportgen.exhibit import BLANK, Column, Table, Value, labels
from reportgen.formats import Kind, Units, percent
from reportgen.methods.financial_guaranty.projections import Projected

EARLY_YEARS = 3


def projection_exhibits(found: Projected, units: Units) -> Iterator[Table | Chart]:
    yield from _charts(found, units)

    def triangle(
        key: str, title: str, values: Floats, note: str, name: str = "", kind: Kind = "amount"
    ) -> Table:
        return _triangle(key, title, found.years, values, kind, name, note)

    ratio, every = percent(found.loss_ratio), "Every scenario"
    premium = "Each year’s ultimate premium × the share earned."
    yield triangle("earned", "Projected earned premium", found.earned_premium, premium, every)
    expected = f"Earned premium × {ratio} × the share emerged."
    yield triangle("expected", "Expected incurred losses", found.expected_reported, expected, every)
    reserve = f"Earned premium × {ratio} × (1 − the share emerged)."
    yield triangle("reserve", "Projected IBNR", found.ibnr, reserve, every)
    for index, item in enumerate(found.scenarios):
        yield triangle(f"incurred{index}", "Incurred losses", item.incurred, "As assumed.", item.name)
        reported = "Incurred losses / earned premium."
        yield triangle(
            f"reported{index}", "Reported loss ratio", item.reported_ratio, reported, item.name, "percent"
        )
        ultimate = "(Incurred losses + IBNR) / earned premium."
        yield triangle(
            f"ultimate{index}", "Ultimate loss ratio", item.ultimate_ratio, ultimate, item.name, "percent"
        )
    columns = [
        labels("Year-end", found.years),
        Column("ibnr", "IBNR", found.total_ibnr, note="A diagonal of [[reserve]]"),
        *(
            Column(f"ratio{index}", item.name, item.portfolio_ratio, "percent", group="Ultimate loss ratio")
            for index, item in enumerate(found.scenarios)
        ),
    ]
    yield Table("year-ends", "The projected portfolio at each year-end", columns)


def _triangle(
    key: str, title: str, years: Sequence[int], values: Floats, kind: Kind, name: str, note: str
) -> Table:
    columns = [labels("Origination year", years)]
    for age, column in enumerate(values.T):
        cells: list[Value] = [*column[: len(years) - age].tolist(), *[BLANK] * age]
        columns.append(Column(f"age_{age + 1}", str(age + 1), cells, kind, group="Age in years"))
    return Table(key, title, columns, name, [note], numbered=False)


def _charts(found: Projected, units: Units) -> Iterator[Chart]:
    years, axis = [str(year) for year in found.years], Axis("Ultimate loss ratio", "percent")
    last = [item.portfolio_ratio[-1] for item in found.scenarios]
    low, high = percent(min(last)), percent(max(last))
    lines = [Series(item.name, item.portfolio_ratio) for item in found.scenarios]
    yield Chart(
        "scenarios",
        f"By {years[-1]} the projected portfolio’s loss ratio is {low}"
        + (f" to {high}" if low != high else ""),
        Lines(lines, Axis("Year-end"), axis, years),
    )

    bumpiest = max(
        found.scenarios, key=lambda item: np.nansum(np.abs(np.diff(item.ultimate_ratio[:EARLY_YEARS], 2)))
    )
    early = bumpiest.ultimate_ratio[:EARLY_YEARS]
    if np.isfinite(early).any():
        lines = [Series(years[index], np.roll(row, index)) for index, row in enumerate(early)]
        low, high = percent(float(np.nanmin(early))), percent(float(np.nanmax(early)))
        movement = f"stay at {low}" if low == high else f"move between {low} and {high}"
        yield Chart(
            "early-years",
            f"The first origination years’ loss ratios {movement}",
            Lines(
                [*lines, Series("Portfolio", bumpiest.portfolio_ratio, style="dashed")],
                Axis("Year-end"),
                axis,
                years,
            ),
            f"Scenario: {bumpiest.name}",
        )

    first = found.ibnr[0]
    if first.any():
        peak = int(np.argmax(first))
        yield Chart(
            "release",
            f"The first year’s IBNR peaks at {units.money(float(first[peak]))} in {years[peak]}",
            Bars(years, [Series("", first)], Axis("IBNR")),
            "It builds as premium is earned and is released as losses fall due to emerge",
        )
