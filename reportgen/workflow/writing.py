"""Replacing a set of files as one step: all of them, or none."""

from __future__ import annotations

import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from reportgen.errors import refusal

STAGING = ".reportgen-staging"


def replace_files(folder: Path, files: Mapping[str, bytes], remove: Sequence[str] = ()) -> None:
    """Stage the new files and copies of the old, record which are which, then rename into place.

    Each path holds a whole file at every moment. While the journal exists, `recover` can undo the step.
    """
    staging, paths = folder / STAGING, [*files, *remove]
    for parent in (folder, *folder.parents):
        if parent.is_file():
            raise refusal("cannot-write", "This is a file, not a folder.", str(parent), "Name a folder.")
    try:
        recover(folder)
        staging.mkdir(parents=True)
        for index, path in enumerate(paths):
            if path in files:
                (staging / f"new-{index}").write_bytes(files[path])
            if (folder / path).exists():
                shutil.copy2(folder / path, staging / f"old-{index}")
        journal = [[path, (folder / path).exists()] for path in paths]
        (staging / "journal.part").write_text(json.dumps(journal), encoding="utf-8")
        (staging / "journal.part").replace(staging / "journal")
        for index, path in enumerate(paths):
            if path in files:
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (staging / f"new-{index}").replace(folder / path)
            else:
                (folder / path).unlink()
        (staging / "journal").unlink()
    except OSError as error:
        remedy = (
            "Close it in other programs and check that the folder can be written to. The earlier files stand."
        )
        place = str(error.filename2 or error.filename or folder)
        raise refusal("cannot-write", f"This cannot be written ({error.strerror}).", place, remedy) from None
    finally:
        recover(folder)


def recover(folder: Path) -> None:
    """Undo a replacement that did not finish."""
    staging = folder / STAGING
    if (staging / "journal").is_file():
        for index, (path, existed) in enumerate(
            json.loads((staging / "journal").read_text(encoding="utf-8"))
        ):
            target, old = folder / path, staging / f"old-{index}"
            if (staging / f"new-{index}").exists() or not target.resolve().is_relative_to(folder.resolve()):
                continue
            if old.exists():
                old.replace(target)
            elif not existed:
                target.unlink(missing_ok=True)
    shutil.rmtree(staging, ignore_errors=True)


def add_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write new files, refusing to replace any that differ."""
    for name, content in files.items():
        if (folder / name).exists() and not (
            (folder / name).is_file() and (folder / name).read_bytes() == content
        ):
            raise refusal(
                "exists",
                "This file is already there and would be overwritten.",
                str(folder / name),
                "Choose another folder.",
            )
    replace_files(folder, {name: content for name, content in files.items() if not (folder / name).exists()})
