"""The claims behind a loss run's triangles, and the premium or exposure that comes apart from it."""

import pickle

import numpy as np
import pytest
from data_files import FORMATS, as_text, as_xlsx, block, notes, only, read, treat_as_large
from hypothesis import given, settings
from hypothesis import strategies as st
from support import refusal_of
from typer.testing import CliRunner

import reportgen
from reportgen.cli.commands import app
from reportgen.periods import Period, month_end
from reportgen.readers.losses import Source, read_losses
from reportgen.readers.options import ReadOptions

YEARS = range(2021, 2024)
AMOUNTS = [("loss", "paid"), ("loss", "reported"), ("dcc", "paid"), ("dcc", "reported"), ("salvage", "paid")]
KEYS = ["Claim", "Claimant", "Date of loss", "Occurrence No", "Cat code", "Department"]


def book(seed):
    """Each claim's labels, and its five amounts at each year-end from the one at which it is first reported."""
    random, claims = np.random.default_rng(seed), []
    for at in range(7):
        origin = 2021 + at % 3
        years = range(min(origin + (at > 4), 2023), 2024)
        paid = random.integers(1, 900, (len(years), 3)).cumsum(axis=0) * [10, 2, 1]
        case = random.integers(1, 900, (len(years), 2))
        amounts = np.column_stack(
            [paid[:, 0], paid[:, 0] + case[:, 0], paid[:, 1], paid[:, 1] + case[:, 1], paid[:, 2]]
        )
        labels = [
            f"C{at}",
            "A. Person",
            f"{origin}-03-15",
            f"O{at % 3}",
            "Hail" * (at == 1),
            "Fire" if at % 2 else "Parks",
        ]
        claims.append((labels, dict(zip(years, amounts.tolist(), strict=True))))
    return claims


HEADINGS = ["Paid loss", "Incurred loss", "Paid ALAE", "Incurred ALAE", "Recoveries"]


def snapshots(claims):
    rows = [[*labels, f"{year}-12-31", *own] for labels, history in claims for year, own in history.items()]
    return [[*KEYS, "Valuation date", *HEADINGS], *rows]


def snapshots_by_part(claims):
    rows = [
        [*labels, f"{year}-12-31", part, paid, reported]
        for labels, history in claims
        for year, own in history.items()
        for part, paid, reported in (("Loss", *own[:2]), ("Expense", *own[2:4]), ("Salvage", own[4], own[4]))
    ]
    return [[*KEYS, "Valuation date", "Bucket", "Paid", "Incurred"], *rows]


def moves(claims):
    for labels, history in claims:
        before = [0] * 5
        for year, own in history.items():
            step = [now - then for now, then in zip(own, before, strict=True)]
            yield labels, f"{year}-12-20", [step[0], step[1] - step[0], step[2], step[3] - step[2], step[4]]
            before = own


def transactions(claims):
    headings = ["Paid loss", "Loss reserve change", "Paid expense", "Expense reserve change", "Subrogation"]
    return [
        [*KEYS, "Transaction date", *headings],
        *([*labels, day, *own] for labels, day, own in moves(claims)),
    ]


def typed(claims):
    types = ["Loss payment", "Loss reserve change", "Expense payment", "Expense reserve change", "Salvage"]
    rows = [
        [*labels, day, *pair] for labels, day, own in moves(claims) for pair in zip(types, own, strict=True)
    ]
    return [[*KEYS, "Transaction date", "Transaction type", "Amount"], *rows]


def folder(claims):
    runs = {
        year: [[*KEYS, *HEADINGS], *([*labels, *own[year]] for labels, own in claims if year in own)]
        for year in YEARS
    }
    # The first run has no column of departments.
    runs[2021] = [row[:5] + row[6:] for row in runs[2021]]
    return {f"run-{year}.csv": as_text(rows) for year, rows in runs.items()}


@pytest.mark.parametrize("write", [snapshots, snapshots_by_part, transactions, typed, folder])
@settings(max_examples=3)
@given(st.integers(0, 10**6), st.sampled_from(FORMATS), st.booleans())
def test_each_claim_has_its_history_by_part(write, seed, save, large):
    drawn = book(seed)
    with pytest.MonkeyPatch.context() as patch:
        if large:
            treat_as_large(patch)
        data = only(read(write(drawn) if write is folder else save(write(drawn))))
        claims = pickle.loads(pickle.dumps(data)).claims()
    order = np.argsort(claims.numbers)[::-1]
    histories = claims.histories(order)
    for row, (labels, history) in enumerate(drawn[::-1]):
        at, origin = order[row], int(labels[2][:4])
        assert (claims.numbers[at], claims.origins[at]) == (labels[0], origin - 2021)
        assert [claims.labels[name][at] for name in ("occurrence", "event", "department")] == labels[3:]
        assert claims.peak[at] == max(own[1] + own[3] for own in history.values()), labels
        for index, name in enumerate(AMOUNTS):
            right = [history.get(year, [0] * 5)[index] for year in (origin, origin + 1, origin + 2, 2023)]
            assert (histories[name][row].tolist(), claims.latest[name][at]) == (right, right[-1])
    for part, measure in AMOUNTS:
        assert (
            np.bincount(claims.origins, claims.latest[part, measure]).tolist()
            == data.components[part].latest(measure).tolist()
        )
    assert "Person" not in repr(claims)


def test_a_cap_takes_the_same_share_of_each_part():
    rows = [
        ["Claim", "Date of loss", *HEADINGS],
        ["A", "2023-02-11", 60, 330, 30, 80, 10],
        ["B", "2023-02-12", 5, 9, 1, 2, 0],
    ]
    data = only(read(rows, valuation=month_end(2023), cap=100))
    assert (data.latest("paid").tolist(), data.latest("reported").tolist()) == ([86], [111])
    assert data.claims().latest["dcc", "reported"].tolist() == [20, 2]
    assert data.scaled(0.5).claims().histories(np.array([1]))["loss", "paid"].tolist() == [[2.5, 2.5]]


def test_a_claim_is_in_the_schedule_p_line_of_its_last_record():
    rows = [
        ["Claim", "AY", "Valuation", "Sch P line", "Paid"],
        ["A", 2022, 2022, "X", 5],
        ["A", 2022, 2023, "Y", 8],
        ["B", 2023, 2023, "X", 3],
    ]
    lines = only(read(rows)).lines
    assert {name: own.latest("paid").tolist() for name, own in lines.items()} == {"X": [0, 3], "Y": [8, 0]}


def test_only_a_run_that_shows_whole_claims_has_them():
    assert only(read(block("Paid"))).claims is None
    assert only(read([["Loss date", "Payment date", "Paid"], ["2023-02-11", "2023-03-15", 5]])).claims is None
    once = [["Loss date", "Paid", "Incurred"], ["2023-02-11", 5, 5], ["2023-04-17", 5, 9]]
    claims = only(read(once, valuation=month_end(2023))).claims()
    assert (claims.numbers.tolist(), claims.is_open.tolist()) == (["record 1", "record 2"], [False, True])


RUN = [
    ["Valued as of 6/30/2023"],
    ["Claim", "Date of loss", "Paid"],
    ["A", "8/15/2020", 5],
    ["B", "8/15/2021", 7],
]
PAYROLL = {2021: 100, 2022: 110, 2023: 120, 2024: 130}


def with_table(losses, table, first=None, **options):
    content = as_text(table) if isinstance(table, list) else table
    losses = as_xlsx(losses) if isinstance(losses, dict) else as_text(losses)
    sources = [
        Source("table", content, ReadOptions(**options)),
        Source("losses", losses, ReadOptions(**first or {})),
    ]
    reading = read_losses(sources)
    assert not reading.failures, reading.failures
    return reading


@pytest.mark.parametrize(
    "table",
    [
        [
            ["Policy period", "Payroll"],
            *([f"7/1/{year - 1}-6/30/{year}", own] for year, own in PAYROLL.items()),
        ],
        [
            ["Payroll by year"],
            [],
            ["Fiscal year", "Audited payroll"],
            *map(list, PAYROLL.items()),
            ["Total", 460],
        ],
        [["Year", *PAYROLL], ["Exposure", *PAYROLL.values()]],
        [
            ["Dept", "FY", "Payroll"],
            *([name, year, own / 2] for name in "AB" for year, own in PAYROLL.items()),
        ],
        [
            ["Payroll"],
            ["Year", "A", "B", "Total"],
            *([year, own / 2, own / 2, own] for year, own in PAYROLL.items()),
        ],
        [
            ["Payroll"],
            ["Member", *PAYROLL],
            *([name, *(own / 2 for own in PAYROLL.values())] for name in "AB"),
        ],
    ],
)
@settings(max_examples=2)
@given(save=st.sampled_from(FORMATS))
def test_exposure_in_a_file_of_its_own(table, save):
    data = only(with_table(RUN, save(table), {"year_end": 6}))
    # The latest year has exposure and no claims yet.
    assert (data.exposure.tolist(), data.latest("paid").tolist()) == ([100, 110, 120], [5, 7, 0])
    assert data.future == {Period.year(2024, 6): 130}
    halves = {Period.year(year, 6): own / 2 for year, own in PAYROLL.items()}
    assert data.exposure_by_department == ({"A": halves, "B": halves} if "'A'" in str(table) else {})
    assert data.claims().origins.tolist() == [0, 1]


@pytest.mark.parametrize("by_department", [False, True])
def test_exposure_on_a_sheet_beside_the_claims(by_department):
    table = [["Department", "Year", "Payroll"], *(["A", *pair] for pair in PAYROLL.items())]
    data = only(read({"Claims": RUN, "Payroll": [row[not by_department :] for row in table]}, year_end=6))
    assert (data.exposure.tolist(), list(data.future.values())) == ([100, 110, 120], [130])


def test_payroll_beside_losses_is_exposure_under_version_2():
    rows = [["AY", "Age", "Paid", "Payroll"], [2023, 12, 5, 900], [2024, 12, None, 950]]
    assert (only(read(rows)).exposure.tolist(), list(only(read(rows)).future.values())) == ([900], [950])
    assert only(read(rows, defaults=1)).exposure is None


@pytest.mark.parametrize(
    "table",
    [
        [["Line", "AY", "Written premium", "Earned premium"]]
        + [[name, year, 1, own * 1000] for name, own in (("auto", 3), ("GL", 4)) for year in YEARS],
        [["AY", "Auto premium", "GL premium"], *([year, 3000, 4000] for year in YEARS)],
        [
            ["Earned premium"],
            ["Quarter", "Auto", "GL"],
            *([f"{year}Q{at}", 750, 1000] for year in YEARS for at in (1, 2, 3, 4)),
        ],
        [["Earned premium"], ["Line", *YEARS], ["Auto", *[3000] * 3], ["GL", *[4000] * 3]],
    ],
)
def test_premium_by_segment_in_other_units(table):
    losses = {"Auto": block("Paid"), "GL": block("Paid", [[1, 2, 3], [4, 5], [6]])}
    reading = with_table(losses, table, {"units": "thousands"}, units="dollars")
    assert {name: own["net"].premium.tolist() for name, own in reading.book.items()} == {
        "Auto": [3] * 3,
        "GL": [4] * 3,
    }


def test_a_table_that_does_not_fit_the_losses():
    premium = [["AY", "Premium"], *([year, 9] for year in YEARS)]
    two = {"Auto": block("Paid"), "GL": block("Paid", [[1, 2, 3], [4, 5], [6]])}
    assert "set `segment`" in str(refusal_of(with_table, two, premium))
    assert with_table(two, premium, segment="GL").book["GL"]["net"].premium.tolist() == [9] * 3
    assert "periods-differ" in str(refusal_of(lambda: with_table(block("Paid"), premium, year_end=6)))
    assert "also given at table, line 2" in str(refusal_of(with_table, block("Paid"), [*premium, [2021, 8]]))
    assert "no paid or reported column" in str(refusal_of(read, premium))
    assert "table, line 2, column 2: There is no premium for All 2023" in str(
        refusal_of(with_table, block("Paid"), premium[:3])
    )
    short = with_table(block("Paid", [[1, 2, 3], [4, 5]]), premium)
    assert notes(short)["volume-without-losses"].needs_answer


def test_rollforward_keeps_the_file_of_exposure_or_takes_a_new_one(tmp_path):
    def run(year):
        return as_text(
            [
                ["Claim", "AY", "Valuation", "Paid"],
                *([own, own, at, at - 2000] for own in YEARS for at in YEARS if own <= at <= year),
            ]
        )

    (old := tmp_path / "old").mkdir()
    (old / "engagement.yaml").write_text("format: 1\ndefaults: 2\ndata: [run.csv, payroll.csv]")
    (old / "run.csv").write_bytes(run(2022))
    (old / "payroll.csv").write_text("Year,Payroll\n2021,5\n2022,6\n2023,7")
    (tmp_path / "later.csv").write_bytes(run(2023))
    (tmp_path / "audited.csv").write_text("Year,Payroll\n2021,5\n2022,6\n2023,8")
    for name, files, latest in (("kept", ["later.csv"], 7), ("new", ["later.csv", "audited.csv"], 8)):
        sources = [part for file in files for part in ("--from", str(tmp_path / file))]
        CliRunner().invoke(
            app, ["rollforward", str(old), str(tmp_path / name), *sources], catch_exceptions=False
        )
        assert reportgen.load(tmp_path / name).book["All"]["net"].exposure.tolist() == [5, 6, latest]
