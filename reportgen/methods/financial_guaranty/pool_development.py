"""Ultimate losses or defaults of each insured pool, as shares of its initial par."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.reserving.development import cumulative_factors
from reportgen.calc.reserving.projections import bornhuetter_ferguson, chain_ladder
from reportgen.calc.special.pools import Average, LinkCurve, link_averages
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.methods.financial_guaranty.pool_settings import Development, Pools


@dataclass(frozen=True, eq=False)
class Developed:
    """Rows follow the issues. `fitted` is NaN at the links before the fit begins."""

    triangle: Floats
    averages: Mapping[Average, Floats]
    curve: LinkCurve | None
    fitted: Floats
    fitted_tail: float | None
    links: Floats
    tail: float
    to_ultimate: Floats
    ages: Sequence[int]
    reported: Floats
    factors: Floats
    development: Floats
    bornhuetter_ferguson: Floats
    selected: Floats

    @property
    def selected_range(self) -> tuple[float, float]:
        return min(self.selected), max(self.selected)


def check_on_grid(age: int, months: int, place: str) -> None:
    if age % months or not age:
        message = f"The age {age} is not a positive multiple of {months} months."
        raise refusal("off-grid", message, place, "Correct it, or set `months`.")


def _triangle(pools: Pools, chosen: Development, at: str) -> Floats:
    """A repeated label takes the issues that bear it in their order."""
    waiting: dict[str, list[int]] = {}
    for index, item in enumerate(pools.issues):
        waiting.setdefault(item.issue.casefold(), []).append(index)
    oldest = max((age for row in chosen.triangle for _, age, _ in row.cells), default=0)
    values = np.full((len(pools.issues), oldest // pools.months), np.nan)
    for index, row in enumerate(chosen.triangle):
        place, label = f"{at}.triangle.{index}", row.issue.casefold()
        if not waiting.get(label):
            names = dict.fromkeys(item.issue for item in pools.issues)
            remedy = (
                "Remove the row, or list the issue again."
                if label in waiting
                else suggestion(row.issue, names)
            )
            message = f"'{row.issue}' is in the triangle more often than in `issues`."
            raise refusal("unknown-issue", message, f"{place}.issue", remedy)
        line = values[waiting[label].pop(0)]
        for heading, age, value in row.cells:
            check_on_grid(age, pools.months, f"{place}.{heading}")
            if not np.isnan(line[age // pools.months - 1]):
                raise refusal("duplicate-column", f"Two columns are for age {age}.", place, "Remove one.")
            line[age // pools.months - 1] = value
    return values


def _latest(pools: Pools, triangle: Floats, measure: str) -> tuple[list[int], Floats]:
    """Each issue's age and its amount to date. An issue older than the triangle keeps its last value."""
    ages, amounts = [], []
    for index, (item, row) in enumerate(zip(pools.issues, triangle, strict=True)):
        known, place = np.flatnonzero(~np.isnan(row)), f"pools.issues.{index}"
        last = int(known[-1] + 1) if len(known) else 0
        age, reported = item.age or last * pools.months, getattr(item, f"reported_{measure}")
        if not age or (reported is None and not last):
            remedy = f"Give `age` and `reported_{measure}`, or a row in the triangle of {measure}."
            raise refusal("missing-input", f"{item.issue} has no {measure} to develop.", place, remedy)
        if reported is None and min(age // pools.months, len(row)) != last:
            message = (
                f"{item.issue} is {age} months old, but its {measure} end at {last * pools.months} months."
            )
            raise refusal("wrong-age", message, f"{place}.age", f"Correct one, or give `reported_{measure}`.")
        ages.append(age)
        amounts.append(row[last - 1] if reported is None else reported)
    return ages, floats(amounts)


def _links(chosen: Development, average: Floats, months: int, at: str) -> Floats:
    if chosen.links:
        if len(average) and len(chosen.links) != len(average):
            message = f"The triangle has {len(average)} links, and {len(chosen.links)} are selected."
            raise refusal("wrong-length", message, f"{at}.links", "Give one for each.")
        return floats(chosen.links)
    if not (average > 0).all():
        age = months * (int(np.argmin(average > 0)) + 1)
        message = f"The triangle gives no positive link ratio from {age} to {age + months} months."
        raise refusal("no-link", message, f"{at}.triangle", "Select `links`.")
    return average


def _fit(chosen: Development, links: Floats, months: int, at: str) -> tuple[LinkCurve, float] | None:
    if chosen.final_age is None:
        return None
    check_on_grid(chosen.final_age, months, f"{at}.final_age")
    if chosen.final_age < (oldest := months * (len(links) + 1)):
        message = f"The links already reach {oldest} months."
        raise refusal("bad-value", message, f"{at}.final_age", "Give that age or a later one.")
    try:
        curve = LinkCurve.fit(links, chosen.fit_from, chosen.curve)
    except NotApplicable as reason:
        remedy = "Remove `final_age` and select a `tail`."
        raise refusal("no-fit", f"No curve can be fitted: {reason}.", f"{at}.final_age", remedy) from None
    return curve, float(curve.links(len(links) + 1, chosen.final_age // months - 1).prod())


def develop(pools: Pools, chosen: Development, measure: str) -> Developed:
    at, months = f"pools.{measure}", pools.months
    triangle = _triangle(pools, chosen, at)
    averages = link_averages(triangle, floats([item.initial_par for item in pools.issues]))
    average = averages[chosen.average]
    links = _links(chosen, average, months, at)
    curve, fitted_tail = _fit(chosen, average if len(average) else links, months, at) or (None, None)
    fitted = np.full(len(links), np.nan)
    if curve:
        fitted[chosen.fit_from - 1 :] = curve.links(chosen.fit_from, len(links))
    tail = chosen.tail or fitted_tail
    assert tail is not None
    to_ultimate = cumulative_factors(links, tail)
    ages, reported = _latest(pools, triangle, measure)
    factors = to_ultimate[[min(age // months - 1, len(links)) for age in ages]]
    selected = development = chain_ladder(reported, factors)
    with_prior = np.full(len(ages), np.nan)
    if chosen.prior is not None:
        with_prior = bornhuetter_ferguson(reported, factors, np.full(len(ages), chosen.prior))
        selected = np.where(
            floats(ages) <= pools.prior_only_through, with_prior, (with_prior + development) / 2
        )
    judged = floats([getattr(item, f"ultimate_{measure}") for item in pools.issues])
    return Developed(
        triangle=triangle,
        averages=averages if len(average) else {},
        curve=curve,
        fitted=fitted,
        fitted_tail=fitted_tail,
        links=links,
        tail=tail,
        to_ultimate=to_ultimate,
        ages=ages,
        reported=reported,
        factors=factors,
        development=development,
        bornhuetter_ferguson=with_prior,
        selected=np.where(np.isnan(judged), selected, judged),
    )
