"""A 5-million-row loss run: the time to make its triangles, as a ratio to pandas.read_csv loading it.

Usage: python benchmarks/loss_run.py [ROWS]. Each side runs in a fresh process, turn about, and its clock starts once
its libraries are imported. The figures are medians.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

TARGET_RATIO, TARGET_GIGABYTES, ROUNDS = 2.6, 2.0, 5
SIDES = {
    "pandas.read_csv": ("import pandas", "paid = pandas.read_csv(path)['Paid'].sum()"),
    "pyarrow's parser alone": (
        "from pyarrow import compute, csv",
        "paid = compute.sum(csv.read_csv(path)['Paid']).as_py()",
    ),
    "reportgen": (
        "import reportgen.readers.formats.large_tables; from reportgen.workflow.inspecting import read_source",
        "paid = sum(bases['net'].latest('paid').sum() for bases in read_source(path, None, {}).book.values())",
    ),
}
PROGRAM = """
import json, re, sys, time
{}
path, start = sys.argv[1], time.perf_counter()
{}
seconds = time.perf_counter() - start
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024 / 1e9
print(json.dumps([seconds, peak, float(paid)]))
"""


def write_run(path, rows, exported=False):
    """Five transactions a claim on average, over ten years and four lines, in no order.

    As a claim system has `exported` it, the text is quoted, the month comes first and there are further columns.
    """
    random = np.random.default_rng(0)
    claims = max(rows // 5, 1)
    claim = random.integers(claims, size=rows)
    occurred = random.integers(3652, size=claims)[claim]
    dated = occurred + (random.random(rows) ** 2 * (3652 - occurred)).astype(int)
    days = (np.datetime64("2015-01-01") + np.arange(3652)).tolist()
    days = pa.array([f"{day.month}/{day.day}/{day.year}" for day in days] if exported else days)
    table = {
        "Claim Number": pa.array([f"CL{number:08}" for number in range(claims)]).take(claim),
        "Line": pa.array(["Auto", "Liability", "Property", "Workers comp"]).take(claim % 4),
        "Loss Date": days.take(occurred),
        "Transaction Date": days.take(dated),
        "Paid": random.lognormal(6, 1.5, rows).round(2),
        "Reserve Change": random.normal(50, 900, rows).round(2),
    }
    if exported:
        table["Policy"] = pa.array([f"P-{number:06}" for number in range(50_000)]).take(claim % 50_000)
        table["State"] = pa.array(["CA", "NY", "TX"]).take(claim % 3)
        table["Cause"] = pa.array(["Slip, trip or fall", "Collision", "Fire", "Strain", "Hail"]).take(
            claim % 5
        )
    csv.write_csv(pa.table(table), path, csv.WriteOptions(quoting_style="needed" if exported else "none"))


def measure(side, path):
    command = [sys.executable, "-c", PROGRAM.format(*side), path]
    return json.loads(subprocess.check_output(command, cwd=Path(__file__).parent.parent))


def compare(rows, exported):
    with tempfile.TemporaryDirectory() as folder:
        write_run(path := Path(folder) / "run.csv", rows, exported)
        print(f"{rows:,} rows, {'as exported' if exported else 'plain'}, {path.stat().st_size / 1e6:.0f} MB")
        runs = [[measure(side, path) for side in SIDES.values()] for _ in range(ROUNDS)]
    seconds, peaks, paid = np.median(runs, axis=0).T
    for name, own, peak in zip(SIDES, seconds, peaks, strict=True):
        print(f"  {name:23} {own:5.2f} s, ratio {own / seconds[0]:.2f}, {peak:.2f} GB")
    met = seconds[-1] <= TARGET_RATIO * seconds[0] and peaks[-1] < TARGET_GIGABYTES
    print(f"  Target {TARGET_RATIO} in under {TARGET_GIGABYTES:g} GB: {'met' if met else 'MISSED'}")
    if np.ptp(paid) >= 0.01:
        sys.exit("The paid totals differ.")


if __name__ == "__main__":
    for form in (False, True):
        compare(int(sys.argv[1]) if len(sys.argv) > 1 else 5_000_000, form)
