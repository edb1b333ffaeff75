"""Workbooks as they are kept in practice. Each is read rightly, questioned or refused: never misread."""

import io
from datetime import date
from itertools import pairwise

import pytest
from data_files import as_xls, as_xlsx, figures, measures, notes, only, read
from support import SAMPLE, command, refusal_of

import reportgen
from reportgen.periods import month_end

PAID = [[1000, 1800, 2300, 2500, 2550], [1100, 2000, 2500, 2750], [1200, 2150, 2700], [1300, 2400], [1400]]
REPORTED = [
    [2000, 2500, 2650, 2700, 2690],
    [2200, 2700, 2900, 2950],
    [2350, 2950, 3100],
    [2600, 3200],
    [2800],
]
COUNTS = [[50, 60, 61, 61, 61], [52, 63, 64, 64], [55, 66, 67], [57, 69], [60]]
SQUARE = [row + [row[-1] + 50.5 * step for step in range(1, 6 - len(row))] for row in PAID]
YEARS, AGES = range(2019, 2024), [12, 24, 36, 48, 60]
BOTH = {"paid": PAID, "reported": REPORTED}


def padded(row, width=5):
    return [*row, *[None] * (width - len(row))]


def times(rows, factor):
    return [[value * factor for value in row] for row in rows]


def table(title, rows=PAID, ages=AGES, origins=YEARS):
    body = [[origin, *padded(row)] for origin, row in zip(origins, rows, strict=False)]
    return [[title], ["AY", *ages], *body, []]


def by_year(title, rows):
    return table(title, [[None] * index + row for index, row in enumerate(rows)], YEARS)


def each_year(rows_for):
    return [row for entry in zip(YEARS, PAID, REPORTED, strict=True) for row in rows_for(*entry)]


SUMMARY = [
    ["AY", "Age", "Paid", "Ultimate"],
    *each_year(lambda year, paid, _: [[year, 12 * len(paid), paid[-1], 3000]]),
]
READ = {
    "abbreviated sheets": ({"WC Pd": table(None), "WC Inc": table(None, REPORTED)}, BOTH),
    "abbreviated title": (table("Paid") + table("Inc.", REPORTED), BOTH),
    "one column of origins": (
        [
            [None, *padded(["Paid"]), "Reported"],
            ["AY", *AGES, *AGES],
            *each_year(lambda year, paid, reported: [[year, *padded(paid), *reported]]),
        ],
        BOTH,
    ),
    "two rows for each origin": (
        [
            ["AY", "Type", *AGES],
            *each_year(lambda year, paid, reported: [[year, "Paid", *paid], [None, "Incurred", *reported]]),
        ],
        BOTH,
    ),
    "two columns for each age": (
        [
            [None, *(cell for age in AGES for cell in (age, None))],
            ["AY", *["Paid", "Incurred"] * 5],
            *each_year(
                lambda year, *rows: [[year, *(cell for pair in zip(*rows, strict=True) for cell in pair)]]
            ),
        ],
        BOTH,
    ),
    "spacer columns": ([[*row[:3], None, None, *row[3:]] for row in table("Paid")], {"paid": PAID}),
    "spacer rows": ([*table("Paid")[:4], [], [], *table("Paid")[4:]], {"paid": PAID}),
    "continued below": (
        table("Paid", [row[:3] for row in PAID], AGES[:3])
        + table("Paid (continued)", [row[3:] for row in PAID], AGES[3:]),
        {"paid": PAID},
    ),
    "squared below": (table("Paid") + table("Paid, squared", SQUARE), {"paid": PAID}),
    "ultimates below": (table("Paid") + SUMMARY, {"paid": PAID}),
    "ultimates on another sheet": ({"Auto": table("Paid"), "Summary": SUMMARY}, {"paid": PAID}),
    "counts called claims": (
        table("Paid") + table("Reported Claims", COUNTS),
        {"paid": PAID, "reported_counts": COUNTS},
    ),
    "a comment line and a count": (
        table("# Paid losses") + table("# Reported", COUNTS),
        {"paid": PAID, "reported_counts": COUNTS},
    ),
    "amounts called claims": (table("Paid Claims") + table("Reported Claims", REPORTED), BOTH),
    "a limit for each claim": (table("Paid losses limited to $1 million per claim"), {"paid": PAID}),
    "payments in each year": (
        by_year("Payments made in calendar year", [[b - a for a, b in pairwise([0, *row])] for row in PAID]),
        {"paid": PAID},
    ),
    "GAAP table": (
        by_year("Incurred Claims and Allocated Claim Adjustment Expenses, Net of Reinsurance", REPORTED)
        + by_year("Cumulative Paid Claims and Allocated Claim Adjustment Expenses, Net of Reinsurance", PAID),
        {"paid": PAID, "incurred": REPORTED},
    ),
    "intervals from zero": (table("Paid", ages=[f"{age - 12}-{age}" for age in AGES]), {"paid": PAID}),
    "outstanding": (
        table("Paid")
        + table(
            "O/S", [[b - a for a, b in zip(*rows, strict=True)] for rows in zip(PAID, REPORTED, strict=True)]
        ),
        BOTH,
    ),
    "years later": (
        table(
            "Paid",
            ages=["At end of year", "One year later", *(f"{n} years later" for n in ("Two", "Three", 4))],
        ),
        {"paid": PAID},
    ),
}
REFUSED = {
    "projections": (table("Paid", SQUARE), "cell F7: Only 2023", "--as-of"),
    "a stray figure": (table("Paid", [*PAID[:4], [1400, None, 1.05]]), "cell D7: Only 2023", "--as-of"),
    "captions below": (
        [*table(None)[:-1], ["Table 1: Paid"], *table(None, REPORTED)[:-1], ["Table 2: Reported"]],
        "A2:F7",
        "`blocks`",
    ),
    "last year's sheet": (
        {"YE23": table("Paid"), "YE22": table("Paid", [row[:-1] for row in PAID[:-1]])},
        "“YE22” repeats part of “YE23”",
        "`sheet`",
    ),
    "limited and unlimited": (
        table("Paid, unlimited") + table("Paid, limited to $250,000", times(PAID, 0.9)),
        "“limited to $250,000”",
        "`blocks`",
    ),
    "first age": (table("Paid", ages=["l2", *AGES[1:]]), "cell B2", "`range`"),
    "middle age": (table("Paid", ages=[12, 24, None, 48, 60]), "cell D2", "`range`"),
    "last age": (table("Paid", ages=[*AGES[:4], "6O"]), "cell F2", "`range`"),
}
LONG = [
    ["Line", "AY", "Age", "Paid"],
    *each_year(lambda year, paid, _: [["Auto", year, *cell] for cell in zip(AGES, paid, strict=False)]),
]
QUESTIONED = {
    "units-apart": table("Paid ($000)") + table("Reported", times(REPORTED, 1000)),
    "currency": {"UK": table("Paid (£000)"), "US": table("Paid ($000)", REPORTED)},
    "segments-overlap": {"Auto": table("Paid"), "Auto (2)": table("Paid")},
    "segment-split": [*LONG[:3], ["Atuo", *LONG[3][1:]], *LONG[4:]],
    "unread-block": {"Company": table("Paid"), "Industry": table("Paid", times(REPORTED, 900))},
    "looks-cumulative": table("Incremental paid"),
    "total-segment": {"Auto": table("Paid"), "Total Loss Cover": table("Paid", COUNTS)},
}


def workbook(content):
    return as_xlsx(content if isinstance(content, dict) else {"Auto": content})


@pytest.mark.parametrize("name", READ)
def test_read_rightly(name):
    content, expected = READ[name]
    reading = read(workbook(content))
    assert measures(reading) == expected and reading.valuation == month_end(2023)
    assert not any(note.needs_answer for note in notes(reading).values())


@pytest.mark.parametrize("name", REFUSED)
def test_refused_with_the_place_and_the_setting(name):
    content, place, setting = REFUSED[name]
    message = refusal_of(read, workbook(content))
    assert place in message and setting in message


@pytest.mark.parametrize("code", QUESTIONED)
def test_questioned(code):
    assert notes(read(workbook(QUESTIONED[code])))[code].needs_answer


def test_a_valuation_date_settles_projections():
    assert measures(read(table("Paid", SQUARE), valuation=month_end(2023))) == {"paid": PAID}


def test_expenses_and_assumed_business_are_segments_of_their_own():
    assert figures(read({"Auto": table("Paid loss") + table("Paid ALAE", COUNTS)}, defaults=1)) == {
        ("Auto", "net"): {"paid": PAID},
        ("Auto ALAE", "net"): {"paid": COUNTS},
    }
    assert list(figures(read({"Auto": table("Direct paid") + table("Assumed paid", COUNTS)}))) == [
        ("Auto", "gross"),
        ("Auto Assumed", "gross"),
    ]


def test_a_heading_gives_its_basis_to_the_blocks_below():
    pair = table("Paid") + table("Reported", REPORTED)
    assert figures(read([["GROSS"], *pair, ["NET"], *pair])) == {("All", "gross"): BOTH, ("All", "net"): BOTH}


def test_years_and_quarters_in_separate_columns():
    rows = [
        [2023, quarter, lag, 100 * lag + quarter] for quarter in (2, 3, 4) for lag in range(1, 6 - quarter)
    ]
    reading = read([["Accident Year", "Accident Quarter", "Lag", "Paid"], *rows])
    assert measures(reading) == {"paid": [[102, 202, 302], [103, 203], [104]]}
    assert only(reading).labels[0] == "2023Q2"


@pytest.mark.parametrize(
    ("name", "title"), [("12-31-{}", "Open claims"), ("Run {}", "Valued as of 12/31/{}")]
)
def test_loss_runs_dated_only_by_their_sheets(name, title):
    sheets = {
        name.format(year): [
            [title.format(year)],
            ["Claim No", "Date of Loss", "Total Paid"],
            ["A", "2022-03-14", paid],
        ]
        for year, paid in ((2022, 100), (2023, 170))
    }
    assert measures(read(sheets))["paid"] == [[100, 170]]


def test_running_totals_on_transactions_are_not_added_up():
    rows = [
        ["A", "2023-01-15", f"2023-{month}-15", paid] for month, paid in ((10, 100), (11, 300), (12, 520))
    ]
    headings = ["Claim", "Loss Date", "Transaction Date"]
    assert "'to date'" in refusal_of(read, [[*headings, "Total Paid"], *rows])
    assert measures(read([[*headings, "Paid to date"], *rows]))["paid"] == [[520]]


def test_a_subtotal_is_not_counted_twice():
    both = [[a + b for a, b in zip(*rows, strict=True)] for rows in zip(PAID, REPORTED, strict=True)]
    sheets = {"BI": PAID, "PD": REPORTED, "Auto": both, "GL": times(COUNTS, 7)}
    assert list(read({name: table("Paid", rows) for name, rows in sheets.items()}).book) == ["BI", "PD", "GL"]


@pytest.mark.parametrize("form", ["7/1/{0}-6/30/{1}", "7/1/{0}-{1}", "1.7.20{0} to 30.6.20{1}"])
def test_origins_written_as_spans(form):
    reading = read(table("Paid", origins=[form.format(year, year + 1) for year in range(19, 24)]))
    assert measures(reading) == {"paid": PAID} and only(reading).labels[0] == "Jul 2019–Jun 2020"


def test_annual_origins_valued_each_quarter():
    quarters = [f"{quarter}Q{year}" for year in (22, 23) for quarter in (1, 2, 3, 4)]
    rows = [["AY", *quarters], [2022, *range(1, 9)], [2023, *[None] * 4, *range(1, 5)]]
    assert measures(read(rows)) == {"paid": [list(range(1, 9)), list(range(1, 5))]}


def test_expense_columns_stay_out_when_the_mapping_is_read_back():
    rows = [
        ["AY", "Age", "Paid Loss", "Paid ALAE", "Incurred Loss", "Incurred ALAE"],
        [2023, 12, 50, 5, 90, 9],
    ]
    assert measures(read(rows, defaults=1)) == {"paid": [[50]], "reported": [[90]]}


def test_an_empty_reserve_column_is_not_a_reserve_of_zero():
    rows = [
        ["Claim", "Loss Date", "Payment Date", "Paid", "Reserve"],
        ["A", "2023-01-15", "2023-12-31", 50, None],
    ]
    assert measures(read(rows)) == {"paid": [[50]], "reported_counts": [[1]]}


def test_an_old_workbook_keeps_its_dates_and_errors():
    import xlwt

    book = xlwt.Workbook()
    sheet, dated = book.add_sheet("Paid"), xlwt.easyxf(num_format_str="m/d/yy")
    for column, year in enumerate((2022, 2023), 1):
        sheet.write(0, column, date(year, 12, 31), dated)
        sheet.write(column, 0, year)
        sheet.write(column, 2, 70)
    sheet.row(1).set_cell_error(1, "#REF!")
    book.save(content := io.BytesIO())
    assert "cell B2: The cell holds the error #REF!" in refusal_of(read, content.getvalue())
    assert "damaged" in refusal_of(read, as_xls({"Auto": table("Paid")})[:700])


def test_the_command_line_takes_the_setting_that_a_refusal_names(tmp_path):
    origins = [f"{year}-{year - 1999}" for year in YEARS]
    (source := tmp_path / "fund.xlsx").write_bytes(workbook(table("Paid (£)", origins=origins)))
    refused = command("init", tmp_path / "e", "--from", source)
    assert refused.returncode == 1 and "`year_end`" in refused.stderr and "--set" in refused.stderr
    done = command("init", tmp_path / "e", "--from", source, "--set", "year_end=6")
    assert "sheet 'Auto', A2:F7: Auto, paid" in done.stdout
    assert reportgen.load(tmp_path / "e").valuation_date == date(2024, 6, 30)

    written = (settings := tmp_path / "e/engagement.yaml").read_text(encoding="utf-8")
    assert "# Check: The file names GBP" in written and "data_credit" not in written
    settings.write_text(written.replace("measure: paid", "measure: reported"), encoding="utf-8")
    assert list(reportgen.load(tmp_path / "e").book["Auto"]["net"].triangles) == ["reported"]


def test_init_credits_the_cas_database_and_says_how_incurred_was_read(tmp_path):
    lines = reportgen.init(tmp_path, SAMPLE / "net.csv")
    assert "Casualty Actuarial Society" in reportgen.load(tmp_path).settings.data_credit
    assert any("including the Company’s bulk and IBNR" in line for line in lines)


@pytest.mark.parametrize("defaults", [1, 2])
def test_a_near_copy_and_an_unread_sheet_are_named(defaults):
    old = [[round(value * 0.97) for value in row] for row in PAID]
    sheets = {"Auto": table("Paid"), "Auto (old)": table("Paid", old), "Marine": table("Paid", REPORTED)}
    reading = read(sheets | {"Carried": [["Segment", "Net carried"], ["Auto", 900]]}, defaults=defaults)
    note = notes(reading)["near-copy"]
    assert note.text.startswith("“Auto (old)” is nearly a copy of “Auto”, at 97% of")
    assert note.needs_answer == (defaults == 2)
    assert not reading.book["Marine"]["net"].notes
    assert any("No figures were read from the sheet “Carried” of" in line for line in reading.lines)


def test_a_basis_that_no_title_states_is_left_to_the_file():
    premium = [["AY", "Earned premium"], *([year, 5000] for year in YEARS)]
    sheets = {"Auto": table("Paid") + premium, "Marine": table("Net paid", REPORTED) + premium}
    written = read(sheets).found[0].model_dump(mode="json", exclude_unset=True)
    book = read(sheets, **written, basis="gross").book
    assert {name: list(bases) for name, bases in book.items()} == {"Auto": ["gross"], "Marine": ["net"]}
    assert book["Auto"]["gross"].premium[0] == book["Marine"]["net"].premium[0] == 5000
    sheets = {"Auto": table("Paid") + premium, "Carried": [["Segment", "Net carried"], ["Auto", 900]]}
    found = read(sheets).found[0]
    assert (found.basis, [block.basis for block in found.blocks]) == ("net", [None, None])
