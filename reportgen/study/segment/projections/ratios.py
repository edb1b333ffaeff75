"""A ratio of another selected ultimate: expenses or salvage to losses, and net to gross."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats, divide
from reportgen.engagement.reinsurance import net_ratios
from reportgen.engagement.settings.segments import PartSelections
from reportgen.engagement.settings.selections import Factors
from reportgen.errors import NotApplicable, refusal
from reportgen.exhibit import ENTERED, Cell, Column, Table
from reportgen.key import Key
from reportgen.links import Links
from reportgen.study.segment.factors import SIDES, Development, develop
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.projections.record import Projection, Working, developed_columns, ultimate_column


def _ratio_development(work: Indications) -> Development:
    paid, losses = work.development("paid").triangle, work.bases["paid_ratio"].data.triangles.get("paid")
    if losses is None:
        raise NotApplicable("the data has no paid losses")
    ratios = paid.with_values(divide(paid.values, losses.values), divide(paid.latest, losses.latest))
    chosen = work.settings.ratio if isinstance(work.settings, PartSelections) else Factors()
    if chosen.benchmark or chosen.credibility:
        remedy = "Select its factors with `picks` and `tail`."
        raise refusal(
            "no-benchmark",
            "A ratio takes no benchmark.",
            work.key.setting / "ratio" / ("benchmark" if chosen.benchmark else "credibility"),
            remedy,
        )
    return develop("ratio", ratios, chosen, work.key.setting / "ratio")


def _ultimate_ratio(work: Indications) -> Floats:
    # A factor to ultimate grows a part-year origin's amounts, which a ratio does not need.
    development = work.development("ratio")
    return development.triangle.latest * development.to_ultimate / work.data.shape.elapsed


def _paid_ratio_columns(work: Indications, key: str) -> list[Column]:
    to_date, factor = developed_columns(work, "ratio", key, "Ratio to paid losses", "number")
    return [
        replace(to_date, kind="percent", digits=2),
        factor,
        Column(
            "ultimate_ratio",
            "Ultimate",
            _ultimate_ratio(work),
            "percent",
            digits=2,
            formula="{ratio} * {ratio_factor}",
            group=factor.group,
        ),
        Column(
            "base",
            "Selected ultimate losses",
            work.bases["paid_ratio"].ultimate,
            total=True,
            note="From the losses’ own exhibit",
        ),
        *ultimate_column(work, "paid_ratio", "{ultimate_ratio} * {base}"),
    ]


def _link_base(name: str, work: Indications, links: Links) -> None:
    base, size = work.bases[name], len(work.data.origins)
    for row, apart in enumerate(np.broadcast_to(base.apart, size)):
        terms = (
            ("+" if sign > 0 else "-")
            + links.of(body.key, "selection", "ultimate", row + bool(body.data.prior))
            for body, sign in base.bodies
        )
        links.put(name, "base", row, "".join(terms).removeprefix("+") + (f"+{apart:.17g}" if apart else ""))


def _link_paid_ratio(work: Indications, links: Links) -> Iterable[Table]:
    _link_base("paid_ratio", work, links)
    shape = work.data.shape
    for row, elapsed in enumerate(work.data.shape.elapsed):
        if elapsed < 1:
            links.put("paid_ratio", "ultimate_ratio", row, f"{{ratio}}*{{ratio_factor}}/{elapsed:.17g}")
        columns = [f"age_{age}" for age in shape.ages if age <= shape.latest_ages[row]]
        for column in [*columns, "latest"] if shape.has_partial_diagonal else columns:
            losses = "+".join(
                links.of(body.key, "paid", column, row) for body, _ in work.bases["paid_ratio"].bodies
            )
            links.put("ratio", column, row, f"{links.at('paid', column, row)}/({losses})")
    return ()


def _to_date(work: Indications) -> Floats:
    """Net over gross so far. An origin with nothing gross takes the ratio of all together."""
    gross = work.bases["net_to_gross"].data.triangles
    side = next((side for side in SIDES[::-1] if side in gross and side in work.data.triangles), None)
    if side is None:
        return np.full(len(work.data.origins), np.nan)
    own, whole = work.data.triangles[side].latest, gross[side].latest
    return np.where(whole > 0, divide(own, whole), divide(np.nansum(own), np.nansum(whole)))


def selected_ratios(work: Indications) -> Floats:
    chosen = work.bases["net_to_gross"].chosen
    assert chosen
    return net_ratios(chosen, work.data.origins, _to_date(work), Key(work.key.segment).setting / "from_gross")


def _net_columns(work: Indications, key: str) -> list[Column]:
    to_date, ratios = _to_date(work), selected_ratios(work)
    marked = [
        Cell(ratio, mark="" if math.isclose(ratio, before) else "override")
        for ratio, before in zip(ratios, to_date, strict=True)
    ]
    return [
        Column(
            "base",
            "Selected gross ultimate",
            work.bases["net_to_gross"].ultimate,
            total=True,
            note="From the gross exhibit",
        ),
        Column(
            "to_date",
            "To date",
            to_date,
            "percent",
            group="Net to gross",
            note="Reported losses, or else paid",
        ),
        Column("selected", "Selected", marked, "percent", group="Net to gross"),
        *ultimate_column(work, "net_to_gross", "{base} * {selected}"),
    ]


def _link_net(work: Indications, links: Links) -> Iterable[Table]:
    _link_base("net_to_gross", work, links)
    links.fill("net_to_gross", "selected", [ENTERED] * len(work.data.origins))
    return ()


PAID_RATIO = Projection(
    "paid_ratio",
    "Ratio to paid losses",
    lambda work: _ultimate_ratio(work) * work.bases["paid_ratio"].ultimate,
    Working("paid_ratio", "Ratio to paid losses", _paid_ratio_columns, _link_paid_ratio),
    derive=_ratio_development,
    only_if=lambda work: "paid_ratio" in work.bases,
)
NET_TO_GROSS = Projection(
    "net_to_gross",
    "Net to gross ratio",
    lambda work: selected_ratios(work) * work.bases["net_to_gross"].ultimate,
    Working("net_to_gross", "Net as a ratio of gross", _net_columns, _link_net),
    only_if=lambda work: "net_to_gross" in work.bases,
)
