"""What a careful actuary would remark on in a line, where the evidence is clear. None of it changes an estimate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from reportgen.arrays import Floats, divide, total
from reportgen.calc.reserving.diagnostics import calendar_effect, high_outlier, recent_shift
from reportgen.periods import Period
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import SIDES
from reportgen.triangle import Triangle

Kind = Literal["case", "closure", "paid_share", "calendar", "paid_reported", "expected", "one_origin"]
# Shares of unpaid claims: the least for a part or an origin to matter, a wide gap, and a large diagonal.
MATTERS, WIDE_GAP, LARGE_DIAGONAL = 0.2, 0.25, 0.03
# The least change worth remark, in a ratio's logarithm or a share's log-odds.
LEAST_SHIFT = 0.15
LEAST_MULTIPLE = 1.25


@dataclass(frozen=True, eq=False)
class Observation:
    """`figures` are those that its sentence in templates/report/observations.html.j2 quotes."""

    kind: Kind
    body: Estimate
    is_up: bool
    figures: Mapping[str, Any]


def observations(line: Estimate) -> list[Observation]:
    """Those on the whole line come first. The rest are on a part, before any claims apart, roll or aggregate."""
    if not (line.total_unpaid or 0) > 0:
        return []
    found = list(_one_origin(line))
    whole = sum(abs(body.total_unpaid or 0) for body in line.bodies)
    for body in line.bodies:
        if (body.total_unpaid or 0) > MATTERS * whole and list(body.weights) != ["net_to_gross"]:
            found += _of_body(body)
    return found


def _of_body(body: Estimate) -> list[Observation]:
    ratios = body.diagnostics
    shifts = [
        *_shifted("case", body, _case_to_paid(body)),
        *_shifted("closure", body, ratios.get("closed_to_reported")),
    ] or list(_shifted("paid_share", body, ratios.get("paid_to_reported")))
    return [*shifts, *_calendar(body, bool(shifts)), *(list(_paid_reported(body)) or _expected(body))]


def _case_to_paid(body: Estimate) -> Triangle | None:
    """Against the average payment, so that inflation or a new quota share is not taken for a change in reserving."""
    if not (case := body.diagnostics.get("average_case")):
        return None
    paid, closed = body.data.triangles["paid"], body.data.triangles["closed_counts"]
    return case.with_values(divide(case.values, divide(paid.values, closed.values)), case.latest * np.nan)


def _shifted(kind: Kind, body: Estimate, ratios: Triangle | None) -> Iterator[Observation]:
    if ratios is None:
        return
    odds = ratios.values if kind == "case" else divide(ratios.values, 1 - ratios.values)
    shift = recent_shift(ratios.with_values(np.log(np.where(odds > 0, odds, np.nan)), ratios.latest))
    if not shift or abs(middle := float(np.median(shift.differences))) < LEAST_SHIFT:
        return
    # The youngest age that moved about as much as most did.
    at = int(np.argmax(shift.differences / middle >= 0.75))
    row, column = shift.rows[at], shift.columns[at]
    earlier = np.flatnonzero(shift.others[:, column])
    figures: dict[str, Any] = {
        "age": ratios.ages[column],
        "origin": ratios.labels[row],
        "now": float(ratios.values[row, column]),
        "before": float(ratios.values[earlier, column].mean()),
        "until": ratios.labels[earlier[-1]],
        "agreeing": int(shift.agrees.sum()),
        "ages": len(shift.agrees),
    }
    if (figures["now"] > figures["before"]) == shift.is_up:
        yield Observation(kind, body, shift.is_up, figures)


def _calendar(body: Estimate, has_shifted: bool) -> Iterator[Observation]:
    """A recent shift moves the latest diagonals too, and is not told twice."""
    for side in SIDES:
        triangle = body.data.triangles.get(side)
        effect = calendar_effect(triangle) if triangle else None
        if not triangle or not effect or (has_shifted and effect.date > triangle.valuation - 24):
            continue
        if abs(effect.excess) >= LARGE_DIAGONAL * body.unpaid.sum():
            period = Period(effect.date - triangle.step, triangle.step)
            yield Observation(
                "calendar", body, effect.excess > 0, {"side": side, "period": period, **vars(effect)}
            )
            return


def _gap(body: Estimate, first: str, second: str) -> tuple[int, dict[str, Any]] | None:
    """Where two methods are far apart: the row that adds most to the gap, and the figures for both."""
    if not {first, second} <= body.ultimates.keys():
        return None
    gaps = body.completed(first) - body.completed(second)
    gap = total(gaps)
    if not gap or abs(gap) < WIDE_GAP * body.unpaid.sum():
        return None
    row = int(np.argmax(gaps * gap))
    figures = {
        "first": body.method_unpaid(first),
        "second": body.method_unpaid(second),
        "origin": body.data.labels[row],
        "in_origin": abs(float(gaps[row])),
    }
    is_projected = np.isfinite(body.ultimates[first][row] + body.ultimates[second][row])
    return (row if is_projected and row >= bool(body.data.prior) else -1), figures


def _paid_reported(body: Estimate) -> Iterator[Observation]:
    """The two agree exactly when paid over reported is the ratio of their factors to ultimate."""
    if not (found := _gap(body, "paid_chain_ladder", "reported_chain_ladder")):
        return
    row, figures = found
    from_paid, from_reported = (body.ultimates[f"{side}_chain_ladder"][row] for side in SIDES)
    if row >= 0 and body.paid[row] == 0:
        figures["nothing_paid"] = True
    elif row >= 0 and min(body.paid[row], body.reported[row], from_paid, from_reported) > 0:
        actual = float(body.paid[row] / body.reported[row])
        if max(actual, expected := float(actual * from_reported / from_paid)) <= 1:
            figures |= {"actual": actual, "expected": expected}
    yield Observation("paid_reported", body, figures["first"] > figures["second"], figures)


def _expected(body: Estimate) -> Iterator[Observation]:
    """A chain ladder and its Bornhuetter-Ferguson agree exactly when losses to date are as expected."""
    for side in SIDES[::-1]:
        names = f"{side}_chain_ladder", f"{side}_bf"
        if not body.weights.keys() & set(names) or not (found := _gap(body, *names)):
            continue
        row, figures = found
        actual, ladder, blend = getattr(body, side)[row], *(body.ultimates[name][row] for name in names)
        if row >= 0 and 0 < actual < min(ladder, blend):
            expected = (blend - actual) / (ladder / actual - 1)
            figures |= {"side": side, "actual": float(actual), "expected": float(expected)}
            yield Observation("expected", body, figures["first"] > figures["second"], figures)
            return


def _one_origin(line: Estimate) -> Iterator[Observation]:
    origins = slice(bool(line.data.prior), None)
    has_premium = bool((line.premium[origins] > 0).all())
    if has_premium:
        levels: Floats = line.loss_ratios[origins]
    else:
        levels = np.where(line.ages >= line.data.origins[0].months, line.ultimate, np.nan)[origins]
    if not (found := high_outlier(levels)) or found[1] < LEAST_MULTIPLE:
        return
    row = found[0] + bool(line.data.prior)
    if MATTERS <= (part := float(line.unpaid[row] / line.unpaid.sum())) <= 1:
        figures = {
            "origin": line.data.labels[row],
            "unpaid": float(line.unpaid[row]),
            "share": part,
            "has_premium": has_premium,
            "level": float(levels[found[0]]),
            "trend": float(levels[found[0]] / found[1]),
            "apart": float(line.apart_by_origin("ultimate")[row]),
        }
        yield Observation("one_origin", line, True, figures)
