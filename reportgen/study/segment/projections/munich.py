"""The Munich chain ladder, on the selected factors and tails."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from reportgen.arrays import Floats, divide, floats, share, total
from reportgen.calc.reserving.munich import MunichTerms, munich_squares, munich_terms
from reportgen.errors import NotApplicable
from reportgen.exhibit import BLANK, Column, Table, Value, labels
from reportgen.links import Links
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.projections.record import (
    Projection,
    Working,
    interval_labels,
    is_named,
    tail_column,
    to_date_column,
    ultimate_column,
)

NAMES = [f"{side}_munich" for side in SIDES]
_OTHER = dict(zip(SIDES, SIDES[::-1], strict=True))


def _fit(work: Indications) -> dict[str, tuple[MunichTerms, Floats]]:
    """Each side's terms and projected square."""
    sides, shape = [work.development(side) for side in SIDES], work.data.shape
    if shape.has_partial_diagonal:
        raise NotApplicable("the latest values fall between the triangle’s ages")
    terms = [
        munich_terms(own.triangle.values, other.triangle.values, own.used)
        for own, other in zip(sides, sides[::-1], strict=True)
    ]
    if any(np.isnan(item.correlation) for item in terms):
        raise NotApplicable("too few link ratios and paid to reported ratios vary")
    latest, factors = (
        floats([item.triangle.latest for item in sides]),
        floats([item.selected for item in sides]),
    )
    squares = munich_squares(latest, np.searchsorted(shape.ages, shape.latest_ages), factors, terms)
    return dict(zip(SIDES, zip(terms, squares, strict=True), strict=True))


def _project(work: Indications, side: str) -> Floats:
    return _fit(work)[side][1][:, -1] * work.developments[side].tail * work.data.shape.elapsed


def _columns(work: Indications, key: str) -> list[Column]:
    elapsed = work.data.shape.elapsed
    columns = (
        [Column("elapsed", "Share elapsed", elapsed, "percent", note="Only claims to date are estimated")]
        if elapsed.min() < 1
        else []
    )
    part = " * {elapsed}" * len(columns)
    for side, (_, square) in _fit(work).items():
        group, heading = side.capitalize(), f"At {work.data.shape.ages[-1]} months"
        columns += [
            to_date_column(work, side, key),
            Column(
                f"{side}_oldest",
                heading,
                square[:, -1],
                total=True,
                note=f"[[{key}.munich_{side}]]",
                group=group,
            ),
            tail_column(work, side, key),
            *ultimate_column(work, f"{side}_munich", f"{{{side}_oldest}} * {{{side}_tail}}{part}", group),
        ]
    paid, reported = (work.ultimates[name] for name in NAMES)
    whole, formula = share(total(paid), total(reported)), "{paid_munich} / {reported_munich}"
    return [
        *columns,
        Column("agreement", "Paid to reported", divide(paid, reported), "percent", whole, formula),
    ]


def _support(work: Indications, key: str) -> Iterator[Table]:
    shape = work.data.shape
    for side, (terms, square) in _fit(work).items():
        other, source = _OTHER[side], f"[[{key}.munich_{side}_terms]]"
        columns = [labels(f"Origin {shape.origins[0].noun}", shape.labels)]
        for age, values in zip(shape.ages, square.T.tolist(), strict=True):
            cells: list[Value] = [
                value if age >= latest else BLANK
                for value, latest in zip(values, shape.latest_ages, strict=True)
            ]
            columns.append(Column(f"age_{age}", str(age), cells, group="Age in months"))
        note = f"Each row starts from its latest value. The next is factor × {side} + slope × ({other} − ratio × {side}), by {source}."
        yield Table(
            f"{key}.munich_{side}",
            f"Munich chain ladder: projected {side} losses",
            columns,
            notes=[note],
            numbered=False,
        )
        columns = [
            interval_labels(shape),
            Column(f"{side}_selected", "Selected", work.developments[side].selected, "factor", note=f"[[{key}.{side}_factors]]", group="Factor"),
            Column("average", "Average", terms.average, "factor", note=f"Weighted by {side} losses", group="Factor"),
            Column("sigma", "Spread", terms.sigma, "factor", note="Mack’s sigma; log-linear in age where there are under two links", group="Factor"),
            Column("ratio", "Average", terms.ratio, "factor", note=f"At the starting age, weighted by {side} losses", group=f"Ratio of {other} to {side}"),
            Column("rho", "Spread", terms.rho, "factor", note="As {sigma}, for these ratios", group=f"Ratio of {other} to {side}"),
            Column("products", "Products", terms.products, "factor", True, note="The factor’s standardized residual × the ratio’s, summed", group="Residuals"),
            Column("squares", "Squares", terms.squares, "factor", True, note="The square of the ratio’s, summed", group="Residuals"),
            Column("correlation", "Correlation", [terms.correlation] * len(terms.rho), "factor", note="Total of {products} / total of {squares}"),
            Column("slope", "Slope", terms.slope, "factor", note="{correlation} × {sigma} / {rho}, or nil where a spread is lacking"),
        ]  # fmt: skip
        yield Table(f"{key}.munich_{side}_terms", f"Munich chain ladder: terms for {side} losses", columns)


def _link(work: Indications, links: Links) -> Iterable[Table]:
    shape = work.data.shape
    for side, (terms, square) in _fit(work).items():
        _link_terms(terms, side, shape.ages, links)
        table = f"munich_{side}"
        for row, latest in enumerate(shape.latest_ages.tolist()):
            links.put("munich", side, row, links.at("chain_ladder", side, row))
            if np.isnan(square[row, -1]):
                continue
            links.put("munich", f"{side}_oldest", row, links.at(table, f"age_{shape.ages[-1]}", row))
            links.put(table, f"age_{latest}", row, links.at("munich", side, row))
            for index in range(shape.ages.index(latest), len(shape.ages) - 1):
                column = f"age_{shape.ages[index]}"
                factor, slope, ratio = (
                    links.at(f"{table}_terms", name, index) for name in (f"{side}_selected", "slope", "ratio")
                )
                gap = f"{links.at(f'munich_{_OTHER[side]}', column, row)}-{ratio}*{{{column}}}"
                formula = f"{factor}*{{{column}}}" + f"+{slope}*({gap})" * bool(terms.slope[index])
                links.put(table, f"age_{shape.ages[index + 1]}", row, formula)
    return ()


def _link_terms(terms: MunichTerms, side: str, ages: tuple[int, ...], links: Links) -> None:
    table, size = f"munich_{side}_terms", len(ages) - 1
    of_factor, of_ratio = "(#next-{average}*#own)", "(#other-{ratio}*#own)"
    for row in range(size):
        places = {
            "#own": (side, f"age_{ages[row]}"),
            "#next": (side, f"age_{ages[row + 1]}"),
            "#other": (_OTHER[side], f"age_{ages[row]}"),
        }
        over_links, over_cells = (
            partial(links.summed, places=places, rows=used[:, row]) for used in (terms.links, terms.cells)
        )
        count, cells = terms.links[:, row].sum(), terms.cells[:, row].sum()
        logs = "+".join(
            f"({weight!r})*LN({links.at(table, 'sigma', at)})"
            for at, weight in enumerate(terms.sigma_weights[row].tolist())
            if weight
        )
        sigma = f"SQRT({over_links(f'{of_factor}^2/#own')}/{count - 1})" if count > 1 else f"EXP({logs})"
        for column, formula, applies in (
            ("average", f"{over_links('#next')}/{over_links('#own')}", count),
            ("sigma", sigma, terms.sigma[row] > 0),
            ("ratio", f"{over_cells('#other')}/{over_cells('#own')}", cells),
            ("rho", f"SQRT({over_cells(f'{of_ratio}^2/#own')}/{cells - 1})", terms.rho[row] > 0),
            (
                "products",
                f"{over_links(f'{of_factor}*{of_ratio}/#own')}/{{sigma}}/{{rho}}",
                terms.squares[row],
            ),
            ("squares", f"{over_links(f'{of_ratio}^2/#own')}/{{rho}}^2", terms.squares[row]),
            ("correlation", f"{links.at(table, 'products', size)}/{links.at(table, 'squares', size)}", True),
            ("slope", "{correlation}*{sigma}/{rho}", terms.slope[row]),
        ):
            if applies:
                links.put(table, column, row, formula)


def _notes(work: Indications) -> list[str]:
    is_partial = np.isnan(work.ultimates[NAMES[0]]).any()
    return ["An origin has no result unless both kinds of losses start, and stay, above zero."] * bool(
        is_partial
    )


_WORKING = Working("munich", "Munich chain ladder", _columns, _link, _notes, _support)
MUNICH = [
    Projection(
        f"{side}_munich", f"{side.capitalize()} Munich chain ladder", partial(_project, side=side), _WORKING,
        (_OTHER[side], side), "developed", only_if=partial(is_named, names=NAMES),
    )
    for side in SIDES
]  # fmt: skip
