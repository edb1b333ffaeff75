"""The estimate seen other ways: ceded, by Schedule P line, by accident year and under other assumptions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from reportgen.arrays import total
from reportgen.exhibit import BLANK, Column, Table, column_of, labels
from reportgen.formats import listing
from reportgen.key import BASIS_TITLES, GROSS, NET
from reportgen.periods import PRIOR
from reportgen.study.defaults.lines import LINE_TITLES
from reportgen.study.model import Study
from reportgen.study.total.schedule_p_lines import Slice, by_year


def _by_year_table(
    key: str,
    title: str,
    sums: Mapping[str, Mapping[str, float]],
    subtitle: str = "",
    notes: Sequence[str] = (),
) -> Table:
    years = sorted({year for own in sums.values() for year in own}, key=lambda year: (year != PRIOR, year))
    columns = [
        Column(f"line_{index}", name, [own.get(year, BLANK) for year in years], total=True)
        for index, (name, own) in enumerate(sums.items())
    ]
    if len(columns) > 1:
        columns.append(
            Column(
                "all", "All", [sum(own.get(year, 0.0) for own in sums.values()) for year in years], total=True
            )
        )
    return Table(key, title, [labels("Origin year", years), *columns], subtitle, notes, numbered=False)


def line_and_year_tables(study: Study) -> Iterator[Table]:
    """With one segment in one line, its own exhibit says the same."""
    for basis, lines in study.by_schedule_p_line.items():
        totals, titles = (
            study.totals[basis],
            LINE_TITLES | {item.name: item.title for item in study.estimates},
        )
        if sum(map(len, lines.values())) > 1:
            sums = {titles.get(name, name): by_year(slices, "unpaid") for name, slices in lines.items()}
            others = listing(line.title for line in totals.lines if not line.estimate)
            notes = [f"Not estimated by year, and so left out: {others}."] if others else []
            yield _by_year_table(
                f"by_year.{basis}",
                "Unpaid claims by line and origin year",
                sums,
                BASIS_TITLES[basis],
                notes,
            )


def cedes(study: Study) -> bool:
    return any(study.units.visible(item.unpaid) for item in study.ceded)


def ceded_tables(study: Study) -> Iterator[Table]:
    if not cedes(study):
        return
    rows = study.ceded
    columns = [
        labels("Segment", (item.net.title for item in rows)),
        Column(
            "gross",
            BASIS_TITLES[GROSS],
            [item.gross.unpaid for item in rows],
            total=True,
            note=f"[[summary.{GROSS}]]",
        ),
        Column(
            "net",
            BASIS_TITLES[NET],
            [item.net.unpaid for item in rows],
            total=True,
            note=f"[[summary.{NET}]]",
        ),
        column_of("unpaid", "Ceded", rows, total=True, formula="{gross} - {net}"),
    ]
    if all(item.carried is not None for item in rows):
        columns.append(column_of("carried", "Ceded as carried", rows, total=True))
    yield Table("ceded", "Ceded unpaid claims", columns)
    sums = {
        net.title: by_year([replace(Slice.whole(net), unpaid=gross.unpaid - net.unpaid)], "unpaid")
        for gross, net in filter(None, (item.estimates for item in rows))
    }
    if sums:
        yield _by_year_table("ceded.by_year", "Ceded unpaid claims by origin year", sums)


def program_table(study: Study) -> Table | None:
    titles = {item.name: item.title for item in study.estimates}
    rows = [
        (title, treaty) for name, title in titles.items() for treaty in study.settings.segment(name).treaties
    ]
    if not rows:
        return None
    columns = [
        labels("Segment", (title for title, _ in rows)),
        Column(
            "origins", "Origins", [listing(item.origins).replace("all", "All") for _, item in rows], "text"
        ),
        Column(
            "terms",
            "Cover",
            [": ".join(filter(None, [item.name, item.phrase(study.units)])) for _, item in rows],
            "text",
        ),
    ]
    if any(item.reason for _, item in rows):
        columns.append(Column("remark", "Remark", [item.reason or BLANK for _, item in rows], "text"))
    return Table("program", "Covers, in the order in which they apply", columns, numbered=False, in_text=True)


def alternatives_tables(study: Study) -> Iterator[Table]:
    """Each selection's total under the assumptions that give its range."""
    for basis, totals in study.totals.items():
        bodies = [
            body
            for line in totals.estimates
            for body in line.bodies
            if body.alternatives and body.total_unpaid is not None
        ]
        found = [{item.name: item for item in body.alternatives} for body in bodies]
        columns = [
            labels("Segment", (body.title for body in bodies)),
            column_of("total_unpaid", "Selected", bodies),
        ]
        for name in dict.fromkeys(chain(*found)):
            own = [items[name] for items in found if name in items]
            amounts = [total(items[name].unpaid) if name in items else BLANK for items in found]
            note = "; or ".join(dict.fromkeys(item.assumption for item in own))
            columns.append(
                Column(name, own[0].heading, amounts, note=note, group="With one assumption changed")
            )
        notes = [
            "The range takes the lowest and highest result for each origin, as the workbook shows, so it can be wider than these totals."
        ]
        if any(line.beyond_triangles or line.apart for line in totals.estimates):
            notes.append(
                "These are at the valuation, without claims handled apart, and before any aggregate."
            )
        if bodies:
            yield Table(
                f"alternatives.{basis}",
                "Unpaid claims under alternative assumptions",
                columns,
                BASIS_TITLES[basis],
                notes,
                landscape=True,
                appendix=basis != study.lead_basis,
            )
