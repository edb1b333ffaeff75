"""A line's parts, what it cedes and its Schedule P lines, in each layout."""

import numpy as np
import pytest
from data_files import FORMATS, PAID, REPORTED, block, figures, measures, notes, only, read
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, refusal_of

import reportgen

DCC = [[10, 70, 95], [12, 81], [9]]
SALVAGE = [[3, 20, 31], [4, 26], [5]]
MEDICAL = [[41, 300, 390], [52, 340], [47]]
PREMIUM = [[3000] * 3, [3100] * 2, [3200]]
any_format = given(save=st.sampled_from(FORMATS))


def added(*terms, less=()):
    rows = [*terms, *([[-value for value in row] for row in own] for own in less)]
    return [[sum(cell) for cell in zip(*row, strict=True)] for row in zip(*rows, strict=True)]


def cells(rows):
    return [[2021 + at, 12 * age + 12, value] for at, row in enumerate(rows) for age, value in enumerate(row)]


def columns(data):
    return [["AY", "Age", *data]] + [
        [*own[0][:2], *(cell[2] for cell in own)] for own in zip(*map(cells, data.values()), strict=True)
    ]


def labelled(data):
    return [["Field", "AY", "Age", "Value"], *([name, *cell] for name in data for cell in cells(data[name]))]


def blocks(data):
    return [line for name, rows in data.items() for line in block(name, rows)]


def stacked(data):
    return [["Measure", "AY", 12, 24, 36]] + [
        [name, 2021 + at, *row] for name, rows in data.items() for at, row in enumerate(rows)
    ]


def by_label(heading, data, measure="Paid"):
    return [[heading, "AY", "Age", measure], *([name, *cell] for name in data for cell in cells(data[name]))]


def rows_of(triangle):
    return [row[~np.isnan(row)].tolist() for row in triangle.values]


def paid_parts(reading):
    return {name: rows_of(part.triangles["paid"]) for name, part in only(reading).components.items()}


LAYOUTS = [columns, labelled, blocks, stacked]
THREE = {"loss": PAID, "dcc": DCC, "salvage": SALVAGE}


@pytest.mark.parametrize("write", LAYOUTS)
@settings(max_examples=3)
@given(
    st.sampled_from(FORMATS),
    st.sampled_from(["Paid DCC", "ALAE Paid", "Paid expense", "Paid defense & cost containment"]),
    st.sampled_from(["Salvage received", "Salvage & Subrogation", "Recoveries", "Paid S&S"]),
)
def test_the_line_is_its_parts_less_recoveries(write, save, dcc, salvage):
    reading = read(save(write({"Paid loss": PAID, "Reported loss": REPORTED, dcc: DCC, salvage: SALVAGE})))
    assert paid_parts(reading) == THREE
    assert measures(reading) == {
        "paid": added(PAID, DCC, less=[SALVAGE]),
        "reported": added(REPORTED, DCC, less=[SALVAGE]),
    }


@pytest.mark.parametrize("write", LAYOUTS)
def test_losses_in_parts_and_totals_beside_them(write):
    parts = {"Paid indemnity": PAID, "Paid medical": MEDICAL, "Paid ALAE": DCC}
    right = {"indemnity": PAID, "medical": MEDICAL, "dcc": DCC}
    assert paid_parts(read(write(parts))) == right
    assert paid_parts(read(write(parts | {"Total paid": added(PAID, MEDICAL, DCC)}))) == right
    assert paid_parts(read(write(parts | {"Paid losses": added(PAID, MEDICAL)}))) == right
    with_more = read(write(parts | {"Total paid": added(PAID, MEDICAL, DCC, SALVAGE)}))
    assert measures(with_more) == {"paid": added(PAID, MEDICAL, DCC, SALVAGE)}
    assert "components-unsplit" in notes(with_more)
    whole = read(write({"Paid loss & ALAE": added(PAID, DCC), "Paid ALAE": DCC}))
    assert paid_parts(whole) == {"loss": PAID, "dcc": DCC}


@pytest.mark.parametrize("write", LAYOUTS)
def test_recoveries_are_subtracted_once(write):
    net = read(write({"Paid loss net of salvage": PAID, "Salvage received": SALVAGE}))
    assert measures(net) == {"paid": PAID}
    negative = read(write({"Paid loss": PAID, "Salvage received": added(less=[SALVAGE])}))
    assert paid_parts(negative) == {"loss": PAID, "salvage": SALVAGE}
    doubtful = write({"Total paid": PAID, "Recoveries": SALVAGE})
    assert notes(read(doubtful))["recoveries-reading"].needs_answer
    assert not notes(read(doubtful, components=True))["recoveries-reading"].needs_answer


def test_reserves_given_only_in_total_keep_the_line_whole():
    reading = read(columns({"Paid loss": PAID, "Paid ALAE": DCC, "Total incurred": REPORTED}))
    assert measures(reading) == {"paid": added(PAID, DCC), "reported": REPORTED}
    assert not only(reading).components


@pytest.mark.parametrize("heading", ["Component", "Type", "Kind of payment"])
def test_a_column_names_the_part_and_premium_counts_once(heading):
    rows = by_label(heading, {"Loss": PAID, "ALAE": DCC, "Salvage": SALVAGE})
    rows = [[*rows[0], "Premium"], *([*row, row[1] + 1000] for row in rows[1:])]
    assert paid_parts(read(rows)) == THREE
    assert only(read(rows)).premium.tolist() == [3021, 3022, 3023]


def test_parts_of_the_users_own_naming():
    right = {"building": PAID, "contents": MEDICAL}
    named = {"building": {"paid": "B"}, "contents": {"paid": "C"}}
    assert paid_parts(read(columns({"B": PAID, "C": MEDICAL}), defaults=1, components=named)) == right
    rows = by_label("Peril", {"Building": PAID, "Contents": MEDICAL})
    assert paid_parts(read(rows, defaults=1, columns={"component": "Peril"})) == right
    listed = [{"range": "A2:D5", "component": "Building"}, {"range": "A8:D11", "component": "Contents"}]
    assert paid_parts(read(block("Paid") + block("Paid", MEDICAL), blocks=listed)) == right


@pytest.mark.parametrize(
    "names", [("Loss", "DCC", "Salvage"), ("Auto", "Auto ALAE", "Auto S&S"), ("Auto", "DCC", "Salvage")]
)
def test_a_sheet_for_each_part(names):
    assert (
        paid_parts(
            read({name: block("Paid", rows) for name, rows in zip(names, THREE.values(), strict=True)})
        )
        == THREE
    )


def test_lines_named_like_parts_stay_lines():
    sheets = {
        "Medical": block("Paid", MEDICAL),
        "Medical Malpractice": block("Paid"),
        "Legal": block("Paid", DCC),
    }
    assert [name for name, _ in figures(read(sheets))] == list(sheets)


def test_version_1_reads_parts_only_when_asked(tmp_path):
    case = ROOT / "tests" / "data" / "practice" / "components" / "losses.csv"
    (tmp_path / "losses.csv").write_bytes(case.read_bytes())
    for settings_text, parts in (
        ("data: losses.csv", []),
        ("data: [{file: losses.csv, components: true}]", [*THREE]),
        ("defaults: 2\ndata: losses.csv", [*THREE]),
        ("defaults: 2\ndata: [{file: losses.csv, components: false}]", []),
    ):
        (tmp_path / "engagement.yaml").write_text(f"format: 1\n{settings_text}")
        data = reportgen.load(tmp_path).book["Auto"]["net"]
        assert list(data.components) == parts
        assert data.latest("paid")[0] == pytest.approx(
            data.parts["loss"].latest("paid")[0]
            + sum(
                sign * data.parts[name].latest("paid")[0]
                for name, sign in zip(parts[1:], (1, -1), strict=False)
            )
        )


def test_a_part_that_stops_early_is_refused():
    rows = block("Paid loss") + block("Paid DCC", [DCC[0], [12], [9]])
    with pytest.raises(AssertionError, match="paid dcc for 2022 at 2023-12-31 is missing"):
        read(rows)


@pytest.mark.parametrize("write", LAYOUTS)
@settings(max_examples=2)
@any_format
def test_the_third_basis_follows_from_the_other_two(write, save):
    gross = added(PAID, DCC)
    right = {("All", "net"): {"paid": PAID}, ("All", "gross"): {"paid": gross}}
    for given_too in ({"Gross paid": gross}, {"Net paid": PAID}, {"Gross paid": gross, "Net paid": PAID}):
        reading = read(save(write(given_too | {"Ceded paid": DCC})))
        assert figures(reading) == right
        assert not any(note.needs_answer for own in reading.book["All"].values() for note in own.notes)


def test_ceded_rows_sheets_and_premium():
    right = {("All", "net"): {"paid": added(PAID, less=[DCC])}, ("All", "gross"): {"paid": PAID}}
    rows = by_label("Basis", {"Direct": PAID, "Ceded": DCC})
    assert figures(read(rows)) == figures(read(rows, defaults=1, ceded=True)) == right
    assert figures(read({"Gross": block("Paid"), "Ceded": block("Paid", DCC)})) == right
    assert (
        list(figures(read(rows, defaults=1))) == list(figures(read(rows, ceded=False))) == [("All", "gross")]
    )
    ceded = [[100] * 3, [200] * 2, [300]]
    book = read(
        columns({"Gross paid": PAID, "Ceded paid": DCC, "Gross premium": PREMIUM, "Ceded premium": ceded})
    ).book
    assert book["All"]["net"].premium.tolist() == [2900] * 3


def test_doubts_about_ceded_amounts_are_questions():
    def questions(data, **options):
        book = read(columns(data), **options).book["All"]
        return {note.code for own in book.values() for note in own.notes if note.needs_answer}

    assert questions({"Paid": PAID, "Ceded paid": DCC}) == {"basis-assumed"}
    assert questions({"Paid": PAID, "Ceded paid": DCC}, basis="gross") == set()
    assert questions({"Gross paid": REPORTED, "Net paid": PAID, "Ceded paid": DCC}) == {"ceded-differs"}


def test_a_column_spreads_a_segment_over_schedule_p_lines():
    rows = by_label("Schedule P line", {"Other liability": PAID, "Products": DCC})
    del rows[7:10]
    data = only(read(rows))
    assert rows_of(data.triangles["paid"]) == [PAID[0], [122, 1381], [129]]
    assert {name: own.latest("paid").tolist() for name, own in data.lines.items()} == {
        "Other liability": [1400, 1300, 120],
        "Products": [0, 81, 9],
    }
    assert "also given" in str(refusal_of(read, [*rows, rows[1]]))


def test_expense_reserves_alone_do_not_make_reported_losses():
    reading = read(columns({"Paid loss": PAID, "Paid DCC": DCC, "Case DCC": SALVAGE}))
    assert measures(reading) == {"paid": added(PAID, DCC)} and notes(reading)["part-incomplete"].needs_answer


def test_an_administrators_run_whose_total_incurred_is_after_recoveries():
    reading = read(
        "Claim,Date of Injury,Part,Ind Paid,Med Paid,Legal Paid,Expense Paid,Total Paid,Ind Reserve,Med Reserve,"
        "Expense Reserve,Subrogation,Recoveries,Total Incurred\n"
        "A,3/15/2023,Knee,1000,2000,250,50,3300,500,600,100,Y,200,4300",
        valuation=2024 * 12,
    )
    assert paid_parts(reading) == {
        "indemnity": [[1000]],
        "medical": [[2000]],
        "dcc": [[300]],
        "salvage": [[200]],
    }
    assert only(reading).latest("reported").tolist() == [4300]


def test_titles_say_what_a_bare_heading_holds():
    net = [["Losses net of salvage and subrogation"], *columns({"Paid": PAID, "Salvage": SALVAGE})]
    assert measures(read(net)) == {"paid": PAID}
    whole = [["Loss and ALAE"], *columns({"Paid": added(PAID, DCC), "Paid ALAE": DCC})]
    assert paid_parts(read(whole)) == {"loss": PAID, "dcc": DCC}


def test_recoveries_that_are_blank_nil_or_unmarked():
    late = read(columns({"Paid": PAID, "Salvage": [[None, 5, 6], [None, 4], [None]]}))
    assert paid_parts(late)["salvage"] == [[0, 5, 6], [0, 4], [0]]
    assert not paid_parts(read(columns({"Paid": PAID, "Salvage": added(PAID, less=[PAID])})))
    moving = read(columns({"Incremental paid": PAID, "Salvage": SALVAGE}))
    assert paid_parts(moving)["salvage"][0] == [3, 23, 54] and notes(moving)["part-increments"].needs_answer


@pytest.mark.parametrize("heading", ["Component", "Type"])
def test_a_column_names_the_part_beside_a_wide_triangle(heading):
    rows = stacked({"Loss": PAID, "ALAE": DCC, "Salvage": SALVAGE})
    assert paid_parts(read([["Paid"], [heading, *rows[0][1:]], *rows[1:]])) == THREE


def test_a_lines_name_may_hold_the_word_for_a_part():
    sheets = {
        "Stop Loss": block("Paid"),
        "Stop Loss DCC": block("Paid", DCC),
        "Major Medical": blocks({"Paid loss": MEDICAL, "Paid ALAE": SALVAGE}),
    }
    found = {name: list(own["net"].components) for name, own in read(sheets).book.items()}
    assert found == {"Stop Loss": ["loss", "dcc"], "Major Medical": ["loss", "dcc"]}
