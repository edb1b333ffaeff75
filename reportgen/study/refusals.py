"""Mistakes that show only once the methods have run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from reportgen.engagement.model import Engagement
from reportgen.errors import refusal
from reportgen.key import Setting
from reportgen.methods.context import Segment
from reportgen.methods.shared.masking import texts_in
from reportgen.study.method_runs import MethodRun


def refuse_double_counts(
    engagement: Engagement, segments: Sequence[Segment], runs: Mapping[str, MethodRun]
) -> None:
    """A method's own segment must not also be in the data or among the other items."""
    taken = {
        label.casefold(): "a segment of the data" for item in segments for label in (item.name, item.title)
    }
    taken |= {item.name.casefold(): "one of `other_items`" for item in engagement.settings.other_items}
    for name, run in runs.items():
        for label in (label for item in run.segments for label in (item.title, item.name)):
            if other := taken.get(label.casefold()):
                remedy = "Remove one of them, or rename the other if it holds different claims."
                raise refusal(
                    "counted-twice", f"'{label}' is also {other}.", Setting("methods", name), remedy
                )


def refuse_masked_names(engagement: Engagement, runs: Mapping[str, MethodRun]) -> None:
    for name, run in runs.items():
        if mask := run.contribution.mask:
            texts = [item for item in texts_in(engagement.settings) if not item[0].startswith("methods.")]
            texts += texts_in(
                {other: item for other, item in engagement.methods.items() if other != name}, "methods"
            )
            # The manifest lists every file that was read.
            texts += [(f"methods.{name}", label) for label in (*engagement.inputs, *engagement.book)]
            mask.refuse_in(texts)
