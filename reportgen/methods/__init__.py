"""One module or package for each method: its settings, its call into `calc` and its exhibits."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from reportgen.errors import refusal, suggestion
from reportgen.methods.contract import Method

# Each is the module of the same name, with underscores, which defines `METHOD`. It is imported on first use.
METHOD_NAMES = (
    "annuity-tail",
    "asbestos",
    "bootstrap",
    "capital-economics",
    "clark",
    "commutation",
    "discounting",
    "fair-value",
    "financial-guaranty",
    "investment-yield",
    "mack",
    "materiality",
    "method-variability",
    "myers-read",
    "payment-curve",
    "pricing",
    "reasonable-range",
    "risk-margin",
    "sufficiency",
    "ulae",
    "uncollectible-reinsurance",
    "unearned-premium",
    "value-impact",
)


def find_method(name: str) -> Method[Any, Any]:
    if name not in METHOD_NAMES:
        raise refusal(
            "unknown-method", f"There is no method '{name}'.", remedy=suggestion(name, METHOD_NAMES)
        )
    method: Method[Any, Any] = import_module(f"{__name__}.{name.replace('-', '_')}").METHOD
    return method
