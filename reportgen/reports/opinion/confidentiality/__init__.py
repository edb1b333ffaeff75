"""Keeps the estimates out of the actuary's own public words."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from reportgen.errors import Problem
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.confidentiality.amounts import Secret, public_amounts, public_bases, secrets_of
from reportgen.reports.opinion.confidentiality.figures import Figure, figures_in
from reportgen.reports.opinion.confidentiality.standard import revealed_by
from reportgen.reports.opinion.confidentiality.statements import is_given_as_distance, is_given_as_estimate

# Fewer digits would match by chance. A lesser figure needs one more, unless its sentence speaks of an estimate.
SIGNIFICANT_DIGITS = 3
# How far off a figure may be, where its sentence says that it is the estimate or a distance from it.
NEAR = {"total": 0.02, "derived": 0.005, "distance": 0.05, "percent": 0.0}
STANDARD = "materiality"
_OF_ESTIMATES = re.compile(r"estimat|\brange\b|\bindicat|\bproject|\bselect|\bI expect", re.IGNORECASE)
_OF_MY_ESTIMATE = re.compile(
    r"\b(?:(?:my|our|central|point|best) (?:\w+ )?(?:estimate|range)|(?:I|we) estimated?)\b", re.IGNORECASE
)
_PUBLIC_TEMPLATES = ("opinion", "parts/common", "parts/page")
_UNPRINTED = re.compile(r"\{#.*?#\}|<style.*?</style>|</?(?:a|b|i|em|strong|span|mark)\b[^<>]*>", re.DOTALL)
_TAG = re.compile(r"</?[a-z][^<>]*>")
_REMEDY = "The opinion is public: reword it, or move the remark to the report."


def leak_problems(
    analysis: Opinion, prose: Mapping[str, str], disclosed: Iterable[float | None]
) -> list[Problem]:
    """`prose` is by setting. `disclosed` are the amounts that this type of opinion must give."""
    engagement, conclusions = analysis.engagement, analysis.settings.conclusions
    shown = [abs(amount) for amount in disclosed if amount]
    secrets, public = secrets_of(analysis), [*shown, *public_amounts(analysis)]
    texts = [(setting, engagement.locate(setting), text) for setting, text in prose.items() if text]
    texts += [
        (name, name, _TAG.sub(" | ", _UNPRINTED.sub("", content.decode(errors="replace"))))
        for name, content in engagement.inputs.items()
        if name.startswith("templates/") and any(part in name for part in _PUBLIC_TEMPLATES)
    ]
    confirmed = {figure.value for name in conclusions.coincidences for figure in figures_in(f"${name}")}
    problems = [
        Problem(
            "reveals-estimate",
            f"'{figure.written}' matches {secret.name}.",
            place,
            f"{_REMEDY} {_how_to_confirm(figure.written)}",
            setting,
        )
        for setting, place, text in texts
        for figure, secret in leaks(text, secrets, public)
        if figure.value not in confirmed
    ]
    candidates = [item.amount for item in analysis.screens.candidates]
    secret = revealed_by(conclusions.materiality, secrets, [*shown, *public_bases(analysis)], candidates)
    if secret and STANDARD not in conclusions.coincidences:
        problems.append(
            Problem(
                "reveals-estimate",
                f"The materiality standard gives away {secret.name}.",
                engagement.locate("conclusions.materiality.basis"),
                f"The opinion is public: base it on surplus or the carried reserves. {_how_to_confirm(STANDARD)}",
                "conclusions.materiality.basis",
            )
        )
    return list(dict.fromkeys(problems))


def _how_to_confirm(name: str) -> str:
    return f'If that is chance, add `"{name}": what it is` under `conclusions.coincidences`.'


def leaks(text: str, secrets: Sequence[Secret], public: Sequence[float]) -> Iterator[tuple[Figure, Secret]]:
    """A figure that could equally be a public amount, such as the carried reserve, is let through."""
    for figure in figures_in(text):
        own = [item for item in secrets if (item.kind == "percent") == figure.is_percent]
        matches = (item for item in own if figure.could_be(item.amount) and _is_telling(figure, item))
        secret = next(matches, None) or _admitted(figure, own, public)
        if secret and (figure.is_percent or not any(map(figure.could_be, public))):
            yield figure, secret


def _admitted(figure: Figure, secrets: Sequence[Secret], public: Sequence[float]) -> Secret | None:
    """The nearest secret of the kind that the sentence says the figure is. One that is public anyway is no secret."""
    is_distance = is_given_as_distance(figure)
    if not (is_distance or is_given_as_estimate(figure)):
        return None
    kinds = ("distance", "percent") if is_distance else ("total", "derived")
    near = [
        item
        for item in secrets
        if item.kind in kinds
        and (item.kind != "derived" or figure.value >= 100 * figure.last_place)
        and (figure.is_near(item.amount, NEAR[item.kind]) or (is_distance and figure.could_be(item.amount)))
        and not any(abs(item.amount - amount) < 1 for amount in public)
    ]
    return min(
        near,
        key=lambda item: min(abs(figure.value * scale / item.amount - 1) for scale in figure.scales),
        default=None,
    )


def _is_telling(figure: Figure, secret: Secret) -> bool:
    if secret.kind == "percent":
        return False
    if secret.kind == "detail":
        return figure.digits >= SIGNIFICANT_DIGITS + (not _OF_ESTIMATES.search(figure.sentence))
    is_admitted = secret.kind == "total" and figure.is_money and bool(_OF_MY_ESTIMATE.search(figure.sentence))
    return figure.digits >= SIGNIFICANT_DIGITS - is_admitted
