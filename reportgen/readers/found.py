"""What has been read from one file so far. Every layout adds to it in the same way."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from reportgen.errors import Problem, ReportgenError, refusal, suggestion
from reportgen.formats import SCALES, UnitName, counted, number
from reportgen.key import LOSS
from reportgen.periods import month_of
from reportgen.readers.cells import NOT_MONEY, Cells
from reportgen.readers.formats.grid import Grid
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import Header
from reportgen.readers.labels.headings import find_header
from reportgen.readers.labels.parts import MONEY, WHOLE, part_named
from reportgen.readers.loss_runs.listing import Listing
from reportgen.readers.options import Measure, ReadOptions, Role, Side
from reportgen.readers.scope import Scope
from reportgen.triangle import DataNote

MOST_PROBLEMS = 20
UNNAMED = "All"
WITHOUT_IBNR = DataNote(
    "incurred-reading", "“Incurred” losses were read as paid losses plus case reserves, without IBNR."
)
WITH_IBNR = DataNote(
    "incurred-reading", "“Incurred” losses were read as including the Company’s bulk and IBNR reserves."
)


@dataclass(frozen=True)
class Volume:
    """One figure of premium or exposure from a table without losses. Its labels wait for the losses to give them meaning."""

    measure: str
    origin: str
    amount: float
    units: UnitName | None
    segment: str
    basis: Side | None
    department: str
    heading: str
    # What the heading says beyond the measure: perhaps a segment, or a department.
    name: str
    place: str


@dataclass
class Found:
    name: str
    options: ReadOptions
    scope: Scope
    cells: dict[tuple[str, Side], Cells] = field(default_factory=dict)
    companies: list[str] = field(default_factory=list)
    # Settings that would read the file the same way, and the same in sentences.
    mapping: dict[str, Any] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)
    notes: list[DataNote] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    stated_units: UnitName | None = None
    units_from_titles: bool = True
    # Segments whose "reported" figures may be amounts or counts.
    maybe_counts: set[tuple[str, Side]] = field(default_factory=set)
    stated_date: date | None = None
    # The valuation that the user gave, if any.
    valuation: int | None = None
    currencies: set[str] = field(default_factory=set)
    has_cas_headings: bool = False
    # The segments whose claims a loss run lists, with their records if `scope` asks for them.
    listings: dict[tuple[str, Side], Listing | None] = field(default_factory=dict)
    volumes: list[Volume] = field(default_factory=list)
    # Why a file of only premium or exposure cannot be read alone.
    no_losses: ReportgenError | None = None
    _spellings: dict[str, str] = field(default_factory=dict)

    @property
    def units(self) -> UnitName | None:
        return self.options.units or self.stated_units

    @property
    def basis(self) -> Side:
        """That of a block which gives none."""
        basis: Side = self.mapping.get("basis") or self.options.basis or "net"
        return basis

    @property
    def stated_month(self) -> int | None:
        return month_of(self.stated_date) if self.stated_date else None

    @property
    def from_run(self) -> list[tuple[str, Side]]:
        return [key for key in self.listings if key in self.cells]

    def header_of(self, grid: Grid, valued_once: bool = False) -> Header | None:
        return find_header(grid, self.options.columns, valued_once, self.scope)

    def every_cells(self) -> list[Cells]:
        return [cells for line in self.cells.values() for cells in line.family()]

    def part_for(self, measure: str, part: str) -> str:
        """Counts and premium belong to the line. Amounts that name no part are of the file's."""
        if measure not in MONEY:
            return LOSS
        return part_named(self.options.component) if part == LOSS and self.options.component else part

    def use_columns(self, header: Header, columns: dict[Role, str]) -> None:
        """Where other paid columns go unread, `paid` stays out of the mapping until the user chooses."""
        notes = header.unread_notes(self.options.columns)
        self.notes += notes
        unanswered = any(note.needs_answer for note in notes)
        self.mapping["columns"] = {
            role: name for role, name in columns.items() if not (unanswered and role == "paid")
        }
        fields = [field for field in header.fields if field.component not in (LOSS, WHOLE)]
        if parts := [f"{field.component} {field.role} from '{field.heading}'" for field in fields]:
            self.lines.append(f"Parts: {', '.join(parts)}. Set `components: false` to leave them unread.")
        self.lines += ["To add columns together, write `columns: {paid: A + B}`."] * unanswered

    def segment(self, name: str, basis: Side) -> Cells:
        """Names that differ only in case, width or a closing period are one segment, spelled as it first was."""
        name = self._spellings.setdefault(
            unicodedata.normalize("NFKC", name).casefold().removesuffix("."), name
        )
        if (name, basis) not in self.cells:
            self.cells[name, basis] = Cells(name, basis)
        return self.cells[name, basis]

    def report(self, problem: Problem | None) -> None:
        if problem:
            self.problems.append(problem)
            if len(self.problems) >= MOST_PROBLEMS:
                raise ReportgenError(self.problems)

    def scale(self, measure: str, stated: UnitName | None) -> float:
        """What brings amounts to the unit that the file stated first. Losses are asked about before premium."""
        if stated is None or measure in NOT_MONEY:
            return 1.0
        if self.stated_units is None and "premium" in measure:
            if self.options.units:
                return SCALES[stated] / SCALES[self.options.units]
            text = f"Only premium is stated to be in {stated}; losses were taken to be in the same unit."
            self.notes.append(DataNote("units-assumed", text, needs_answer=True))
        self.stated_units = self.stated_units or stated
        return SCALES[stated] / SCALES[self.stated_units]

    def read_titles(self, lines: Sequence[str]) -> None:
        self.currencies |= {name for line in lines for name in titles.currencies_of(line)}
        self.stated_date = self.stated_date or titles.first_stated(titles.date_of, lines)

    def unnamed_measure(self, hints: Sequence[str]) -> Measure:
        """For amounts that do not say what they are."""
        if self.options.measure:
            return self.options.measure
        for hint in hints:
            if measure := titles.measure_of(hint):
                self.notes += [WITHOUT_IBNR] * titles.is_bare_incurred(hint)
                return measure
        text = (
            "The file does not say whether its amounts are paid or reported losses; they were read as paid."
        )
        self.notes.append(DataNote("measure-assumed", text, needs_answer=True))
        self.lines.append("If they are not paid losses, set `measure`.")
        return "paid"

    def note_hidden(self, grid: Grid, rows: Iterable[int]) -> None:
        """`rows` are those that hold the data."""
        hidden = sorted(grid.hidden_rows.intersection(rows))
        if hidden:
            choice = self.options.hidden_rows
            text = f"The analysis {choice or 'include'}s {counted(len(hidden), 'hidden or filtered row')}, starting at {grid.place(hidden[0])}."
            self.notes.append(DataNote("hidden-rows", text, needs_answer=not choice))
            if not choice:
                self.lines.append("Set `hidden_rows` to include or exclude.")

    def check_total(self, stated: float, parts: Sequence[float], what: str, place: str) -> None:
        """Rounding may move a total by half a unit for each part."""
        if abs(stated - sum(parts)) > len(parts) / 2 + 1e-9 * abs(stated):
            text = f"The total of {what} is {number(stated)} in {place}, but its rows add to {number(sum(parts))}."
            self.notes.append(DataNote("total-differs", text, needs_answer=True))

    def chosen_companies(self, companies: dict[str, str]) -> dict[str, str]:
        """Of these names by code, those to be read."""
        wanted = self.options.company
        if wanted is not None and any(companies):
            chosen = {
                code: name
                for code, name in companies.items()
                if wanted.lower() in (code.lower(), name.lower())
            }
            if len(chosen) != 1:
                remedy = suggestion(wanted, chosen or [*companies, *companies.values()])
                raise refusal(
                    "no-such-company", f"'{wanted}' does not name one company in the file.", self.name, remedy
                )
            companies = chosen
        self.companies += [name or code for code, name in companies.items() if name or code]
        return companies


def basis_named(text: str, place: str, scope: Scope) -> Side:
    basis = titles.basis_of(text.lower())
    if basis is None and scope.ceded and titles.says(text, "ceded"):
        return "ceded"
    if basis is None:
        raise refusal("bad-basis", f"'{text}' is not a basis.", place, "Write net or gross.")
    return basis


def sheet_segment(grid: Grid) -> str:
    return titles.name_in(grid.topic) or UNNAMED


def remarks(grid: Grid, rows: Iterable[int]) -> list[str]:
    """The words on these rows, a line for each."""
    return [" ".join(filter(None, grid.rows[row])) for row in rows if any(grid.rows[row])]
