"""Form numbering and regulatory thresholds, which are data kept by statement year."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from reportgen.calc.opinion.regulatory import Thresholds
from reportgen.resources import ASSETS


@dataclass(frozen=True)
class FormLine:
    number: str
    caption: str
    reference: str


@dataclass(frozen=True)
class FilingYear:
    year: int
    thresholds: Thresholds
    materiality: Mapping[str, Sequence[float]]
    standards: Mapping[str, str]
    exhibit_a: Mapping[str, FormLine]
    exhibit_b: Mapping[str, FormLine]


@cache
def filing_year(statement_year: int) -> FilingYear:
    """The latest rules dated no later than the statement, or the earliest on file."""
    years = sorted(int(path.stem) for path in (ASSETS / "filing").glob("*.toml") if path.stem.isdecimal())
    year = max((year for year in years if year <= statement_year), default=years[0])
    rules = tomllib.loads((ASSETS / "filing" / f"{year}.toml").read_text(encoding="utf-8"))
    forms = [
        {key: FormLine(*line) for key, line in rules[name].items()} for name in ("exhibit_a", "exhibit_b")
    ]
    return FilingYear(
        year, Thresholds(**rules["thresholds"]), rules["materiality"], rules["standards"], *forms
    )
