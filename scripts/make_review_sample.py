"""Invent the sample review's data, and run its earlier quarters: python scripts/make_review_sample.py"""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import reportgen
from reportgen.engagement.settings.prior_report import StoredResults
from reportgen.periods import end_date, month_end

ROOT = Path(__file__).resolve().parent.parent
SAMPLE, TUTORIAL = ROOT / "assets" / "sample-review", ROOT / "docs" / "reserve-review"
YEARS = range(2017, 2026)
QUARTERS = [month_end(2024, 9) + 3 * step for step in range(5)]
# Premium in the first year, loss ratio, mean months to report and to pay, carried over true unpaid, and how far
# recent emergence runs above the pattern.
LINES = {
    "Commercial auto": (31_000, 0.68, 8, 17, 0.96, 0.22),
    "General liability": (18_000, 0.60, 13, 22, 1.04, 0.0),
    "Property": (26_000, 0.55, 2, 5, 1.06, -0.05),
}


def cumulative(line: str, year: int) -> tuple[np.ndarray, np.ndarray]:
    """Paid and reported, at the end of each quarter from the start of the year."""
    premium, ratio, to_report, to_pay, _, drift = LINES[line]
    random = np.random.default_rng([list(LINES).index(line), year])
    ages, occurred = np.arange(0, 181, 3), np.arange(12) + 0.5
    ultimate = premium * 1.05 ** (year - YEARS[0]) * ratio * random.normal(1, 0.05)
    dates = month_end(year - 1, 12) + ages[1:]
    noise = random.normal(1, 0.10, len(dates)) * (1 + drift * (dates > QUARTERS[0]))
    delay = np.maximum(ages[:, None] - occurred, 0)
    reported = np.cumsum(np.diff((1 - np.exp(-delay / to_report)).mean(axis=1)) * noise) * ultimate
    shares = [
        (1 - np.exp(-((delay[1:] / mean) ** power))).mean(axis=1)
        for mean, power in ((to_pay, 1.2), (to_report, 1))
    ]
    settled = np.minimum(shares[0] / shares[1], 1)
    return np.maximum.accumulate(
        reported * settled * (1 - (1 - settled) * random.normal(0, 0.03, len(dates)))
    ), reported


def losses(valuation: int) -> Iterator[str]:
    yield "Line,Accident year,Valuation date,Paid loss,Reported loss,Earned premium"
    for line, (premium, *_) in LINES.items():
        for year in YEARS:
            start, (paid, reported) = month_end(year - 1, 12), cumulative(line, year)
            earned = premium * 1.05 ** (year - YEARS[0]) * min(valuation - start, 12) / 12
            for month in reversed(range(valuation, start, -12)):
                at = (month - start) // 3 - 1
                yield f"{line},{year},{end_date(month)},{paid[at]:.0f},{reported[at]:.0f},{earned:.0f}"


def carried(valuation: int) -> Iterator[str]:
    yield "segment,origin,net"
    for line, (*_, strength, _drift) in LINES.items():
        for year in YEARS:
            if (age := valuation - month_end(year - 1, 12)) > 0:
                paid, reported = cumulative(line, year)
                unpaid = reported[-1] * min(age, 12) / 12 - paid[age // 3 - 1]
                yield f"{line},{year},{max(unpaid, 0) * strength * 0.97:.0f}"


def write(path: Path, lines: Iterator[str]) -> Path:
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch, str(valuation)) for valuation in QUARTERS]
        for index, (valuation, folder) in enumerate(zip(QUARTERS, folders, strict=True)):
            data = write(Path(scratch, "losses.csv"), losses(valuation))
            if index:
                reportgen.rollforward(folders[index - 1], folder, data)
            else:
                reportgen.init(folder, data, report="review", units="thousands")
            write(folder / "carried.csv", carried(valuation))
            (folder / "engagement.yaml").write_text(
                "format: 1\ndefaults: 2\nreport: review\ndata: [{file: losses.csv, units: thousands}]\ncarried: carried.csv\n"
                + "prior_report: prior-results.json\npast_estimates: past-estimates.csv\n" * bool(index),
                encoding="utf-8",
            )
        for name in ("losses.csv", "carried.csv"):
            shutil.copy(folders[-1] / name, SAMPLE / name)
        shutil.copy(folders[-2] / "losses.csv", TUTORIAL / "june.csv")
        past = (folders[-1] / "past-estimates.csv").read_text(encoding="utf-8-sig").splitlines()
        rounded = (
            f"{start},{float(amount):.0f}" for start, _, amount in (row.rpartition(",") for row in past[1:])
        )
        write(SAMPLE / "past-estimates.csv", iter([past[0], *rounded]))
        stored = StoredResults.model_validate_json(
            (folders[-1] / "prior-results.json").read_text(encoding="utf-8")
        )
        write(SAMPLE / "prior-results.json", iter([stored.model_dump_json(exclude_defaults=True)]))


if __name__ == "__main__":
    main()
