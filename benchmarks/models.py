"""Mack, Clark and a 10,000-path bootstrap by one library: python benchmarks/models.py LIBRARY TRIANGLE.csv

Imports and one warming run are left out of the time. Each side returns Mack's standard error, Clark's reserve,
and the bootstrap's mean and standard deviation.
"""

from __future__ import annotations

import csv
import json
import resource
import statistics
import sys
import timeit
import tracemalloc
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

PATHS = 10_000


def with_reportgen(path: Path) -> Callable[[], list[float]]:
    from reportgen.calc.reserving.clark import Increments, fit_clark
    from reportgen.calc.variability.bootstrap import fit_poisson, simulate
    from reportgen.calc.variability.mack import fit_mack
    from reportgen.triangle import Triangle

    rows: dict[str, list[float]] = {}
    for row in csv.DictReader(path.read_text().splitlines()):
        rows.setdefault(row["origin"], []).append(float(row["paid"]))
    triangle = Triangle.from_rows(list(rows.values()))

    def work() -> list[float]:
        error = fit_mack(triangle.values, "log-linear").total_standard_error
        reserve = fit_clark(Increments.of(triangle), "loglogistic").emergence(120).means.sum()
        paths = simulate(fit_poisson(triangle.values), PATHS, np.random.default_rng(0), "leverage").sum(
            axis=0
        )
        return [error, reserve, paths.mean(), paths.std()]

    return work


def with_chainladder(path: Path) -> Callable[[], list[float]]:
    import chainladder as cl
    import pandas as pd

    warnings.simplefilter("ignore")
    triangle = cl.Triangle(pd.read_csv(path), "origin", "valuation", ["paid"], cumulative=True)

    def work() -> list[float]:
        error = cl.MackChainladder().fit(triangle).total_mack_std_err_.values.sum()
        reserve = cl.Chainladder().fit(cl.ClarkLDF().fit_transform(triangle)).ibnr_.sum()
        resampled = cl.BootstrapODPSample(n_sims=PATHS, random_state=0).fit_transform(triangle)
        paths = cl.Chainladder().fit(resampled).ibnr_.sum("origin").values.ravel()
        return [error, reserve, paths.mean(), paths.std()]

    return work


if __name__ == "__main__":
    run = {"reportgen": with_reportgen, "chainladder": with_chainladder}[sys.argv[1]](Path(sys.argv[2]))
    results = [round(float(figure)) for figure in run()]
    seconds = statistics.median(timeit.repeat(run, number=1, repeat=7))
    resident = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    tracemalloc.start()
    run()
    allocated = tracemalloc.get_traced_memory()[1] / 1e6
    print(json.dumps({"seconds": seconds, "resident": resident, "allocated": allocated, "results": results}))
