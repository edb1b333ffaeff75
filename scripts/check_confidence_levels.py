"""How often a self-insured report's confidence levels hold, on simulated programs: the table in docs/validation.md.

Usage: python scripts/check_confidence_levels.py [SEED]. Each program goes from its files to its results as
a user's would. The model was developed on seeds 1 to 3; the manual reports REPORTED_SEED.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np
from simulated_programs import Design, write_program

import reportgen
from reportgen.arrays import Floats

REPORTED_SEED, LEVELS = 2026, (0.75, 0.9)
# Each with the number of programs.
DESIGNS = {
    "5 to 15": (Design((5, 15)), 1000),
    "30 to 80": (Design((30, 80)), 1000),
    "200 to 500": (Design((200, 500)), 600),
    "30 to 80, under an aggregate": (Design((30, 80), aggregate=1.5), 400),
    "30 to 80, with ten loss runs": (Design((30, 80), has_history=True), 400),
    "200 to 500, twice as unlike the benchmark": (Design((200, 500), unlike=0.4), 400),
}


def coverage(name: str, programs: int, seed: int) -> Floats:
    """The share of programs whose truth is within each level: the liability's levels, then next year's."""
    held = []
    with tempfile.TemporaryDirectory() as folder:
        for index in range(programs):
            truth = write_program(Path(folder), DESIGNS[name][0], (seed, list(DESIGNS).index(name), index))
            analysis = reportgen.analyze(reportgen.load(folder))
            pairs = (analysis.liability, truth.unpaid), (analysis.outlook.coming[0], truth.next_year)
            # The half dollar is for a level that stands exactly at an aggregate.
            held.append([
                cost <= level.nominal + 0.5
                for found, cost in pairs
                for level in found.levels
                if level.confidence in LEVELS
            ])  # fmt: skip
    return np.mean(held, axis=0)


if __name__ == "__main__":
    seed = int(sys.argv[1]) if sys.argv[1:] else REPORTED_SEED
    print(
        "| Claims a year | Programs | Liability, 75% | 90% | Next year, 75% | 90% |\n|---|---|---|---|---|---|"
    )
    for name, (_, programs) in DESIGNS.items():
        shares = " | ".join(f"{share:.1%}" for share in coverage(name, programs, seed))
        print(f"| {name} | {programs:,} | {shares} |", flush=True)
