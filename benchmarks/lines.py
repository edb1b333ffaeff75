"""The cost of a line's parts and of treaties, each as a ratio to the same work without them.

Usage: python benchmarks/lines.py. Each side runs in a fresh process, turn about. The figures are medians.
"""

import json
import tempfile
from pathlib import Path

import numpy as np
from loss_run import measure, write_run

ROUNDS, ROWS = 3, 1_000_000
LOAD = "import reportgen, reportgen.readers.formats.large_tables; reportgen.analyze"
RESULTS = (LOAD, "paid = reportgen.results(reportgen.analyze(path))['total']['gross']['paid']")
READ = (
    LOAD,
    "paid = sum(item['gross'].latest('paid').sum() for item in reportgen.load(path).given.values())",
)
TREATIES = [
    {"origins": "2015-2019", "retention": 15_000, "limit": 100_000},
    {"origins": "2020-2024", "retention": 25_000},
    {"quota_share": "30%"},
]


def engagement(folder, segments=None, **options):
    folder.mkdir()
    data = [{"file": "data.csv", "units": "dollars", **options}]
    settings = {"format": 1, "defaults": 2, "data": data, "segments": segments or {}}
    (folder / "engagement.yaml").write_text(json.dumps(settings))
    return folder


def triangles(folder, parts):
    random = np.random.default_rng(0)
    lines = [",".join(["Line,Basis,Accident Year,Age (months),Earned Premium,Paid Loss,Case Loss", *parts])]
    for segment, basis, year in np.ndindex(25, 2, 10):
        paid = 600 * (1 + basis / 4) * np.cumsum(random.uniform(0.7, 1.3, 10) * 0.4 * 0.6 ** np.arange(10))
        for age in range(10 - year):
            amounts = [paid[age], 300 * 0.5**age, *(paid[age] * random.uniform(0.09, 0.11) for _ in parts)]
            labels = f"Line {segment},{('net', 'gross')[basis]},{2015 + year},{12 * age + 12},1000,"
            lines.append(labels + ",".join(f"{amount:.2f}" for amount in amounts))
    (engagement(folder) / "data.csv").write_text("\n".join(lines))
    return folder


def compare(title, plain, full, target):
    (before, _, _), (after, peak, _) = np.median(
        [[measure(*plain), measure(*full)] for _ in range(ROUNDS)], axis=0
    )
    verdict = "met" if after <= target * before and peak < 2 else "MISSED"
    print(
        f"{title}: {after:.2f} s against {before:.2f} s, ratio {after / before:.2f}, {peak:.2f} GB. Target {target}: {verdict}"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        one, three = triangles(root / "one", []), triangles(root / "three", ["Paid DCC", "Salvage Received"])
        compare("25 segments, net and gross, in three parts", (RESULTS, one), (RESULTS, three), 4)
        names = ("Auto", "Liability", "Property", "Workers comp")
        run = engagement(root / "run", {name: {"treaties": TREATIES} for name in names}, basis="gross")
        write_run(run / "data.csv", ROWS)
        write_run(engagement(root / "plain", basis="gross") / "data.csv", ROWS)
        compare(f"Three treaties on {ROWS:,} rows", (READ, root / "plain"), (RESULTS, run), 2)
