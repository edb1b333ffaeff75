"""Amounts that the actuary's comments repeat from the settings, and get wrong."""

from __future__ import annotations

import re
from collections.abc import Iterator

from reportgen.formats import dollars
from reportgen.methods.shared.masking import texts_in
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.confidentiality.figures import figures_in
from reportgen.reports.questions import Question

_IS = r" (?:is|of|stands at|totals) (?:about |approximately )?$"
# "10% of surplus is ..." gives a share, not the surplus.
_SURPLUS = re.compile(r"(?<!of )(?<!in )\bsurplus(?: as regards policyholders)?" + _IS, re.IGNORECASE)
_STANDARD = re.compile(r"\b(?:materiality(?: standard)?)" + _IS, re.IGNORECASE)


def restated_amount_questions(analysis: Opinion) -> Iterator[Question]:
    settings = analysis.settings
    earlier = [year.surplus for year in settings.statement.history.values() if year.surplus]
    subjects = [
        (_SURPLUS, "surplus", settings.statement.surplus, earlier),
        (_STANDARD, "the materiality standard", settings.conclusions.materiality.amount, []),
    ]
    for setting, prose in texts_in(settings.comments, "comments"):
        for figure in (item for item in figures_in(prose) if item.is_money):
            for lead, name, amount, others in subjects:
                if not (amount and lead.search(figure.before)):
                    continue
                if not any(figure.is_near(known, 0.02) for known in (amount, *others)):
                    text = (
                        f"A comment gives {name} as {figure.written}, but it is entered as {dollars(amount)}."
                    )
                    yield Question("restated-amount", text, setting)
