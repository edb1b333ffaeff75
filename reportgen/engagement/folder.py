"""The files of one engagement. Nothing outside its folder is ever read."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reportgen.errors import Problem, ReportgenError, refusal, suggestion
from reportgen.readers import limits
from reportgen.readers.formats.text_files import decode
from reportgen.readers.records import Records, read_records

DATA_SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".parquet", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def read_file(path: Path, name: str) -> bytes:
    try:
        limits.check_bytes(path.stat().st_size, limits.FILE_BYTES, name)
        with path.open("rb") as file:
            # A pipe has no size until it is read.
            content = file.read(-1 if path.is_file() else limits.FILE_BYTES + 1)
        limits.check_bytes(len(content), limits.FILE_BYTES, name)
        return content
    except FileNotFoundError:
        nearby = sorted(item.name for item in path.parent.glob("*") if item.is_file())
        remedy = suggestion(path.name, nearby) or "Check its name and folder."
        raise refusal("no-such-file", f"There is no file '{name}'.", remedy=remedy) from None
    except OSError as error:
        remedy = "Name a file that you can open, and close it in other programs."
        raise refusal("unreadable", f"'{name}' cannot be read ({error.strerror}).", remedy=remedy) from None


def data_names(folder: Path) -> list[str]:
    """The files of a folder of loss runs, without notes, lock files and the system's own."""
    files = (path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$")))
    return sorted(path.name for path in files if path.suffix.lower() in DATA_SUFFIXES)


def read_data_path(path: Path, name: str) -> bytes | dict[str, bytes]:
    """A data file, or each in a folder by its name."""
    if path.is_dir():
        return {own: read_file(path / own, f"{name}/{own}") for own in data_names(path)}
    return read_file(path, name)


def by_path(name: str, content: bytes | Mapping[str, bytes]) -> dict[str, bytes]:
    """What `read_data_path` gave, as the files to write under `name`."""
    return (
        {name: content} if isinstance(content, bytes) else {f"{name}/{own}": content[own] for own in content}
    )


class FileProblem(ValueError):
    """Carries a file's refusal through validation, so that it is reported with the other mistakes."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.message)
        self.problem = problem


class Folder:
    """Reads files for settings and remembers them, for the manifest."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.contents: dict[str, bytes] = {}
        self.tables: dict[str, Records] = {}

    def path(self, name: str) -> Path:
        path = (self.root / name.replace("\\", "/").replace("\0", "?")).resolve()
        if not path.is_relative_to(self.root):
            message = f"'{name}' is outside the engagement's folder."
            raise refusal("outside-folder", message, remedy="Copy it into the folder.")
        return path

    def read_data(self, name: str) -> bytes | dict[str, bytes]:
        path = self.path(name)
        return (
            {own: self.read(f"{name}/{own}") for own in data_names(path)}
            if path.is_dir()
            else self.read(name)
        )

    def read(self, name: str) -> bytes:
        path = self.path(name)
        key = path.relative_to(self.root).as_posix()
        if key not in self.contents:
            self.contents[key] = read_file(path, name)
        return self.contents[key]

    def text(self, name: str) -> str:
        try:
            return decode(self.read(name), name)
        except ReportgenError as error:
            raise FileProblem(error.problems[0]) from None

    def attach(self, name: str) -> str:
        """Read a file, and give its key in `contents`."""
        try:
            self.read(name)
        except ReportgenError as error:
            raise FileProblem(error.problems[0]) from None
        return (self.root / name.replace("\\", "/")).resolve().relative_to(self.root).as_posix()

    def records(self, name: str, small: bool = False) -> list[dict[str, Any]]:
        named = re.fullmatch(r"(?i)(.+?\.(?:xls[xmb]?|ods))\s*#\s*(.+)", name)
        file, part = named.groups() if named else (name, "")
        try:
            self.tables[name] = read_records(self.read(file), file, part, small)
        except ReportgenError as error:
            raise FileProblem(error.problems[0]) from None
        return self.tables[name].values

    def read_templates(self) -> None:
        for path in sorted((self.root / "templates").rglob("*")):
            if path.is_file() and path.suffix in (".j2", ".css"):
                self.read(path.relative_to(self.root).as_posix())
