"""What a user may declare about a data file. Anything left out is read from the file itself."""

from __future__ import annotations

from typing import Literal

from reportgen.fields import Settings, Text, setting
from reportgen.formats import UnitName
from reportgen.triangle import Basis

Role = Literal[
    "company", "company_name", "segment", "basis", "origin", "valuation", "age",
    "paid", "reported", "case", "incurred", "ibnr", "carried",
    "reported_counts", "closed_counts", "open_counts", "premium", "gross_premium", "exposure",
]  # fmt: skip


class ReadOptions(Settings):
    columns: dict[Role, Text] = setting(dict, "The heading of the column that holds each kind of value.")
    basis: Basis | None = setting(None, "Net or gross, for a file with no basis column. Net if left out.")
    segment: Text | None = setting(None, "The segment's name, for a file with no segment column.")
    company: Text | None = setting(None, "The code or name of the insurer to read from a file of several.")
    units: UnitName | None = setting(None, "The unit of the file's amounts.")
    amounts: Literal["cumulative", "incremental", "transactions"] | None = setting(
        None,
        "Cumulative unless the headings say otherwise. Transactions are increments that may share a cell.",
    )
    year_end: int = setting(12, "The month in which origin years end.", ge=1, le=12)
    age_unit: Literal["months", "quarters", "years"] | None = setting(None, "What the age column counts.")
    date_order: Literal["month_first", "day_first"] | None = setting(None, "How to read 01/02/2024.")
