"""Tables and charts of `uncollectible-reinsurance`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.arrays import share
from reportgen.chart import Axis, Bars, Chart, Guide, Lines, Series
from reportgen.exhibit import Column, Table, column_of, labels
from reportgen.formats import ordinal, percent, rate
from reportgen.methods.uncollectible_reinsurance.run import CreditResult
from reportgen.methods.uncollectible_reinsurance.settings import OFFSETS

CHART_ROWS = 12
COLUMNS_BY_REINSURER = 6


def exhibits(result: CreditResult) -> list[Table | Chart]:
    levels = result.percentiles
    columns = [
        labels("Percentile", ["Bad debt"]),
        *(
            Column(f"level{index}", ordinal(100 * level), [amount])
            for index, (level, amount) in enumerate(levels.items())
        ),
    ]
    percentiles = Table(
        "percentiles", "Percentiles of the amount not collected", columns, numbered=False, in_text=True
    )
    return [
        *_charts(result),
        _summary(result),
        percentiles,
        *_inputs(result),
        _comparison(result),
        *_path(result),
    ]


def _charts(result: CreditResult) -> Iterator[Chart]:
    if result.probability_of_loss:
        amounts = np.linspace(0, result.outcomes.quantile(1 - result.probability_of_loss / 100), 200)
        curve = Series("", 1 - result.outcomes.cdfs(amounts), amounts)
        plot = Lines(
            [curve],
            Axis("Amount not collected"),
            Axis("Chance of a larger loss", "percent"),
            guides=[Guide("Mean", result.mean)],
        )
        yield Chart("exceedance", f"The chance of any loss is {percent(result.probability_of_loss)}", plot)
    due, offsets = (
        np.sum([getattr(item, name) for item in result.exposures.values()], axis=0)
        for name in ("due", "offsets")
    )
    series = [
        Series("Recoverable", np.cumsum(due[::-1])[::-1][:CHART_ROWS]),
        Series("Offsets", offsets[:CHART_ROWS]),
    ]
    secured = share(result.recoverable - result.unsecured, result.recoverable) or 0.0
    years = [str(year + 1) for year in range(min(len(due), CHART_ROWS))]
    yield Chart(
        "runoff",
        f"Offsets secure {percent(secured, 0)} of the amount recoverable today",
        Bars(years, series),
        "At the start of each year, if all is paid on time",
    )
    top = result.reinsurers[:CHART_ROWS]
    if len(top) > 1 and result.mean:
        plot_by_name = Bars(
            [item.name for item in top],
            [Series("", [item.mean for item in top])],
            Axis("Mean bad debt"),
            horizontal=True,
        )
        yield Chart(
            "reinsurers",
            f"{top[0].name} accounts for {percent(top[0].mean / result.mean, 0)} of the expected loss",
            plot_by_name,
        )


def _summary(result: CreditResult) -> Table:
    rows = result.reinsurers
    columns = [
        labels("Reinsurer", (row.name for row in rows)),
        column_of("rating", "Rating", rows, "text"),
        column_of("recoverable", "Recoverable", rows, total=True),
        column_of("offsets", "Offsets", rows, total=True),
        column_of(
            "unsecured", "Unsecured", rows, total=True, note="{recoverable} − {offsets}, not below zero"
        ),
        column_of("mean", "Mean bad debt", rows, total=True, note="Simulated"),
        Column(
            "share",
            "Share of recoverable",
            [share(row.mean, row.recoverable) for row in rows],
            "percent",
            result.mean_to_recoverable,
            "{mean} / {recoverable}",
            digits=2,
        ),
    ]
    return Table("summary", "Expected bad debt by reinsurer", columns, in_text=len(rows) <= CHART_ROWS)


def _inputs(result: CreditResult) -> Iterator[Table]:
    settings, exposures = result.settings, list(result.exposures.items())
    for start in range(0, len(exposures), COLUMNS_BY_REINSURER):
        some = exposures[start : start + COLUMNS_BY_REINSURER]
        columns = [labels("Year", range(1, len(some[0][1].due) + 1))]
        columns += [
            Column(f"due{index}", name, item.due, total=True) for index, (name, item) in enumerate(some)
        ]
        yield Table(
            f"recoveries{start or ''}",
            "Recoveries by year",
            columns,
            notes=["The first year includes the balance now due."],
            numbered=False,
        )
    rows = settings.reinsurers
    if any(row.offsets for row in rows):
        columns = [
            labels("Reinsurer", (row.name for row in rows)),
            *(column_of(key, title, rows, total=True) for key, title in OFFSETS.items()),
        ]
        columns.append(
            column_of(
                "offsets", "Total", rows, total=True, formula=" + ".join(f"{{{key}}}" for key in OFFSETS)
            )
        )
        columns.append(
            Column(
                "runoff",
                "Run-off",
                ["Pro rata" if row.later_offsets is None else "As scheduled" for row in rows],
                "text",
            )
        )
        yield Table("offsets", "Offsets", columns)
    ways = [(name, way) for name, outcomes in settings.ratings.items() for way in outcomes]
    columns = [
        labels("Rating", (name for name, _ in ways)),
        Column(
            "lost",
            "Share lost",
            [rate(way.lost) + (f" to {rate(way.up_to)}" if way.up_to else "") for _, way in ways],
            "text",
        ),
        Column(
            "probability", "Yearly probability", [way.probability for _, way in ways], "percent", digits=2
        ),
    ]
    yield Table("ratings", "Selected probabilities of failure", columns, numbered=False)


def _comparison(result: CreditResult) -> Table:
    rows = result.reinsurers
    columns = [
        labels("Reinsurer", (row.name for row in rows)),
        column_of("mean", "Simulated mean", rows, total=True),
        column_of(
            "loss_rate",
            "Yearly loss rate",
            rows,
            "percent",
            digits=2,
            note="The sum of share lost × probability",
        ),
        column_of(
            "rate_on_recoverable",
            "On recoverable",
            rows,
            total=True,
            note="{loss_rate} × the amount recoverable",
        ),
        column_of(
            "rate_on_unsecured", "On unsecured", rows, total=True, note="{loss_rate} × the amount unsecured"
        ),
        column_of(
            "rate_compounded",
            "Compounded",
            rows,
            total=True,
            note="Each recovery at {loss_rate} for every year until it is due, with no offsets",
        ),
    ]
    if result.schedule_f is not None:
        rules = result.settings.schedule_f
        note = f"{rate(rules.charge)} of overdue and disputed amounts; "
        note += f"at least that share of the unsecured amount from a slow-pay ratio of {rate(rules.slow_pay_ratio)}; plus all of it if unauthorized"
        columns.append(column_of("schedule_f", "Schedule F formula", rows, total=True, note=note))
    return Table("comparison", "Other measures of bad debt", columns)


def _path(result: CreditResult) -> Iterator[Table]:
    if path := result.path:
        arrears = result.settings.defaults == "billed_again"
        columns = [
            labels("Year", range(1, len(path.due) + 1)),
            Column(
                "multiplier",
                "Conditions",
                path.multiplier,
                "factor",
                note="Multiplies the probabilities of failure",
            ),
            Column(
                "trigger",
                "Trigger",
                path.trigger,
                "factor",
                note="A failure occurs when this falls below the multiplied probabilities",
            ),
            Column("lost", "Share lost", path.share_lost, "percent", digits=0),
            Column("due", "Due", path.due, note="With the last year’s {net}" if arrears else ""),
            Column("defaulted", "Defaulted", path.defaulted, formula="{lost} * {due}"),
            Column("offsets", "Offsets left", path.offsets_left),
            Column("net", "Net default", path.net_default, note="{defaulted} − {offsets}, not below zero"),
            Column("debt", "Bad debt to date", path.bad_debt_to_date),
        ]
        yield Table("path", "One path of the simulation", columns, result.path_of or "")
