"""Random development, written in the ways that invite a misreading, in every format."""

import io
from itertools import accumulate

import numpy as np
import pandas as pd
import pytest
from data_files import (
    FORMATS,
    as_ods,
    as_text,
    as_xls,
    as_xlsb,
    as_xlsx,
    block,
    figures,
    measures,
    notes,
    only,
    read,
    treat_as_large,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, refusal_of

from reportgen.periods import Period, end_date, month_end

END = month_end(2023)
WORKBOOKS = [as_xlsx, as_xls, as_xlsb, as_ods]


def any_file(test):
    return settings(max_examples=4)(given(seed=st.integers(0, 10**6), save=st.sampled_from(FORMATS))(test))


def increments(seed, size=6):
    """Payments that peak in the third period."""
    random = np.random.default_rng(seed)
    shape = [3000 * age**2 * 0.5**age for age in range(1, size + 1)]
    shape[4:] = [value / 2 for value in shape[4:]]
    return [
        [2200 + int(value * random.uniform(2.7, 3.3)) for value in shape[: size - row]] for row in range(size)
    ]


def developed(seed, size=6):
    return [list(accumulate(row)) for row in increments(seed, size)]


def origins(size, months=12):
    return [Period(END - months * (size - index), months) for index in range(size)]


def cells(rows, months=12):
    """Each figure with its origin and its calendar period."""
    periods = origins(len(rows), months)
    return [
        (periods[at], periods[at + age], value)
        for at, row in enumerate(rows)
        for age, value in enumerate(row)
    ]


def pivot(records, corner="Origin", title="Paid", order=None):
    heads = sorted({head for _, head, _ in records}, key=order)
    values = {(side, head): value for side, head, value in records}
    sides = sorted({side for side, _, _ in records}, key=order)
    return [
        [title],
        [corner, *heads],
        *([side, *(values.get((side, head)) for head in heads)] for side in sides),
    ]


def age(origin, period):
    return period.end - origin.start


def lag(origin, period):
    return age(origin, period) // origin.months


def first_day(period):
    return end_date(period.start + 1).replace(day=1).isoformat()


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize(
    ("months", "head"),
    [
        (12, age),
        (12, lag),
        (12, lambda *both: f"V{lag(*both)}"),
        (3, lambda *both: f"{age(*both)} months"),
        (3, lambda _, period: f"{end_date(period.end):%b %Y}"),
    ],
)
@any_file
def test_columns_sorted_as_text(months, head, across, seed, save):
    paid = developed(seed, 11)
    table = pivot([(own.name, head(own, at), value) for own, at, value in cells(paid, months)], order=str)
    if across:
        table = [table[0], *map(list, zip(["Age", *table[1][1:]], *table[2:], strict=True))]
    assert measures(read(save(table))) == {"paid": paid}


@pytest.mark.parametrize("layout", ["long", "wide", "transactions", "snapshots"])
@pytest.mark.parametrize("months", [3, 6, 12])
@settings(max_examples=3)
@given(st.integers(0, 99), st.sampled_from(FORMATS), st.sampled_from([7, 10]))
def test_periods_named_by_their_first_month_or_day(layout, months, seed, save, letters):
    paid = developed(seed)
    source = increments(seed) if layout == "transactions" else paid
    rows = [
        (first_day(own)[:letters], first_day(at)[:letters], value) for own, at, value in cells(source, months)
    ]
    dated = "Transaction date" if layout == "transactions" else "Valuation"
    if layout in ("long", "wide"):
        reading = read(
            save(pivot(rows) if layout == "wide" else [["Origin", dated, "Paid"], *map(list, rows)])
        )
    else:
        table = [["Claim", "Origin", dated, "Paid"], *([f"C{row[0]}", *row] for row in rows)]
        reading = read(save(table), origin_months=months)
    assert (measures(reading)["paid"], reading.valuation) == (paid, END)
    assert list(only(reading).origins) == origins(6, months)


@pytest.mark.parametrize("form", ["{}-S{}", "{}S{}", "S{1} {0}", "{1}S{0}", "{} Sem {}"])
def test_semesters(form):
    paid = developed(1)
    rows = [(form.format(*own.name.split("H")), age(own, at), value) for own, at, value in cells(paid, 6)]
    reading = read([["Origin", "Age", "Paid"], *rows])
    assert (measures(reading), list(only(reading).origins)) == ({"paid": paid}, origins(6, 6))


@pytest.mark.parametrize(
    ("months", "corner", "step"),
    [
        (12, "", 1),
        (12, "Row Labels", 12),
        (3, "AQ", 1),
        (3, "", 3),
        (3, "Origin", 3),
        (1, "Accident month", 1),
    ],
)
@any_file
def test_numbered_origins(months, corner, step, seed, save):
    paid = developed(seed)
    rows = [(at + 1, step * (own + 1), value) for at, row in enumerate(paid) for own, value in enumerate(row)]
    tables = [pivot(rows, corner)]
    if corner not in ("", "Row Labels"):
        tables.append([[corner, "Dev", "Paid"], *map(list, rows)])
    for table in tables:
        reading = read(save(table))
        assert measures(reading) == {"paid": paid}
        assert only(reading).shape.ages == tuple(range(months, 7 * months, months))


def test_unnamed_columns_of_r_and_pandas():
    paid = developed(2)
    years = [[2018 + at, *row] for at, row in enumerate(paid)]
    names = [f"V{at}" for at in range(1, 8)]
    numbered = [["", *names], *([at + 1, *row] for at, row in enumerate(years))]
    frames = (pd.DataFrame([dict(enumerate(row)) for row in rows]) for rows in (paid, years))
    for table in ([names, *years], numbered, *frames):
        reading = read(table)
        assert (measures(reading), only(reading).shape.ages[0]) == ({"paid": paid}, 12)


@pytest.mark.parametrize(("noun", "months"), [("Year", 12), ("Quarter", 3)])
@any_file
def test_a_loss_run_in_numbered_periods(noun, months, seed, save):
    rows = [
        [f"C{at}", at + 1, at + own + 1, value]
        for at, row in enumerate(increments(seed))
        for own, value in enumerate(row)
    ]
    reading = read(save([["Claim", f"Accident {noun}", f"Payment {noun}", "Paid"], *rows]))
    assert (measures(reading)["paid"], only(reading).shape.ages[0]) == (developed(seed), months)


def by_age(rows):
    return [(own.name, age(own, at), value) for own, at, value in cells(rows)]


@pytest.mark.parametrize("wide", [False, True])
@any_file
def test_unmarked_increments_are_refused_until_amounts_says(wide, seed, save):
    rows = by_age(increments(seed, 8))
    content = save(pivot(rows) if wide else [["AY", "Age", "Paid"], *map(list, rows)])
    assert "`amounts`" in str(refusal_of(read, content))
    assert measures(read(content, amounts="incremental")) == {"paid": developed(seed, 8)}
    assert measures(read(content, amounts="cumulative")) == {"paid": increments(seed, 8)}


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("nil", [(1, 4), (2, 1), (3, 0)])
@any_file
def test_nil_increments_with_no_cell(wide, nil, seed, save):
    moves = increments(seed)
    moves[nil[0]][nil[1]] = 0
    rows = [row for row in by_age(moves) if row[2]]
    title = "Incremental paid"
    content = save(pivot(rows, title=title) if wide else [["AY", "Age", title], *map(list, rows)])
    with pytest.raises(Exception, match="`amounts: transactions`"):
        read(content)
    assert measures(read(content, amounts="transactions")) == {
        "paid": [list(accumulate(row)) for row in moves]
    }


def in_columns(data):
    return [["AY", "Age", *data]] + [
        [*own[0][:2], *(cell[2] for cell in own)] for own in zip(*map(by_age, data.values()), strict=True)
    ]


def in_rows(data):
    return [["AY", "Age", "Field", "Value"]] + [
        [origin, months, name, value] for name, rows in data.items() for origin, months, value in by_age(rows)
    ]


def in_blocks(data):
    return [line for name, rows in data.items() for line in block(name, rows, 2018)]


def scaled(rows, factor):
    return [[int(value * factor) for value in row] for row in rows]


@pytest.mark.parametrize("write", [in_columns, in_rows, in_blocks])
@any_file
def test_counts_and_zeros_are_not_reported_losses(write, seed, save):
    paid = developed(seed)
    incurred, counts = scaled(paid, 1.4), scaled(paid, 0.003)
    reading = read(save(write({"Paid": paid, "Incurred": incurred, "Reported": counts})))
    assert measures(reading) == {"paid": paid, "reported": incurred, "reported_counts": counts}
    amounts = {"Paid": paid, "Incurred": incurred, "Reported": scaled(paid, 1.2)}
    assert measures(read(save(write(amounts))))["reported"] == amounts["Reported"]
    reading = read(save(write({"Paid": paid, "Incurred": scaled(paid, 0)})))
    assert measures(reading) == {"paid": paid} and "zero-filled" in notes(reading)


@any_file
def test_amounts_under_a_title_about_factors(seed, save):
    paid = developed(seed)
    ratios = [[round(row[at + 1] / row[at], 3) for at in range(len(row) - 1)] for row in paid[:-1]]
    rows = [*block("Paid loss development factors", paid), *block("Paid link ratios", ratios)]
    assert measures(read(save(rows))) == {"paid": paid}


def summed(rows):
    return [sum(row[at] for row in rows if at < len(row)) for at in range(len(rows[0]))]


def segments_outside(book):
    for name, rows in book.items():
        yield [name, *summed(rows)]
        yield from ([2018 + at, *row] for at, row in enumerate(rows))


def origins_outside(book):
    for at in range(6):
        yield [2018 + at, *summed([rows[at] for rows in book.values()])]
        yield from ([name, *rows[at]] for name, rows in book.items())


def totals_below(book):
    for name, rows in book.items():
        yield from (
            [name],
            *([2018 + at, *row] for at, row in enumerate(rows)),
            [f"{name} Total", *summed(rows)],
        )


def three_levels(book):
    for name, rows in book.items():
        yield from ([name, *summed(rows)], *segments_outside({"Net": rows}))


@pytest.mark.parametrize("write", [segments_outside, origins_outside, totals_below, three_levels])
@any_file
def test_nested_pivots(write, seed, save):
    book = {"Auto": developed(seed), "Home": developed(seed + 1)}
    top = [["Sum of Paid", "Column Labels"], ["Row Labels", *range(12, 73, 12)]]
    reading = read(save([*top, *write(book), ["Grand Total", *summed([*book["Auto"], *book["Home"]])]]))
    assert figures(reading) == {(name, "net"): {"paid": rows} for name, rows in book.items()}


@pytest.mark.parametrize("outline", [False, True])
@any_file
def test_a_pivot_with_its_groups_in_a_column_of_their_own(outline, seed, save):
    book = {"Auto": developed(seed), "Home": developed(seed + 1)}
    rows = [["Sum of Paid", None, "Age"], ["Line", "AY", *range(12, 73, 12)]]
    for name, paid in book.items():
        body = [[None, 2018 + at, *row] for at, row in enumerate(paid)]
        if outline:
            rows += [[name, None, *summed(paid)], *body]
        else:
            rows += [[name, *body[0][1:]], *body[1:], [f"{name} Total", None, *summed(paid)]]
    assert figures(read(save(rows))) == {(name, "net"): {"paid": paid} for name, paid in book.items()}


def test_pivots_of_pandas():
    book = {"Auto": developed(1), "Home": developed(2)}
    rows = [(name, *cell, cell[2] * 2) for name, paid in book.items() for cell in by_age(paid)]
    table = pd.DataFrame(rows, columns=["line", "origin", "age", "paid", "reported"])
    right = {(name, "net"): {"paid": paid, "reported": scaled(paid, 2)} for name, paid in book.items()}
    for index, columns in (
        (["line", "origin"], "age"),
        (["origin", "line"], "age"),
        ("origin", ["line", "age"]),
    ):
        wide = table.pivot_table(index=index, columns=columns, values=["paid", "reported"])
        assert figures(read(wide.to_csv())) == right, index
        assert figures(read(wide)) == right, index


@pytest.mark.parametrize("compact", [False, True])
def test_quarters_nested_in_years(compact):
    paid = developed(3, 8)
    rows = [["Sum of Paid"], [*(["Row Labels"] if compact else ["Years", "Quarters"]), *range(3, 25, 3)]]
    for year, own in ((2022, paid[:4]), (2023, paid[4:])):
        body = [[f"Qtr{at + 1}", *row] for at, row in enumerate(own)]
        if compact:
            rows += [[year, *summed(own)], *body]
        else:
            rows += [
                [year, *body[0]],
                *([None, *row] for row in body[1:]),
                [f"{year} Total", None, *summed(own)],
            ]
    reading = read(rows)
    assert (measures(reading), reading.valuation) == ({"paid": paid}, END)


def claims_at(paid, year):
    return [
        [f"C{own.name}", f"3/15/{own.name}", value] for own, at, value in cells(paid) if at.name == str(year)
    ]


@pytest.mark.parametrize("numbered", [False, True])
@any_file
def test_a_loss_run_valued_once(numbered, seed, save):
    paid = developed(seed)
    table = [
        row[0 if numbered else 1 :] for row in (["Claim", "Date of loss", "Paid"], *claims_at(paid, 2023))
    ]
    assert "--as-of" in str(refusal_of(read, save(table)))
    for reading in (read(save(table), valuation=END), read(save([["Loss run valued 12/31/23"], *table]))):
        triangle = only(reading).triangles["paid"]
        assert (triangle.latest.tolist(), reading.valuation) == ([row[-1] for row in paid], END)
        assert np.isnan(triangle.increments[:, 1:]).all()


def test_a_self_insurers_run_valued_once_in_june():
    path = ROOT / "tests" / "data" / "files" / "valued_once.csv"
    data = only(read(path.read_bytes(), year_end=6))
    assert data.shape.latest_ages.tolist() == [72, 60, 48, 36, 24, 12]
    assert data.latest("reported").sum() == pd.read_csv(path, skiprows=1)["Total Incurred"].sum()


@pytest.mark.parametrize("large", [False, True])
@any_file
def test_a_folder_of_runs_in_any_format_and_order_of_columns(large, seed, save):
    paid, files = developed(seed), {}
    for year in range(2018, 2024):
        table = [["Claim", "Date of loss", "Total paid" if year % 3 else "Paid"], *claims_at(paid, year)]
        if year % 2:
            files[f"run-{year}"] = as_text([row[::-1] for row in table])
        else:
            content = save([[f"As of December 31, {year}"], *table])
            files[f"export {chr(year - 1950)}"] = (
                content if isinstance(content, bytes) else as_text([[f"As of 12/31/{year}"], *table])
            )
    with pytest.MonkeyPatch.context() as patch:
        if large:
            treat_as_large(patch)
        assert measures(read(files))["paid"] == paid
    assert "data/undated" in str(refusal_of(read, files | {"undated": files["run-2023"]}))


@any_file
def test_snapshots_without_claim_numbers_are_summed_at_each_date(seed, save):
    paid = developed(seed)
    rows = [[*claim[1:], f"{year}-12-31"] for year in range(2018, 2024) for claim in claims_at(paid, year)]
    assert measures(read(save([["Loss date", "Paid", "Valuation date"], *rows, *rows]))) == {
        "paid": scaled(paid, 2)
    }


@pytest.mark.parametrize("claims", [False, True])
@pytest.mark.parametrize("year", [2032, 2103])
def test_one_far_date_does_not_become_the_valuation(claims, year):
    rows = [[f"C{own.name}", own.name, at.name, value] for own, at, value in cells(increments(5))]
    rows = [["Claim", "AY", "Payment year", "Paid"], *rows, ["C2020", 2020, year, 7]]
    table = [row[0 if claims else 1 :] for row in rows]
    assert str(year) in str(refusal_of(read, table, amounts="transactions"))
    assert measures(read(table, valuation=END, amounts="transactions"))["paid"] == developed(5)


@pytest.mark.parametrize(("premium", "doubted"), [(1210, True), (605, False), (700, False)])
def test_a_whole_years_premium_on_half_a_year(premium, doubted):
    rows = [["Paid"], ["AY", 6, 18, 30, None, "Premium"], [2021, 1, 2, 3, None, 1000]]
    reading = read([*rows, [2022, 1, 2, None, None, 1100], [2023, 1, None, None, None, premium]])
    assert ("whole-period-premium" in notes(reading)) == doubted


@pytest.mark.parametrize("save", WORKBOOKS)
@pytest.mark.parametrize("wide", [False, True])
def test_hidden_rows_count_until_the_setting_says(save, wide):
    paid = developed(7)
    rows = block("Paid", paid, 2018) if wide else in_columns({"Paid": paid})
    content = save({"Sheet1": rows}, hidden_rows=[2] if wide else range(1, 7))
    assert notes(read(content))["hidden-rows"].needs_answer
    for choice, kept in (("include", paid), ("exclude", paid[1:])):
        reading = read(content, hidden_rows=choice)
        assert measures(reading) == {"paid": kept} and not notes(reading)["hidden-rows"].needs_answer


def test_an_error_cell_in_a_binary_workbook_is_no_blank():
    content = as_xlsb({"Paid": block("", [[1, b"\x07", 3], [1, 2], [1]])})
    assert "cell C2: The cell holds the error #DIV/0!" in str(refusal_of(read, content))


def test_an_error_of_newer_spreadsheets_outside_the_data_does_no_harm():
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(as_xlsx({"Paid": block("", developed(1))})))
    book.active["M20"], book.active["M20"].data_type = "#SPILL!", "e"
    book.save(content := io.BytesIO())
    assert measures(read(content.getvalue())) == {"paid": developed(1)}


@pytest.mark.parametrize("cell", ["B4", "C1", "D1", "A3", "A4"])
def test_a_formula_that_was_never_calculated(cell):
    import xlsxwriter

    def written(value):
        with xlsxwriter.Workbook(content := io.BytesIO()) as book:
            sheet = book.add_worksheet("Paid")
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
            sheet.write_formula(cell, "=1+1", None, value)
        return content.getvalue()

    rows = block("", developed(1, 3))
    assert f"cell {cell}: This formula" in str(refusal_of(read, written(0)))
    assert measures(read(written(rows[int(cell[1]) - 1][ord(cell[0]) - 65]))) == {"paid": developed(1, 3)}


def test_empty_rows_to_the_foot_of_a_sheet_saved_as_text():
    content = as_text(block("Paid", developed(1))) + (b"," * 25 + b"\r\n") * 800_000
    assert measures(read(content)) == {"paid": developed(1)}
