"""`batch` over 100 self-insured engagements, each with ten years of loss runs, against 10.

Usage: python benchmarks/self_insured.py [FORMATS]. Every format is built unless some are named, as in json,html.
There is one worker, so the memory is at least a worker's: it includes the process that hands out the work.
"""

import sys
import tempfile
from pathlib import Path

from measuring import python, report

sys.path.insert(0, str(Path(__file__).parent.parent / "scripts"))
from simulated_programs import Design, write_program

SIZES, TARGET_MEGABYTES = (10, 100), 1500


def cost_of(count, only):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for index in range(count):
            write_program(folder / "clients" / f"{index:03}", Design((100, 300), has_history=True), (index,))
        return python(
            "-m", "reportgen", "batch", folder / "clients", "--out", folder / "out", "--workers", 1, *only
        )


if __name__ == "__main__":
    few, many = (cost_of(count, ["--only", sys.argv[1]] if sys.argv[1:] else []) for count in SIZES)
    report("100 engagements against 10", many.seconds, few.seconds, SIZES[1] / SIZES[0])
    report("The same, in processor time", many.processor_seconds, few.processor_seconds, SIZES[1] / SIZES[0])
    report("Peak memory", many.megabytes, TARGET_MEGABYTES, 1, "MB")
    print(f"With 10 engagements the peak was {few.megabytes:.0f} MB.")
