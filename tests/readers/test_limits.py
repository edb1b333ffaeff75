"""An input past a limit is refused quickly, in a process whose memory and processor time are capped."""

import gzip
import io
import json
import os
import subprocess
import sys
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from data_files import as_ods, as_xls, as_xlsx, block
from support import ROOT, engagement_with, long_csv

from reportgen.readers import limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
GIGABYTES, SECONDS = 1, 30
CSV = long_csv(paid=[[100, 200, 220], [100, 150], [100]])
PROGRAM = f"""
import json, pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, ({GIGABYTES} * 2**30,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, ({SECONDS},) * 2)
import reportgen
for path in map(pathlib.Path, sys.argv[1:]):
    try:
        (reportgen.analyze if path.is_dir() else reportgen.estimate)(path)
        print(json.dumps([path.name, "read"]), flush=True)
    except reportgen.ReportgenError as error:
        print(json.dumps([path.name, str(error)]), flush=True)
"""


def repacked(workbook, part, change):
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(content := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return content.getvalue()


def padded_workbook():
    content = io.BytesIO(as_xlsx({"Auto": block("Paid")}))
    with (
        zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/media/scan.bmp", "w") as part,
    ):
        for _ in range(limits.WORKBOOK_BYTES // limits.MEGABYTE + 1):
            part.write(bytes(limits.MEGABYTE))
    return content.getvalue()


def with_last_row(row):
    return repacked(
        as_xlsx({"Auto": block("Paid")}),
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"</sheetData>", row + b"</sheetData>"),
    )


def repeated_ods():
    row = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" '
        b'office:value="1" table:number-columns-repeated="1000"/></table:table-row></table:table>'
    )
    return repacked(
        as_ods({"Auto": block("Paid")}), "content.xml", lambda xml: xml.replace(b"</table:table>", row)
    )


def parquet(rows):
    pq.write_table(
        pa.table({name: pa.nulls(rows, pa.int8()) for name in ("origin", "age", "paid")}),
        file := io.BytesIO(),
    )
    return file.getvalue()


def aliases(levels):
    return "a0: &a0 [1, 1]\n" + "".join(
        f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}, *a{n}]\n" for n in range(levels)
    )


# By name: what makes the file, and what the refusal says.
FILES = {
    "packed.csv.gz": (lambda: gzip.compress(bytes(limits.MEGABYTE)) * 1025, "unpacks to more than 1,024 MB"),
    "padded.xlsx": (padded_workbook, "unpacks to more than 256 MB"),
    "far-cell.xlsx": (
        lambda: with_last_row(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
        "20,000,000 cells",
    ),
    "far-cell-quoted.xlsx": (
        lambda: with_last_row(b"<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>"),
        "20,000,000 cells",
    ),
    "far-cell-unnamed.xlsx": (
        lambda: with_last_row(b'<row r="1048576">' + b"<c><v>1</v></c>" * 2000 + b"</row>"),
        "20,000,000 cells",
    ),
    "far-cells.xls": (
        lambda: as_xls({name: [[1], *[[]] * 65_000, [1] * 250] for name in "ABCD"}),
        "20,000,000 cells",
    ),
    "repeated.ods": (repeated_ods, "20,000,000 cells"),
    "cells.csv": (lambda: CSV.encode() + (b"," * 999 + b"\n") * 20_001 + b"x", "20,000,000 cells"),
    "cells.parquet": (lambda: parquet(7_000_000), "20,000,000 cells"),
    "ages.csv": (lambda: b"origin,age,paid\n2001,1,5\n2001,2,5\n2001,2000,5\n", "is not an age"),
    "origins.csv": (
        lambda: b"origin,age,paid\n1900-01,1,5\n1900-01,2,5\n1900-01,1800,5\n",
        "1,200 origins or ages",
    ),
}
SETTINGS = {
    "long": ("# " + "x" * limits.YAML_BYTES, "more than 2 MB"),
    "brackets": ("a: " + "[" * 100_000, "more than 40 deep"),
    "keys": ("a: " + "{a: " * 100_000, "more than 40 deep"),
    "dashes": ("a:\n" + "- " * 100_000, "more than 40 deep"),
    "indented": ("".join(" " * depth + "a:\n" for depth in range(1000)), "more than 40 deep"),
    "aliases": (aliases(30), "500,000 values"),
    "circular": ("a: &a [*a]", "an alias refers to itself"),
    "simulations": ("methods: {bootstrap: {simulations: 1000000000}}", "200000"),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (make, _) in FILES.items():
        (folder / name).write_bytes(make())
    with (folder / "huge.csv").open("wb") as sparse:
        sparse.truncate(limits.FILE_BYTES + 1)
    for name, (text, _) in SETTINGS.items():
        (engagement_with(folder / name, CSV) / "engagement.yaml").write_text(
            f"format: 1\ndata: data.csv\n{text}"
        )
    engagement_with(folder / "ordinary", CSV)
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, *sorted(folder.iterdir())],
        cwd=ROOT,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr[-2000:]
    return dict(map(json.loads, done.stdout.splitlines()))


@pytest.mark.parametrize("name", [*FILES, *SETTINGS])
def test_past_a_limit_is_a_refusal(answers, name):
    assert (FILES | SETTINGS)[name][1] in answers[name]


def test_a_file_is_measured_before_it_is_read(answers):
    assert "is more than 1,024 MB" in answers["huge.csv"]


def test_ordinary_work_fits_under_the_same_caps(answers):
    assert answers["ordinary"] == "read"
