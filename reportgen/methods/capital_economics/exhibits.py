"""Tables and charts of `capital-economics`."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Flags
from reportgen.calc.capital.economics import Book, Returns
from reportgen.calc.capital.scenarios import Scenarios
from reportgen.calc.capital.whole_lines import WholeLines
from reportgen.chart import Axis, Bars, Chart, Guide, Lines, Series
from reportgen.exhibit import Column, RowStyle, Table, column_of, labels
from reportgen.formats import counted, factor, percent
from reportgen.methods.capital_economics.run import BestMix, EconomicsResult

MOST_ROWS = 15


def exhibits(result: EconomicsResult) -> list[Table | Chart]:
    items: list[Table | Chart] = [_return_chart(result), _allocation(result, result.current, "current")]
    items += [_book_table(result, result.book)] if result.book else []
    if result.best:
        items.append(_allocation(result, result.best.mix.returns, "best"))
        items += _ladder(result.best) if result.best.ladder else []
    if result.whole_lines:
        items += [_bases(result, result.whole_lines), _sets(result, result.whole_lines)]
    if result.scenarios and len(result.scenarios.losses) <= MOST_ROWS:
        items.append(_scenario_table(result, result.scenarios))
    return items


def _return_chart(result: EconomicsResult) -> Chart:
    current, short = result.current, result.named(result.marginal_accepts, False)
    own = percent(current.return_on_capital)
    if not short:
        title = f"At the margin, no line earns less than the book’s {own}"
    elif len(short) == 1:
        title = f"At the margin, {short[0]} earns less than the book’s {own}"
    else:
        title = f"At the margin, {counted(len(short), 'line')} earn less than the book’s {own}"
    plot = Bars(
        result.names,
        [Series("", current.marginal_return)],
        Axis("Return on marginal capital", "percent"),
        horizontal=True,
        guides=[Guide("Whole book", current.return_on_capital)],
    )
    hedged = np.isnan(current.marginal_return).any()
    return Chart("returns", title, plot, "A line that adds no capital has no bar" if hedged else "")


def _allocation(result: EconomicsResult, returns: Returns, key: str) -> Table:
    marginal = (
        "The book’s capital less its capital without the line"
        if result.whole_lines
        else "Volume × the capital that one more unit adds"
    )
    columns = [
        labels("Line", result.names),
        Column("loss", "Expected losses", returns.expected_loss, total=True),
        Column("profit", "Expected profit", returns.line_profit, total=True),
        Column("marginal", "Capital", returns.marginal_capital, total=True, note=marginal, group="Marginal"),
        Column(
            "marginal_return",
            "Return",
            returns.marginal_return,
            "percent",
            note="{profit} / {marginal}",
            group="Marginal",
        ),
        Column(
            "allocated",
            "Capital",
            returns.allocated_capital,
            total=returns.capital,
            note=f"{{marginal}} × the multiplier, {result.units.cell(returns.multiplier, 'factor', 4)}",
            group="Allocated",
        ),
        Column(
            "allocated_return",
            "Return",
            returns.allocated_return,
            "percent",
            returns.return_on_capital,
            note="{profit} / {allocated}",
            group="Allocated",
        ),
    ]
    if key == "current" and not result.whole_lines:
        advice = ["Grow" if flag else "Shrink" for flag in result.marginal_accepts]
        note = "Grow where {marginal_return} reaches the book’s return"
        columns.append(Column("advice", "At the margin", advice, "text", note=note))
    title = "Return on capital at the best mix" if key == "best" else "Return on capital today"
    return Table(key, title, columns, in_text=key == "current")


def _book_table(result: EconomicsResult, book: Book) -> Table:
    columns = [
        labels("Line", result.names),
        Column("margin", "Margin", book.margins, "percent", note="Expected profit over expected losses"),
        Column(
            "contagion",
            "Contagion",
            book.contagion,
            "factor",
            note="The variance of the count is claims + contagion × claims²",
        ),
    ]
    books = {"Today": book} | ({"Best mix": result.best.mix.book} if result.best else {})
    for at, (group, item) in enumerate(books.items()):
        columns += [
            Column(f"claims{at}", "Claims", item.counts, "number", True, group=group),
            Column(f"size{at}", "Claim size", item.claim_sizes, digits=2, group=group),
        ]
    return Table("book", "The book of business", columns)


def _ladder(best: BestMix) -> list[Table | Chart]:
    rows, margins = [mix.returns for mix in best.ladder], [mix.marginal_return for mix in best.ladder]
    columns = [
        labels("Budget", (f"× {row.capital / best.mix.returns.capital:.3g}" for row in rows)),
        column_of("capital", "Capital", rows),
        column_of("profit", "Profit", rows, note="At the best mix for that capital"),
        column_of("return_on_capital", "Return", rows, "percent", formula="{profit} / {capital}", digits=2),
        Column(
            "marginal",
            "Marginal return",
            margins,
            "percent",
            digits=2,
            note="The same for every line written",
        ),
        column_of(
            "multiplier", "Multiplier", rows, "factor", formula="{marginal} / {return_on_capital}", digits=4
        ),
    ]
    capitals, earned = [row.capital for row in rows], [row.return_on_capital for row in rows]
    plot = Lines(
        [
            Series("Marginal return", margins, capitals, "dashed"),
            Series("Return on capital", earned, capitals),
        ],
        Axis("Capital", log=True),
        Axis(kind="percent"),
    )
    policies = [
        labels(
            "Policies in each line", [*(f"{count:,}" for count in best.multiplier_by_policies), "Unlimited"]
        ),
        Column(
            "multiplier",
            "Multiplier",
            [*best.multiplier_by_policies.values(), best.mix.returns.multiplier],
            "factor",
            digits=4,
            note="Capital / the sum, over the policies, of the capital saved by removing each",
        ),
    ]
    return [
        Chart(
            "scale", f"A larger book diversifies, and its return rises toward {percent(margins[-1])}", plot
        ),
        _multiplier_chart(best),
        Table("ladder", "The best mix at other budgets", columns),
        Table("policies", "The multiplier at the best mix, by number of policies", policies),
    ]


def _multiplier_chart(best: BestMix) -> Chart:
    counts, values = list(best.multiplier_by_policies), list(best.multiplier_by_policies.values())
    limit = best.mix.returns.multiplier
    return Chart(
        "multiplier",
        f"The multiplier is {factor(values[0])} with one policy in each line, and tends to {factor(limit)}",
        Lines(
            [Series("", values, counts)],
            Axis("Policies in each line", "count", log=True),
            Axis("Multiplier", "factor"),
            guides=[Guide("Unlimited policies", limit, "y")],
        ),
        "At the best mix",
    )


def _decisions(flags: Flags | None, size: int) -> list[str | None]:
    return [None] * size if flags is None else ["Keep" if flag else "Leave" for flag in flags]


def _bases(result: EconomicsResult, whole: WholeLines) -> Table:
    size = len(result.names)
    columns = [
        labels("Line", result.names),
        Column(
            "alone",
            "Capital",
            whole.standalone_capital,
            total=True,
            group="Standing alone",
            note="The formula applied to the line by itself",
        ),
        Column(
            "alone_return",
            "Return",
            whole.standalone_return,
            "percent",
            group="Standing alone",
            note="Expected profit / {alone}",
        ),
        Column(
            "marginal",
            "Marginal",
            _decisions(result.marginal_accepts, size),
            "text",
            group="Decision by test",
            note="Keep if profit covers the book’s return on the line’s marginal capital",
        ),
        Column(
            "allocated",
            "Allocated",
            _decisions(result.allocated_accepts, size),
            "text",
            group="Decision by test",
            note=f"Keep if profit covers {percent(result.target_return)} of its allocated capital",
        ),
        Column(
            "best",
            "Best set",
            _decisions(whole.best_lines, size),
            "text",
            group="Decision by test",
            note="From [[sets]]",
        ),
        Column(
            "back_out",
            "Back-out capital",
            whole.back_out_capital,
            total=True,
            note="The best set’s capital, in proportion to profit. It records the decision and cannot rank lines",
        ),
    ]
    return Table("bases", "Each line under each test", columns)


def _sets(result: EconomicsResult, whole: WholeLines) -> Table:
    size = len(result.names)
    rows = [item for at, item in enumerate(whole.sets) if at < MOST_ROWS or len(item.lines) == size]
    columns = [
        labels(
            "Lines written",
            (
                "All lines" if len(item.lines) == size else ", ".join(result.names[at] for at in item.lines)
                for item in rows
            ),
        ),
        column_of("profit", "Profit", rows),
        column_of("capital", "Capital", rows, note="The formula applied to the set’s total losses"),
        column_of("return_on_capital", "Return", rows, "percent", formula="{profit} / {capital}"),
    ]
    styles: dict[int, RowStyle] = {0: "selected"}
    notes = (
        [f"The best {MOST_ROWS} of {len(whole.sets):,} sets are shown, with the whole book."]
        if len(whole.sets) > len(rows)
        else []
    )
    return Table("sets", "Return on each set of lines", columns, notes=notes, row_styles=styles)


def _scenario_table(result: EconomicsResult, scenarios: Scenarios) -> Table:
    columns = [
        labels("Scenario", range(1, len(scenarios.losses) + 1)),
        Column("probability", "Probability", scenarios.probabilities, "percent", digits=2),
        *(Column(f"line{at}", name, scenarios.losses[:, at]) for at, name in enumerate(result.names)),
        Column("total", "Total", scenarios.totals),
    ]
    return Table("scenarios", "Losses by scenario", columns, numbered=False)
