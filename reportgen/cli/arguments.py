"""Arguments that several commands take."""

from __future__ import annotations

from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The engagement's folder.")]
Report = Annotated[
    str, typer.Option(metavar="KIND", help="The kind of report: opinion, review or self-insured.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
AsOf = Annotated[str | None, typer.Option(metavar="YEAR|DATE", help="Leave out data valued later.")]
Company = Annotated[str | None, typer.Option(help="The code or name of one insurer in a file of several.")]
Defaults = Annotated[
    int | None, typer.Option(metavar="VERSION", help="The version of the defaults; the latest if left out.")
]
UnitName = Annotated[str | None, typer.Option(help="The data's unit: dollars, thousands or millions.")]


def version_of(defaults: int | None) -> dict[str, Any]:
    return {} if defaults is None else {"defaults": defaults}


def valuation(text: str | None) -> int | date | None:
    try:
        return (
            None
            if text is None
            else date(int(text), 1, 1).year
            if text.isdecimal()
            else date.fromisoformat(text)
        )
    except ValueError:
        raise typer.BadParameter("write a year (1997) or a date (1997-12-31)", param_hint="--as-of") from None
