"""The setting that replaces the fitted correlation between segments."""

from __future__ import annotations

from typing import Any

from pydantic import model_validator

from reportgen.fields import Rate, Settings, Text, required, setting


class CorrelatedPair(Settings):
    between: tuple[Text, Text] = required("Two segments, by the data's own labels.")
    value: Rate = required("The correlation between their outcomes.", ge=-1, le=1)


class Correlation(Settings):
    default: Rate | None = setting(
        None, "For every pair not listed; the fitted figure if left out.", ge=-1, le=1
    )
    pairs: list[CorrelatedPair] = setting(list, "Pairs with a correlation of their own.")
    reason: Text | None = setting(None, "Why these replace the fitted figure.")

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, given: Any) -> Any:
        return {"default": given} if isinstance(given, int | float | str) else given
