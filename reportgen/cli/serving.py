"""The `serve` command."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

import reportgen


def serve(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The engagement's folder, or a new one.")],
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 is any free one.")] = 0,
    browser: Annotated[bool, typer.Option("--open", help="Open the page in your browser.")] = False,
) -> None:
    """Start, edit and build an engagement on a local page."""

    def ready(address: str) -> None:
        print(address, flush=True)
        print("Open this address in a browser on this computer. Ctrl+C stops the server.", file=sys.stderr)
        if browser:
            typer.launch(address)

    reportgen.serve(folder, port=port, ready=ready)
