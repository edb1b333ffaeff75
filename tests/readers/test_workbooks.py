"""The ways in which real workbooks differ."""

from datetime import date

import pytest
from data_files import PAID, REPORTED, as_xlsx, block, figures, measures, notes, only, read
from support import ROOT, SAMPLE, refusal_of, results_of

import reportgen
from reportgen.periods import month_end

BOTH = {"paid": PAID, "reported": REPORTED}
DOUBLE = [[2 * value for value in row] for row in PAID]
TRIPLE = [[3 * value for value in row] for row in PAID]
FACTORS = [[12.5, 1.12, 1.01], [11.818, 1.1], [9.5]]
WORKBOOK = ROOT / "tests" / "data" / "one-insurer-2007-workbook.xlsx"


def test_the_workbook_gives_the_estimates_of_the_csv_before_and_after_init(tmp_path):
    expected = reportgen.estimate(SAMPLE / "net.csv")["segments"]
    printed = "\n".join(reportgen.init(tmp_path, WORKBOOK))
    assert "sheet 'Comm Auto', B7:L17: Comm Auto, paid" in printed
    assert '{sheet: "Comm Auto", range: "B7:L17", measure: paid' in (tmp_path / "engagement.yaml").read_text(
        "utf-8"
    )
    for results in (reportgen.estimate(WORKBOOK), results_of(tmp_path)):
        for ours, theirs in zip(results["segments"].values(), expected.values(), strict=True):
            for key in ("paid", "reported", "factors", "methods", "selected", "range"):
                assert ours["net"][key] == theirs["net"][key]


def test_a_sheet_for_each_measure_and_one_for_premium():
    premium = [["Year", "Written Premium", "Earned Premium"], [2021, 1, 10], [2022, 2, 20], [2023, 3, 30]]
    reading = read({"Paid": block(""), "Incurred": block("", REPORTED), "Premium": premium})
    assert figures(reading) == {("All", "net"): BOTH | {"premium": [10, 20, 30]}}
    assert "without IBNR" in notes(reading)["incurred-reading"].text


def test_premium_with_a_column_for_each_segment():
    premium = [["Earned premium"], ["AY", "Auto", "GL"], [2021, 1, 10], [2022, 2, 20], [2023, 3, 30]]
    found = figures(read({"Auto Paid": block(""), "GL - paid": block("", DOUBLE), "Inputs": premium}))
    assert found == {
        ("Auto", "net"): {"paid": PAID, "premium": [1, 2, 3]},
        ("GL", "net"): {"paid": DOUBLE, "premium": [10, 20, 30]},
    }


def test_premium_between_the_origins_and_the_ages():
    rows = [
        ["Paid"],
        ["AY", "Earned Premium", 12, 24, 36],
        *([2021 + i, 2000 + i, *row] for i, row in enumerate(PAID)),
    ]
    assert measures(read(rows)) == {"paid": PAID, "premium": [2000, 2001, 2002]}


def test_segments_titled_down_one_sheet():
    rows = [
        ["Sample Mutual"],
        [],
        ["Auto"],
        *block("Paid"),
        *block("Reported", REPORTED),
        ["Property"],
        *block("Paid", DOUBLE),
    ]
    assert figures(read({"Triangles": rows})) == {
        ("Auto", "net"): BOTH,
        ("Property", "net"): {"paid": DOUBLE},
    }


def test_blocks_under_one_row_of_ages():
    rows = [["AY", 12, 24, 36], ["Paid"], *block("")[1:], ["Reported"], *block("", REPORTED)[1:]]
    assert measures(read(rows)) == BOTH


def test_net_and_gross_but_not_ceded():
    rows = [
        *block("Gross paid", TRIPLE),
        *block("Ceded paid", DOUBLE),
        *block("Paid, net of ceded reinsurance"),
    ]
    assert figures(read(rows)) == {("All", "gross"): {"paid": TRIPLE}, ("All", "net"): {"paid": PAID}}


@pytest.mark.parametrize("title", ["Paid link ratios", "Paid development", "", "Paid to reported"])
def test_factors_under_ages_are_not_losses(title):
    assert measures(read([*block("Paid"), *block(title, FACTORS)])) == {"paid": PAID}


def test_derived_triangles_are_left_out():
    rows = [*block("Paid"), *block("Incremental paid", [[100, 1150, 150], [110, 1190], [120]])]
    rows += [
        *block("Projected paid", [[100, 1250, 1400], [110, 1300, 1456], [120, 1460, 1635]]),
        *block("Average paid", DOUBLE),
    ]
    assert measures(read(rows)) == {"paid": PAID}


def test_case_reserves_and_counts():
    case, counts = [[800, 250, 150], [840, 300], [870]], [[12, 24, 36], [10, 20], [9]]
    rows = [*block("Paid ($000)"), *block("Case O/S ($000)", case), *block("Reported claim counts", counts)]
    assert measures(read(rows)) == BOTH | {"reported_counts": counts}


def test_blocks_in_different_units_share_the_first():
    reading = read(
        [
            *block("Paid ($000s)"),
            *block("Reported, in dollars", [[1000 * value for value in row] for row in REPORTED]),
        ]
    )
    assert (reading.units, measures(reading)) == ("thousands", BOTH)
    assert "thousands" in notes(reading)["units-read"].text


def test_a_limit_in_a_title_is_not_a_unit():
    assert read(block("Paid losses limited to $250,000")).units is None


@pytest.mark.parametrize("name", ["Total", "Company"])
def test_a_sheet_that_totals_the_others_is_not_counted_twice(name):
    reading = read({name: block("Paid", TRIPLE), "Auto": block("Paid"), "GL": block("Paid", DOUBLE)})
    assert list(reading.book) == ["Auto", "GL"]
    assert not notes(reading)["total-segment"].needs_answer


def test_hidden_sheets_are_read_only_when_named():
    content = as_xlsx({"Auto": block("Paid"), "Old": block("Paid", DOUBLE)}, hidden=["Old"])
    assert list(read(content).book) == ["Auto"]
    assert "Old" in notes(read(content))["hidden-sheets"].text
    assert measures(read(content, sheet="old")) == {"paid": DOUBLE}


def part(title, subtitle, prior, rows, extra=()):
    lines = [
        [title],
        ["Years in Which Losses Were Incurred", None, subtitle],
        [None, None, *range(1, 4 + len(extra))],
    ]
    lines += [[None, None, 2021, 2022, 2023, *extra], ["1.", "Prior", *prior]]
    lines += [
        [f"{i + 2}.", f"{2021 + i}.....", *["XXX"] * i, *row, *[7] * len(extra)] for i, row in enumerate(rows)
    ]
    return [*lines, []]


def test_schedule_p():
    bulk = [[50, 20, 5], [60, 25], [70]]
    incurred = [[a + b for a, b in zip(*rows, strict=True)] for rows in zip(REPORTED, bulk, strict=True)]
    line = "B - PRIVATE PASSENGER AUTO LIABILITY/MEDICAL"
    first = [
        [f"SCHEDULE P - PART 1{line}"],
        ["($000 OMITTED)"],
        ["Years in Which Premiums Were Earned", "Premiums Earned", None, None, "Loss Payments"],
    ]
    first += [
        [None, 1, 2, 3, 4],
        [None, "Direct and Assumed", "Ceded", "Net (Cols. 1 - 2)", "Direct and Assumed"],
        ["1. Prior", "XXX", "XXX", "XXX", 9],
    ]
    first += [[f"{i + 2}. {2021 + i}", 3000 + i, 500, 2500 + i, 9] for i in range(3)]
    reading = read(
        {
            "Part 1": first,
            "Part 2": part(
                f"SCHEDULE P - PART 2{line}",
                "INCURRED NET LOSSES AND DEFENSE AND COST CONTAINMENT EXPENSES REPORTED AT YEAR END ($000 OMITTED)",
                [500, 480, 470],
                incurred,
                ["One Year", "Two Year"],
            ),
            "Part 3": part(
                f"SCHEDULE P - PART 3{line}",
                "CUMULATIVE PAID NET LOSSES AND DEFENSE AND COST CONTAINMENT EXPENSES REPORTED AT YEAR END ($000 OMITTED)",
                ["000", 200, 300],
                PAID,
                ["Number of Claims Closed With Loss Payment"],
            ),
            "Part 4": part(
                f"SCHEDULE P - PART 4{line}",
                "BULK AND IBNR RESERVES ON NET LOSSES AND DEFENSE AND COST CONTAINMENT EXPENSES REPORTED AT YEAR END ($000 OMITTED)",
                [90, 40, 10],
                bulk,
            ),
        }
    )
    assert figures(reading) == {
        (line[4:], "net"): BOTH | {"incurred": incurred, "premium": [2500, 2501, 2502]}
    }
    assert reading.units == "thousands"
    assert [only(reading).latest(name)[0] for name in ("paid", "reported", "incurred")] == [300, 460, 470]


def test_quarterly_lags_on_annual_origins_are_told_by_shape():
    data = only(
        read([["Paid"], ["AY", *range(1, 9)], [2022, *range(100, 900, 100)], [2023, 150, 250, 350, 450]])
    )
    assert data.shape.ages == (3, 6, 9, 12, 15, 18, 21, 24)


def test_quarterly_origins_and_dated_cells():
    rows = [
        ["Paid"],
        ["Quarter", date(2023, 3, 31), date(2023, 6, 30)],
        ["Q1 2023", 5, 70],
        ["2023Q2", None, 6],
    ]
    data = only(read({"Sheet1": rows}))
    assert (data.labels, data.shape.ages, data.latest("paid").tolist()) == (
        ["2023Q1", "2023Q2"],
        (3, 6),
        [70, 6],
    )


def test_split_years_need_their_year_end():
    rows = [["Paid"], ["Year", 12, 24], ["2021/22", 100, 200], ["2022/23", 110]]
    assert "Set `year_end`" in refusal_of(read, rows)
    assert read(rows, year_end=6).valuation == month_end(2023, 6)


def test_a_title_date_off_the_diagonal_is_questioned():
    assert notes(read([["Evaluated as of June 30, 2023"], *block("Paid")]))["date-differs"].needs_answer


@pytest.mark.parametrize(
    "rows",
    [
        block("Paid", filler=0),
        block("Paid", [[100, 1250, 1400], [110, 1300, 1300], [120, 120, 120]]),
        [["As of 12/31/2023"], *block("Paid", [[100, 1250, 1400], [110, 1300, 1456], [120, 1460, 1635]])],
    ],
)
def test_a_filled_future_is_unobserved_and_disclosed(rows):
    reading = read(rows)
    assert measures(reading) == {"paid": PAID}
    assert "December\u00a031, 2023" in notes(reading)["future-filled"].text


def test_zeros_and_blanks_inside_the_triangle_stay_apart():
    rows = [[0, None, 1400], [110, 0], [0]]
    assert measures(read(block("Paid", rows))) == {"paid": rows}


def test_errors_in_the_future_half_do_no_harm():
    assert measures(read({"Auto": block("Paid", filler="#N/A")})) == {"paid": PAID}


@pytest.mark.parametrize(
    ("cell", "code"), [("#REF!", "error-cell"), ("=A1*2", "no-stored-value"), ("12O", "bad-number")]
)
def test_a_bad_cell_is_refused_by_sheet_and_cell(cell, code):
    message = refusal_of(read, {"Auto": block("Paid", [[100, 1250, 1400], [110, 1300], [cell]])})
    assert "sheet 'Auto', cell B5" in message
    assert f"[{code}]" in message


@pytest.mark.parametrize("label", ["2O22", None, "20222"])
def test_a_mistyped_origin_does_not_cut_the_triangle_short(label):
    rows = block("Paid", [[1, 2, 3, 4], *PAID])
    rows[4][0] = label
    assert "line 5, column 1" in refusal_of(read, rows)


def test_a_total_row_is_a_check():
    rows = block("Paid")[:-1]
    assert "total-differs" not in notes(read([*rows, ["Total", 330, 2550, 1400]]))
    assert "rows add to 330" in notes(read([*rows, ["Total", 380, 2550, 1400]]))["total-differs"].text


def test_two_triangles_of_one_thing_are_settled_by_blocks():
    rows = [*block("Paid loss and ALAE"), *block("Paid ALAE", DOUBLE)]
    assert "under `blocks`" in refusal_of(lambda: read(rows, defaults=1))
    blocks = [
        {"range": "A2:D5", "segment": "Loss"},
        {"range": "A7:F12", "segment": "ALAE", "measure": "paid"},
    ]
    assert figures(read(rows, blocks=blocks)) == {
        ("Loss", "net"): {"paid": PAID},
        ("ALAE", "net"): {"paid": DOUBLE},
    }


def test_a_range_that_the_triangle_has_outgrown_is_questioned():
    assert notes(read(block("Paid"), blocks=[{"range": "A2:D4"}]))["range-short"].needs_answer


def test_an_untitled_triangle_is_an_open_item_until_its_measure_is_given():
    assert notes(read(block("")))["measure-assumed"].needs_answer
    assert "measure" not in read(block("")).found[0].blocks[0].model_fields_set
    assert measures(read(block(""), measure="reported")) == {"reported": PAID}
    assert measures(read(block(""), name="incurred_2023.csv")) == {"reported": PAID}
