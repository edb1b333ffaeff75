"""Files that the page sends. They land inside the engagement's folder, and replace nothing."""

from __future__ import annotations

import filecmp
import re
import tempfile
from collections.abc import AsyncIterator
from itertools import count
from pathlib import Path, PurePosixPath

from reportgen.engagement.folder import DATA_SUFFIXES
from reportgen.errors import refusal
from reportgen.readers import limits

# Holds a copy of last period's engagement until it has been rolled forward.
LAST_PERIOD = ".reportgen-last-period"
_SUFFIXES = (*DATA_SUFFIXES, ".json", ".md", ".png", ".jpg", ".jpeg", ".pptx")
_UNSAFE = re.compile(r'^[. ]|[. ]$|[\x00-\x1f<>:"\\|?*]|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)


def _target(folder: Path, name: str, of_last_period: bool) -> Path:
    parts, root = name.split("/"), folder / LAST_PERIOD if of_last_period else folder
    is_plain = all(0 < len(part.encode()) <= 200 and not _UNSAFE.search(part) for part in parts)
    if (
        not is_plain
        or (len(parts) > 1 and not of_last_period)
        or not (root / name).resolve().is_relative_to(folder.resolve())
    ):
        raise refusal("bad-name", f"A file here cannot be called '{name}'.", remedy="Rename it.")
    if not of_last_period and PurePosixPath(name).suffix.lower() not in _SUFFIXES:
        remedy = f"The kinds are {', '.join(_SUFFIXES)}."
        raise refusal("bad-name", f"'{name}' is not a kind of file that an engagement reads.", remedy=remedy)
    return root / name


async def receive(folder: Path, name: str, of_last_period: bool, chunks: AsyncIterator[bytes]) -> str:
    """Gives the name that the file now has: a numbered one, if a different file had its own."""
    target = _target(folder, name, of_last_period)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".upload-", dir=folder) as scratch:
            staged = Path(scratch, "file")
            with staged.open("wb") as stream:
                async for chunk in chunks:
                    limits.check_bytes(stream.tell() + len(chunk), limits.FILE_BYTES, name)
                    stream.write(chunk)
            return staged.replace(target if of_last_period else _free(target, staged)).name
    except OSError as error:
        remedy = "Check that the folder can be written to."
        raise refusal("cannot-write", f"This cannot be written ({error.strerror}).", name, remedy) from None


def _free(target: Path, staged: Path) -> Path:
    stem, dot, suffixes = target.name.partition(".")
    names = (
        target.with_name(f"{stem}-{number}{dot}{suffixes}") if number > 1 else target for number in count(1)
    )
    return next(path for path in names if not path.exists() or filecmp.cmp(path, staged, shallow=False))
