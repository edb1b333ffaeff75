"""Replacing the engagement file in one step, and never over someone else's edit."""

from __future__ import annotations

import os
import shutil
import tempfile
from pathlib import Path

from reportgen.errors import ReportgenError, refusal
from reportgen.workflow.locks import retried


def changed_meanwhile(name: str) -> ReportgenError:
    message = "This file has changed since these changes were begun, so nothing was saved."
    return refusal("changed-meanwhile", message, name, "Review them against the new file.")


def save(path: Path, expected: bytes, content: bytes) -> None:
    """The file holds the whole of `expected` or the whole of `content` at every moment."""
    target = path.resolve()
    try:
        # A rename would replace a read-only file without complaint.
        target.open("r+b").close()
        handle, name = tempfile.mkstemp(prefix=f".{target.name}.", suffix=".saving", dir=target.parent)
        staged = Path(name)
        try:
            with os.fdopen(handle, "wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            shutil.copymode(target, staged)
            if target.read_bytes() != expected:
                raise changed_meanwhile(path.name)
            retried(staged.replace, target)
        finally:
            staged.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Check that it and its folder can be written to. The earlier file stands."
        raise refusal(
            "cannot-write", f"This cannot be written ({error.strerror}).", path.name, remedy
        ) from None
