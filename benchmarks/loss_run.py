"""A 5-million-row loss run: the time to make its triangles, as a ratio to pandas.read_csv loading it.

Usage: python benchmarks/loss_run.py [ROWS]. Each side runs in a fresh process, turn about, and keeps its best time.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

TARGET_RATIO, TARGET_GIGABYTES, ROUNDS = 1.5, 2.0, 3
PANDAS = "import pandas", "paid = pandas.read_csv(path)['Paid'].sum()"
REPORTGEN = (
    "from reportgen.workflow.inspecting import read_source",
    "paid = sum(bases['net'].latest('paid').sum() for bases in read_source(path, None, {}).book.values())",
)
PROGRAM = """
import json, re, sys, time
{}
path, start, cpu = sys.argv[1], time.perf_counter(), time.process_time()
{}
seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024 / 1e9
print(json.dumps([seconds, cpu, peak, float(paid)]))
"""


def write_run(path, rows):
    """Five transactions a claim on average, over ten years and four lines, in no order."""
    random = np.random.default_rng(0)
    claims = max(rows // 5, 1)
    claim = random.integers(claims, size=rows)
    occurred = random.integers(3652, size=claims)[claim]
    dated = occurred + (random.random(rows) ** 2 * (3652 - occurred)).astype(int)
    table = {
        "Claim Number": pa.array([f"CL{number:08}" for number in range(claims)]).take(claim),
        "Line": pa.array(["Auto", "Liability", "Property", "Workers comp"]).take(claim % 4),
        "Loss Date": np.datetime64("2015-01-01") + occurred,
        "Transaction Date": np.datetime64("2015-01-01") + dated,
        "Paid": random.lognormal(6, 1.5, rows).round(2),
        "Reserve Change": random.normal(50, 900, rows).round(2),
    }
    csv.write_csv(pa.table(table), path, csv.WriteOptions(quoting_style="none"))


def measure(side, path):
    command = [sys.executable, "-c", PROGRAM.format(*side), path]
    return json.loads(subprocess.check_output(command, cwd=Path(__file__).parent.parent))


def main(rows):
    with tempfile.TemporaryDirectory() as folder:
        write_run(path := Path(folder) / "run.csv", rows)
        print(f"{rows:,} rows, {path.stat().st_size / 1e6:.0f} MB")
        runs = [(measure(PANDAS, path), measure(REPORTGEN, path)) for _ in range(ROUNDS)]
    theirs, ours = (min(side) for side in zip(*runs, strict=True))
    for name, (seconds, cpu, peak, paid) in (("pandas.read_csv", theirs), ("reportgen", ours)):
        print(f"{name:16} {seconds:5.1f} s, {cpu:5.1f} s of CPU, {peak:.2f} GB, paid {paid:,.2f}")
    ratio = ours[0] / theirs[0]
    met = ratio <= TARGET_RATIO and ours[2] < TARGET_GIGABYTES
    print(
        f"Ratio {ratio:.2f}; target {TARGET_RATIO} in under {TARGET_GIGABYTES:g} GB: {'met' if met else 'MISSED'}"
    )
    return 0 if abs(ours[3] - theirs[3]) < 0.01 else "The two paid totals differ."


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 5_000_000))
