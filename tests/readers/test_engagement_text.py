"""engagement.yaml and its tables, as people type and save them."""

from datetime import date

import pytest
from data_files import PAID
from support import engagement_with, long_csv, refusal_of

import reportgen
from reportgen.readers.records import read_records

START = "format: 1\ndata:\n  - file: data.csv\n"


@pytest.fixture
def settings(tmp_path):
    def load(text, encoding="utf-8"):
        (engagement_with(tmp_path, long_csv(paid=PAID)) / "engagement.yaml").write_bytes(
            (START + text).encode(encoding)
        )
        return reportgen.load(tmp_path).settings

    return load


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(settings, encoding):
    assert (
        settings("company:\r\n\tname: Société “A” – Mutual\r\n", encoding).company.name
        == "Société “A” – Mutual"
    )


def test_a_code_page_is_not_guessed(settings):
    assert "UTF-8" in refusal_of(settings, "company: {name: Страховая компания}", "cp1251")
    assert "UTF-8" in refusal_of(read_records, "name,size\nСтраховая,1".encode("cp1251"), "t.csv")


def test_typed_values(settings):
    read = settings(
        "    units: Thousands\nreview_date: Feb 3, 2024\ncompany: {naic_code: 01234}\n"
        "statement:\n  net_losses: $1,234,000\n  surplus: (5,000)\n"
    )
    assert (read.data[0].units, read.review_date, read.company.naic_code) == (
        "thousands",
        date(2024, 2, 3),
        "01234",
    )
    assert (read.statement.net_losses, read.statement.surplus) == (1_234_000, -5000)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("seed: 1\nseed: 2", "line 5: This key is given twice"),
        ("sead: 1", "line 4: `sead` is not a setting. Did you mean 'seed'?"),
        ("notes: mine", "`notes` is not a setting"),
        ("statement: {surplus: [1,000, 2]}", "the comma in 1,000"),
    ],
)
def test_mistakes(settings, text, expected):
    assert expected in refusal_of(settings, text)


def test_a_table_may_carry_remarks_but_no_other_unknown_column(settings, tmp_path):
    (table := tmp_path / "prior.csv").write_text("Segment,Origin,Ultimate,Notes\nAll,2001,1400,Checked\n")
    assert settings("prior_estimates: prior.csv").prior_estimates[0].ultimate == 1400
    table.write_text(table.read_text().replace("Notes", "Bases"))
    assert "Did you mean 'basis'?" in refusal_of(settings, "prior_estimates: prior.csv")


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        (["3/4/2023", "3/14/2023"], "2023-03-04"),
        (["3/4/2023", "14/3/2023"], "2023-04-03"),
        (["7/1/2023", "10/1/2023"], "2023-07-01"),
        (["3.4.2023", "5.6.2023"], "2023-04-03"),
    ],
)
def test_a_column_of_dates_has_one_order(typed, first):
    content = "\n".join(["policy,start", *(f"A,{day}" for day in typed)]).encode()
    assert read_records(content, "t.csv").values[0]["start"] == first


def test_dates_that_fit_both_orders_are_refused():
    message = refusal_of(read_records, b"policy,start\nA,3/4/2023\nB,5/6/2023", "t.csv")
    assert "line 2, column 2: '3/4/2023' can be read two ways" in message
