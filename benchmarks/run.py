"""Each speed and memory target, as a ratio of two measurements taken side by side: make bench

Name any of the functions in BENCHMARKS to run only those.
"""

from __future__ import annotations

import compileall
import json
import os
import shutil
import statistics
import sys
import tempfile
import time
import timeit
from pathlib import Path

import books
from measuring import Cost, median_seconds, python, report

import reportgen

HERE = Path(__file__).parent
ROUNDS = int(os.environ.get("ROUNDS", "5"))
# The last makes the range indicate a deficient provision, which changes the documents' wording.
EDITS = {
    "auto factor up": ("1.005, reason: Case", "1.007, reason: Case"),
    "compensation factor": ("1.015", "1.020"),
    "liability factor": ("1.100", "1.150"),
    "auto factor down": ("1.007", "1.003"),
    "opinion overturned": ("1.003", "1.040"),
}
PLAIN_PASS = """
import pathlib, sys, weasyprint
for page in sorted(pathlib.Path(sys.argv[1]).rglob("*.html")):
    weasyprint.HTML(page).write_pdf()
"""
CHAINLADDER_MACK = """
import sys, chainladder, pandas
triangle = chainladder.Triangle(pandas.read_csv(sys.argv[1]), "origin", "valuation", ["paid"], cumulative=True)
print(chainladder.MackChainladder().fit(triangle).summary_)
"""


def build(folder: Path, *flags: str) -> Cost:
    return python("-m", "reportgen", "build", folder, *flags)


def outputs(folder: Path) -> dict[str, str]:
    return json.loads((folder / "out" / "manifest.json").read_bytes())["outputs"]


def models(scratch: Path) -> None:
    data = books.one_triangle(scratch)
    ours, theirs = (
        json.loads(python(HERE / "models.py", side, data).output) for side in ("reportgen", "chainladder")
    )
    report("Mack, Clark and bootstrap / chainladder", ours["seconds"], theirs["seconds"], 1 / 20)
    report("  peak memory of the process", ours["resident"], theirs["resident"], 1 / 4, "MB")
    report("  peak memory allocated by the work", ours["allocated"], theirs["allocated"], 1 / 4, "MB")
    print(f"  results: {ours['results']} and {theirs['results']}")


def estimate(scratch: Path) -> None:
    data = books.one_triangle(scratch)
    ours, theirs = (
        median_seconds(5, "-m", "reportgen", "estimate", data),
        median_seconds(5, "-c", CHAINLADDER_MACK, data),
    )
    report("estimate / a chainladder script", ours, theirs, 0.5)


def defaults(scratch: Path) -> None:
    """Every company-line of the Schedule P panel, under the latest defaults and under the first."""
    panel = Path(__file__).parent.parent / "tests" / "data" / "schedule-p-1988-1997.csv.gz"
    command = ("-m", "reportgen", "estimate", panel, "--as-of", "1997", "--json")
    latest, first = (median_seconds(3, *command, *flags) for flags in ((), ("--defaults", "1")))
    report("estimate, latest defaults / version 1", latest, first, 1.3)


def compare(work: str, ours: list[Cost], against: list[Cost], target: float) -> None:
    """The target is for wall time. Processor time shows whether other work on the machine bent the ratio."""
    report(work, *(statistics.median(cost.seconds for cost in side) for side in (ours, against)), target)
    used, other = (statistics.median(cost.processor_seconds for cost in side) for side in (ours, against))
    peak = max(cost.megabytes for cost in ours)
    print(f"  processor time {used:.1f} s / {other:.1f} s = {used / other:.2f}, in {peak:.0f} MB", flush=True)


def sample(scratch: Path) -> None:
    """Each round is a final build, a cold draft, a plain pass and then the edits, one after another."""
    finals, colds, plains = [], [], []
    rebuilds: dict[str, list[Cost]] = {name: [] for name in EDITS}
    for number in range(ROUNDS):
        folder = shutil.copytree(books.SAMPLE, scratch / f"sample-{number}")
        finals.append(build(folder, "--final", "--no-cache", "--out", str(scratch / f"final-{number}")))
        colds.append(build(folder, "--no-cache"))
        plains.append(python("-c", PLAIN_PASS, folder / "out"))
        for name, factors in EDITS.items():
            before, settings = outputs(folder), folder / "engagement.yaml"
            old, new = (f"factor: {factor}" for factor in factors)
            settings.write_text(settings.read_text("utf-8").replace(old, new), "utf-8")
            rebuilds[name].append(build(folder))
            assert outputs(folder) != before
    compare("Final build / one plain WeasyPrint pass", finals, plains, 1.2)
    compare("Cold draft / one plain WeasyPrint pass", colds, plains, 0.75)
    for name, costs in rebuilds.items():
        compare(f"Rebuild, {name} / cold draft", costs, colds, 0.5)
    rebuilt = outputs(folder)
    build(folder, "--no-cache")
    print(f"  same bytes as a cold build: {rebuilt == outputs(folder)}")


def selection_update(folder: Path, segment: str) -> float:
    from reportgen.key import Key
    from reportgen.web.editing.edits import Edit
    from reportgen.web.views.preview import preview
    from reportgen.web.workbench import Workbench

    workbench, times = Workbench(folder), []
    for step in range(11):
        edit = Edit(path=["segments", segment, "net", "paid", "picks", "24"], value=1.3 + step / 100)
        start = time.perf_counter()
        answer = preview(workbench, [edit], Key(segment))
        assert answer["view"]["change"] and json.dumps(answer)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def segments(scratch: Path) -> None:
    few, many = (build(books.repeated_segments(scratch, copies), "--no-cache") for copies in (1, 10))
    report("40 segments / 4 segments", many.seconds, few.seconds, 11)
    report("  memory with its workers / 1.5 GB", many.megabytes, 1500, 1, "MB")


def wide(scratch: Path) -> None:
    for size, months in ((40, 3), (120, 1)):
        folder = books.wide_triangle(scratch, size, months)
        cost = build(folder, "--no-cache")
        missing = books.columns_not_on_a_page(folder)
        print(
            f"{size}x{size} triangle: {cost.seconds:.0f} s, {cost.megabytes:.0f} MB, {missing} columns not on a page"
        )


def page(scratch: Path) -> None:
    folder = books.quarterly_book(scratch)
    engagement = reportgen.load(folder)
    whole, analysis = (
        statistics.median(
            timeit.repeat(lambda given=given: reportgen.analyze(given), number=1, repeat=ROUNDS)
        )
        for given in (folder, engagement)
    )
    edit = selection_update(folder, "Line 13")
    report("An edit in serve / whole study, from its files", edit, whole, 0.1)
    report("  the same / study with its data already read", edit, analysis, 0.1)


BENCHMARKS = {work.__name__: work for work in (models, estimate, defaults, sample, segments, wide, page)}

if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    # As installing does, and as it did for the libraries on the other side.
    compileall.compile_dir(Path(reportgen.__file__).parent, quiet=1)
    for name in sys.argv[1:] or BENCHMARKS:
        with tempfile.TemporaryDirectory() as temporary:
            BENCHMARKS[name](Path(temporary))
