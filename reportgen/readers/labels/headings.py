"""A table's row of headings, and which column it gives to each role."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from reportgen.errors import Problem, ReportgenError, refusal, suggestion
from reportgen.key import DCC, SALVAGE
from reportgen.periods import read_date
from reportgen.readers.formats.grid import Box, Grid
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import Field, Header, declared_columns
from reportgen.readers.labels.numbers import is_number
from reportgen.readers.labels.part_columns import beside_parts, ceded_fields, labelled_fields, part_fields
from reportgen.readers.labels.parts import (
    are_parts,
    is_net_of_recoveries,
    part_measure,
    part_of,
)
from reportgen.readers.labels.roles import CLAIM_LABELS, MEASURES, newer_role, plain, ranked_role, role_of
from reportgen.readers.labels.time_labels import age_count, rough_month
from reportgen.readers.options import Role
from reportgen.readers.scope import Scope

LOSSES = {"paid", "reported", "incurred", "amount"}
HEADER_WITHIN = 60
SAMPLE_ROWS = 200
AS_RELEASED = Scope()


def _roles(headings: Sequence[str], declared: Mapping[Role, str]) -> set[Role]:
    names = [plain(heading) for heading in headings] if declared else []
    named = {role for role, heading in declared.items() if declared_columns(heading, names)}
    return named | {role for heading in headings if (role := role_of(heading))}


def _missing(roles: set[Role]) -> list[str]:
    needs = {"origin": {"origin"}, "valuation or age": {"valuation", "age"}, "paid or reported": LOSSES}
    return [what for what, any_of in needs.items() if not any_of & roles]


def _stacked(grid: Grid, row: int) -> list[str]:
    """A row of headings with any first halves from the row above: Accident over Year."""
    headings = []
    for column in range(max(len(grid.rows[row]), len(grid.rows[row - 1]))):
        upper, lower = grid.cell(row - 1, column), grid.cell(row, column)
        both = f"{upper} {lower}".strip()
        headings.append(both if role_of(both) or not role_of(lower) else lower)
    return headings


def find_header(
    grid: Grid, declared: Mapping[Role, str], valued_once: bool = False, scope: Scope = AS_RELEASED
) -> Header | None:
    """The headings of a table with one row for each origin and age, or for each record of a claim.

    A table that is `valued_once` needs no column of valuations or ages.
    """
    spared: set[Role] = {"valuation"} if valued_once else set()
    for row in grid.filled_rows()[:HEADER_WITHIN]:
        candidates = [list(grid.rows[row])]
        if row and sum(map(bool, grid.rows[row - 1])) > 1:
            candidates.insert(0, _stacked(grid, row))
        for headings in candidates:
            below = grid.rows[row + 1] if row + 1 < len(grid.rows) else ()
            roles = _roles(headings, declared) | spared
            if scope.newer_headings and roles - spared:
                roles |= {role for heading in headings if (role := newer_role(heading))}
            if "origin" in roles:
                roles |= _part_roles(headings, scope)
            if _missing(roles):
                continue
            # Ages across this row or the next make it the top of a wide triangle.
            if not any(_has_ages(cells) for cells in (headings, () if any(map(_is_dated, below)) else below)):
                return _header(grid, row, headings, declared, scope)
    return None


def _part_roles(headings: Sequence[str], scope: Scope) -> set[Role]:
    names = [plain(heading) for heading in headings] if scope.part_columns else []
    roles: set[Role] = {
        role
        for own in scope.part_columns.values()
        for role, heading in own.items()
        if declared_columns(heading, names)
    }
    return roles | {named[1] for heading in headings if scope.components and (named := part_measure(heading))}


def _has_ages(cells: Sequence[str]) -> bool:
    return (
        any(role_of(cell) == "origin" or not cell for cell in cells[:1])
        and " 12 24 36 " in f" {' '.join(cells)} "
    )


def _is_dated(text: str) -> bool:
    return bool(re.search(r"(19|20)\d\d", text))


def _header(
    grid: Grid, row: int, headings: Sequence[str], declared: Mapping[Role, str], scope: Scope
) -> Header:
    names = [plain(heading) for heading in headings]
    chosen: list[Field] = []
    for role, heading in declared.items():
        if not (columns := declared_columns(heading, names)):
            message = f"No column is headed '{heading}'."
            raise refusal(
                "no-such-column", message, grid.place(row), suggestion(heading, filter(None, headings))
            )
        if len(columns) > 1 and role not in (*MEASURES, "amount"):
            raise refusal(
                "bad-value", "Only amounts can be added.", grid.place(row), f"Name one {role} column."
            )
        chosen.append(Field(role, columns, " + ".join(headings[column] for column in columns)))
    taken = {column for field in chosen for column in field.columns}
    lines = [" ".join(cells) for cells in grid.rows[:row]]
    parts = []
    if scope.components:
        amounts = [
            "" if part_measure(text) and _holds_words(grid, row, at) else text
            for at, text in enumerate(headings)
        ]
        parts = part_fields(amounts, chosen, scope, grid.place(row), lines)
    ceded = ceded_fields(headings, taken, scope) if scope.ceded else []
    taken |= {column for field in (*parts, *ceded) for column in field.columns}
    rivals: dict[tuple[Role, str], list[tuple[int, int]]] = defaultdict(list)
    for column, heading in enumerate(headings):
        if (found := ranked_role(heading)) and found[0] not in declared and column not in taken:
            if found[0] == "incurred" and "reported" in declared and titles.component_of(heading):
                continue
            gross = found[0] in MEASURES and "premium" not in found[0] and titles.basis_of(heading) == "gross"
            # Beside its parts, Total Paid is no rival of Paid Loss.
            kind = "gross" * gross + "loss" * (bool(parts) and part_of(heading) == "loss")
            rivals[found[0], kind].append((found[1], column))
    for (role, _), ranked in rivals.items():
        best = [column for rank, column in ranked if rank == min(ranked)[0]]
        if role == "origin":
            best = _finest(grid, row, [column for rank, column in ranked if rank < 2]) or best
        if role == "age" and len(best) == 2:
            # "Development" beside "Lag" may hold the dates, which say the same.
            best = [column for column in best if not _is_dated(grid.cell(row + 1, column))] or best
        if len(best) > 1 and role not in ("amount", "measure"):
            first, second = (headings[column] for column in best[:2])
            added = f", or add them as '{first} + {second}'" if role in MEASURES and first != second else ""
            remedy = f"Name the right one under `columns: {role}:`{added}."
            message = f"Both '{first}' and '{second}' could be the {role} column."
            raise refusal("ambiguous-column", message, grid.place(row, best[1]), remedy)
        chosen += [
            Field(role, (column,), headings[column]) for column in best[: None if role == "amount" else 1]
        ]
    chosen += _newer_fields(headings, chosen, parts, scope)
    chosen = [*beside_parts(chosen, parts, lines), *ceded]
    chosen.sort(key=lambda field: field.columns)
    fields = [field for field in chosen if field.role in MEASURES]
    keys = {field.role: field.columns[0] for field in chosen if field.role not in (*MEASURES, "amount")}
    if "amount" in declared or not LOSSES & {field.role for field in fields}:
        fields += [field for field in chosen if field.role == "amount"]
    else:
        keys.pop("measure", None)
    header = Header(row, headings, keys, fields)
    header = replace(
        header, keys=_keys_by_content(grid, header, declared, scope), daily=_is_daily(grid, header)
    )
    return _with_part_column(grid, header, declared) if scope.components else header


def _holds_words(grid: Grid, row: int, column: int) -> bool:
    """A column headed Subrogation may only say yes or no."""
    cells = [text for below in range(row + 1, row + SAMPLE_ROWS) if (text := grid.cell(below, column))]
    return bool(cells) and not any(map(is_number, cells))


def _newer_fields(
    headings: Sequence[str], chosen: Sequence[Field], parts: Sequence[Field], scope: Scope
) -> list[Field]:
    wanted: set[Role] = {"origin", "exposure", "schedule_p_line"} if scope.newer_headings else set()
    wanted |= {"component"} if scope.components else set()
    wanted |= set(CLAIM_LABELS if scope.claims else ())
    # Alone, a loss reserve may include IBNR. Beside the case reserves of other parts it is one of them.
    wanted |= {field.role for field in parts} & {"case"}
    wanted -= {field.role for field in chosen}
    taken = {column for field in chosen for column in field.columns}
    fields: dict[Role, Field] = {}
    for column, heading in enumerate(headings):
        if column not in taken and (role := newer_role(heading)) and role in wanted:
            fields.setdefault(role, Field(role, (column,), heading))
    return list(fields.values())


def _with_part_column(grid: Grid, header: Header, declared: Mapping[Role, str]) -> Header:
    """A column of any heading names the part if its labels are such as Loss, ALAE and Salvage."""
    keys = header.keys
    spare = {keys[role] for role in ("measure", "segment") if role in keys and role not in declared}
    for column in (
        () if "component" in keys else sorted({*range(len(header.headings))} - header.used_columns | spare)
    ):
        labels = _labels_under(grid, header, column, len(grid.rows))
        if not are_parts(labels):
            continue
        # Indemnity and medical may be lines, and in a loss run they may only class the claim.
        if {DCC, SALVAGE} & set(map(part_of, labels)) or not (
            column == keys.get("segment") or "claim" in keys
        ):
            return replace(
                header, keys={role: at for role, at in keys.items() if at != column} | {"component": column}
            )
    return header


def _labels_under(grid: Grid, header: Header, column: int, rows: int = SAMPLE_ROWS) -> set[str]:
    return {cells[column] for cells in grid.rows[header.row + 1 :][:rows] if column < len(cells)} - {""}


def _keys_by_content(
    grid: Grid, header: Header, declared: Mapping[Role, str], scope: Scope
) -> dict[Role, int]:
    """The key columns, with those whose labels say more than their headings."""
    keys = dict(header.keys)
    if "claim" in keys and "age" not in keys and plain(header.heading("valuation")).startswith("dev"):
        labels = _labels_under(grid, header, keys["valuation"])
        if all(age_count(label) is not None for label in labels):
            keys["age"] = keys.pop("valuation")
    if "measure" in keys or all(field.role != "amount" for field in header.fields):
        return keys
    spare = {keys[role] for role in ("basis", "segment") if role in keys and role not in declared}
    for column in sorted(set(range(len(header.headings))) - header.used_columns | spare):
        labels = _labels_under(grid, header, column, len(grid.rows))
        fields = labelled_fields(labels, scope) if len(labels) < 30 else []
        kinds = {
            (field.role, field.component, field.ceded, scope.ceded and titles.basis_of(field.heading))
            for field in fields
        }
        # "Salvage" beside "Loss" names a part, and no measure.
        if (
            (len(kinds) > 1 or (scope.components and any(map(is_net_of_recoveries, labels))))
            and any(field.role in LOSSES and field.component != SALVAGE for field in fields)
            and header.headings[column]
        ):
            return {role: at for role, at in keys.items() if at != column} | {"measure": column}
    return keys


def _is_daily(grid: Grid, header: Header) -> bool:
    for column in (header.keys[role] for role in ("origin", "valuation") if role in header.keys):
        labels = _labels_under(grid, header, column)
        inside = [
            label
            for label in labels
            if (read_date(label) or read_date(label, True)) and not rough_month(label)
        ]
        if len(inside) > max(len(labels) / 2, 1):
            return True
    return False


def has_list_above(grid: Grid, box: Box, declared: Mapping[Role, str]) -> bool:
    """Whether these cells are rows of a table whose headings are only partly known."""
    for row in range(min(box.top, HEADER_WITHIN)):
        if len(_missing(_roles(grid.rows[row], declared))) == 1:
            columns = {
                *range(box.left, box.right + 1),
                *(at for at, text in enumerate(grid.rows[row]) if role_of(text)),
            }
            if all(grid.cell(at, column) for at in range(row, box.top + 1) for column in columns):
                return True
    return False


def _finest(grid: Grid, row: int, columns: list[int]) -> list[int]:
    """Of an accident year and an accident quarter that also names its year, the quarter."""
    if len(columns) != 2:
        return []
    labels = [
        next(filter(None, (grid.cell(row + step, column) for step in (1, 2, 3))), "") for column in columns
    ]
    return [
        column for column, label in zip(columns, labels, strict=True) if _is_dated(label) and len(label) > 4
    ][:1]


def no_layout(grids: Sequence[Grid], declared: Mapping[Role, str]) -> ReportgenError:
    """Why nothing was found, told from the row that comes closest to being headings."""
    rows = [(grid, row) for grid in grids for row in grid.filled_rows()[:HEADER_WITHIN]]
    grid, row = max(rows, key=lambda at: len(_roles(at[0].rows[at[1]], declared)), default=(grids[0], 0))
    headings = grid.rows[row] if rows else ()
    listed = ", ".join(heading[:40] for heading in headings[:30] if heading)
    remedy = f"Rename a heading or name it under `columns:`. The headings are: {listed}."
    if len(roles := _roles(headings, declared)) < 2 or not _missing(roles):
        message = "No triangle was found: no ages or valuation dates run beside origin periods, and no headings name them."
        return refusal("no-triangle", message, grid.place(row), remedy)
    return ReportgenError(
        Problem(
            "missing-column",
            f"There is no {what} column.",
            grid.place(row),
            remedy.replace("`columns:`", f"`columns: {what.split()[0]}:`"),
        )
        for what in _missing(roles)
    )
