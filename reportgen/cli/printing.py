"""Results go to standard output; progress and warnings to standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reportgen.workflow.building import Built

SECONDS_BETWEEN_LOG_LINES = 2


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A status line on a terminal; elsewhere, a line now and then while the work is long."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("Reading") as status:
            yield lambda step: status.update(Text(step))
        return
    last = time.monotonic()

    def log(step: str) -> None:
        nonlocal last
        if time.monotonic() - last >= SECONDS_BETWEEN_LOG_LINES:
            last = time.monotonic()
            print(step, file=sys.stderr)

    yield log


def table(headings: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int = 1) -> None:
    """Plain columns that are never shortened to fit: a cut figure would mislead."""
    if not rows:
        return
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    for row in (headings, ["-" * width for width in widths], *rows):
        cells = (
            text.ljust(width) if index < text_columns else text.rjust(width)
            for index, (text, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


def built(result: Built) -> None:
    print(*result.files, sep="\n")
    for warning in result.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    if result.open_items:
        print(f"\nThis is a draft. Open items ({len(result.open_items)}):", file=sys.stderr)
        for setting, text in result.open_items.items():
            print(f"  {setting}: {text}", file=sys.stderr)


def estimates(results: Mapping[str, Any]) -> None:
    from reportgen.formats import number

    entries = [
        (name, basis, item)
        for name, segment in results["segments"].items()
        for basis, item in segment.items()
        if basis != "title"
    ]
    entries += [
        ("Total", basis, item) for basis, item in results["total"].items() if len(results["segments"]) > 1
    ]
    rows = []
    for name, basis, item in entries:
        ladders = (
            item.get("methods", {}).get(f"{side}_chain_ladder", {}).get("unpaid")
            for side in ("paid", "reported")
        )
        figures = (item["selected"]["unpaid"], item["range"]["low"], item["range"]["high"], item["carried"])
        rows.append(
            [
                name,
                basis,
                number(item["paid"]),
                *(number(value) if "methods" in item else "" for value in ladders),
                *map(number, figures),
            ]
        )
    print(f"Unpaid claims at {results['valuation_date']}, in {results['units'] or 'the units of the data'}\n")
    table(
        ["Segment", "Basis", "Paid", "Paid CL", "Reported CL", "Selected", "Low", "High", "Carried"],
        rows,
        text_columns=2,
    )
    print("\nCL is chain ladder. These are default indications, not an actuary's selections.")
    for name, basis, item in entries:
        if item.get("reason"):
            print(f"{name}, {basis}: {item['reason']}", file=sys.stderr)


def data_notes(results: Mapping[str, Any]) -> None:
    from reportgen.readers.losses import once_each

    notes = {
        f"{name}, {basis}": [note["text"] for note in item.get("data_review", ())]
        for name, segment in results["segments"].items()
        for basis, item in segment.items()
        if basis != "title"
    }
    for line in once_each(notes):
        print(line, file=sys.stderr)
