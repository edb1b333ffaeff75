"""Exhibits of the known accounts and cedants."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from reportgen.arrays import floats
from reportgen.chart import Axis, Block, Chart, Towers
from reportgen.exhibit import BLANK, Column, Table, column_of, labels
from reportgen.formats import Kind, counted, listing, number, ordinal, percent, rate
from reportgen.methods.asbestos.band_columns import band_columns
from reportgen.methods.asbestos.known import Insured
from reportgen.methods.asbestos.run import AsbestosResult

RULE_TITLES = {"by_layer": "by layer", "by_year": "by year", "no_respread": "no respreading"}
LEGAL_TITLES = {"in_addition": "In addition", "inside": "Inside limit", "excluded": "Excluded"}
COVER_GROUPS = (
    ("Company, used", "Company, left"),
    ("Other insurers, used", "Other insurers, left"),
    ("Retention", "Retention"),
)
LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95, 0.99)


def exhibits(result: AsbestosResult) -> Iterator[Table | Chart]:
    if result.accounts:
        yield from _accounts(result)
        yield from _assumptions(result)
    for index, account in enumerate(result.accounts[: result.settings.charts]):
        yield _coverage_chart(account, f"coverage{index}", result)
        yield _allocation(account, f"allocation{index}")
        yield from _projection(account, f"projection{index}")
    if result.outcomes:
        yield _outcomes(result)
    if result.groups:
        yield _groups(result)
    if result.cedants:
        yield _cedants(result)


def _basis(account: Insured) -> str:
    cover = account.programme.cover
    if cover.occurrences:
        rule = (
            f"{number(cover.occurrences)} {'occurrence' if cover.occurrences == 1 else 'occurrences'} a year"
        )
    else:
        rule = RULE_TITLES[cover.rule] + (", primary first" if cover.primary_first else "")
    return f"{account.hazard.capitalize()}, {rule}" + (", by exposure" if np.ptp(cover.weights) else "")


def _accounts(result: AsbestosResult) -> Iterator[Table]:
    rows = result.accounts
    names = labels("Insured", (row.name for row in rows))
    others = [row.ground_up - row.unfunded - row.company for row in rows]
    columns = [
        names,
        Column("basis", "Allocation", [_basis(row) for row in rows], "text"),
        column_of("indemnity", "Indemnity", rows, total=True, group="Ground-up"),
        column_of("legal", "Legal", rows, total=True, group="Ground-up"),
        column_of(
            "unfunded",
            "Insured",
            rows,
            total=True,
            group="Borne by",
            note="Retained, excluded or above the limits",
        ),
        Column(
            "others",
            "Other insurers",
            others,
            total=True,
            group="Borne by",
            formula="{indemnity} + {legal} - {unfunded} - {company}",
        ),
        column_of("company", "Company", rows, total=True, group="Borne by", note="Its share of each policy"),
    ]
    yield Table("ground_up", "Expected ground-up cost and who bears it", columns)
    source = "The mean over the trials, each" if result.outcomes else "The expected cost,"
    note = f"{source} allocated after scaling by {{low_factor}}, by 1 and by {{high_factor}}"
    columns = [
        names,
        Column("low_factor", "Low", [row.factors[0] for row in rows], "number", group="Ground-up multiple"),
        Column("high_factor", "High", [row.factors[2] for row in rows], "number", group="Ground-up multiple"),
        column_of("case", "Case reserve", rows, total=True),
        *band_columns((row.unpaid for row in rows), total=True, group="Company’s unpaid", note=note),
    ]
    yield Table("accounts", "Modeled accounts", columns, "Gross")


def _assumptions(result: AsbestosResult) -> Iterator[Table]:
    modeled = [(row.name, row.projection) for row in result.accounts if row.projection]
    if not modeled:
        return
    claims, scale = [item.claims for _, item in modeled], result.units.scale
    columns = [
        labels("Insured", (name for name, _ in modeled)),
        Column("profile", "Profile", [item.profile for _, item in modeled], "text"),
        column_of("pending", "Pending", claims, "count", total=True, group="Claims"),
        column_of("future", "Future", claims, "count", total=True, group="Claims"),
    ]
    for name in ("indemnity", "legal"):
        costs = [getattr(item, name) * scale for item in claims]
        kind: Kind = "dollars" if result.units.name else "number"
        columns.append(Column(name, "Per claim", costs, kind, group=name.capitalize()))
        columns.append(column_of(f"{name}_trend", "Trend", claims, "percent", group=name.capitalize()))
    yield Table("claims", "Claim assumptions", columns, numbered=False)
    for index, (name, item) in enumerate({item.profile: item.claims for _, item in modeled}.items()):
        patterns = {
            "filing": "Future claims filed",
            "closing": "Closed, from the year of filing",
            "pending_closing": "Pending claims closed",
        }
        years = max(len(getattr(item, key)) for key in patterns)
        columns = [labels("Year", range(1, years + 1))]
        for key, heading in patterns.items():
            values = getattr(item, key)
            columns.append(Column(key, heading, [*values, *[BLANK] * (years - len(values))], "percent", True))
        first, last = (
            listing(
                (
                    f"{year} ({rate(chance)})" if chance < 1 else year
                    for year, chance in sorted(window.items())
                ),
                "or",
            )
            for window in (item.first_years, item.last_years)
        )
        notes = [f"Filing runs from year {first} to year {last}; the pattern is rescaled to those years."]
        if result.outcomes:
            count = (
                "Poisson" if item.dispersion is None else f"negative binomial with n = {item.dispersion:g}"
            )
            notes.append(
                f"The number of future claims is {count}, with a correlation of {rate(item.last_year_correlation)} to the last year. "
                f"Claim costs have a yearly volatility of {rate(item.volatility)}."
            )
        yield Table(f"profile{index}", f"Claim patterns: {name}", columns, notes=notes, numbered=False)


def _coverage_chart(account: Insured, key: str, result: AsbestosResult) -> Chart:
    """Heights are limits, so legal costs paid in addition are not drawn."""
    cover, years = account.programme.cover, account.years
    used = account.allocated_indemnity + account.allocated_legal * cover.legal_inside
    heights, count = cover.aggregates, cover.occurrences or 1.0
    if cover.occurrences:
        heights = np.minimum(count * cover.limits, heights)
    heights, used = heights / count, np.minimum(used, heights) / count
    stacks = {
        year: [
            Block(retention, retention, 2),
            *(Block(height, part, int(not share)) for height, part, share in zip(*layers, strict=True)),
        ]
        for year, retention, *layers in zip(years, cover.retentions, heights, used, cover.shares, strict=True)
    }
    span = range(years[0], years[-1] + 1)
    axis = Axis("Limits for each occurrence" if count > 1 else "Remaining limits")
    plot = Towers([str(year) for year in span], [stacks.get(year, []) for year in span], COVER_GROUPS, axis)
    money, own = result.units.money, float((heights * cover.shares).sum())
    title = f"{account.name}: the Company has no limits exposed"
    if own:
        title = f"{account.name}: the expected cost uses {percent(float((used * cover.shares).sum()) / own, 0)} of the Company’s limits"
    subtitle = f"{_basis(account)}. Of {money(account.ground_up)} from the ground up, the Company bears {money(account.company)}"
    return Chart(
        key,
        title,
        plot,
        subtitle + (f" and the insured {money(account.unfunded)}" if account.unfunded else ""),
    )


def _allocation(account: Insured, key: str) -> Table:
    cover, rows = account.programme.cover, []
    limits = cover.limits if cover.occurrences else cover.aggregates
    beneath = np.outer(cover.retentions, np.arange(limits.shape[1]) == 0)
    matrices = (beneath, limits, cover.shares, account.allocated_indemnity, account.allocated_legal)

    def layers(row: int) -> tuple[int, list[tuple[int, str, tuple[float, ...]]]]:
        """Equal for years that follow one another with the same policies and amounts."""
        year = account.years[row]
        policies = (
            (layer, account.programme.policies.get((year, layer + 1))) for layer in range(limits.shape[1])
        )
        return year - row, [
            (layer + 1, LEGAL_TITLES[policy.legal], tuple(float(matrix[row, layer]) for matrix in matrices))
            for layer, policy in policies
            if policy
        ]

    for (_, policies), run in groupby(range(len(account.years)), layers):
        years = [account.years[row] for row in run]
        span = "–".join(map(str, dict.fromkeys([years[0], years[-1]])))
        for layer, legal, (retention, limit, share, paid, costs) in policies:
            rows.append((span, layer, legal, retention, limit, share, paid * len(years), costs * len(years)))
    spans, ranks, treatments, retentions, sizes, shares, indemnity, expenses = map(
        list, zip(*rows, strict=True)
    )
    company = (floats(indemnity) + expenses) * shares
    columns = [
        labels("Policy years", [*spans, "Left with the insured"]),
        Column("layer", "Layer", [*ranks, BLANK], "count"),
        Column("treatment", "Legal costs", [*treatments, BLANK], "text"),
        Column(
            "limit",
            "Limit for each occurrence" if cover.occurrences else "Limit left each year",
            [*sizes, BLANK],
        ),
        Column(
            "indemnity",
            "Indemnity",
            [*indemnity, account.unfunded_indemnity],
            total=True,
            group="Allocated to these years",
        ),
        Column(
            "legal",
            "Legal",
            [*expenses, account.unfunded_legal],
            total=True,
            group="Allocated to these years",
        ),
        Column("share", "Company’s share", [*shares, BLANK], "percent"),
        Column(
            "company",
            "Company’s cost",
            [*company, BLANK],
            total=True,
            note="({indemnity} + {legal}) × {share}",
        ),
    ]
    if any(retentions):
        columns.insert(3, Column("retention", "Retention", [*retentions, BLANK]))
    return Table(key, f"Allocation of the expected cost: {account.name}", columns, _basis(account))


def _projection(account: Insured, key: str) -> Iterator[Table]:
    if found := account.projection:
        years = int(np.flatnonzero(found.closed).max(initial=0)) + 1
        note = "{closed} × the cost for each claim, trended to the year"
        columns = [
            labels("Year", range(1, years + 1)),
            Column(
                "closed",
                "Claims closed",
                found.closed[:years],
                "count",
                True,
                note="From [[claims]] and the claim patterns",
            ),
            Column("indemnity", "Indemnity", found.indemnity[:years], total=True, note=note),
            Column("legal", "Legal", found.legal[:years], total=True, note=note),
        ]
        yield Table(key, f"Expected ground-up cost by year: {account.name}", columns)


def _outcomes(result: AsbestosResult) -> Table:
    spreads = list(result.outcomes.values())
    columns = [labels("Correlation", map(rate, result.outcomes)), column_of("mean", "Mean", spreads)]
    columns += [
        Column(
            f"level{index}",
            ordinal(100 * level),
            [item.quantile(level) for item in spreads],
            group="Percentile",
        )
        for index, level in enumerate(LEVELS)
    ]
    return Table(
        "outcomes", "Simulated cost of the modeled accounts", columns, "Gross", numbered=False, in_text=True
    )


def _groups(result: AsbestosResult) -> Table:
    rows = result.groups
    columns = [labels("Account or group", (row.name for row in rows))]
    if sampled := sum(row.ratio_to_limits is not None for row in rows):
        columns += [
            Column("limits", "Limits", [row.limits or BLANK for row in rows]),
            Column(
                "ratio",
                "Sample’s medium ratio",
                [row.ratio_to_limits if row.limits else BLANK for row in rows],
                "percent",
            ),
        ]
    columns += [column_of("case", "Case reserves", rows, total=True)]
    columns += band_columns((row.unpaid for row in rows), total=True, group="Company’s unpaid")
    notes = (
        [f"For {counted(sampled, 'group')}, a sample’s ratio of cost to limits is applied to all the limits."]
        if sampled
        else []
    )
    return Table("groups", "Other direct accounts", columns, "Gross", notes, numbered=False)


def _cedants(result: AsbestosResult) -> Table:
    rows, inadequacy = result.cedants, result.settings.inadequacy
    assert inadequacy
    multiples = listing(number(value, 2) for value in inadequacy.values)
    chosen = [row.name for row in rows if row.ratio_selected]
    columns = [
        labels("Cedant", (row.name for row in rows)),
        column_of("case", "Case reserve", rows, total=True),
        column_of("ratio", "Ceded IBNR to case", rows, "factor", note="From the cedant’s own reserves"),
        column_of("reserve_factor", "Reserve factor", rows, "number"),
        column_of("leverage_factor", "Leverage factor", rows, "number"),
        *band_columns(
            (row.ibnr for row in rows), total=True, group="IBNR",
            note=f"{{case}} × {{ratio}} × {{reserve_factor}} × {{leverage_factor}} × inadequacy multipliers of {multiples}",
        ),
    ]  # fmt: skip
    notes = [
        "Unpaid is the case reserve plus IBNR.",
        *([f"The ratio is selected for {listing(chosen)}."] if chosen else []),
    ]
    return Table("cedants", "Assumed reinsurance", columns, "Gross", notes)
