"""What a user may declare about a data file. Anything left out is read from the file itself."""

from __future__ import annotations

import codecs
from typing import Annotated, Literal

from pydantic import AfterValidator

from reportgen.fields import Number, Settings, Several, Text, Whole, required, setting
from reportgen.formats import UnitName
from reportgen.key import Basis
from reportgen.readers.formats.grid import Box

Measure = Literal[
    "paid", "reported", "case", "incurred", "ibnr", "carried",
    "reported_counts", "closed_counts", "open_counts", "premium", "gross_premium", "exposure",
]  # fmt: skip
Role = Literal[
    "company", "company_name", "segment", "basis", "origin", "valuation", "age", "measure", "amount",
    "claim", "report_date", "close_date", "status", "component", "schedule_p_line",
    "occurrence", "event", "department", Measure,
]  # fmt: skip
Money = Literal["paid", "reported", "case", "incurred", "ibnr", "carried"]
# Ceded amounts are read only to make one basis from the other.
Side = Literal[Basis, "ceded"]
Amounts = Literal["cumulative", "incremental", "transactions"]


def _range(text: str) -> str:
    return str(Box.parse(text))


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, UnicodeError):
        raise ValueError(f"expected an encoding such as utf-8 or cp1252, not '{name}'") from None
    return codecs.lookup(name).name


def _divides_a_year(months: int) -> int:
    if months not in (1, 3, 6, 12):
        raise ValueError("expected 1, 3, 6 or 12")
    return months


Range = Annotated[str, AfterValidator(_range)]
Months = Annotated[Whole, AfterValidator(_divides_a_year)]


class Block(Settings):
    """One triangle, or one column of premium or exposure, on a sheet."""

    sheet: Text | None = setting(None, "Its sheet, in a workbook of several.")
    range: Range = required("Its cells, with the row of ages and the column of origins, such as B7:L17.")
    measure: Measure | None = setting(None, "What it holds. `incurred` includes IBNR; `reported` does not.")
    segment: Text | None = setting(None, "Its segment.")
    basis: Side | None = setting(None, "Net, gross or ceded.")
    component: Text | None = setting(None, "The part of the line that it holds, such as dcc or salvage.")
    amounts: Literal["cumulative", "incremental"] | None = setting(None, "Cumulative or incremental.")
    units: UnitName | None = setting(None, "Its unit, where that differs from the file's.")


class ReadOptions(Settings):
    sheet: Several[Text] = setting(list, "The sheets to read. Every visible sheet if left out.")
    range: Range | None = setting(None, "The cells to read on each sheet, such as A4:H300.")
    columns: dict[Role, Text] = setting(
        dict, "The heading of the column that holds each kind of value. 'A + B' adds two columns."
    )
    blocks: list[Block] = setting(list, "The triangles to read. Found from the titles if left out.")
    measure: Measure | None = setting(None, "What the amounts are, where no title or heading says.")
    basis: Side | None = setting(
        None, "Net, gross or ceded, for a file with no basis column. Net if left out."
    )
    ceded: bool | None = setting(
        None,
        "Whether ceded amounts are read, to make net from gross or gross from net. Yes under `defaults: 2`.",
    )
    components: bool | dict[Text, dict[Money, Text]] | None = setting(
        None,
        "Whether DCC, salvage and other parts are read: yes under `defaults: 2`. Or each part's headings, "
        "as in `{dcc: {paid: Legal Fees}}`.",
    )
    component: Text | None = setting(None, "The part of the line, for a file that holds only one.")
    segment: Text | None = setting(None, "The segment's name, for a file with no segment column.")
    company: Text | None = setting(None, "The code or name of the insurer to read from a file of several.")
    units: UnitName | None = setting(None, "The unit of the file's amounts.")
    amounts: Amounts | None = setting(
        None,
        "Cumulative unless the headings say otherwise. Transactions are increments that may share a cell.",
    )
    year_end: int = setting(12, "The month in which origin years end.", ge=1, le=12)
    age_unit: Literal["months", "quarters", "years"] | None = setting(None, "What the age column counts.")
    date_order: Literal["month_first", "day_first"] | None = setting(None, "How to read 01/02/2024.")
    decimal: Literal["point", "comma"] | None = setting(None, "The decimal mark, which settles 1.234.")
    encoding: Annotated[str, AfterValidator(_encoding)] | None = setting(
        None, "The encoding of a text file, such as cp1252."
    )
    hidden_rows: Literal["include", "exclude"] | None = setting(
        None, "Whether a workbook's hidden and filtered rows count. They do, with a note, if left out."
    )
    cap: Number | None = setting(
        None, "Loss runs: the most that one claim counts for, in the file's units.", gt=0
    )
    origin_months: Months = setting(12, "Loss runs and numbered origins: the length of an origin period.")
    development_months: Months | None = setting(
        None, "Loss runs: the months between valuations. The origin period if left out."
    )
    case_amounts: Literal["balances", "movements"] | None = setting(
        None, "Loss runs: whether a transaction gives the case reserve left or the change in it."
    )
