"""A table as HTML."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

from markupsafe import Markup, escape

from reportgen.documents.sheets import Part, caption, cell_text
from reportgen.exhibit import TABLE_REFERENCE, Cell, Column
from reportgen.formats import Units


def _cell(cell: Cell, column: Column, units: Units, tag: str = "td") -> str:
    text = cell_text(cell, units)
    is_text = column.kind == "text"
    classes = ["text"] * is_text + [cell.mark] * bool(cell.mark) + ["short"] * (is_text and len(text) <= 20)
    classes += ["negative"] * (not is_text and text.endswith(")"))
    content = (
        f"<s>{escape(text)}</s>"
        if cell.mark == "excluded"
        else str(escape(text)) + "<sup>†</sup>" * (cell.mark == "override")
    )
    attributes = (f' class="{" ".join(classes)}"' if classes else "") + ' scope="row"' * (tag == "th")
    return f"<{tag}{attributes}>{content}</{tag}>"


def _head(part: Part) -> str:
    columns = [part.table.columns[index] for index in part.columns]
    rows = []
    if any(column.group for column in columns):
        groups = (
            (group, len(list(members))) for group, members in groupby(columns, lambda column: column.group)
        )
        rows.append(
            "".join(
                f'<th colspan="{span}" class="{"group" if group else "ungrouped"}"><span>{escape(group)}</span></th>'
                for group, span in groups
            )
        )
    rows.append(
        "".join(
            f'<th scope="col" class="{"text" if column.kind == "text" else "figure"}">{escape(column.heading)}</th>'
            for column in columns
        )
    )
    if part.table.numbered:
        numbers = zip(part.columns, columns, strict=True)
        rows.append(
            "".join(
                f'<th class="number{" text" * (column.kind == "text")}">{f"({index})" if index else ""}</th>'
                for index, column in numbers
            )
        )
    return "".join(f"<tr>{row}</tr>" for row in rows)


def table_html(part: Part, units: Units, refer: Callable[[str], str], anchor: str, label: str = "") -> Markup:
    """`refer` turns another table's key into a link. `label` is "Table 3", where the table is in the text."""
    table = part.table
    columns = {index: table.cells(table.columns[index]) for index in part.columns}
    rows = []
    for row in part.rows:
        cells = [
            _cell(own[row], table.columns[index], units, "td" if index else "th")
            for index, own in columns.items()
        ]
        style = table.row_style(row)
        rows.append((f'<tr class="{style}">' if style else "<tr>") + "".join(cells) + "</tr>")

    def linked(note: str) -> str:
        text = TABLE_REFERENCE.sub(lambda found: refer(found[1]), str(escape(note)))
        return text.replace(", the workbook’s table “", ", from the workbook’s table “")

    notes = ""
    if part.number == part.of:
        by_column = " ".join(f"<span>{linked(note)}</span>" for note in table.column_notes())
        notes = "".join(f"<p>{note}</p>" for note in [by_column, " ".join(map(linked, table.notes))] if note)
    title = table.title + (f" (part {part.number} of {part.of})" if part.of > 1 else "")
    classes = "table" + " long" * (len(rows) > 24) + " narrow" * (len(part.columns) <= 2)
    return Markup(
        f'<figure class="{classes}" id="{escape(anchor)}" data-key="{escape(table.key)}">{caption_html(label, title, caption(table, units))}'
        f'<div class="scroll"><table><thead>{_head(part)}</thead><tbody>{"".join(rows)}</tbody></table></div>'
        + (f'<div class="notes">{notes}</div>' if notes else "")
        + "</figure>"
    )


def caption_html(label: str, title: str, subtitle: str) -> str:
    number = f'<span class="label">{escape(label)}</span> ' if label else ""
    detail = f' <span class="subtitle">{escape(subtitle)}</span>' if subtitle else ""
    return f'<figcaption>{number}<span class="title">{escape(title)}</span>{detail}</figcaption>'
