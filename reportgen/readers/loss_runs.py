"""Claim-level loss runs, as transactions or as repeated snapshots of each claim."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Flags, Floats
from reportgen.errors import refusal
from reportgen.formats import counted, long_date, number
from reportgen.periods import Period, end_date
from reportgen.readers import limits, titles
from reportgen.readers.claim_amounts import loss_triangles, read_amounts
from reportgen.readers.claim_counts import claim_counts
from reportgen.readers.claim_histories import Histories, Integers, in_order
from reportgen.readers.claim_records import DAYS, NEVER, ClaimRecords
from reportgen.readers.columns import Columns
from reportgen.readers.found import Found
from reportgen.readers.headings import Header
from reportgen.readers.roles import LOSS_DATES, TRANSACTION_DATES, plain
from reportgen.triangle import Basis, DataNote


def is_loss_run(header: Header) -> bool:
    dated = (
        plain(header.heading("origin")) in LOSS_DATES.split()
        and plain(header.heading("valuation")) in TRANSACTION_DATES.split()
    )
    return "valuation" in header.keys and ("claim" in header.keys or dated)


def _is_transactions(found: Found, header: Header, dates: Integers, place: str) -> bool:
    if found.options.amounts:
        return found.options.amounts != "cumulative"
    heading = header.heading("valuation")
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


def _months(dates: Integers, transactions: bool) -> Integers:
    """A snapshot dated the first of a month shows the position at the end of the month before."""
    return dates // DAYS + (1 if transactions else dates % DAYS > 1)


def read_loss_run(found: Found, header: Header, columns: Columns, lines: list[str], segment: str) -> None:
    """`lines` are the titles above the headings, and `segment` names the records if no column does."""
    options, run = found.options, ClaimRecords(found, header, columns)
    found.read_titles(lines)
    dates = run.dates()
    dated, occurred = dates["valuation"], dates["origin"]
    transactions = _is_transactions(found, header, dated, columns.place(0, header.keys["valuation"]))
    length = options.origin_months
    origin = occurred // DAYS
    origin = (origin - options.year_end) // length * length + options.year_end
    month = _months(dated, transactions)
    run.refuse(
        month <= origin,
        "valuation",
        "negative-age",
        "This record is dated before its loss occurred.",
        "Check both dates.",
    )
    if not transactions:
        run.refuse(
            (dated % DAYS > 1) & (dated % DAYS < 26),
            "valuation",
            "mid-month",
            "This snapshot is dated inside a month.",
            "Use the month's last day.",
        )
    titled = titles.first_stated(titles.basis_of, [*(field.heading for field in header.fields), *lines])
    group, names = run.groups(segment, options.basis or titled or "net", len(dated))
    amounts = read_amounts(found, header, columns, lines, transactions)
    valuations = _valuations(found, month, origin, found.valuation or found.stated_month, transactions)
    kept = month <= valuations[-1]
    if None in names:
        kept &= group != names.index(None)
    if not kept.any():
        raise refusal(
            "no-losses",
            f"No record is dated by {end_date(int(valuations[-1]))}.",
            found.name,
            "Check the valuation date.",
        )
    if later := int((month > valuations[-1]).sum()):
        found.notes.append(
            DataNote(
                "after-valuation",
                f"The analysis leaves out {counted(later, 'record')} dated after {long_date(end_date(int(valuations[-1])))}.",
            )
        )
    starts = np.arange(origin.min(where=kept, initial=NEVER), origin.max(where=kept, initial=0) + 1, length)
    shape = (len(names), len(starts), len(valuations))
    limits.check(
        int(np.prod(shape)),
        limits.TRIANGLE_CELLS,
        "triangle cells",
        found.name,
        "Use fewer segments or longer periods.",
    )

    has_claims = "claim" in header.keys
    if not has_claims and (options.cap or amounts.balances):
        raise refusal(
            "missing-column",
            "There is no claim column, which capping and balances need.",
            found.name,
            "Name it under `columns: claim:`.",
        )
    claim = columns.identities(header.keys["claim"]) if has_claims else np.arange(len(dated))
    run.refuse(claim < 0, "claim", "no-claim", "The claim number is blank.", "Give it on every row.")
    order, first, ordered_dates = in_order(
        claim.astype(np.int64, copy=False) * len(names) + group, dated, kept
    )

    def unsorted(flags: Flags) -> Flags:
        result = np.zeros(len(dated), dtype=bool)
        result[order[flags]] = True
        return result

    if not transactions:
        remedy = "Keep one, or give each claimant its own number. If the rows are movements, set `amounts: transactions`."
        run.refuse(
            unsorted(np.append(False, np.diff(ordered_dates) == 0) & ~first),
            "claim",
            "duplicate-cell",
            "This claim is listed twice at one valuation.",
            remedy,
        )
    del claim
    row = (origin.take(order) - int(starts[0])) // length
    moved = np.append(False, np.diff(row) != 0) & ~first
    run.refuse(
        unsorted(moved),
        "origin",
        "claim-moves",
        "This claim's other records put it in another origin period.",
        "Give each claim one date of loss, and each its own number.",
    )
    row = (group.take(order) * len(starts) + row) * len(valuations)
    diagonal = np.searchsorted(valuations, np.arange(valuations[-1] + 1))
    histories = Histories(first, row + diagonal.take(_months(ordered_dates, transactions)), shape)
    changes = amounts.changes(found, histories, order)
    triangles = loss_triangles(found, histories, changes)
    case = (
        histories.balances(changes["reported"] - changes["paid"])
        if has_claims and len(changes) == 2
        else None
    )
    if has_claims:
        triangles |= claim_counts(run, histories, case, order, dates, valuations)
    if not transactions:
        _note_dropped(found, histories, case)
    _add(
        found,
        names,
        triangles,
        [Period(int(start), length) for start in starts],
        valuations.tolist(),
        np.bincount(histories.cell[first] // (shape[1] * shape[2]), minlength=shape[0]),
    )
    kind = "transactions" if transactions else "snapshots of claims"
    size = f"{len(order):,} {kind}" + (
        f" on {counted(int(first.sum()), 'claim')}" if has_claims and transactions else ""
    )
    found.notes.append(DataNote("loss-run", f"The triangles were built from a loss run of {size}."))
    found.mapping["amounts"] = "transactions" if transactions else "cumulative"
    found.use_columns(header, amounts.columns)


def _valuations(
    found: Found, month: Integers, origin: Integers, declared: int | None, transactions: bool
) -> Integers:
    """The diagonals, counted back from the valuation date."""
    options, latest = found.options, int(month.max())
    step = options.development_months or options.origin_months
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


def _note_dropped(found: Found, histories: Histories, case: Floats | None) -> None:
    gone = histories.last & (histories.cell % histories.shape[2] < histories.shape[2] - 1)
    if gone.any():
        reserve = 0.0 if case is None else float(case[gone].sum())
        text = f"The latest snapshot omits {counted(int(gone.sum()), 'claim')} listed earlier; the last amounts are carried forward"
        still_open = abs(reserve) >= 0.5
        found.notes.append(
            DataNote(
                "claims-dropped",
                text + (f", with case reserves of {number(reserve)}." if still_open else "."),
                still_open,
            )
        )


def _add(
    found: Found,
    names: list[tuple[str, Basis] | None],
    triangles: dict[str, Floats],
    origins: list[Period],
    valuations: list[int],
    records: Integers,
) -> None:
    for index, name in enumerate(names):
        if name is None or not records[index]:
            if name and not found.cells[name].values:
                del found.cells[name]
            continue
        cells = found.cells[name]
        active = np.flatnonzero(sum(np.abs(values[index]).sum(axis=1) for values in triangles.values()))
        for measure, values in triangles.items():
            for origin, row in list(zip(origins, values[index].tolist(), strict=True))[
                active[0] if len(active) else 0 :
            ]:
                for month, value in zip(valuations, row, strict=True):
                    if month > origin.start:
                        found.report(cells.add(measure, origin, month, value, found.name))
