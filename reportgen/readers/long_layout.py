"""The long layout: one row for each segment, origin and valuation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.errors import Problem, ReportgenError, refusal, suggestion
from reportgen.fields import typed_number
from reportgen.formats import UnitName
from reportgen.periods import Period
from reportgen.readers.cells import FLOWS, PER_ORIGIN, Cells
from reportgen.readers.grid import Grid
from reportgen.readers.headings import CAS_HEADINGS, column_roles, plain
from reportgen.readers.options import ReadOptions, Role
from reportgen.readers.time_labels import read_origins, read_valuations
from reportgen.triangle import Basis

_BASES: dict[str, Basis] = {"net": "net", "gross": "gross", "directandassumed": "gross"}
_AGE_MONTHS = {"months": 1, "quarters": 3, "years": 12}
MOST_PROBLEMS = 20


@dataclass(frozen=True)
class FileCells:
    cells: dict[tuple[str, Basis], Cells]
    units: UnitName | None
    companies: list[str]
    # What was read from the file itself, as options that would read it the same way.
    found: ReadOptions


def read_long(grid: Grid, options: ReadOptions) -> FileCells:
    header, *rows = grid.filled_rows()
    headings = [heading.strip() for heading in grid.rows[header]]
    roles = column_roles(headings, options.columns, grid.place(header))
    _require_columns(roles, headings, grid.place(header))
    names = {plain(heading) for heading in headings}
    alone = "incurred" in roles and not {"ibnr", "reported", "case"} & roles.keys()
    if alone and plain(headings[roles["incurred"]]) != "incurloss" and "incurred" not in options.columns:
        roles["reported"] = roles.pop("incurred")
    amounts = options.amounts or (
        "incremental" if any("incremental" in name for name in names) else "cumulative"
    )
    units = options.units or ("thousands" if names & CAS_HEADINGS else None)

    def text(row: int, role: Role) -> str:
        return grid.cell(row, roles[role]) if role in roles else ""

    rows = [row for row in rows if not text(row, "origin").lower().startswith("total")]
    companies = {text(row, "company") or text(row, "company_name"): text(row, "company_name") for row in rows}
    if options.company is not None:
        companies = _chosen_company(companies, options.company, grid.name)
        rows = [row for row in rows if (text(row, "company") or text(row, "company_name")) in companies]
    if not rows:
        raise refusal("no-rows", "There are headings but no data.", grid.name, "Export the rows too.")

    cells: dict[tuple[str, Basis], Cells] = {}
    problems: list[Problem] = []
    measures = [(role, column) for role, column in roles.items() if role in FLOWS or role in PER_ORIGIN]
    for row, (origin, valuation) in zip(rows, _times(grid, rows, roles, headings, options), strict=True):
        segment = text(row, "segment") if "segment" in roles else options.segment or "All"
        if not segment:
            place = grid.place(row, roles["segment"])
            raise refusal("no-segment", "The segment is blank.", place, "Name it on every row.")
        if len(companies) > 1:
            segment = f"{text(row, 'company') or text(row, 'company_name')}/{segment}"
        basis = _BASES.get(plain(text(row, "basis"))) if "basis" in roles else options.basis or "net"
        if basis is None:
            message = f"'{text(row, 'basis')}' is not a basis."
            raise refusal("bad-basis", message, grid.place(row, roles["basis"]), "Write net or gross.")
        if (segment, basis) not in cells:
            cells[segment, basis] = Cells(segment, basis, amounts)
        for measure, column in measures:
            try:
                value = _number(grid.cell(row, column))
            except ValueError:
                message = f"'{grid.cell(row, column)}' under {headings[column]} is not a number."
                problems.append(
                    Problem("bad-number", message, grid.place(row, column), "Correct or blank it.")
                )
                continue
            if value is not None:
                problem = cells[segment, basis].add(
                    measure, origin, valuation, value, grid.place(row, column)
                )
                problems += [problem] if problem else []
        if len(problems) >= MOST_PROBLEMS:
            break
    if problems:
        raise ReportgenError(problems)
    columns = {role: headings[column] for role, column in roles.items()}
    found = options.model_copy(update={"columns": columns, "amounts": amounts, "units": units})
    return FileCells(cells, units, [name or code for code, name in companies.items() if name or code], found)


def _require_columns(roles: Mapping[Role, int], headings: list[str], place: str) -> None:
    needs: dict[str, set[Role]] = {
        "origin": {"origin"},
        "valuation or age": {"valuation", "age"},
        "paid or reported": {"paid", "reported", "incurred"},
    }
    remedy = f"Rename a heading or name it under `columns:`. The headings are: {', '.join(headings)}."
    missing = [what for what, any_of in needs.items() if not any_of & roles.keys()]
    if missing:
        raise ReportgenError(
            Problem("missing-column", f"There is no {what} column.", place, remedy) for what in missing
        )


def _chosen_company(companies: dict[str, str], wanted: str, place: str) -> dict[str, str]:
    chosen = {
        code: name for code, name in companies.items() if wanted.lower() in (code.lower(), name.lower())
    }
    if len(chosen) == 1:
        return chosen
    remedy = suggestion(wanted, chosen or [*companies, *companies.values()])
    raise refusal("no-such-company", f"'{wanted}' does not name one company in the file.", place, remedy)


def _number(text: str) -> float | None:
    if text.isdecimal():
        return float(text)
    if text.upper() in ("", "XXX", "NA", "N/A", "NAN"):
        return None
    return 0.0 if text in ("-", "–", "—") else float(typed_number(text))


def _times(
    grid: Grid, rows: list[int], roles: Mapping[Role, int], headings: list[str], options: ReadOptions
) -> list[tuple[Period | None, int]]:
    """Each row's origin (None for Prior) and valuation."""

    def column(role: Role) -> tuple[list[str], dict[str, str]]:
        texts = [grid.cell(row, roles[role]) for row in rows]
        first_rows = dict(zip(reversed(texts), reversed(rows), strict=True))
        return texts, {text: grid.place(first_rows[text], roles[role]) for text in dict.fromkeys(texts)}

    labels, places = column("origin")
    periods = read_origins({text: at for text, at in places.items() if "prior" not in text.lower()}, options)
    origins = [periods.get(label) for label in labels]
    if "valuation" in roles:
        labels, places = column("valuation")
        months = read_valuations(places, options)
        return [(origin, months[label]) for origin, label in zip(origins, labels, strict=True)]
    if None in origins:
        place = grid.place(rows[origins.index(None)])
        raise refusal(
            "prior-age", "The Prior row has no age.", place, "Give a valuation column instead of ages."
        )
    labels, places = column("age")
    ages = _ages(places, next(iter(periods.values())).months, plain(headings[roles["age"]]), options)
    return [
        (origin, origin.start + ages[label]) for origin, label in zip(origins, labels, strict=True) if origin
    ]


def _ages(
    places: Mapping[str, str], origin_months: int, heading: str, options: ReadOptions
) -> dict[str, int]:
    """Months from the start of the origin period. Lags count origin periods, from 0 or 1."""
    counts = {}
    for label, place in places.items():
        if not label.removesuffix(".0").isdecimal() or float(label) > 2400:
            raise refusal(
                "bad-age", f"'{label}' is not an age.", place, "Write months (12, 24) or lags (1, 2)."
            )
        counts[label] = int(float(label))
    first = min(counts.values())
    unit = options.age_unit or (
        "months" if "month" in heading or (first > 1 and "lag" not in heading) else None
    )
    months = _AGE_MONTHS[unit] if unit else origin_months
    return {label: count * months + (origin_months if first == 0 else 0) for label, count in counts.items()}
