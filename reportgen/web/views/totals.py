"""The company's figures, and each line's."""

from __future__ import annotations

from reportgen.arrays import difference
from reportgen.formats import Units, capitalized, exists
from reportgen.key import DCC, LOSS, Basis
from reportgen.reports.analysis import Analysis, Headline
from reportgen.study.total.totals import Line
from reportgen.web.views.problems import Json


def change(now: float | None, before: float | None, units: Units) -> str:
    moved = difference(now, before)
    if moved is None or not units.visible(moved):
        return ""
    return ("+" if moved > 0 else "−") + units.cell(abs(moved))


def company(now: Headline, saved: Headline, units: Units) -> Json:
    dollars = {"low": now.low, "point": now.estimate, "high": now.high, "carried": now.carried}
    amounts = {name: units.from_dollars(amount) for name, amount in dollars.items()}
    return {
        "amounts": amounts,
        **{name: units.cell(amount) for name, amount in amounts.items()},
        "change": change(amounts["point"], units.from_dollars(saved.estimate), units),
        "indicated": now.indicated,
        "opinion": now.indicated,
        "was": saved.indicated if saved.indicated != now.indicated else None,
        "contradicted": now.contradicted,
    }


def overview(now: Analysis, saved: Analysis) -> Json:
    segments: dict[str, Json] = {}
    for key, estimate in now.by_key.items():
        own = segments.setdefault(
            key.segment, {"name": key.segment, "title": estimate.title, "bases": [], "components": {}}
        )
        own["bases"].append(key.basis)
        own["components"][key.basis] = [
            {"name": name, "title": "DCC" if name == DCC else capitalized(name)}
            for name in estimate.parts or [LOSS]
        ]
    return {
        "units": now.units.caption,
        "unit": {"thousands": "$000", "millions": "$m"}.get(now.units.name or "", "$"),
        "segments": list(segments.values()),
        "totals": {basis: _total(now, saved, basis) for basis in now.totals},
    }


def _amounts(line: Line) -> Json:
    low, high = (line.range.low, line.range.high) if line.range else (None, None)
    amounts = {"low": low, "point": line.unpaid, "high": high, "carried": line.carried}
    return {name: amount if exists(amount) else None for name, amount in amounts.items()}


def _total(now: Analysis, saved: Analysis, basis: Basis) -> Json:
    units, totals = now.units, now.totals[basis]
    before = {line.name: line.unpaid for line in saved.totals[basis].lines} if basis in saved.totals else {}
    lines = [
        {
            "amounts": _amounts(line),
            "name": line.name if line.estimate else None,
            "title": line.title,
            "unpaid": units.cell(line.unpaid),
            "change": change(line.unpaid, before.get(line.name), units),
            "low": units.cell(line.range.low if line.range else None),
            "high": units.cell(line.range.high if line.range else None),
            "carried": units.cell(line.carried),
            "margin": units.cell(line.margin),
        }
        for line in totals.lines
    ]
    return {
        "company": company(now.headline(basis), saved.headline(basis), units),
        "lines": lines,
        "omitted": list(totals.omitted),
        **{name: units.cell(getattr(totals, name)) for name in ("unpaid", "carried", "margin")},
    }
