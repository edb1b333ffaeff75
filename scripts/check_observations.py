"""Print how often each observation is made, on simulated books with and without a change."""

import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import get_args

import reportgen
from reportgen.study.line.observations import Kind, observations

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from simulated_books import EFFECTS, simulated_book

FIRST_SEED = 1000


def main(books: int) -> None:
    print("| Book | Claims a year | Counts |", " | ".join(get_args(Kind)), "| Any |")
    with tempfile.TemporaryDirectory() as folder:
        for effect in (None, *EFFECTS):
            for claims, counts in ((2000, True), (200, True), (2000, False)):
                made: Counter[str] = Counter()
                for seed in range(FIRST_SEED, FIRST_SEED + books):
                    study = reportgen.analyze(simulated_book(Path(folder), seed, effect, claims, counts))
                    kinds = {item.kind for item in observations(study.estimates[0])}
                    made.update([*kinds, *["any"] * bool(kinds)])
                rates = " | ".join(f"{made[kind] / books:.0%}" for kind in (*get_args(Kind), "any"))
                print(f"| {EFFECTS.get(effect, 'No change')} | {claims} | {counts} | {rates} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
