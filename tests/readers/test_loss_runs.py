"""Loss runs against triangles summed by hand, one claim at a time."""

import io
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from data_files import as_text, figures, measures, notes, only, read, treat_as_large
from hypothesis import given, settings
from hypothesis import strategies as st
from support import refusal_of

from reportgen.periods import month_end
from reportgen.readers.layouts import runs as layouts
from reportgen.readers.loss_runs.histories import Ordering

END = month_end(2023)
HEADINGS = ["Claim No", "Date of Loss", "Transaction Date", "Paid", "Reserve Change"]
RUN = [
    HEADINGS,
    ["A", "2022-03-15", "2022-04-01", 0, 500],
    ["B", "2022-11-20", "2023-01-10", 50, 100],
    ["A", "2022-03-15", "2022-09-01", 200, -100],
    ["A", "2022-03-15", "2023-02-01", 700, -400],
    ["C", "2023-06-30", "2023-12-05", 10, 30],
]


@st.composite
def claims(draw):
    """Each claim is its date of loss and its history of (date, paid to date, case reserve)."""
    drawn = [
        (date(2021, 1, 15), [(date(2021, 2, 1), 5, 90), (date(2021, 3, 1), 9, 0)]),
        (date(2023, 5, 5), [(date(2023, 12, 31), 1, 1)]),
    ]
    for _ in range(draw(st.integers(1, 8))):
        occurred = draw(st.dates(date(2021, 1, 1), date(2023, 12, 1)))
        lags = draw(st.sets(st.integers(0, (date(2023, 12, 31) - occurred).days), min_size=1, max_size=4))
        amounts = st.sampled_from([0, 40, 700, 2500])
        drawn.append(
            (occurred, [(occurred + timedelta(lag), draw(amounts), draw(amounts)) for lag in sorted(lags)])
        )
    return drawn


def position(history, year):
    return next(((paid, case) for day, paid, case in reversed(history) if day.year <= year), None)


def by_hand(drawn, cap):
    amounts = {
        "paid": lambda paid, case: min(paid, cap),
        "reported": lambda paid, case: min(paid + case, cap),
        "reported_counts": lambda paid, case: 1,
        "closed_counts": lambda paid, case: case == 0,
    }
    return {
        name: [
            [
                sum(
                    amount(*at)
                    for occurred, history in drawn
                    if occurred.year == origin and (at := position(history, year))
                )
                for year in range(origin, 2024)
            ]
            for origin in range(2021, 2024)
        ]
        for name, amount in amounts.items()
    }


def movements(drawn):
    for claim, (occurred, history) in enumerate(drawn):
        for (_, paid_before, case_before), (day, paid, case) in zip(
            [(None, 0, 0), *history], history, strict=False
        ):
            yield claim, occurred, day, paid - paid_before, case - case_before, case


def transactions(drawn):
    return [HEADINGS, *(row[:5] for row in reversed(list(movements(drawn))))]


def with_balances(drawn):
    return [[*HEADINGS[:4], "Case Reserve"], *((*row[:4], row[5]) for row in movements(drawn))]


def by_type(drawn):
    rows = [["claim_id", "accident_date", "trans_date", "type", "amount"]]
    for *keys, paid, case, _ in movements(drawn):
        rows += [[*keys, "Payment" if paid >= 0 else "Recovery", abs(paid)], [*keys, "Reserve change", case]]
    return rows


def snapshots(drawn):
    return [["Claim Number", "Loss Date", "Evaluation Date", "Total Paid", "Total Incurred"]] + [
        [f"C-{claim}", f"{occurred:%m/%d/%Y}", f"12/31/{year}", f"${at[0]:,}", f"${sum(at):,}"]
        for claim, (occurred, history) in enumerate(drawn)
        for year in range(2021, 2024)
        if (at := position(history, year))
    ]


def as_frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def as_parquet(rows):
    as_frame(rows).to_parquet(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("layout", [transactions, with_balances, by_type, snapshots])
@settings(max_examples=12)
@given(
    claims(), st.sampled_from([None, 1000]), st.sampled_from([as_text, as_frame, as_parquet]), st.booleans()
)
def test_every_form_of_loss_run_gives_the_triangles_summed_by_hand(layout, drawn, cap, save, large):
    with pytest.MonkeyPatch.context() as patch:
        if large:
            treat_as_large(patch)
        assert measures(read(save(layout(drawn)), cap=cap)) == by_hand(drawn, cap or 1e9)


def test_capping_says_what_it_removes():
    reading = read(RUN, cap=600, units="dollars")
    assert measures(reading)["reported"] == [[600, 750], [40]]
    assert "removes $300 of reported losses on one claim" in notes(reading)["capped"].text


def test_diagonals_are_counted_back_from_the_valuation_date():
    reading = read(RUN, valuation=month_end(2023, 6))
    assert (only(reading).shape.ages, measures(reading)["paid"]) == ((6, 18), [[0, 950]])
    assert "one record" in notes(reading)["after-valuation"].text


def test_quarters_and_fiscal_years():
    assert only(read(RUN, origin_months=3)).labels == [
        "2022Q1",
        "2022Q2",
        "2022Q3",
        "2022Q4",
        "2023Q1",
        "2023Q2",
    ]
    assert only(read(RUN, year_end=6)).latest("paid").tolist() == [900, 60]


def test_report_dates_status_and_segments():
    rows = [
        ["Line", "Claim", "Loss Date", "Report Date", "As of", "Status", "Paid"],
        ["Auto", 1, "2022-03-15", "2022-04-01", "2022-12-31", "Open", 5],
        ["auto", 1, "2022-03-15", "2022-04-01", "2023-12-31", "Closed", 9],
        ["GL", 1, "2022-05-15", "2022-12-20", "2023-12-31", "Open", 7],
    ]
    assert figures(read(rows)) == {
        ("Auto", "net"): {"paid": [[5, 9]], "reported_counts": [[1, 1]], "closed_counts": [[0, 1]]},
        ("GL", "net"): {"paid": [[0, 7]], "reported_counts": [[1, 1]], "closed_counts": [[0, 0]]},
    }


def test_an_open_claim_that_drops_out_of_the_snapshots_is_questioned():
    rows = [
        ["Claim", "Loss Date", "Valuation", "Paid", "Outstanding"],
        [1, "2022-03-15", 2022, 5, 20],
        [2, "2023-03-15", 2023, 1, 2],
    ]
    assert measures(read(rows))["reported"] == [[25, 25], [3]]
    assert notes(read(rows))["claims-dropped"].needs_answer


def test_a_sheet_for_each_valuation_is_one_loss_run():
    head = ["Claim", "Loss Date", "Valuation", "Paid"]
    sheets = {
        "2022": [head, [1, "2022-03-15", "2022-12-31", 5]],
        "2023": [head, [1, "2022-03-15", "2023-12-31", 8]],
    }
    assert measures(read(sheets))["paid"] == [[5, 8]]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([*RUN, ["A", "2023-01-05", "2023-03-01", 1, 0]], "[claim-moves]"),
        ([*RUN, ["D", "2023-01-05", "2022-03-01", 1, 0]], "line 7, column 3"),
        ([*RUN, ["D", "2023-01-05", "soon", 1, 0]], "[bad-date]"),
        ([*RUN, ["", "2023-01-05", "2023-03-01", 1, 0]], "[no-claim]"),
        ([HEADINGS, ["A", "01/02/2022", "03/04/2022", 1, 0]], "Set `date_order`"),
        ([["Claim", "Loss Date", "Date", "Paid"], ["A", "2022-01-15", "2022-12-31", 1]], "Set `amounts`"),
        (
            [["Claim", "Loss Date", "As of", "Paid"], *[["A", "2022-01-15", "2022-12-31", 1]] * 2],
            "listed twice",
        ),
    ],
)
def test_refusals(rows, expected):
    assert expected in refusal_of(read, rows)


def test_a_large_file_with_a_title_a_total_and_a_bad_cell(monkeypatch):
    monkeypatch.setattr(layouts, "LARGE_BYTES", 0)
    rows = [["Loss run as of 12/31/2023"], [], *RUN, ["Total", "", "", 960, 130], ["End of report"]]
    assert measures(read(rows)) == measures(read(RUN))
    assert "record 6, column 4" in refusal_of(read, [*RUN, ["D", "2023-01-05", "2023-03-01", "1,23", 0]])


@pytest.mark.parametrize(
    "names",
    [
        ["7", "07", "70"],
        ["!7", "7", "8"],
        ["A 1", "A1", "É1"],
        ["AZ-09-az", "ZA-90-za", "MM-55-mm"],
        ["0z" * 12, "z0" * 12, "5m" * 12],
    ],
)
def test_claim_numbers_of_any_form_stay_apart_in_a_large_file(monkeypatch, names):
    treat_as_large(monkeypatch)
    rows = [[name, "2023-01-05", day, 10] for day in ("2023-12-01", "2023-02-01") for name in names]
    found = measures(read([["Claim", "Loss Date", "Payment Date", "Paid"], *rows], cap=15))
    assert found == {"paid": [[45]], "reported_counts": [[3]]}


@pytest.mark.parametrize("save", [as_text, as_frame, as_parquet])
def test_pieces_of_a_large_file_give_the_figures_and_notes_of_the_whole(monkeypatch, save):
    rows = [["Line", "Claim", "Loss Date", "Report Date", "As of", "Status", "Paid", "Outstanding"]]
    for year in (2021, 2022, 2023):
        for claim in range(20 if year == 2023 else 24):
            status = "Closed" if claim == 11 and year > 2021 else "Open"
            paid = None if (claim + year) % 5 == 0 else 7.5 * claim * (year - 2020)
            dates = [f"2021-03-{claim + 1:02}", "2021-06-15", f"{year}-12-31"]
            rows.append([["Auto", "Fire, allied"][claim // 15], f"C{claim}", *dates, status, paid, 40])
    whole = read(rows, cap=300)
    treat_as_large(monkeypatch)
    parted = read(save(rows), cap=300)
    assert figures(parted) == figures(whole)
    assert figures(whole)["Auto", "net"]["closed_counts"] == [[0, 1, 1]]
    for segment, bases in whole.book.items():
        assert {"capped", "claims-dropped"} <= {note.code for note in bases["net"].notes}
        assert parted.book[segment]["net"].notes == bases["net"].notes


def test_the_first_bad_record_in_the_file_is_named_whichever_piece_holds_it(monkeypatch):
    treat_as_large(monkeypatch)
    late = [["C", "2022-01-05", "2023-12-20", 1, 0], ["A", "2023-01-05", "2023-03-01", 1, 0]]
    assert "record 6, column 2" in refusal_of(read, [*RUN, *late])


def test_a_basis_that_is_neither_net_nor_gross_is_refused_at_its_row():
    rows = [
        [*row, basis]
        for row, basis in zip(RUN, ["Basis", "net", "net", "ceded", "net", "ceded"], strict=True)
    ]
    message = refusal_of(lambda: read(rows, defaults=1))
    assert "'ceded' is not a basis" in message and "line 4, column 6" in message


def test_a_late_cell_in_another_spelling_is_still_read(monkeypatch):
    monkeypatch.setattr(layouts, "LARGE_BYTES", 0)
    rows = [[number, "2023-01-05", "2023-12-01", 1] for number in range(6000)]
    late = ["X", "1/25/2023", "12/1/2023", "$1,000"]
    assert measures(read([["Claim", "Loss Date", "Payment Date", "Paid"], *rows, late]))["paid"] == [[7000]]


@pytest.mark.parametrize("spacing", [1, 2**50])
def test_records_are_ordered_by_claim_then_date_then_place(spacing):
    claims, dates = np.array([2, 1, 2, 1, 1, 0]) * spacing, np.array([900, 700, 100, 700, 5, 1])
    order, first, days = Ordering(claims, np.zeros(6, int), dates, np.arange(6) < 5).records(slice(5))
    assert (order.tolist(), days.tolist()) == ([4, 1, 3, 2, 0], [5, 700, 700, 100, 900])
    assert first.tolist() == [True, False, False, True, False]
