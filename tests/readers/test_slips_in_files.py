"""Slips in a data file that would move the reserve: stray dates, counts for losses, claims or runs given twice."""

from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from data_files import as_text, block, measures, notes, read
from support import engagement_with, long_csv, refusal_of

import reportgen
from reportgen.periods import month_end

PAID = [[2000, 9800, 10000, 10400], [2200, 10780, 11000], [2400, 9600], [900]]


def transactions(months, each=10, strays=()):
    dates = [f"{year}-{month:02}-10" for year in range(2020, 2024) for month in months for _ in range(each)]
    rows = [[f"C{index}", f"{day[:4]}-01-05", day, 100] for index, day in enumerate(dates)]
    rows += [[f"S{index}", "2023-01-05", day, 100] for index, day in enumerate(strays)]
    return [["Claim Number", "Loss Date", "Transaction Date", "Paid"], *rows]


@pytest.mark.parametrize(
    ("months", "strays"),
    [
        ((4, 6, 9, 12), ["2024-06-10"]),
        ((4, 6, 9, 12), ["2024-04-10"]),
        ((4, 6, 9, 12), ["2024-02-10", "2024-05-10", "2024-09-10"]),
        (range(1, 13), ["2024-01-10"]),
        (range(1, 13), ["2024-02-10", "2024-02-11"]),
    ],
)
def test_strays_after_a_gap_need_an_answer(months, strays):
    rows = transactions(months, strays=strays)
    note = notes(read(rows))["stray-dates"]
    assert (
        note.needs_answer and "after December 31, 2023" in " ".join(note.text.split()) and "line" in note.text
    )
    assert "stray-dates" not in notes(read(rows, valuation=month_end(2023)))


def test_a_stray_is_still_open_once_init_has_written_its_date_down(tmp_path):
    (tmp_path / "run.csv").write_bytes(as_text(transactions((4, 6, 9, 12), strays=["2024-06-10"])))
    reportgen.init(tmp_path / "new", tmp_path / "run.csv")
    assert any("earlier pace" in item["detail"] for item in reportgen.check(tmp_path / "new")["open_items"])


@pytest.mark.parametrize("pace", [0.3, 1, 3, 10])
def test_runs_at_a_steady_random_pace_are_seldom_questioned(pace):
    random, asked = np.random.default_rng(0), 0
    for _ in range(25):
        months = np.repeat(np.arange(48), random.poisson(pace, 48))
        rows = [[f"C{at}", "2020-01-05", f"{2020 + at // 12}-{at % 12 + 1:02}-10", 9] for at in months]
        asked += "stray-dates" in notes(read([transactions(())[0], *rows], valuation=month_end(2023)))
    assert asked <= 1


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("with_case", [False, True])
def test_reported_far_below_paid_is_a_count(wide, with_case):
    counts = [[40 + age for age in range(len(row))] for row in PAID]
    given = {"Paid": PAID, "Reported": counts} | ({"Case": PAID} if with_case else {})
    content = [row for pair in given.items() for row in block(*pair)] if wide else long_csv(**given)
    reading = read(content)
    assert measures(reading)["reported_counts"] == counts
    assert measures(reading).get("reported") != counts
    assert notes(reading)["counts-reading"].needs_answer != with_case
    if not wide:
        for role in ("reported", "reported_counts"):
            settled = read(long_csv(Paid=PAID, Reported=counts), columns={role: "Reported"})
            assert measures(settled)[role] == counts and "counts-reading" not in notes(settled)


def test_reported_losses_on_the_last_diagonal_alone_are_no_count():
    latest = [[""] * (len(row) - 1) + [row[-1]] for row in PAID]
    assert "counts-reading" not in notes(read(long_csv(Paid=PAID, Reported=latest)))


def runs(spelling=str, claims=range(101, 107)):
    """Each claim pays 10 a year. The last run has its own spelling."""
    return {
        f"run {year}.csv": as_text(
            [["Claim Number", "Date of Loss", "Total Paid"]]
            + [[spelling(claim) if year == 2023 else claim, "3/15/2021", paid] for claim in claims]
        )
        for year, paid in ((2021, 10), (2022, 20), (2023, 30))
    }


@pytest.mark.parametrize(
    ("claims", "spelling"),
    [
        (range(101, 107), "{:05}".format),
        (range(101, 107), "{}.0".format),
        ([f"WC-{number}" for number in range(6)], lambda claim: claim.replace("WC-", "wc00")),
    ],
)
def test_a_claim_is_followed_through_a_new_spelling(claims, spelling):
    reading = read(runs(spelling, claims))
    assert measures(reading)["paid"][0] == [60, 120, 180]
    assert "claims-respelled" in notes(reading) and "claims-dropped" not in notes(reading)


def test_spellings_that_share_a_run_are_different_claims():
    folder = runs(claims=["1", "01", "2"]) | {"run 2023.csv": runs(claims=["1", "01"])["run 2023.csv"]}
    assert measures(read(folder))["paid"][0] == [30, 60, 80]


def test_wholly_new_claim_numbers_are_refused():
    message = refusal_of(read, runs(lambda claim: f"TPA{claim + 500}"))
    assert "run 2023.csv" in message and "counted twice" in message


@pytest.mark.parametrize("claims", [range(101, 107), range(101, 104)])
def test_a_second_download_is_named_beside_the_first(claims):
    message = refusal_of(read, runs() | {"run 2023 (1).csv": runs(claims=claims)["run 2023.csv"]})
    assert "run 2023 (1).csv" in message and "run 2023.csv" in message and "transactions" not in message


def test_a_second_download_of_transactions_is_refused():
    content = as_text(transactions((6, 12)))
    assert "copy of" in refusal_of(read, {"a.csv": content, "a (1).csv": content})


@pytest.mark.parametrize("blank", ["NA", ""])
@pytest.mark.parametrize(("named", "ages"), [(True, "1 2 3 4"), (False, "1 2 3 4"), (True, "12 24 36 48")])
@pytest.mark.parametrize("scale", [1, 150])
def test_a_matrix_as_r_prints_it(blank, named, ages, scale):
    paid = [[value // scale for value in row] for row in PAID]
    rows = [ages.split(), *([*map(str, row), *[blank] * (4 - len(row))] for row in paid)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = ["origin" * named, 2020, 2021, 2022, 2023]
    lines = [
        " ".join([f"{side:>6}", *map(str.rjust, row, widths)]) for side, row in zip(sides, rows, strict=True)
    ]
    assert measures(read("      dev\n" * named + "\n".join(lines), measure="paid")) == {"paid": paid}


def test_a_space_between_thousands_does_not_part_aligned_columns():
    text = "Origin      12      24\n2022     1 200   2 300\n2023     1 400\n"
    assert measures(read(text, measure="paid")) == {"paid": [[1200, 2300], [1400]]}


@pytest.mark.parametrize("as_of", ["2003-12-31", "2003", datetime(2003, 12, 31), pd.Timestamp("2003-12-31")])
def test_as_of_may_be_text_or_a_timestamp(tmp_path, as_of):
    source = engagement_with(tmp_path, long_csv(paid=PAID)) / "data.csv"
    assert reportgen.estimate(source, as_of=as_of) == reportgen.estimate(source, as_of=date(2003, 12, 31))


def test_every_function_takes_as_of_as_text(tmp_path):
    source = engagement_with(tmp_path, long_csv(paid=PAID)) / "data.csv"
    reportgen.init(tmp_path / "a", source, as_of="2003-12-31")
    assert (
        "from 2003-12-31 to 2004-12-31"
        in reportgen.rollforward(tmp_path / "a", tmp_path / "b", source, as_of="2004-12-31")[0]
    )
    assert reportgen.backtest(source, "2003-12-31") == reportgen.backtest(source, [2003])
    assert "neither a year nor a date" in refusal_of(reportgen.estimate, source, as_of="12/31/2003")
    assert "neither a year nor a date" in refusal_of(reportgen.batch, source=source, as_of="soon")


def test_the_total_of_a_run_valued_once_has_its_payments(tmp_path):
    (tmp_path / "run.csv").write_bytes(runs()["run 2023.csv"])
    assert reportgen.estimate(tmp_path / "run.csv", as_of=2023)["total"]["net"]["paid"] == 180


def test_a_date_of_loss_long_before_the_others_is_questioned(tmp_path):
    rows = [*transactions(range(1, 13)), ["Lone", "2003-03-15", "2023-06-10", 950]]
    (tmp_path / "run.csv").write_bytes(as_text(rows))
    reportgen.init(tmp_path / "new", tmp_path / "run.csv")
    assert any("2003 stand alone" in item["text"] for item in reportgen.check(tmp_path / "new")["questions"])
