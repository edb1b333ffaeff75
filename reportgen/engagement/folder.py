"""The files of one engagement. Nothing outside its folder is ever read."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from reportgen.errors import Problem, ReportgenError, refusal, suggestion
from reportgen.readers import limits
from reportgen.readers.formats.text_files import decode
from reportgen.readers.records import Records, read_records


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

    def read(self, name: str) -> bytes:
        path = (self.root / name.replace("\\", "/").replace("\0", "?")).resolve()
        if not path.is_relative_to(self.root):
            message = f"'{name}' is outside the engagement's folder."
            raise refusal("outside-folder", message, remedy="Copy it into the folder.")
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

    def records(self, name: str) -> list[dict[str, Any]]:
        named = re.fullmatch(r"(?i)(.+?\.(?:xls[xm]?|ods))\s*#\s*(.+)", name)
        file, part = named.groups() if named else (name, "")
        try:
            self.tables[name] = read_records(self.read(file), file, part)
        except ReportgenError as error:
            raise FileProblem(error.problems[0]) from None
        return self.tables[name].values

    def read_templates(self) -> None:
        for path in sorted((self.root / "templates").rglob("*")):
            if path.is_file() and path.suffix in (".j2", ".css"):
                self.read(path.relative_to(self.root).as_posix())
