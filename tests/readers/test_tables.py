"""Long tables, frames, and the tables that methods take."""

import subprocess
import sys
from datetime import date

import pandas as pd
import pytest
from data_files import PAID, REPORTED, as_text, as_xlsx, block, figures, measures, notes, only, read
from support import ROOT, SAMPLE, refusal_of, results_of, sample_with, write_yaml

import reportgen
from reportgen.readers.records import read_records


def table(headings, *columns):
    keys = [(2021, 12), (2021, 24), (2022, 12)]
    return [["AY", "Age", *headings], *([*key, *cells] for key, *cells in zip(keys, *columns, strict=True))]


@pytest.mark.parametrize(
    ("headings", "columns", "reported", "reading"),
    [
        ([], [], [[50, 60], [70]], "without IBNR"),
        (["Case", "IBNR"], [[40, 40, 40], [5, 5, 5]], [[50, 60], [70]], "without IBNR"),
        (["Case"], [[30, 30, 30]], [[40, 50], [60]], "including"),
        (["IBNR"], [[45, 45, 45]], [[50, 60], [70]], "without IBNR"),
        (["IBNR"], [[5, 5, 5]], [[45, 55], [65]], "including"),
    ],
)
def test_the_figures_say_whether_incurred_includes_ibnr(headings, columns, reported, reading):
    found = read(table(["Paid", "Incurred", *headings], [10, 20, 30], [50, 60, 70], *columns))
    assert measures(found)["reported"] == reported
    assert reading in notes(found)["incurred-reading"].text


def test_net_and_gross_columns():
    found = figures(read(table(["Net Paid", "Gross Paid"], [1, 2, 3], [4, 5, 6])))
    assert found == {("All", "net"): {"paid": [[1, 2], [3]]}, ("All", "gross"): {"paid": [[4, 5], [6]]}}


def test_an_unread_paid_column_is_questioned_and_can_be_added():
    rows = table(["Paid Loss", "Paid ALAE"], [10, 20, 30], [1, 2, 3])
    assert notes(read(rows, defaults=1))["unread-columns"].needs_answer
    assert measures(read(rows, columns={"paid": "Paid Loss + Paid ALAE"})) == {"paid": [[11, 22], [33]]}


def test_a_reserve_beside_incremental_payments_is_a_balance():
    found = read(table(["Incremental Paid", "Case Reserve"], [10, 20, 30], [5, 1, 7]))
    assert measures(found) == {"paid": [[10, 30], [30]], "reported": [[15, 31], [37]]}


def test_a_pivot_table_with_labels_only_where_they_change():
    rows = "Line,AY,Age,Paid\nAuto,2021,12,1\n,,24,2\n,2022,12,3\nAuto Total,,,6\nGL,2021,12,4\n,,24,9\n,2022,12,6\nGrand Total,,,25\n"
    assert [found["paid"] for found in figures(read(rows)).values()] == [[[1, 2], [3]], [[4, 9], [6]]]


@pytest.mark.parametrize(
    "text",
    [
        "development,origin,paid\n2021,2021,1\n2022,2021,2\n2022,2022,3\n",
        "Year,Development Year,Paid\n2021,1,1\n2021,2,2\n2022,1,3\n",
        "Accident,Development,Paid\nYear,Months,Losses\n2021,12,1\n2021,24,2\n2022,12,3\nSource: claims system\n",
        "sep=;\nAY;Age;Paid\n2021;12;1,0\n2021;24;2,0\n2022;12;3,0\n",
        "AY    Age    Paid Loss\n2021  12     1\n2021  24     2\n2022  12     3\n",
        "AY Age Paid\n2021 12 1\n2021 24 2\n2022 12 3\n",
        "origin,valuation,paid\r21,21,1\r21,22,2\r22,22,3\r",
    ],
)
def test_other_spellings_of_one_table(text):
    reading = read(text)
    assert (measures(reading), only(reading).labels) == ({"paid": [[1, 2], [3]]}, ["2021", "2022"])


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Responsabilité", "cp1252"), ("Автострахование каско", "cp1251"), ("自動車", "utf-16-le")],
)
def test_names_survive_their_encoding(name, encoding):
    assert list(read(as_text(table(["Line", "Paid"], [name] * 3, [1, 2, 3]), encoding=encoding)).book) == [
        name
    ]


def test_a_mark_that_could_be_either_is_refused_with_its_setting():
    content = as_text(table(["Paid"], ["1.250", "2.500", "1.125"]), ";")
    assert "line 2, column 3" in refusal_of(read, content)
    assert "Set `decimal`" in refusal_of(read, content)
    assert measures(read(content, decimal="comma")) == {"paid": [[1250, 2500], [1125]]}
    assert measures(read(content.replace(b"1.125", b"905"))) == {"paid": [[1250, 2500], [905]]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("AY,Age,Paid\n2021,12,1,234\n", "line 2: This row has more values"),
        ("AY,Age,Paid\n2021,12,1\n2021,12,2\n", "[duplicate-cell]"),
        ("AY,Age,Paid\n2021,12,inf\n", "[bad-number]"),
        ("AY,Age,Paid\n2021,12,12 34\n", "[bad-number]"),
        ("AY,Age,Paid\n", "[no-rows]"),
        ("AY,Age,Colour\n2021,12,1\n", "no paid or reported column"),
        ("AY,Age,Paid ALAE,Paid DCC\n2021,12,1,2\n", "'Paid ALAE + Paid DCC'"),
        ("PK\x03\x04 not a workbook", "[unreadable]"),
        ("PAR1 not Parquet", "[unreadable]"),
        ("\n \n", "[empty-file]"),
    ],
)
def test_refusals(text, expected):
    assert expected in refusal_of(read, text)


def test_paid_and_reported_in_separate_files(tmp_path):
    (tmp_path / "paid.csv").write_bytes(as_text(block("")))
    (tmp_path / "reported.csv").write_bytes(as_text(block("", REPORTED)))
    write_yaml(tmp_path / "engagement.yaml", {"format": 1, "data": ["paid.csv", "reported.csv"]})
    net = results_of(tmp_path)["segments"]["All"]["net"]
    assert (net["paid"], net["reported"]) == (2820, 4140)


def test_frames_wide_and_long():
    wide = pd.DataFrame(
        [row + [None] * (3 - len(row)) for row in PAID],
        index=pd.period_range("2021", periods=3, freq="Y"),
        columns=[12, 24, 36],
    )
    long = wide.rename_axis(index="origin", columns="age").stack().dropna().rename("paid").to_frame()
    for frame in (wide, wide.set_axis([2021, 2022, 2023]), wide.to_timestamp(), long, long.reset_index()):
        assert measures(read(frame, measure="paid")) == {"paid": PAID}
    assert reportgen.estimate(long)["total"]["net"]["paid"] == 2820
    assert "cannot be read as loss data" in refusal_of(reportgen.estimate, 3)


@pytest.mark.filterwarnings("ignore")
def test_a_chainladder_triangle():
    import chainladder

    raa = chainladder.load_sample("raa")
    for triangle in (raa, raa.cum_to_incr(), raa.dev_to_val()):
        net = reportgen.estimate(triangle, measure="paid")["segments"]["All"]["net"]
        assert net["paid"] == 160_987
        assert net["factors"]["paid"]["volume_weighted"][0] == pytest.approx(2.999, abs=5e-4)


def test_a_small_csv_needs_no_heavy_library(tmp_path):
    (tmp_path / "run.csv").write_text("Claim,Loss Date,Payment Date,Paid\n1,2021-03-01,2021-04-01,5\n")
    program = "import sys, reportgen; [reportgen.estimate(name) for name in sys.argv[1:]]; print({'pandas', 'pyarrow'} & set(sys.modules))"
    command = [sys.executable, "-c", program, SAMPLE / "net.csv", tmp_path / "run.csv"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.strip() == "set()"


def test_records_with_titles_a_total_and_european_spelling():
    text = "Policies\nRun on;2024\n\nPolicy Name;Start;Premium\nA;01.02.2024;1.234,5\nB;03.02.2024;10\nTotal;;1.244,5\nSource: ledger\n"
    assert read_records(text.encode("utf-16"), "t").values == [
        {"policy_name": "A", "start": "2024-02-01", "premium": "1234.5"},
        {"policy_name": "B", "start": "2024-02-03", "premium": "10"},
    ]


def test_records_from_a_named_sheet_and_range():
    content = as_xlsx(
        {
            "A": [["x", "y"], [1, 2]],
            "B": [["day", "rate", None, "other"], [date(2024, 2, 1), 0.06, None, "#N/A"]],
        }
    )
    assert "`t.xlsx#A`" in refusal_of(read_records, content, "t.xlsx")
    assert "cell D2" in refusal_of(read_records, content, "t.xlsx", "B")
    assert read_records(content, "t.xlsx", "B!A1:B9").values == [{"day": "2024-02-01", "rate": "0.06"}]


def test_an_engagement_names_a_sheet_and_mistakes_name_its_cell(tmp_path):
    folder = sample_with(tmp_path, prior_estimates="tables.xlsx#Prior year")
    rows = [["Segment", "Origin", "Ultimate"], ["comauto", 1998, 8698]]
    (folder / "tables.xlsx").write_bytes(as_xlsx({"Other": [["a", "b"]], "Prior year": rows}))
    assert reportgen.load(folder).settings.prior_estimates[0].ultimate == 8698
    (folder / "tables.xlsx").write_bytes(as_xlsx({"Prior year": [*rows, ["comauto", 1999, "lots"]]}))
    assert "tables.xlsx, sheet 'Prior year', cell C3" in refusal_of(reportgen.load, folder)
