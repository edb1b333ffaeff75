"""Replacing a set of files as one step: all of them, or none."""

from __future__ import annotations

import contextlib
import json
import shutil
import stat
from collections.abc import Mapping, Sequence
from pathlib import Path

from reportgen.errors import ReportgenError, refusal
from reportgen.workflow.locks import cannot_write, holds, require_free, retried

STAGING = ".reportgen-staging"


def replace_files(folder: Path, files: Mapping[str, bytes], remove: Sequence[str] = ()) -> None:
    """Stage the new files and copies of the old, record which are which, then rename into place.

    Each path holds a whole file at every moment. While the journal exists, `recover` can undo the step.
    A file that is already right is not touched, so it may be open elsewhere.
    """
    staging = folder / STAGING
    for parent in (folder, *folder.parents):
        if parent.is_file():
            raise refusal("cannot-write", "This is a file, not a folder.", str(parent), "Name a folder.")
    recover(folder)
    paths = [*(path for path, content in files.items() if not holds(folder / path, content)), *remove]
    require_free(folder / path for path in paths)
    place = folder
    try:
        _clear(staging)
        staging.mkdir(parents=True)
        for index, path in enumerate(paths):
            place = folder / path
            if path in files:
                (staging / f"new-{index}").write_bytes(files[path])
            if place.exists():
                retried(shutil.copy2, place, staging / f"old-{index}")
        place = folder
        journal = [[path, (folder / path).exists()] for path in paths]
        (staging / "journal.part").write_text(json.dumps(journal), encoding="utf-8")
        retried((staging / "journal.part").replace, staging / "journal")
        for index, path in enumerate(paths):
            place = folder / path
            if path in files:
                place.parent.mkdir(parents=True, exist_ok=True)
                retried((staging / f"new-{index}").replace, place)
            else:
                retried(place.unlink)
        retried((staging / "journal").unlink)
    except OSError as error:
        raise ReportgenError([cannot_write(place, error)]) from None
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
            try:
                if old.exists() and not holds(target, old.read_bytes()):
                    retried(old.replace, target)
                elif not existed and target.exists():
                    retried(target.unlink)
            except OSError as error:
                message = (
                    f"An unfinished build changed this file, and it cannot be put back ({error.strerror})."
                )
                remedy = "Close it in other programs, and build again."
                raise refusal("cannot-write", message, str(target), remedy) from None
    with contextlib.suppress(OSError):
        _clear(staging)


def _clear(staging: Path) -> None:
    """The journal goes first: without the staged files, it would undo what was never done."""
    if staging.is_symlink():
        staging.unlink()
    elif staging.is_dir():
        for path in [staging, *staging.iterdir()]:
            # Windows deletes nothing that is read-only, and a copy inherits the mark.
            if not path.is_symlink() and not (mode := path.stat().st_mode) & stat.S_IWUSR:
                path.chmod(mode | stat.S_IWUSR)
        if (staging / "journal").exists():
            retried((staging / "journal").unlink)
        retried(shutil.rmtree, staging)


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
