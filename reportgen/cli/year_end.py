"""The commands that review, prove and roll forward an engagement."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import reportgen
from reportgen.cli import printing
from reportgen.cli.arguments import AsJson, AsOf, Folder, valuation
from reportgen.cli.data_settings import DataSettings, data_options


def check(
    folder: Folder,
    as_json: AsJson = False,
    page: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Where to write the page; DIR/out/confidential/peer-review.html by default."
        ),
    ] = None,
) -> None:
    """The peer reviewer's checklist. Exits 1 while anything is open."""
    from reportgen.workflow.reviewing import REVIEW_PAGE

    page = page or (folder.parent if folder.is_file() else folder) / "out" / REVIEW_PAGE
    review = reportgen.check(folder, page)
    if as_json:
        print(json.dumps(review, indent=1, ensure_ascii=False))
    else:
        _print_review(review)
    print(f"Wrote {page}", file=sys.stderr)
    raise typer.Exit(0 if review["passed"] else 1)


def _print_conclusions(review: dict[str, Any]) -> None:
    from reportgen.formats import dollars

    print()
    figures = ("statement", "analyzed", "difference")
    printing.table(
        ["Carried", *map(str.capitalize, figures)],
        [[tie["basis"], *(dollars(tie[name]) for name in figures)] for tie in review["ties"]],
    )
    print()
    rows = [
        [
            item["subject"],
            item["indicated"] or "not known",
            item["concluded"] or "not given",
            "differs" * (item["agrees"] is False),
        ]
        for item in review["conclusions"]
    ]
    printing.table(["Conclusion", "Indicated", "Concluded", ""], rows, text_columns=4)


def _print_review(review: dict[str, Any]) -> None:
    rows = [
        [row["id"], row["status"].replace("_", " "), row["text"], row["where"]]
        for row in review["requirements"]
    ]
    printing.table(["Rule", "Status", "Requirement", "Where"], rows, text_columns=4)
    if review["ties"] or review["conclusions"]:
        _print_conclusions(review)
    sections = {
        "Questions": [f"{item['text']} ({item['setting']})" for item in review["questions"]],
        "Open items": [
            f"{item['setting']}: {item['label']}. {item['detail']}".strip() + f" ({', '.join(item['rules'])})"
            for item in review["open_items"]
        ],
        "Dates": [f"{item['due']}  {item['filing']}" for item in review["dates"]],
    }
    for heading, lines in sections.items():
        if lines:
            print(f"\n{heading}", *lines, sep="\n  ")
    print("\nNothing is open." if review["passed"] else f"\nOpen items: {len(review['open_items'])}.")


def verify(
    out: Annotated[Path, typer.Argument(help="A build's output folder.")],
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Its engagement, to recompute the figures too.")
    ] = None,
) -> None:
    """Check output against its manifest. Exits 1, naming each file that no longer matches."""
    from reportgen.workflow.reviewing import rewritten_files, unlisted_files

    failures = reportgen.verify(out, folder)
    for path in rewritten_files(out):
        note = "only its metadata has changed, as when SharePoint stores a file. Its contents are as built."
        print(f"Warning: {path}: {note}", file=sys.stderr)
    for path in unlisted_files(out):
        print(f"Warning: {path} is not in the manifest, and was not checked.", file=sys.stderr)
    print(
        "\n".join(failures)
        or "Every output matches the manifest"
        + ", and the figures follow from the inputs" * bool(folder)
        + "."
    )
    raise typer.Exit(1 if failures else 0)


def rollforward(
    folder: Folder,
    new: Annotated[Path, typer.Argument(help="The new engagement's folder.")],
    sources: Annotated[
        list[Path],
        typer.Option("--from", metavar="FILE", help="New data; repeat for each file under `data`, in order."),
    ],
    as_of: AsOf = None,
    settings: DataSettings = None,
    report: Annotated[
        str | None,
        typer.Option(metavar="KIND", help="The new report's kind, such as review or opinion, if it changes."),
    ] = None,
) -> None:
    """Start next year's or next quarter's engagement from this one."""
    with data_options(settings) as options:
        print(
            *reportgen.rollforward(folder, new, sources, as_of=valuation(as_of), report=report, **options),
            sep="\n",
        )
    print(f"Wrote {new / 'engagement.yaml'}. Next: reportgen build {new}")
