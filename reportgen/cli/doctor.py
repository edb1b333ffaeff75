"""The command that tries out this computer."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.arguments import AsJson


def doctor(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="An engagement, to try its folder and outputs too.")
    ] = Path(),
    as_json: AsJson = False,
) -> None:
    """Say what works on this computer, and how to mend the rest. Exits 1 if anything needed fails."""
    from reportgen.workflow.diagnosing import diagnose

    findings = []
    for finding in diagnose(folder):
        findings.append(finding)
        if not as_json:
            print(f"{finding.status:<8}{finding.subject:<18}{finding.detail}", flush=True)
    if as_json:
        print(json.dumps([asdict(finding) for finding in findings], indent=1, ensure_ascii=False))
    raise typer.Exit(1 if any(finding.status == "failed" for finding in findings) else 0)
