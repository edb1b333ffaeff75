"""Loss data from files and frames: the one way in for `estimate`, `init` and `build`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.formats import SCALES, UnitName
from reportgen.periods import end_date
from reportgen.readers.grid import read_grid
from reportgen.readers.long_layout import read_long
from reportgen.readers.options import ReadOptions
from reportgen.triangle import Basis, LossData

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes | pd.DataFrame
    options: ReadOptions


@dataclass(frozen=True)
class Reading:
    """`failures` are segments that could not be assembled; the others are unaffected."""

    book: dict[str, dict[Basis, LossData]]
    failures: dict[tuple[str, Basis], Problem]
    valuation: int
    units: UnitName | None
    companies: list[str]
    found: list[ReadOptions]


def read_losses(sources: Sequence[Source], valuation: int | None = None) -> Reading:
    """Read every source into the units of the first. The valuation is the latest diagonal unless given."""
    files = []
    for source in sources:
        content = (
            source.content
            if isinstance(source.content, bytes)
            else source.content.to_csv(index=False).encode()
        )
        files.append(read_long(read_grid(content, source.name), source.options))
    units = files[0].units
    if valuation is None:
        valuation = max(cells.last_valuation for file in files for cells in file.cells.values())
    book: dict[str, dict[Basis, LossData]] = {}
    failures = {}
    for source, file in zip(sources, files, strict=True):
        if (file.units is None) != (units is None):
            raise refusal(
                "mixed-units", "Only some data files state their units.", source.name, "Set `units` on each."
            )
        for (segment, basis), cells in file.cells.items():
            if basis in book.get(segment, {}):
                message = f"{segment} {basis} is also in an earlier file."
                raise refusal(
                    "duplicate-segment", message, source.name, "Set `basis` or `segment` on this file."
                )
            try:
                data = cells.assemble(valuation)
            except ReportgenError as error:
                failures[segment, basis] = error.problems[0]
                continue
            if file.units and units and file.units != units:
                data = data.scaled(SCALES[file.units] / SCALES[units])
            book.setdefault(segment, {})[basis] = data
    companies = list(dict.fromkeys(name for file in files for name in file.companies))
    return Reading(book, failures, valuation, units, companies, [file.found for file in files])


def describe(reading: Reading) -> list[str]:
    """What was read, for the user to check."""
    lines = [
        f"Valued at {end_date(reading.valuation)}, in {reading.units or 'units that the file does not state'}."
    ]
    for found in reading.found:
        lines.append(
            "Columns: "
            + ", ".join(f"{role} from '{heading}'" for role, heading in found.columns.items())
            + "."
        )
    for name, bases in reading.book.items():
        for basis, data in bases.items():
            measures = [
                *data.triangles,
                *(extra for extra in ("premium", "exposure") if getattr(data, extra) is not None),
            ]
            lines.append(f"{name}, {basis}: {data.labels[0]} to {data.labels[-1]}; {', '.join(measures)}.")
    return lines
