"""The default distribution's tables, and the chart that sets it beside the other models."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.arrays import share
from reportgen.calc.distribution import Distribution
from reportgen.calc.variability.calibrated import spread_parts
from reportgen.chart import Axis, Chart, Ranges
from reportgen.exhibit import BLANK, Column, Table, column_of, labels
from reportgen.formats import number, ordinal
from reportgen.key import BASIS_TITLES, NET
from reportgen.reports.analysis import Analysis
from reportgen.study.total.totals import Totals

DEFAULT_LABEL = "Calibrated distribution"
SHOWN_PERCENTILES = (5, 25, 50, 75, 95)


def models_chart(analysis: Analysis) -> Chart | None:
    """Only distributions of outcomes are drawn: a spread of estimates has no probabilities to compare."""
    known = analysis.stated.get(analysis.lead_basis)
    if not known or not known.outcomes or not analysis.states_estimate:
        return None
    models: dict[str, Distribution] = {DEFAULT_LABEL: known.outcomes}
    for run in analysis.runs.values() if analysis.lead_basis == NET else ():
        models |= {
            label: item for label, item in run.contribution.outcomes.items() if item.meaning == "outcomes"
        }
    low, high = ([item.quantile(level) for item in models.values()] for level in (0.05, 0.95))
    widths = [top - bottom for bottom, top in zip(low, high, strict=True)]
    money = analysis.units.money
    title = f"Nine outcomes in ten are expected between {money(low[0])} and {money(high[0])}"
    if len(models) > 1:
        wider, others = (
            sum(width > widths[0] for width in widths),
            "the other model" + "s" * (len(models) > 2),
        )
        place = "wider than" if not wider else "narrower than" if wider == len(models) - 1 else "between"
        title = f"The calibrated distribution is {place} {others}" + " in width" * (place == "between")
    carried = None if known.carried is None else [known.carried] * len(models)
    means = [item.mean for item in models.values()]
    plot = Ranges(
        list(models), low, means, high, carried, Axis("Unpaid claims"), "5th to 95th percentile", "Mean"
    )
    return Chart("models", title, plot, BASIS_TITLES[analysis.lead_basis])


def outcomes_table(totals: Totals) -> Table | None:
    whole = totals.outcomes
    if whole is None:
        return None
    rows = [
        (line, line.estimate.outcomes if line.estimate else totals.item_outcomes.get(line.name))
        for line in totals.lines
    ]
    several = len(rows) > 1
    columns = [
        labels("Segment", (line.title for line, _ in rows)),
        Column(
            "mean",
            "Mean",
            [
                item.mean if item and line.estimate and line.estimate.aggregate else line.unpaid
                for line, item in rows
            ],
            total=several or BLANK,
        ),
        Column(
            "sd",
            "Standard deviation",
            [item.sd if item else BLANK for _, item in rows],
            total=whole.sd if several else BLANK,
        ),
    ]
    columns += [
        Column(
            f"p{level}",
            ordinal(level),
            [item.quantile(level / 100) if item else BLANK for _, item in rows],
            total=whole.quantile(level / 100) if several else BLANK,
            group="Percentile",
        )
        for level in SHOWN_PERCENTILES
    ]
    notes = ["Standard deviations and percentiles do not add."] * several
    return Table(
        "outcomes",
        "Distribution of unpaid claims",
        columns,
        BASIS_TITLES[totals.basis],
        notes,
        numbered=False,
        in_text=True,
    )


def spread_table(totals: Totals) -> Table | None:
    """How each segment's signs of risk become its standard deviation."""
    rows = [
        (item.title, item.risk_signs, item.calibrated)
        for item in totals.estimates
        if item.risk_signs and item.calibrated
    ]
    if not rows:
        return None
    fit = totals.estimates[0].indications.draft.version.outcomes
    titles, signs, outcomes = zip(*rows, strict=True)
    parts: Sequence[Sequence[float]] = list(zip(*(spread_parts(item, fit) for item in signs), strict=True))
    sources = {
        "Term": f"{number(fit.term, 3)} × the mean years to payment, taken as at least 1 and at most 4",
        "Volatility": f"{number(fit.volatility, 3)} × Mack’s standard error / {{base}}. The error is on reported losses, or else paid; with neither, the "
        f"ratio is taken as {number(fit.unmeasured_volatility, 3)}",
        "Methods": f"{number(fit.disagreement, 3)} × the standard deviation of the chain ladder and Bornhuetter-Ferguson results / {{base}}",
        "Size": f"{number(fit.size, 3)} / the root of {{base}} in millions of dollars; nil if the units are not stated",
    }
    columns = [
        labels("Segment", titles),
        column_of(
            "base",
            "Base",
            signs,
            note="Unpaid claims by origin, added without regard to sign, or case reserves if greater",
        ),
        *(
            Column(heading.lower(), heading, values, "percent", note=note, group="Sources of spread")
            for (heading, note), values in zip(sources.items(), parts, strict=True)
        ),
        column_of(
            "spread",
            "Spread",
            outcomes,
            "percent",
            note=f"The root sum of the squares of {{term}} to {{size}}, × {number(fit.paid_only, 3)} with no reported losses, "
            f"× (1 + {number(fit.sparseness, 3)} × the share of cells that are zero or negative), and at most 200%",
        ),
        column_of(
            "sd",
            "Standard deviation",
            outcomes,
            note="The product of {base} and {spread}, reduced where the lower tail is bent to stay above zero",
        ),
        Column(
            "share",
            "Share of unpaid",
            [share(item.sd, item.mean) for item in outcomes],
            "percent",
            note="The standard deviation over the selected unpaid amount",
        ),
    ]
    return Table(
        f"spread.{totals.basis}", "Width of the distribution of outcomes", columns, BASIS_TITLES[totals.basis]
    )
