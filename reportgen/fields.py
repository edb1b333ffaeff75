"""Building blocks of settings: values as people type them, and prose or tables kept in files."""

from __future__ import annotations

import math
import re
import unicodedata
from datetime import date, datetime
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Protocol, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from reportgen.periods import read_date

T = TypeVar("T")
_TYPED_NUMBER = re.compile(r"[-+]?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?(e[-+]?\d+)?", re.IGNORECASE)


_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments")


class TableRow(dict[str, Any]):
    """A row from a file, which may carry a column of remarks that no setting reads."""


def choices_of(annotation: Any) -> list[Any]:
    """The values that a setting chooses from, if it is a choice."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    parts = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else ()
    return [choice for part in parts for choice in choices_of(part)]


def _item(annotation: Any) -> Any:
    return get_args(annotation)[0] if get_origin(annotation) is list else annotation


@cache
def _spellings(model: type[BaseModel]) -> dict[str, dict[str, Any]]:
    return {
        name: {str(choice).casefold(): choice for choice in choices_of(_item(field.annotation))}
        for name, field in model.model_fields.items()
    }


def _respelled(value: Any, choices: dict[str, Any], annotation: Any) -> Any:
    """A choice in any case, and a whole number as a spreadsheet may write it: 1.2E+01 or 1,200."""
    if isinstance(value, list) and choices:
        return [_respelled(item, choices, None) for item in value]
    if not isinstance(value, str):
        return value
    if annotation in (int, int | None) and _TYPED_NUMBER.fullmatch(value) and re.search(r"\d\.?[,eE]", value):
        return typed_number(value)
    return choices.get(value.casefold(), value)


class Settings(BaseModel):
    """Unknown keys are mistakes. A key left empty is the same as one left out. Choices may be in any case."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _as_typed(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        spellings, values = _spellings(cls), {}
        for key, value in given.items():
            if key not in spellings:
                if not (isinstance(given, TableRow) and key in _REMARKS):
                    values[key] = value
            elif value is not None:
                values[key] = _respelled(value, spellings[key], cls.model_fields[key].annotation)
        return values


def setting(default: Any, description: str, **limits: Any) -> Any:
    """An optional setting. A class as `default` stands for its empty instance."""
    if isinstance(default, type):
        return Field(default_factory=default, description=description, **limits)
    return Field(default, description=description, **limits)


def required(description: str, **limits: Any) -> Any:
    return Field(description=description, **limits)


class Files(Protocol):
    """The folder that settings may name files in. Validators find it as `context["files"]`."""

    def read(self, name: str) -> bytes: ...

    def text(self, name: str) -> str: ...

    def attach(self, name: str) -> str: ...

    def records(self, name: str) -> list[dict[str, Any]]: ...


def files_of(info: ValidationInfo) -> Files:
    if not info.context:
        raise ValueError("a file can be named only from an engagement or a memo's input")
    files: Files = info.context["files"]
    return files


def typed_number(value: Any) -> Any:
    """Read 6%, $1,234 and (1,234) as numbers, and an accounting dash as zero."""
    if isinstance(value, bool):
        raise ValueError("expected a number, not yes or no")
    if not isinstance(value, str):
        return value
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", unicodedata.normalize("NFKC", value))
    text = re.sub(r"[−–—]", "-", re.sub(r"US\$|USD|[$€£]|(?<!\d)\s+|\s+(?![\d\s])", "", text))
    if text in ("-", "--"):
        return 0.0
    text = "-" + text[:-1] if text.endswith("-") else text
    sign = -1 if text.startswith("(") and text.endswith(")") else 1
    text = text[1:-1] if sign < 0 else text
    digits = text.removesuffix("%")
    if not _TYPED_NUMBER.fullmatch(digits) or not re.match(r"[^eE]*\d", digits):
        raise ValueError(f"expected a number such as 1,234.5 or 6%, not '{value}'")
    number = float(digits.replace(",", ""))
    if not math.isfinite(number):
        raise ValueError(f"'{value}' is too large")
    return sign * (round(number / 100, 14) if text.endswith("%") else number)


def _rate(value: Any) -> Any:
    number = typed_number(value)
    if isinstance(number, int | float) and abs(number) > 2 and "%" not in str(value):
        raise ValueError(f"{value} would be {number:.0%}; write {value}% or {number / 100:g}")
    return number


def _day(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, date):
        return value
    # Slashes put the month first, as in the US, and dots the day; the other order is taken if only it fits.
    dotted = bool(re.match(r"\d+\.", str(value)))
    if day := read_date(str(value), dotted) or read_date(str(value), not dotted):
        return day
    raise ValueError(f"expected a date such as 2026-12-31, not '{value}'")


def _text(value: Any) -> Any:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value) if isinstance(value, int | float | date) and not isinstance(value, bool) else value


def _prose(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, str) and re.fullmatch(r"[^\n]{1,120}\.md", value.strip()):
        return files_of(info).text(value.strip()).strip()
    return value.strip() if isinstance(value, str) else _text(value)


def _attachment(value: Any, info: ValidationInfo) -> Any:
    return files_of(info).attach(value) if isinstance(value, str) else value


def _rows(value: Any, info: ValidationInfo) -> Any:
    return files_of(info).records(value) if isinstance(value, str) else value


def _one_or_more(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


# What a form offers for the settings that these validate.
WRITTEN_AS = {_prose: "prose", _rate: "rate", _attachment: "file", _rows: "table"}

Number = Annotated[float, BeforeValidator(typed_number)]
Whole = Annotated[int, BeforeValidator(typed_number)]
Year = Annotated[Whole, Field(ge=1900, le=2200)]
Rate = Annotated[float, BeforeValidator(_rate)]
Day = Annotated[date, BeforeValidator(_day)]
Text = Annotated[str, BeforeValidator(_text)]
# Markdown, written in place or as the name of a .md file.
Prose = Annotated[str, BeforeValidator(_prose, json_schema_input_type=str)]
# The name of a file, whose bytes are then in the engagement's `inputs`.
Attachment = Annotated[str, BeforeValidator(_attachment)]
# A table, written in place as a list or as the name of a file with one column for each key.
# A workbook may be followed by its sheet and a range: book.xlsx#Policies!A4:F90.
Rows = Annotated[list[T], BeforeValidator(_rows)]
Several = Annotated[list[T], BeforeValidator(_one_or_more)]
