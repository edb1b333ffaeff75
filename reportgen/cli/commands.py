"""Each command parses its arguments, calls one public function and prints."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

import typer

import reportgen
from reportgen.cli import printing
from reportgen.cli.arguments import (
    AsJson,
    AsOf,
    Company,
    Defaults,
    Folder,
    Report,
    UnitName,
    valuation,
    version_of,
)
from reportgen.cli.backtesting import backtest
from reportgen.cli.batching import batch
from reportgen.cli.data_settings import DataSettings, data_options
from reportgen.cli.doctor import doctor
from reportgen.cli.serving import serve
from reportgen.cli.year_end import check, rollforward, verify

app = typer.Typer(
    help="Property-casualty actuarial opinions, summaries and reports from one folder.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"reportgen {reportgen.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def demo(folder: Folder = Path("demo"), report: Report = "opinion") -> None:
    """Copy the sample engagement to DIR and build it."""
    with printing.progress() as progress:
        built = reportgen.demo(folder, report=report, progress=progress)
    printing.built(built)


@app.command()
def estimate(
    file: Annotated[Path, typer.Argument(help="A loss data file, or a folder of loss runs.")],
    as_json: AsJson = False,
    as_of: AsOf = None,
    company: Company = None,
    units: UnitName = None,
    settings: DataSettings = None,
    defaults: Defaults = None,
) -> None:
    """Default indications for a data file; no engagement needed."""
    with printing.progress() as progress, data_options(settings, company=company, units=units) as options:
        results = reportgen.estimate(
            file, as_of=valuation(as_of), progress=progress, **options | version_of(defaults)
        )
    if as_json:
        print(json.dumps(results, indent=1, ensure_ascii=False))
    else:
        printing.estimates(results)
    printing.data_notes(results)


@app.command()
def init(
    folder: Folder,
    source: Annotated[
        list[Path],
        typer.Option(
            "--from", metavar="FILE", help="A data file, or a folder of loss runs; repeat for each."
        ),
    ],
    as_of: AsOf = None,
    company: Company = None,
    units: UnitName = None,
    settings: DataSettings = None,
    report: Report = "opinion",
) -> None:
    """Write a commented engagement that builds at once, as a draft."""
    with data_options(settings, company=company, units=units) as options:
        print(*reportgen.init(folder, source, as_of=valuation(as_of), report=report, **options), sep="\n")
    print(f"Wrote {folder / 'engagement.yaml'}. Next: reportgen build {folder}")


@app.command()
def build(
    folder: Folder,
    out: Annotated[Path | None, typer.Option(help="Where to write; DIR/out by default.")] = None,
    only: Annotated[
        str, typer.Option(metavar="NAME,...", help="Documents or formats, such as opinion,report,pdf.")
    ] = "",
    final: Annotated[
        bool, typer.Option("--final", help="Drop the DRAFT mark; refused while any item is open.")
    ] = False,
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Render everything afresh.")] = False,
    archive: Annotated[
        bool, typer.Option("--archive", help="Also zip the inputs, outputs and pins.")
    ] = False,
) -> None:
    """Build the opinion, the summary, the report and the rest of the package."""
    names = [name.strip() for name in only.split(",") if name.strip()]
    with printing.progress() as progress:
        built = reportgen.build(
            folder, out, only=names, final=final, cache=not no_cache, archive=archive, progress=progress
        )
    printing.built(built)


@app.command()
def methods(as_json: AsJson = False) -> None:
    """List the methods."""
    listed = reportgen.list_methods()
    if as_json:
        print(json.dumps(listed, indent=1, ensure_ascii=False))
    else:
        printing.table(
            ["Name", "Title", "Source"], [list(method.values()) for method in listed], text_columns=3
        )


@app.command()
def memo(
    method: Annotated[str, typer.Argument(help="A name from `reportgen methods`.")],
    source: Annotated[
        Path | None, typer.Argument(metavar="[INPUT]", help="An engagement's folder, or a YAML input file.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="Where to write; for an engagement, DIR/memos by default.")
    ] = None,
    example: Annotated[bool, typer.Option("--example", help="Use the method's example input.")] = False,
    only: Annotated[str, typer.Option(metavar="FORMAT,...", help="Some of pdf, html, docx and json.")] = "",
    final: Annotated[
        bool, typer.Option("--final", help="Drop the DRAFT mark; refused while its figures have open items.")
    ] = False,
) -> None:
    """Write one method's memo and its JSON, from an engagement or from an input of its own."""
    from reportgen.workflow.memos import is_engagement

    if example == (source is not None):
        raise typer.BadParameter("give either INPUT or --example")
    if out is None:
        if source is None or not is_engagement(source):
            raise typer.BadParameter("give --out, unless INPUT is an engagement")
        out = (source if source.is_dir() else source.parent) / "memos"
    names = [name.strip() for name in only.split(",") if name.strip()]
    with printing.progress() as progress:
        built = reportgen.memo(method, source, out, only=names, final=final, progress=progress)
    printing.built(built)


for command in (check, serve, rollforward, verify, backtest, batch, doctor):
    app.command()(command)
