"""Keeps the point estimate and range out of the actuary's own public words."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from reportgen.errors import Problem, ReportgenError
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.position import Position
from reportgen.reports.opinion.settings.conclusions import Materiality

_FIGURE = re.compile(
    r"(?<![\w.,])(\$?)(\d[\d,]*\d|\d)(?:\.(\d+))?\s*(thousand|million|billion|mm|bn|[kmb])?(?![\w%])",
    re.IGNORECASE,
)
_SCALES = {"k": 1e3, "t": 1e3, "m": 1e6, "b": 1e9}
# Fewer digits would match by chance.
SIGNIFICANT_DIGITS = 3
# A materiality standard is often rounded to two digits.
STANDARD_ROUNDING = 0.1
_PERCENT = re.compile(r"(\d+(?:\.\d+)?)\s*(?:%|percent)")
_NAMES_ESTIMATE = re.compile(
    r"\b(?:(?:central|point|best|my|high|low) (?:estimate|end)|range)\b", re.IGNORECASE
)
_PUBLIC_TEMPLATES = ("opinion", "parts/common", "parts/page")


def refuse_leaks(analysis: Opinion, prose: Mapping[str, str], disclosed: Iterable[float | None]) -> None:
    """A figure that could equally be a public amount, such as the carried reserve, is let through."""
    positions, engagement = analysis.positions.values(), analysis.engagement
    secrets: list[float | None] = [amount for item in positions for amount in _revealing(item)]
    public = [*disclosed, *analysis.amounts.values(), *(item.carried for item in positions)]
    conclusions = analysis.settings.conclusions
    public.append(conclusions.materiality.amount)
    public += [item.finding.carried for item in positions]
    public += [amount for item in conclusions.excluded for amount in (item.net, item.gross)]
    for item in analysis.context.provisions:
        if item.is_segment:
            secrets += map(
                analysis.units.to_dollars, (item.estimate.low, item.estimate.best, item.estimate.high)
            )
            public.append(analysis.units.to_dollars(item.carried))
    texts = {engagement.locate(setting): text for setting, text in prose.items() if text}
    texts |= {
        name: content.decode(errors="replace")
        for name, content in engagement.inputs.items()
        if name.startswith("templates/") and any(part in name for part in _PUBLIC_TEMPLATES)
    }
    remedy = "The opinion is public: reword it, or move the remark to the report."
    problems = [
        Problem(
            "reveals-estimate",
            f"'{written}' matches the point estimate, an end of the range or the distance to one.",
            place,
            remedy,
        )
        for place, text in texts.items()
        for written, value, precision in _figures(text)
        if _among(value, precision, secrets) and not _among(value, precision, public)
    ]
    if _standard_reveals(conclusions.materiality, secrets):
        message = (
            "With this basis, the materiality standard gives away the point estimate or an end of the range."
        )
        problems.append(
            Problem("reveals-estimate", message, engagement.locate("conclusions.materiality.basis"), remedy)
        )
    if problems:
        raise ReportgenError(problems)


def _revealing(position: Position) -> Iterator[float]:
    """Each estimate, the same before discount and margin, and its distance from the carried reserves."""
    finding = position.finding
    for end in (finding.low, finding.point, finding.high):
        if end is not None:
            yield from (end, end - position.carried_basis.adjustment)
    yield from (abs(gap) for gap in finding.carried_less.values() if gap)


def _standard_reveals(standard: Materiality, secrets: Sequence[float | None]) -> bool:
    """As '10% of my central estimate' does, or 'the distance to the high end of the range'."""
    if not standard.amount or not standard.basis or not _NAMES_ESTIMATE.search(standard.basis):
        return False
    parts = [float(text) / 100 for text in _PERCENT.findall(standard.basis)]
    wholes = [standard.amount / part for part in (1, *parts) if part]
    return any(_among(whole, whole * STANDARD_ROUNDING, secrets) for whole in wholes)


def _among(value: float, precision: float, amounts: Iterable[float | None]) -> bool:
    return any(amount is not None and abs(amount - value) <= precision / 2 for amount in amounts)


def _figures(text: str) -> Iterator[tuple[str, float, float]]:
    """Each figure as written, with its value in dollars and the size of its last digit."""
    for found in _FIGURE.finditer(text):
        sign, whole, decimals, word = found.groups(default="")
        digits = whole.replace(",", "")
        is_label = not (sign or word or "," in whole) and len(digits) <= 4
        if is_label or len((digits + decimals).strip("0")) < SIGNIFICANT_DIGITS:
            continue
        last_digit = 10.0 ** (-len(decimals) or len(digits) - len(digits.rstrip("0")))
        # In "$145.5 to $157.7 million", the first figure has no word of its own.
        for scale in [_SCALES[word[0].lower()]] if word else [1, 1e3, *[1e6] * bool(decimals)]:
            yield found[0].strip(), float(f"{digits}.{decimals}0") * scale, last_digit * scale
