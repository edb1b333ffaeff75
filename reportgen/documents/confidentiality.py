"""Keeps the point estimate and range out of the actuary's own public words."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping

from reportgen.analysis.model import Analysis
from reportgen.errors import Problem, ReportgenError

_FIGURE = re.compile(
    r"(?<![\w.,])(\$?)(\d[\d,]*\d|\d)(?:\.(\d+))?\s*(thousand|million|billion|mm|bn|[kmb])?(?![\w%])",
    re.IGNORECASE,
)
_SCALES = {"k": 1e3, "t": 1e3, "m": 1e6, "b": 1e9}
# Fewer digits would match by chance.
SIGNIFICANT_DIGITS = 3


def refuse_leaks(
    analysis: Analysis, prose: Mapping[str, str | None], disclosed: Iterable[float | None]
) -> None:
    """A figure that could equally be a public amount, such as the carried reserve, is let through."""
    positions, engagement = analysis.positions.values(), analysis.engagement
    secrets = [end for item in positions for end in (item.finding.low, item.finding.point, item.finding.high)]
    public = [*disclosed, *analysis.amounts.values(), *(item.carried for item in positions)]
    public.append(analysis.settings.conclusions.materiality.amount)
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
        if name.startswith("templates/") and "opinion" in name
    }
    remedy = "The opinion is public: reword it, or move the remark to the report."
    problems = [
        Problem(
            "reveals-estimate",
            f"'{written}' matches the point estimate or an end of the range.",
            place,
            remedy,
        )
        for place, text in texts.items()
        for written, value, precision in _figures(text)
        if _among(value, precision, secrets) and not _among(value, precision, public)
    ]
    if problems:
        raise ReportgenError(problems)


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
        for scale in [_SCALES[word[0].lower()]] if word else [1, 1e3]:
            yield found[0].strip(), float(f"{digits}.{decimals}0") * scale, last_digit * scale
