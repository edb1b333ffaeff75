"""An engagement that is loaded again whenever its files change."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from difflib import unified_diff
from pathlib import Path
from threading import RLock
from typing import Any

from reportgen import formats
from reportgen.engagement.loading import ENGAGEMENT_FILE
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.readers.formats.text_files import decode
from reportgen.web.editing.edits import AnyEdit, Values, edited
from reportgen.web.editing.merging import Merge, edits_between
from reportgen.web.editing.saving import changed_meanwhile, save
from reportgen.web.workbench import Trial, Workbench
from reportgen.workflow.digests import digest
from reportgen.workflow.failures import problems_of
from reportgen.workflow.inspecting import load


class LiveEngagement:
    """The folder may be empty or missing, until the page starts an engagement in it."""

    def __init__(self, location: Path) -> None:
        self.path = location if location.is_file() else location / ENGAGEMENT_FILE
        if self.path.suffix.lower() not in (".yaml", ".yml"):
            load(location)  # Refuses, as every other command does.
        self.folder = self.path.parent
        self._loading = RLock()
        self._stamps: object = None
        self._inputs: Sequence[str] = ()
        self._workbench: Workbench | None = None
        self._problems: Sequence[Problem] = ()
        self._state: tuple[Workbench, dict[str, Any]] | None = None

    def _stamp(self) -> dict[Path, tuple[int, ...]]:
        """The whole folder, since a failed load cannot say which files it needs."""
        paths = [self.folder / name for name in self._inputs]
        for folder, folders, files in os.walk(self.folder) if self.path.is_file() else ():
            folders[:] = [name for name in folders if name != "out" and not name.startswith(".")]
            paths += [Path(folder, name) for name in files if not name.startswith((".", "~$"))]
        stamps: dict[Path, tuple[int, ...]] = {}
        for path in paths:
            with suppress(OSError):
                found = path.stat()
                stamps[path] = (found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino)
        return stamps

    def workbench(self) -> Workbench:
        with self._loading:
            if (stamps := self._stamp()) != self._stamps:
                try:
                    self._workbench = Workbench(self.path if self.path.is_file() else self.folder)
                    if saved := self._workbench.saved:
                        self._inputs = list(saved.analysis.engagement.inputs)
                except Exception as error:
                    self._workbench, self._problems = None, problems_of(error)
                self._stamps = stamps
            if self._workbench is None:
                raise ReportgenError(self._problems)
            return self._workbench

    def saved(self) -> Trial:
        return self.workbench().trial(())

    def state(self) -> dict[str, Any]:
        """`revision` changes with any input, `file` with the settings and prose, `selections` with those alone."""
        try:
            workbench = self.workbench()
        except ReportgenError as error:
            return _failed(error) | {"started": self.path.is_file()}
        if not self._state or self._state[0] is not workbench:
            known = _summary(workbench.saved, self.folder) if workbench.saved else _failed(workbench.failure)
            revision = digest((known["revision"] + workbench.digest).encode())
            own = {"revision": revision, "file": workbench.digest, "name": self.path.name, "started": True}
            self._state = workbench, known | own
        return self._state[1]

    def begun_on(self, file: str) -> Workbench:
        workbench = self.workbench()
        if workbench.digest != file:
            raise changed_meanwhile(self.path.name)
        return workbench

    def merged(self, base: Values, edits: Sequence[AnyEdit]) -> dict[str, Any]:
        """The file's values now, and what is left of edits that were begun on `base`."""
        workbench, merge = self.workbench(), Merge()
        theirs = workbench.values
        values = merge.of(base, edited(base, edits, workbench.outline), theirs)
        return {
            "file": workbench.digest,
            "values": theirs,
            "edits": [edit.model_dump() for edit in edits_between(theirs, values)],
            "conflicts": list(map(asdict, merge.conflicts)),
        }

    def difference(self, file: str, edits: Sequence[AnyEdit]) -> list[str]:
        """The lines that saving would change, with their neighbors. Prose kept in a file follows its name."""
        lines = []
        for name, contents in self.begun_on(file).changed_files(edits).items():
            before, after = (decode(content, name).splitlines() for content in contents)
            heading = [] if name == self.path.name else [f"@@ {name}"]
            lines += [*heading, *list(unified_diff(before, after, lineterm=""))[2:]]
        return lines

    def save(self, file: str, edits: Sequence[AnyEdit]) -> None:
        with self._loading:
            for name, (before, after) in self.begun_on(file).changed_files(edits).items():
                save(self.folder / name, before, after)

    def require_unstarted(self) -> None:
        if self.path.exists():
            raise refusal("exists", "This folder already holds an engagement.", remedy="Reload the page.")


def _failed(error: Exception | None) -> dict[str, Any]:
    problems = problems_of(error) if error else ()
    return {"revision": digest(str(error).encode()), "problems": list(map(asdict, problems))}


def _summary(saved: Trial, folder: Path) -> dict[str, Any]:
    engagement, estimates = saved.analysis.engagement, saved.analysis.by_key
    titles = {key.segment: item.title for key, item in estimates.items()}
    return {
        "revision": digest("".join(name + digest(item) for name, item in engagement.inputs.items()).encode()),
        "selections": digest(repr({key: item.settings for key, item in estimates.items()}).encode()),
        "company": engagement.settings.company.name or folder.resolve().name,
        "date": formats.long_date(engagement.valuation_date),
        "segments": [
            {"name": name, "title": title, "bases": [key.basis for key in estimates if key.segment == name]}
            for name, title in titles.items()
        ],
        "problems": [],
    }
