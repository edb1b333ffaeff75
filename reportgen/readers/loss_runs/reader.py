"""Claim-level loss runs, as transactions or as repeated snapshots of each claim."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from reportgen.arrays import Flags, Floats, Integers, floats
from reportgen.claims import Amount
from reportgen.errors import refusal
from reportgen.formats import Units, counted, long_date, number
from reportgen.key import LOSS
from reportgen.periods import Period, end_date
from reportgen.readers import limits
from reportgen.readers.cells import Cells
from reportgen.readers.checks.far_dates import check_far_dates
from reportgen.readers.found import Found
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import Header
from reportgen.readers.labels.roles import LOSS_DATES, TRANSACTION_DATES, plain
from reportgen.readers.loss_runs.amount_columns import read_amounts
from reportgen.readers.loss_runs.by_claim import listings
from reportgen.readers.loss_runs.columns import Columns
from reportgen.readers.loss_runs.counts import ClaimCounts, closed_states
from reportgen.readers.loss_runs.histories import Ordering
from reportgen.readers.loss_runs.parallel import by_row
from reportgen.readers.loss_runs.records import DAYS, NEVER, ClaimRecords, flags_of, months_of
from reportgen.readers.loss_runs.renumbering import refuse_renumbered, respelled_claims
from reportgen.readers.loss_runs.snapshots import Snapshots
from reportgen.readers.loss_runs.tallies import Ledger, Tally
from reportgen.readers.options import Side
from reportgen.triangle import DataNote


def is_loss_run(header: Header) -> bool:
    by_loss_date = plain(header.heading("origin")) in LOSS_DATES.split()
    dated = by_loss_date and plain(header.heading("valuation")) in TRANSACTION_DATES.split()
    return ("valuation" in header.keys or not header.is_timed) and (
        "claim" in header.keys or dated or header.daily
    )


def _is_transactions(found: Found, header: Header, dates: Integers, place: str) -> bool:
    if found.options.amounts:
        return found.options.amounts != "cumulative"
    heading = header.heading("valuation")
    if all(titles.amounts_of(field.heading) == "incremental" for field in header.fields):
        return True
    if plain(heading) in TRANSACTION_DATES.split() or titles.says(heading, "payment|transaction"):
        return True
    if titles.says(heading, "e?val|e?valuation|valued|as ?of|as ?at|snapshot|year end"):
        return False
    if any(titles.amounts_of(field.heading) for field in header.fields) or (dates % DAYS < 28).mean() > 0.5:
        return not all(
            titles.amounts_of(field.heading) == "cumulative"
            for field in header.fields
            if field.role == "paid"
        )
    remedy = "Set `amounts` to transactions, or to cumulative for snapshots."
    raise refusal(
        "ambiguous-run", f"'{heading}' could date a transaction or a snapshot of the claim.", place, remedy
    )


def read_loss_run(found: Found, header: Header, columns: Columns, lines: list[str], segment: str) -> None:
    """`lines` are the titles above the headings, and `segment` names the records if no column does."""
    options, run = found.options, ClaimRecords(found, header, columns)
    found.read_titles(lines)
    dates = run.dates()
    length, year_end = run.numbered_months or options.origin_months, options.year_end
    transactions = _is_transactions(
        found, header, dates["valuation"], columns.place(0, header.keys["valuation"])
    )
    dated = run.period_ends(dates, transactions)
    origin = by_row(lambda days: (days // DAYS - year_end) // length * length + year_end, dates["origin"])
    month = by_row(lambda days: months_of(days, transactions), dated)
    message = "This record is dated before its loss occurred."
    run.refuse(np.flatnonzero(month <= origin), "valuation", "negative-age", message, "Check both dates.")
    if not transactions:
        inside = np.flatnonzero(by_row(lambda days: (days % DAYS > 1) & (days % DAYS < 26), dated))
        message = "This snapshot is dated inside a month."
        run.refuse(inside, "valuation", "mid-month", message, "Use the month's last day.")
    check_far_dates(found, month, lambda row: columns.place(row, header.keys["valuation"]), transactions)
    titled = titles.first_stated(titles.basis_of, [*(field.heading for field in header.fields), *lines])
    group, names = run.groups(segment, options.basis or titled or "net", len(dated))
    amounts = read_amounts(found, header, columns, lines, transactions)
    # Rows of one date show nothing of the dates before it, even where they are to be added up.
    valuations = _valuations(
        found, month, origin, length, transactions and not isinstance(columns, Snapshots)
    )
    kept = _kept(found, month, int(valuations[-1]), group != names.index(None) if None in names else None)
    unlinked = not transactions and "claim" not in header.keys
    if unlinked:
        kept &= np.isin(month, valuations)
    earliest = int(origin.min(where=kept, initial=NEVER))
    starts = range(earliest, int(origin.max(where=kept, initial=0)) + 1, length)
    shape = (len(names), len(starts), len(valuations))
    remedy = "Use fewer segments or longer periods."
    limits.check(math.prod(shape), limits.TRIANGLE_CELLS, "triangle cells", found.name, remedy)

    linked = (
        bool(options.cap or any(own.balances for own in amounts.parts.values()))
        if transactions
        else bool(options.cap) and len(valuations) > 1
    )
    claims = _claims(run, len(dated), linked)
    ordering = Ordering(claims, group, dated, kept)
    counts = ClaimCounts(dates, closed_states(run), valuations) if "claim" in header.keys else None
    first_cells = by_row(
        lambda own, start: (own * shape[1] + (start - earliest) // length) * shape[2], group, origin
    )
    ledger = Ledger(ordering, first_cells, shape, valuations, transactions, amounts, options.cap, counts)
    tally = ledger.tally()
    _refuse_repeated(run, tally.repeated, [claims, group, dated])
    _refuse_moved(run, tally.moved)
    if len(tally.dropped) and not (unlinked or transactions):
        if (respelled := respelled_claims(run, group, origin, dated)) is not None:
            claims, ordering = respelled, Ordering(respelled, group, dated, kept)
            ledger = replace(ledger, ordering=ordering)
            tally = ledger.tally()
        refuse_renumbered(run, claims, dates["origin"], month, np.unique(month[kept]))
    amounts.check_movements(found, ordering)
    _note_capped(found, tally)
    movements = _between_snapshots(found, tally) if unlinked else tally.losses
    if counts:
        chosen, note = counts.chosen(tally.counts)
        movements = movements | {(LOSS, name): values for name, values in chosen.items()}
        found.notes.append(note)
    if not unlinked:
        _note_dropped(found, tally.dropped)
    triangles, origins = _cumulative(movements), [Period(start, length) for start in starts]
    for index, name in enumerate(names):
        if name and tally.claims[index].any():
            _add(found, found.cells[name], triangles, index, origins, valuations.tolist())
        elif name and not found.cells[name].last_valuation:
            del found.cells[name]
    if "schedule_p_line" in header.keys:
        _add_lines(run, ledger, names, origins, unlinked)
    if (
        unlinked
        and not options.amounts
        and not any(titles.amounts_of(field.heading) for field in header.fields)
    ):
        for name in names:
            if name in found.cells:
                found.cells[name].assumed |= {measure for _, measure in triangles}
    # With no claim numbers, a row is a whole claim only in a run valued once.
    if counts or (not transactions and len(valuations) == 1):
        found.listings |= {name: None for name in names if name and name in found.cells}
        for index, listed in listings(run, ledger, np.array(starts)) if found.scope.claims else ():
            found.listings |= {name: listed for name in names[index : index + 1] if name}
    size = f"{len(ordering.keys):,} {'transactions' if transactions else 'snapshots of claims'}"
    size += f" on {counted(int(tally.claims.sum()), 'claim')}" if counts and transactions else ""
    found.notes.append(DataNote("loss-run", f"The triangles were built from a loss run of {size}."))
    found.mapping["amounts"] = "transactions" if transactions else "cumulative"
    found.use_columns(header, amounts.columns)
    if isinstance(columns, Snapshots):
        alike = all(own.header.columns == columns.runs[0].header.columns for own in columns.runs)
        mapped = found.mapping["columns"]
        found.mapping["columns"] = {
            role: mapped[role] for role in mapped if alike and role != "valuation"
        } | options.columns


def _between_snapshots(found: Found, tally: Tally) -> dict[Amount, Floats]:
    """With no claim numbers each snapshot is summed afresh. An origin that one omits stays as it was."""
    listed = np.maximum.accumulate(np.where(tally.claims > 0, np.arange(tally.claims.shape[2]), 0), axis=2)
    if listed.shape[2] > 1:
        text = "The loss run has no claim numbers, so a claim that a later snapshot omits is not carried forward."
        found.notes.append(DataNote("no-claim-numbers", text))
    return {
        name: np.diff(np.take_along_axis(totals, listed, axis=2), axis=2, prepend=0.0)
        for name, totals in tally.losses.items()
    }


def _kept(found: Found, month: Integers, valuation: int, wanted: Flags | None) -> Flags:
    known = month <= valuation
    kept = known if wanted is None else known & wanted
    if not kept.any():
        message = f"No record is dated by {end_date(valuation)}."
        raise refusal("no-losses", message, found.name, "Check the valuation date.")
    if later := len(known) - int(np.count_nonzero(known)):
        text = f"The analysis leaves out {counted(later, 'record')} dated after {long_date(end_date(valuation))}."
        found.notes.append(DataNote("after-valuation", text))
    return kept


def _claims(run: ClaimRecords, rows: int, needed: bool) -> Integers:
    """With no claim column, each record stands alone."""
    if "claim" in run.header.keys:
        claims = run.columns.identities(run.header.keys["claim"])
        blank = np.flatnonzero(claims < 0)
        run.refuse(blank, "claim", "no-claim", "The claim number is blank.", "Give it on every row.")
        return claims
    if needed:
        message = "There is no claim column, which capping and balances need."
        raise refusal("missing-column", message, run.found.name, "Name it under `columns: claim:`.")
    return np.arange(rows)


def _refuse_repeated(run: ClaimRecords, repeated: Integers, keys: list[Integers]) -> None:
    """Two rows are the same snapshot of a claim if they agree in all of `keys`."""
    if not len(repeated):
        return
    row, columns = int(repeated.min()), run.columns
    twin = int(np.argmax(np.logical_and.reduce([key == key[row] for key in keys])))
    message = f"This claim is listed twice at one valuation, here and at {columns.place(twin)}."
    remedy = "Keep one, or give each claimant its own number."
    if not isinstance(columns, Snapshots) or len(columns.runs) == 1:
        remedy += " If the rows are movements, set `amounts: transactions`."
    elif columns.run_of(row) != columns.run_of(twin):
        remedy = "Keep only one of the two runs in the folder, or correct its date."
    run.refuse(repeated, "claim", "duplicate-cell", message, remedy)


def _refuse_moved(run: ClaimRecords, moved: Integers) -> None:
    message = "This claim's other records put it in another origin period."
    remedy = "Give each claim one date of loss, and each its own number."
    run.refuse(moved, "origin", "claim-moves", message, remedy)


def _note_capped(found: Found, tally: Tally) -> None:
    if cap := found.options.cap:
        money, measure = Units(found.units).money, max(measure for _, measure in tally.losses)
        text = (
            f"Each claim is capped at {money(cap)}. Across the loss run that removes {money(float(tally.excess.sum()))} "
            f"of {measure} losses on {counted(len(tally.excess), 'claim')}; losses above the cap are not estimated."
        )
        found.notes.append(DataNote("capped", text, needs_answer=True))


def _valuations(found: Found, month: Integers, origin: Integers, length: int, transactions: bool) -> Integers:
    """The diagonals, counted back from the valuation date."""
    options, latest = found.options, int(month.max())
    step, declared = options.development_months or length, found.valuation or found.stated_month
    if transactions:
        last = declared or latest
        if not declared:
            found.notes.append(
                DataNote(
                    "valuation-read",
                    f"The loss run was valued at {long_date(end_date(last))}, the end of the month of its last transaction.",
                )
            )
        elif last - latest > 3:
            found.notes.append(
                DataNote(
                    "run-ends-early",
                    f"The loss run has no transactions after {long_date(end_date(latest))}.",
                    True,
                )
            )
        return np.arange(last, min(int(origin.min()), last - 1), -step)[::-1]
    taken = np.flatnonzero(np.bincount(month))
    taken = taken[taken <= (declared or latest)] if taken[0] <= (declared or latest) else np.array([declared])
    whole = taken[(taken[-1] - taken) % step == 0]
    # Year-end snapshots and one since are whole diagonals and a partial one.
    earlier = taken[(taken - options.year_end) % step == 0]
    return whole if len(whole) >= len(earlier) else np.union1d(earlier, taken[-1:])


def _note_dropped(found: Found, reserves: Floats) -> None:
    if len(reserves):
        reserve = float(reserves.sum())
        text = f"The latest snapshot omits {counted(len(reserves), 'claim')} listed earlier; the last amounts are carried forward"
        still_open = abs(reserve) >= 0.5
        found.notes.append(
            DataNote(
                "claims-dropped",
                text + (f", with case reserves of {number(reserve)}." if still_open else "."),
                still_open,
            )
        )


def _cumulative(movements: dict[Amount, Floats]) -> dict[Amount, Floats]:
    return {name: floats(np.round(np.cumsum(totals, axis=2), 4) + 0.0) for name, totals in movements.items()}


def _add(
    found: Found,
    cells: Cells,
    triangles: dict[Amount, Floats],
    index: int,
    origins: list[Period],
    valuations: list[int],
) -> None:
    active = np.flatnonzero(sum(np.abs(values[index]).sum(axis=1) for values in triangles.values()))
    first = active[0] if len(active) else 0
    for (part, measure), values in triangles.items():
        for origin, row in zip(origins[first:], values[index, first:].tolist(), strict=True):
            for month, value in zip(valuations, row, strict=True):
                if month > origin.start:
                    found.report(cells.part(part).add(measure, origin, month, value, found.name))


def _add_lines(
    run: ClaimRecords,
    ledger: Ledger,
    names: list[tuple[str, Side] | None],
    origins: list[Period],
    unlinked: bool,
) -> None:
    """The same records again, with each segment's split by Schedule P line. A claim is in the line of its last record."""
    found, column = run.found, run.columns.coded(run.header.keys["schedule_p_line"])
    blank = np.flatnonzero(flags_of(column, lambda label: not label))
    run.refuse(blank, "schedule_p_line", "no-label", "The Schedule P line is blank.", "Name it on every row.")
    records, width = ledger.histories(slice(None))[0], len(column.labels)
    lines = np.zeros(len(column.codes), dtype=np.int64)
    lines[records.rows] = column.codes[records.rows[records.ends]][np.cumsum(records.first) - 1]
    shape = (len(names) * width, *ledger.shape[1:])
    limits.check(math.prod(shape), limits.TRIANGLE_CELLS, "triangle cells", found.name, "Check `columns`.")
    segments, within = np.divmod(ledger.first_cells, shape[1] * shape[2])
    first_cells = (segments * width + lines) * (shape[1] * shape[2]) + within
    tally = replace(ledger, first_cells=first_cells, shape=shape, counts=None).tally()
    triangles = _cumulative(_between_snapshots(found, tally) if unlinked else tally.losses)
    for index in np.flatnonzero(tally.claims.any(axis=(1, 2))).tolist():
        if name := names[index // width]:
            cells = found.cells[name].lines.setdefault(column.labels[index % width], Cells(*name))
            _add(found, cells, triangles, index, origins, ledger.valuations.tolist())
