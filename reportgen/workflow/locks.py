"""Files that another program holds open or that are read-only. Windows lets neither be replaced or deleted."""

from __future__ import annotations

import errno
import os
import stat
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from reportgen.errors import Problem, ReportgenError

Result = TypeVar("Result")
# Seconds. A virus scanner or a sync client lets go within these; Excel does not.
PAUSES = (0.05, 0.15, 0.3, 0.5, 1.0)


def retried(action: Callable[..., Result], *arguments: object) -> Result:
    for pause in PAUSES:
        try:
            return action(*arguments)
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                raise
        time.sleep(pause)
    return action(*arguments)


def holds(path: Path, content: bytes) -> bool:
    try:
        return path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False


def obstacle(path: Path) -> OSError | None:
    """What would stop this file from being replaced just now. It changes nothing."""
    try:
        if path.is_file():
            # Outside Windows, the file's own permissions do not stop a rename.
            if os.name == "nt" or os.access(path, os.W_OK):
                path.open("r+b").close()
            # A viewer may let others write to its file, and still not let it be renamed.
            os.rename(path, path)  # noqa: PTH104
    except OSError as error:
        return error
    return None


def require_free(paths: Iterable[Path]) -> None:
    """Wait a moment for them all, then name every one that is still held."""
    held = {path: error for path in paths if (error := obstacle(path))}
    for pause in PAUSES:
        if held:
            time.sleep(pause)
            held = {path: error for path in held if (error := obstacle(path))}
    if held:
        raise ReportgenError(cannot_write(path, error) for path, error in held.items())


def cannot_write(path: Path, error: OSError) -> Problem:
    message, remedy = "This cannot be written", "Check that the folder can be written to and has room."
    if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises where the folder is closed to us.
        if not path.stat().st_mode & stat.S_IWUSR:
            message, remedy = "This file is read-only", "Clear Read-only in its properties, or move it away."
        elif isinstance(error, PermissionError) or error.errno == errno.EBUSY:
            remedy = "Close it in Excel, Word, Acrobat or any preview, and check that the folder can be written to."
    return Problem(
        "cannot-write", f"{message} ({error.strerror}).", str(path), f"{remedy} The earlier files stand."
    )
