"""LibreOffice recalculates each workbook from nothing, as written and after a factor is typed over."""

import math
import re
import zipfile

import numpy as np
import openpyxl
import pytest
from books import STORMY, september, whole_year_end
from office import converted
from support import engagement_with, long_csv, merged, results_of, sample_with

import reportgen

PAID = [
    [310, 640, 820, 905, 950, 968],
    [355, 700, 910, 1010, 1052],
    [300, 655, 830, 935],
    [420, 810, 1075],
    [390, 800],
    [460],
]
REPORTED = [
    [720, 900, 965, 990, 1003, 1009],
    [790, 1010, 1070, 1101, 1112],
    [700, 905, 985, 1006],
    [930, 1150, 1262],
    [905, 1140],
    [1010],
]
COUNTS = [
    [80, 95, 99, 100, 101, 101],
    [85, 99, 104, 106, 106],
    [78, 93, 96, 97],
    [96, 111, 117],
    [92, 110],
    [101],
]
CLOSED = [[40, 72, 88, 95, 99, 100], [44, 76, 93, 101, 104], [39, 70, 86, 93], [52, 88, 106], [50, 86], [57]]
PREMIUM = [1500, 1580, 1540, 1800, 1790, 1950]
FULL = long_csv(paid=PAID, reported=REPORTED, premium=PREMIUM)
SPARSE = long_csv(
    paid=[[0, 0, 40, 90, 90, 95], [0, None, 55, 70, 88], [5, 30, 20, 60], [0, 0, 0], [0, 12], [0]],
    reported=[[10, 60, 80, 100, 98, 99], [0, 50, None, 95, 97], [20, 70, 66, 80], [0, 0, 0], [0, 40], [0]],
    premium=[200, 0, 210, 150, -5, 240],
)


def dated_csv(months, valuations):
    """Origins `months` long, valued at the end of each (year, month)."""
    lines = ["origin,valuation,paid,reported,premium"]
    for index, start in enumerate(range(2020 * 12, 2023 * 12 + 6, months)):
        name = f"{start // 12}" + f"Q{start % 12 // 3 + 1}" * (months == 3)
        for year, month in valuations:
            if (age := year * 12 + month - start) > 0:
                paid, reported = (
                    round((900 + 37 * index) * (1 - np.exp(-age / pace)) + age * index % 7)
                    for pace in (20, 9)
                )
                lines.append(f"{name},{year}-{month:02}-{30 + (month in (3, 12))},{paid},{reported},1400")
    return "\n".join(lines) + "\n"


def pick(measure, age, factor):
    return {measure: {"tail": factor} if age == "tail" else {"picks": {age: factor}}}


# The data, its selections, and the factor to change.
CASES = {
    "reported switches to BF": (FULL, {}, ("reported", 24, 1.31)),
    "paid drops out": (FULL, {}, ("paid", 36, 0.9)),
    "paid tail follows": (FULL, {}, ("reported", "tail", 1.08)),
    "paid only": (long_csv(paid=PAID), {}, ("paid", 24, 1.5)),
    "sparse": (SPARSE, {}, ("reported", 36, 1.2)),
    "prior": (dated_csv(12, [(year, 12) for year in range(2020, 2024)]) + "Prior,2023-12-31,5000,5400,\n", {}, ("reported", "tail", 1.02)),
    "judged": (
        FULL,
        {
            "paid": {"exclude": [{"origin": 2002, "age": 12}], "latest": 4, "places": 3},
            "reported": {"average": "simple", "exclude_high_low": True},
            "expected": {"by_origin": {"2006": "70%"}},
            "cape_cod": {"trend": "3%", "decay": "75%", "on_level": {"2001-2003": 1.1}},
            "weights": {"origins": "2004", "methods": {"paid_cape_cod": 1, "reported_benktander": 2, "case_outstanding": 1, "expected_loss_ratio": 1}},
            "overrides": {"2001": {"ultimate": 1020}, "2002": {"ibnr": 15}, "2003": {"unpaid": 90}},
        },
        ("paid", 36, 1.14159),
    ),
    "curve": (
        FULL,
        {
            "paid": {"tail": {"curve": "inverse_power", "attach": 48, "fit_from": 24}, "picks": {84: 1.01}},
            "reported": {"tail": {"curve": "exponential"}, "places": 4},
            "cape_cod": {"decay": 0},
        },
        ("reported", 36, 0.99),
    ),
    "counts": (
        long_csv(paid=PAID, reported=REPORTED, reported_counts=COUNTS, closed_counts=CLOSED, exposure=PREMIUM),
        {
            "berquist_sherman": {"severity_trend": "4%"},
            "weights": {"methods": {"frequency_severity": 1, "berquist_sherman_case": 1, "berquist_sherman_settlement": 1, "paid_bf": 1}},
        },
        ("reported", "tail", 1.04),
    ),
    "part year": (dated_csv(12, [(2020, 12), (2021, 12), (2022, 12), (2023, 6)]), {}, ("paid", 12, 2.6)),
    "blended": (
        FULL,
        {
            "paid": {"benchmark": "links", "credibility": {12: 0.7, 36: 0.2}, "picks": {72: 1.03}},
            "reported": {"benchmark": "shares", "credibility": 0.4, "tail": {"curve": "exponential"}},
        },
        ("paid", 24, 1.5),
    ),
    "between ages": (
        dated_csv(12, [(2020, 12), (2021, 12), (2022, 12), (2023, 6)]),
        {"paid": {"interpolation": "smooth"}, "reported": {"benchmark": "shares", "credibility": 0.5, "interpolation": "smooth"}},
        ("paid", 12, 2.6),
    ),
    "one diagonal": (
        dated_csv(12, [(2023, 9)]),
        {"paid": {"benchmark": "links", "interpolation": "smooth"}, "reported": {"benchmark": "shares"}},
        ("reported", 21, 1.3),
    ),
    "rate changes": (
        FULL,
        {
            "trend": "4%",
            "rate_changes": [{"date": "2004-07-01", "change": "8%"}, {"date": "2002-03-15", "change": "-3%"}],
            "expected": {"from_origins": ["2001", "2003-2005"], "from_method": "paid_cape_cod"},
        },
        ("paid", 24, 1.5),
    ),
    "loss costs": (
        long_csv(paid=PAID, reported=REPORTED, premium=PREMIUM, exposure=[9000, 9100, 9500, 9900, 9800, 9990]),
        {"expected": {"from_origins": "2002-2004", "on_exposure": True}, "exposure_unit": 100},
        ("reported", 36, 1.2),
    ),
    "munich and additive": (
        FULL,
        {
            "paid": {"exclude": [{"origin": 2002, "age": 12}]},
            "trend": "3%",
            "rate_changes": [{"date": "2003-07-01", "change": "8%"}],
            "weights": {"methods": {"paid_munich": 1, "reported_munich": 1, "paid_additive": 1}},
        },
        ("reported", 24, 1.2),
    ),
    "sparse munich": (SPARSE, {"weights": {"origins": "2003", "methods": {"paid_munich": 0, "reported_additive": 1}}}, ("reported", "tail", 1.2)),
    "additive between ages": (
        dated_csv(12, [(2020, 12), (2021, 12), (2022, 12), (2023, 6)]),
        {"weights": {"origins": "2020-2022", "methods": {"paid_additive": 1}}},
        ("paid", "tail", 1.3),
    ),
    "version 2": (FULL, {"paid": {"exclude": [{"origin": 2003, "age": 12}]}}, ("reported", 24, 1.31)),
    "version 2, sparse": (SPARSE, {"paid": {"average": "simple", "decay": "70%"}}, ("reported", 36, 1.2)),
    "version 2, quarterly": (
        dated_csv(3, [(year, month) for year in range(2020, 2024) for month in (3, 6, 9, 12)][:14]),
        {},
        ("reported", 15, 1.4),
    ),
    "quarterly": (
        dated_csv(3, [(year, month) for year in range(2020, 2024) for month in (3, 6, 9, 12)][:14]),
        {"cape_cod": {"trend": "5%"}},
        ("reported", 9, 1.4),
    ),
}  # fmt: skip


BENCHMARKS = {
    "links": "Age,Paid link ratio\n12,2.2\n24,1.4\n36,1.2\n48,1.1\n60,1.05\n72,1.02\n84,1.04\n",
    "shares": "Age,Share reported\n6,20%\n18,70%\n24,80%\n48,93%\n96,99%\n",
}


def with_benchmarks(folder, csv, selections):
    defaults = 2 if folder.name.startswith("version 2") else 1
    listed = {name: {"file": f"{name}.csv"} for name in BENCHMARKS}
    engagement_with(
        folder,
        csv,
        benchmarks=listed,
        defaults=defaults,
        inflation_stress={"years": 3},
        segments={"All": {"net": selections, "schedule_p_line": "wkcomp"}},
    )
    for name, table in BENCHMARKS.items():
        (folder / f"{name}.csv").write_text(table, encoding="utf-8")
    return folder


def built(folder):
    return reportgen.build(folder, only=["xlsx"]).files[0]


def selected_cell(sheet, measure, age):
    rows = list(sheet.iter_rows())
    top = next(
        at for at, row in enumerate(rows) if row[0].value == f"Age-to-age factors for {measure} losses"
    )
    start = "Tail" if age == "tail" else f"{age}–"
    column = next(at for at, cell in enumerate(rows[top + 2]) if str(cell.value).startswith(start))
    return next(row for row in rows[top:] if row[0].value == "Selected")[column]


def unsolved(path, copy, typed):
    """A copy with no stored results, which leaves LibreOffice to work out every cell, and some cells typed over."""
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            xml = re.sub(r'(?: t="str")?>(<f>[^<]*</f>)<v>[^<]*</v>', r">\1", source.read(name).decode())
            assert "</f><v>" not in xml
            if name in typed:
                cell, factor = typed[name]
                xml = re.sub(rf'<c r="{cell}".*?</c>', f'<c r="{cell}"><v>{factor}</v></c>', xml)
            target.writestr(name, xml)


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """By case: as written, recalculated, recalculated after the change, and reportgen's results for that change."""
    root, made = tmp_path_factory.mktemp("books"), {}
    for name, (csv, chosen, change) in CASES.items():
        before, after = (
            with_benchmarks(root / f"{name} {step}", csv, selections)
            for step, selections in enumerate([chosen, merged(chosen, pick(*change))])
        )
        made[name] = built(before), [("All, net", *change)], results_of(after)
    changes = {"wkcomp": {"gross": pick("reported", 24, 1.3)}, "ppauto": {"net": pick("paid", 24, 1.05)}}
    made["sample"] = (
        built(sample_with(root / "sample")),
        [
            ("compensation, direct and assumed", "reported", 24, 1.3),
            ("passenger auto liability, net", "paid", 24, 1.05),
        ],
        results_of(sample_with(root / "changed", segments=changes)),
    )
    made["year-end"] = (
        built(whole_year_end(root / "year-end", 1)),
        [("net: losses", "paid", 21, 1.4), ("assumed: losses", "paid", 21, 1.4)],
        results_of(whole_year_end(root / "year-end changed", 1, paid={"picks": {21: 1.4}})),
    )
    from_gross = {"from_gross": "70%"}
    made["from gross"] = (
        built(september(root / "from gross", gross=STORMY, net=from_gross)),
        [("without the claims handled apart", "paid", 21, 1.4)],
        results_of(
            september(
                root / "from gross changed", gross=merged(STORMY, pick("paid", 21, 1.4)), net=from_gross
            )
        ),
    )
    paths = []
    for name, (path, edits, _) in made.items():
        book, typed = openpyxl.load_workbook(path, read_only=True), {}
        for title, measure, age, factor in edits:
            number, sheet = next(item for item in enumerate(book, 1) if item[1]["A1"].value.endswith(title))
            typed[f"xl/worksheets/sheet{number}.xml"] = selected_cell(sheet, measure, age).coordinate, factor
        unsolved(path, root / f"{name}.xlsx", {})
        unsolved(path, root / f"{name} changed.xlsx", typed)
        paths += [root / f"{name}.xlsx", root / f"{name} changed.xlsx"]
    again = converted(paths, "xlsx", root / "recalculated")
    return {
        name: (path, *again[2 * index : 2 * index + 2], results)
        for index, (name, (path, _, results)) in enumerate(made.items())
    }


def differ(first, second):
    if isinstance(first, str) or isinstance(second, str):
        return first != second
    return not math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-8)


def values(path):
    return {
        (sheet.title, cell.coordinate): cell.value
        for sheet in openpyxl.load_workbook(path, data_only=True, read_only=True)
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }


@pytest.mark.parametrize("name", [*CASES, "sample", "year-end", "from gross"])
def test_every_formula_gives_its_stored_value(books, name):
    stored, recalculated = map(values, books[name][:2])
    assert recalculated.keys() == stored.keys()
    assert not {
        place: (value, recalculated[place])
        for place, value in stored.items()
        if differ(value, recalculated[place])
    }


@pytest.mark.parametrize("name", [*CASES, "sample", "year-end", "from gross"])
def test_a_changed_factor_moves_the_total_as_the_same_pick_does(books, name):
    _, _, changed, results = books[name]
    index = openpyxl.load_workbook(changed, data_only=True, read_only=True)["Index"]
    for row, basis in enumerate(["net", "gross"] if name not in CASES else ["net"], 7):
        assert index.cell(row, 2).value == pytest.approx(
            results["total"][basis]["selected"]["unpaid"], rel=1e-9
        )
        assert abs(index.cell(row, 4).value) > 0.1


def test_inputs_formulas_and_values_look_different(tmp_path):
    chosen = {"All": {"net": pick("paid", 12, 2.2)}}
    book = openpyxl.load_workbook(built(engagement_with(tmp_path, FULL, segments=chosen)))
    sheet = next(sheet for sheet in book if sheet.title.endswith("All, net"))
    picked, default = (selected_cell(sheet, "paid", age) for age in (12, 24))
    assert (picked.value, picked.font.color.rgb) == (2.2, "FF0000FF")
    assert default.data_type == "f" and not default.font.italic
    numbers = [
        cell for tab in book for row in tab.iter_rows() for cell in row if isinstance(cell.value, float)
    ]
    assert all(cell.font.italic or cell.font.color.rgb == "FF0000FF" for cell in numbers)
    targets = {
        cell.hyperlink.location.split("!")[0].strip("'") for cell in book["Index"]["B"] if cell.hyperlink
    }
    assert targets == set(book.sheetnames[1:])


def test_text_is_never_a_formula_and_any_name_makes_a_tab(tmp_path):
    title = "=SUM(1) [a/b]: 'very' long name for a segment, which no tab could hold"
    folder = engagement_with(tmp_path, FULL, segments={"All": {"title": title}}, company={"name": "=1+1"})
    first = built(folder).read_bytes()
    book = openpyxl.load_workbook(built(folder))
    assert built(folder).read_bytes() == first
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    named = [cell for cell in cells if str(cell.value).startswith((title, "=1+1"))]
    assert len(named) > 5 and {cell.data_type for cell in named} == {"s"}
    assert any(name.endswith("…, net") for name in book.sheetnames)
