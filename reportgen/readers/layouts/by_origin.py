"""A table of premium or exposure by origin, with no losses in it."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.errors import refusal
from reportgen.formats import listing
from reportgen.readers.blocks.shapes import is_origin
from reportgen.readers.cells import PER_ORIGIN
from reportgen.readers.formats.grid import Grid
from reportgen.readers.found import Found, Volume, basis_named, remarks
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import declared_columns
from reportgen.readers.labels.headings import HEADER_WITHIN, LOSSES
from reportgen.readers.labels.numbers import bad_number, decimal_mark, is_number, number
from reportgen.readers.labels.roles import newer_role, plain, role_of
from reportgen.readers.options import Measure, Role

TITLE_ROWS = 8
_KEYS: tuple[Role, ...] = ("origin", "segment", "basis", "department")


def _measure(text: str) -> Measure | None:
    if titles.is_derived(text) or titles.says(text, "unearned"):
        return None
    measure: Measure | None = "exposure" if newer_role(text) == "exposure" else titles.measure_of(text)
    return measure if measure in PER_ORIGIN else None


def _keys(found: Found, grid: Grid, row: int) -> dict[Role, int] | None:
    """The key columns, if this row heads a table by origin that has no ages and no losses."""
    declared = {plain(heading): role for role, heading in found.options.columns.items()}
    roles = [declared.get(plain(text)) or role_of(text) or newer_role(text) for text in grid.rows[row]]
    keys = {role: roles.index(role) for role in _KEYS if role in roles}
    if "origin" not in keys:
        below = (
            at
            for at in range(TITLE_ROWS)
            if is_origin(grid.cell(row + 1, at)) and is_origin(grid.cell(row + 2, at))
        )
        if (first := next(below, None)) is not None and not any(map(is_number, grid.rows[row])):
            keys = {role: at for role, at in keys.items() if at != first} | {"origin": first}
    others = {role for column, role in enumerate(roles) if column != keys.get("origin")}
    return (
        keys
        if "origin" in keys and len(roles) > 1 and not others & {*LOSSES, "age", "claim"} - {"amount"}
        else None
    )


def _columns(
    found: Found, headings: Sequence[str], keys: dict[Role, int], around: Sequence[str]
) -> dict[tuple[int, ...], tuple[str, str]]:
    """The measure of each column of figures, and the segment or department that its heading may name."""
    names = [plain(heading) for heading in headings]
    chosen = {
        columns: (str(role), "")
        for role, heading in found.options.columns.items()
        if role in PER_ORIGIN and (columns := declared_columns(heading, names))
    }
    declared = {measure for measure, _ in chosen.values()}
    spare = [
        (at, text)
        for at, text in enumerate(headings)
        if text and at not in keys.values() and (at,) not in chosen
    ]
    headed = [
        (at, text, measure) for at, text in spare if (measure := _measure(text)) and measure not in declared
    ]
    earned = {measure for _, text, measure in headed if not titles.says(text, "written")}
    for at, text, measure in headed:
        if not (titles.says(text, "written") and measure in earned):
            name = titles.name_in(
                " ".join(word for word in text.split() if not newer_role(word) and word.lower() != "written")
            )
            chosen[at,] = measure, "" if newer_role(text) else name
    general = found.options.measure or titles.first_stated(_measure, around)
    if chosen or general not in PER_ORIGIN or general is None:
        return chosen
    return {
        (at,): (general, "" if role_of(text) == "amount" else text)
        for at, text in spare
        if not titles.says(text, "notes?|comments?")
    }


def volumes_in(found: Found, grid: Grid) -> list[Volume]:
    """Origins may run down the side or across the top."""
    for flipped in (False, True) if len(grid.rows) < 500 else (False,):
        view = grid.flipped() if flipped else grid
        for row in view.filled_rows()[:HEADER_WITHIN]:
            if keys := _keys(found, view, row):
                lines = remarks(grid, range(row if not flipped else keys["origin"]))
                headings = [
                    "" if flipped and at < keys["origin"] else text for at, text in enumerate(view.rows[row])
                ]
                columns = _columns(found, headings, keys, [*lines, grid.topic, grid.name])
                if columns and (volumes := _volumes(found, grid, flipped, row, keys, columns, lines)):
                    return volumes
    return []


def _volumes(
    found: Found,
    grid: Grid,
    flipped: bool,
    top: int,
    keys: dict[Role, int],
    columns: dict[tuple[int, ...], tuple[str, str]],
    lines: list[str],
) -> list[Volume]:
    view, options = grid.flipped() if flipped else grid, found.options

    def at(row: int, column: int) -> tuple[int, int]:
        return (column, row) if flipped else (row, column)

    rows = [
        row
        for row in view.filled_rows()
        if row > top
        and any(
            is_number(view.cell(row, column)) or is_origin(view.cell(row, keys["origin"]))
            for own in columns
            for column in own
        )
        and not any(titles.is_total(view.cell(row, column)) for column in keys.values())
    ]
    mark = decimal_mark(
        grid, (at(row, column) for row in rows for own in columns for column in own), options.decimal
    )
    volumes, labels = [], dict.fromkeys(_KEYS, "")
    for row in rows:
        # A pivot table gives each label only where it changes.
        labels = {role: (role in keys and view.cell(row, keys[role])) or labels[role] for role in _KEYS}
        place = grid.place(*at(row, keys["origin"]))
        if blank := [role for role in keys if not labels[role]]:
            raise refusal("no-label", f"The {blank[0]} is blank.", place, "Name it on every row.")
        basis = basis_named(labels["basis"], place, found.scope) if labels["basis"] else None
        for own, (measure, name) in columns.items():
            heading, parts = view.cell(top, own[0]), []
            for column in own:
                try:
                    parts.append(number(view.cell(row, column), mark))
                except ValueError:
                    found.report(bad_number(view.cell(row, column), heading, grid.place(*at(row, column))))
            if any(part is not None for part in parts):
                volumes.append(
                    Volume(
                        measure="exposure" if measure == "exposure" else "premium",
                        origin=labels["origin"],
                        amount=sum(filter(None, parts)),
                        units=options.units or titles.first_stated(titles.units_of, [heading, *lines]),
                        segment=labels["segment"] or options.segment or "",
                        basis=basis
                        or ("gross" if measure == "gross_premium" else titles.basis_of(heading))
                        or options.basis
                        or titles.first_stated(titles.basis_of, lines),
                        department=labels["department"],
                        heading=heading,
                        name=name,
                        place=grid.place(*at(row, own[0])),
                    )
                )
    if volumes:
        found.lines.append(
            f"{grid.title}: {listing(dict.fromkeys(volume.measure for volume in volumes))} by origin."
        )
    return volumes
