"""`--set`: the settings of a data file, for the commands that have no engagement to hold them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Any

import typer

from reportgen.errors import ReportgenError

DataSettings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="How to read the file, such as year_end=6. May be repeated."
    ),
]
_HINT = "On the command line, write a setting as --set NAME=VALUE or --set columns.NAME=HEADING."


def _parsed(given: list[str]) -> dict[str, Any]:
    from reportgen.engagement.yaml.text import parse

    options: dict[str, Any] = {}
    for text in given:
        name, _, value = (part.strip() for part in text.partition("="))
        if not (name and value) or name in (
            "source",
            "sources",
            "folder",
            "new",
            "as_of",
            "progress",
            "defaults",
            "columns",
        ):
            raise typer.BadParameter(
                "write NAME=VALUE, such as year_end=6 or columns.paid=Paid", param_hint="--set"
            )
        if name.startswith("columns."):
            options.setdefault("columns", {})[name.removeprefix("columns.")] = value
        elif name == "sheet":
            options.setdefault(name, []).append(value)
        elif name == "blocks":
            options.setdefault(name, []).append(parse(f"{{{value.strip('{}')}}}".encode(), "--set blocks"))
        else:
            options[name] = value
    return options


@contextmanager
def data_options(given: list[str] | None, **named: str | None) -> Iterator[dict[str, Any]]:
    """The options for reading. A refusal that names a setting is told how to give one."""
    try:
        yield named | _parsed(given or [])
    except ReportgenError as error:
        *others, last = error.problems
        if any("`" in problem.remedy.replace("`valuation_date`", "") for problem in error.problems):
            last = replace(last, remedy=f"{last.remedy} {_HINT}".strip())
        raise ReportgenError([*others, last]) from None
