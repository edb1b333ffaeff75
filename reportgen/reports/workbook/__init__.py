"""The exhibits as a workbook: the report's own tables, with formulas from the triangles to the summary."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from reportgen.documents.model import Document
from reportgen.documents.sheets import sheet_labels
from reportgen.documents.workbook import Tab, Workbook
from reportgen.exhibit import ENTERED, Column, Table, labels, reference
from reportgen.formats import Units, listing
from reportgen.key import BASIS_TITLES
from reportgen.links import Links
from reportgen.reports.analysis import Analysis
from reportgen.reports.exhibits.chapters import chapters
from reportgen.reports.exhibits.segment import body_keys, segment_tables
from reportgen.reports.vocabulary import reworded
from reportgen.reports.workbook.development import link_developed, link_factors, link_selected, link_triangles
from reportgen.reports.workbook.line import link_line, link_regrouped
from reportgen.reports.workbook.selection import link_selection, link_weights
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.projections import workings
from reportgen.study.total.totals import Totals


def workbook(analysis: Analysis, document: Document, own: Sequence[Tab] = ()) -> Workbook:
    """`document` is the report, whose exhibits the sheets follow. The kind of report's `own` tabs come last."""
    keys = {
        estimate: f"{chapter.key}.{estimate.basis}."
        for chapter in chapters(analysis)
        for estimate in chapter.estimates
    }
    bodies = {
        f"{own}.": body for line, key in keys.items() for body, own in body_keys(line, key[:-1]).items()
    }
    homes, lines = {body.key: key for key, body in bodies.items()}, {key: line for line, key in keys.items()}
    by_method: dict[str, list[Table]] = {name: [] for name in analysis.runs}
    in_text: list[Table] = []
    for figure in document.figures:
        if isinstance(figure, Table) and not figure.key.startswith("segment"):
            by_method.get(figure.key.partition(".")[0], in_text).append(figure)
    summary = Links()
    for totals in analysis.totals.values():
        _link_summary(analysis, totals, keys, summary)
    link_regrouped(analysis, keys, summary)
    tabs = []
    for exhibit in document.exhibits:
        lead = exhibit.tables[0].key
        links = Links(lead.removesuffix("selection"), homes)
        if body := bodies.get(links.prefix):
            tables = list(_segment_tables(body, links))
        elif line := lines.get(links.prefix):
            link_line(line, links)
            tables = list(map(links.laid_on, exhibit.tables))
        else:
            tables = [*by_method.pop(lead.partition(".")[0], []), *map(summary.laid_on, exhibit.tables)]
        tabs.append(Tab(exhibit.title, tables, exhibit.number))
    tabs += [Tab(analysis.runs[name].method.title, tables) for name, tables in by_method.items() if tables]
    tabs += [Tab("Tables in the report’s text", in_text), *own]
    # Formulas multiply amounts by counts and costs, so the cells stay in the data's units.
    front = replace(document.front, units=Units(analysis.units.name))
    headline, tabs = reworded((_headline(analysis), tabs), front)
    return Workbook(
        f"Exhibits to the {document.title}", front, headline, tabs, sheet_labels(document.exhibits)
    )


def _segment_tables(estimate: Estimate, links: Links) -> Iterator[Table]:
    """Its tables in full, each followed by the workings that its formulas need."""
    printed = segment_tables(estimate, links.prefix[:-1])
    tables = {table.key.removeprefix(links.prefix): [table] for table in printed}
    homes = {
        column.key: name for name, (table,) in tables.items() if name != "weights" for column in table.columns
    }
    link_triangles(estimate, links)
    for table in printed:
        link_selected(estimate, table, links)
    for measure in estimate.developments:
        tables[f"{measure}_factors"] += link_factors(estimate, measure, links)
    for working in workings(estimate.indications):
        link_developed(estimate, tables[working.name][0], links)
        tables[working.name] += working.link(estimate.indications, links)
    tables["weights"] = list(link_weights(estimate, homes, links))
    link_selection(estimate, links)
    return (links.laid_on(table) for group in tables.values() for table in group)


def _link_summary(analysis: Analysis, totals: Totals, keys: Mapping[Estimate, str], links: Links) -> None:
    entered = {item.name for item in analysis.settings.other_items}
    for row, line in enumerate(totals.lines):
        formulas = {"carried": ENTERED, "unpaid": ENTERED if line.name in entered else ""}
        if estimate := line.estimate:
            columns = ["paid", "reported", "ibnr", "unpaid"]
            columns += ["carried"] * estimate.carried_is_by_origin
            table, last = keys[estimate] + "selection", len(estimate.data.labels)
            formulas |= {column: reference(column, last, table) for column in columns}
            formulas["case"] = f"{formulas['reported']}-{{paid}}"
        for column, formula in formulas.items():
            links.put(f"summary.{totals.basis}", column, row, formula)


def _headline(analysis: Analysis) -> Table:
    totals = [item for item in analysis.totals.values() if item.lines]
    unpaid = [item.unpaid for item in totals]
    now = {
        row: reference("unpaid", len(item.lines), f"summary.{item.basis}") for row, item in enumerate(totals)
    }
    columns = [
        labels("Basis", (BASIS_TITLES[item.basis] for item in totals)),
        Column("now", "In this workbook", unpaid, cell_formulas=now),
        Column("built", "In the report", unpaid),
        Column("change", "Change", [0.0] * len(totals), formula="{now} - {built}"),
    ]
    entered = {item.name for item in analysis.settings.other_items}
    lines = (line for item in totals for line in item.lines if not line.estimate and line.name not in entered)
    fixed = dict.fromkeys(line.title for line in lines)
    omitted = dict.fromkeys(title for item in totals for title in item.omitted)
    notes = [f"Held at the report’s amount when a selection changes here: {listing(fixed)}."] * bool(fixed)
    notes += [f"Not estimated on every basis, and so missing from a total: {listing(omitted)}."] * bool(
        omitted
    )
    return Table("headline", "Central estimate of unpaid claims", columns, notes=notes, numbered=False)
