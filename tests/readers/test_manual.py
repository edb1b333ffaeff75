"""docs/data.md says what the reader does."""

import re

import pytest
from data_files import measures, read
from support import ROOT

import reportgen
from reportgen.periods import month_end
from reportgen.readers import limits
from reportgen.readers.options import ReadOptions

MANUAL = (ROOT / "docs" / "data.md").read_text(encoding="utf-8")
EXAMPLES = dict(re.findall(r"### (.*)\n\n```csv\n([^`]*)```", MANUAL))


@pytest.mark.parametrize("layout", re.findall(r"### (.*)", MANUAL))
def test_every_layout_gives_the_one_triangle(layout):
    reading = read(EXAMPLES[layout])
    assert measures(reading)["paid"] == [[100, 250, 300], [110, 280], [120]]
    assert reading.valuation == month_end(2023)


def test_the_mapping_reads_its_sheet(tmp_path):
    (tmp_path / "losses.csv").write_text(EXAMPLES["Several blocks on a sheet"])
    (tmp_path / "engagement.yaml").write_text("format: 1\n" + re.findall(r"```yaml\n([^`]*)", MANUAL)[-1])
    data = reportgen.load(tmp_path).book["Comp"]["net"]
    assert (data.latest("reported").tolist(), data.premium.tolist()) == ([330, 340, 330], [500, 520, 540])


def test_every_setting_and_limit_is_listed():
    assert [name for name in ReadOptions.model_fields if f"`{name}`" not in MANUAL] == []
    for name, limit in vars(limits).items():
        if name.isupper() and name != "MEGABYTE":
            assert (f"| {limit // limits.MEGABYTE:,} MB |" if "BYTES" in name else f"| {limit:,} |") in MANUAL
