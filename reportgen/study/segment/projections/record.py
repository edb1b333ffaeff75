"""What a projection is, and the columns that their exhibits share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Literal

from reportgen.arrays import Floats
from reportgen.exhibit import BLANK, Column, Table, labels
from reportgen.formats import Kind
from reportgen.links import Links
from reportgen.study.segment.factors import SIDES, Development
from reportgen.study.segment.indications import Indications
from reportgen.triangle import Triangle


def _no_formulas(work: Indications, links: Links) -> Iterable[Table]:
    return ()


@dataclass(frozen=True)
class Working:
    """The exhibit that one or more projections share.

    `columns` is given the prefix of the segment's table keys. A column's `formula` is live in the workbook, and
    `link` adds the formulas that reach other tables, with any tables that only they need.
    """

    name: str
    title: str
    columns: Callable[[Indications, str], list[Column]]
    link: Callable[[Indications, Links], Iterable[Table]] = _no_formulas
    notes: Callable[[Indications], list[str]] = lambda work: []
    # Further tables that are printed after it.
    support: Callable[[Indications, str], Iterable[Table]] = lambda work, key: ()


@dataclass(frozen=True)
class Projection:
    """One way to an ultimate by origin. `project` raises NotApplicable where the data does not allow it."""

    name: str
    title: str
    project: Callable[[Indications], Floats]
    working: Working
    # The data's triangles whose selected factors it needs. New experience on the last of them moves it.
    sides: tuple[str, ...] = ()
    # How a surprise in those losses reaches the ultimate.
    surprise: Literal["developed", "added", "ignored"] = "added"
    # A further triangle, developed before `project` runs.
    derive: Callable[[Indications], Development] | None = None
    # Its ultimate's column in the working, where that is not `name`.
    column: str = ""
    # Where it is false the projection is no part of the segment's work, and nothing is said of it.
    only_if: Callable[[Indications], bool] = lambda work: True


def is_named(work: Indications, names: Iterable[str]) -> bool:
    """Whether any of these has a weight, even of zero, or gives the expected losses."""
    named = {
        work.settings.expected.from_method,
        *(name for entry in work.settings.weights for name in entry.methods),
    }
    return not named.isdisjoint(names)


def interval_labels(shape: Triangle) -> Column:
    return labels("Months", (f"{age}–{later}" for age, later in pairwise(shape.ages)))


def tail_column(work: Indications, side: str, key: str) -> Column:
    """The workbook links it, and any column called `SIDE_selected`, to the table of factors."""
    tails = [work.developments[side].tail] * len(work.data.origins)
    return Column(
        f"{side}_tail", "Tail", tails, "factor", note=f"[[{key}.{side}_factors]]", group=side.capitalize()
    )


def ultimate_column(
    work: Indications, name: str, formula: str, group: str = "", heading: str = "Ultimate"
) -> list[Column]:
    """Empty where that projection has no result."""
    if name not in work.ultimates:
        return []
    return [Column(name, heading, work.ultimates[name], total=True, formula=formula, group=group)]


def developed_columns(
    work: Indications, measure: str, key: str, group: str, kind: Kind = "amount"
) -> list[Column]:
    """A measure to date, and its factor to ultimate. The workbook links both to the triangle's own tables."""
    development, source = work.developments[measure], f"{key}.{measure}"
    summed = BLANK if kind == "number" else True
    return [
        Column(measure, "To date", development.triangle.latest, kind, summed, note=f"[[{source}]]", group=group),
        Column(
            f"{measure}_factor", "Factor to ultimate", development.to_ultimate, "factor",
            note=f"[[{source}_factors]]", group=group,
        ),
    ]  # fmt: skip


def to_date_column(work: Indications, side: str, key: str) -> Column:
    """As the chain ladder's exhibit shows it."""
    latest = work.developments[side].triangle.latest
    return Column(
        side, "To date", latest, total=True, note=f"[[{key}.chain_ladder]]", group=side.capitalize()
    )


def link_to_date(work: Indications, table: str, column: str, formula: str, links: Links) -> None:
    """Each side's amount to date, and its `column` by a `formula` in which % is the factor to ultimate."""
    for side, row in product(SIDES, range(len(work.data.origins))):
        links.put(table, side, row, links.at("chain_ladder", side, row))
        factor = links.at("chain_ladder", f"{side}_factor", row)
        links.put(table, f"{side}_{column}", row, formula.replace("%", factor))
