"""The data that the benchmarks run on."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pypdfium2

import reportgen
from reportgen.resources import ASSETS

SAMPLE = ASSETS / "sample"


def one_triangle(scratch: Path) -> Path:
    """The sample's private passenger auto payments, ten years by ten."""
    data = pd.read_csv(SAMPLE / "net.csv").query("LOB == 'ppauto'")
    names = {"AccidentYear": "origin", "DevelopmentYear": "valuation", "CumPaidLoss": "paid"}
    data[list(names)].rename(columns=names).to_csv(path := scratch / "triangle.csv", index=False)
    return path


def _engagement(folder: Path, data: pd.DataFrame) -> Path:
    folder.mkdir()
    data.to_csv(folder / "data.csv", index=False)
    reportgen.init(folder, folder / "data.csv")
    return folder


def repeated_segments(scratch: Path, copies: int) -> Path:
    """The sample's four lines, each copy scaled differently so that no page repeats."""
    data = pd.read_csv(SAMPLE / "net.csv")
    amounts = ["IncurLoss", "CumPaidLoss", "BulkLoss", "EarnedPremNet"]
    parts = [
        data.assign(LOB=data.LOB + f" {copy + 1}", **(data[amounts] * (1 + copy / 7)).round())
        for copy in range(copies)
    ]
    return _engagement(scratch / f"copies-{copies}", pd.concat(parts))


def _simulated(size: int, months: int, seed: int = 0) -> pd.DataFrame:
    """Simulated paid and reported losses, with origins and ages `months` apart."""
    random, ages, rows = np.random.default_rng(seed), months * np.arange(1, size + 1), []
    for index, origin in enumerate(
        pd.period_range("2016-01", periods=size, freq="Q" if months == 3 else "M")
    ):
        paid = np.cumsum(np.diff(1 - np.exp(-ages / 36), prepend=0) * random.gamma(20, 400_000, size))
        reported = paid + 3_000_000 * np.exp(-ages / 24) * random.gamma(100, 0.01, size)
        rows += [
            (str(origin), ages[age], round(paid[age]), round(reported[age]), 11_000_000)
            for age in range(size - index)
        ]
    return pd.DataFrame(rows, columns=["origin", "age", "paid", "reported", "premium"])


def wide_triangle(scratch: Path, size: int, months: int) -> Path:
    return _engagement(scratch / f"wide-{size}", _simulated(size, months))


def quarterly_book(scratch: Path, count: int = 25) -> Path:
    """Segments of 40 quarterly origins each."""
    parts = [_simulated(40, 3, seed).assign(segment=f"Line {seed + 1}") for seed in range(count)]
    return _engagement(scratch / "quarterly", pd.concat(parts))


def columns_not_on_a_page(folder: Path) -> int:
    """How many of the oldest origin's amounts are not printed inside the report's margins."""
    printed = set()
    for page in pypdfium2.PdfDocument(folder / "out" / "confidential" / "actuarial-report.pdf"):
        width, height = page.get_size()
        printed |= set(re.findall(r"[\d,]+", page.get_textpage().get_text_bounded(36, 0, width - 36, height)))
    data = pd.read_csv(folder / "data.csv")
    oldest = data[data.origin == data.origin[0]]
    return sum(f"{amount:,}" not in printed for amount in [*oldest.paid, *oldest.reported])
