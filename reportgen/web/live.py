"""An engagement that is loaded again whenever its files change."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from difflib import unified_diff
from pathlib import Path
from threading import Lock, RLock
from typing import Any

from reportgen import formats
from reportgen.engagement.loading import ENGAGEMENT_FILE
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.key import Basis
from reportgen.readers.formats.text_files import decode
from reportgen.web.edits import Edit
from reportgen.web.saving import changed_meanwhile, save
from reportgen.web.view import update
from reportgen.web.workbench import Workbench
from reportgen.workflow.digests import digest
from reportgen.workflow.failures import problems_of
from reportgen.workflow.inspecting import analyze, load
from reportgen.workflow.outputs import Output
from reportgen.workflow.package import package_outputs


class LiveEngagement:
    def __init__(self, location: Path) -> None:
        self.path = location if location.is_file() else location / ENGAGEMENT_FILE
        if not self.path.is_file():
            load(location)  # Refuses, as every other command does.
        # Documents have a lock of their own, so that a slow one does not hold up the selection view.
        self._loading, self._rendering = RLock(), Lock()
        self._stamps: object = None
        self._inputs: Sequence[str] = ()
        self._workbench: Workbench | None = None
        self._problems: Sequence[Problem] = ()
        self._rendered_from: Workbench | None = None
        self._outputs: dict[str, Output] = {}
        self._pages: dict[str, bytes] = {}

    def _stamp(self) -> dict[Path, tuple[int, ...]]:
        """The whole folder, since a failed load cannot say which files it needs."""
        root = self.path.parent
        paths = [root / name for name in self._inputs]
        for folder, folders, files in os.walk(root):
            folders[:] = [name for name in folders if name != "out" and not name.startswith(".")]
            paths += [Path(folder, name) for name in files if not name.startswith(".")]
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
                    engagement = load(self.path)
                    if not self._workbench or engagement.inputs != self._workbench.engagement.inputs:
                        self._workbench = Workbench(engagement, self.path.name)
                    self._inputs = list(engagement.inputs)
                except Exception as error:
                    self._workbench, self._problems = None, problems_of(error)
                self._stamps = stamps
            if self._workbench is None:
                raise ReportgenError(self._problems)
            return self._workbench

    def state(self) -> dict[str, Any]:
        """`revision` changes with any input, `file` with the engagement file, `selections` with those alone."""
        try:
            workbench = self.workbench()
        except ReportgenError as error:
            return {"revision": digest(str(error).encode()), "problems": list(map(asdict, error.problems))}
        engagement, estimates = workbench.engagement, workbench.saved.analysis.by_key
        titles = {key.segment: item.title for key, item in estimates.items()}
        return {
            "revision": digest(
                "".join(name + digest(item) for name, item in engagement.inputs.items()).encode()
            ),
            "file": digest(workbench.content),
            "selections": digest(repr({key: item.settings for key, item in estimates.items()}).encode()),
            "name": self.path.name,
            "company": engagement.settings.company.name or self.path.resolve().parent.name,
            "date": formats.long_date(engagement.valuation_date),
            "segments": [
                {
                    "name": name,
                    "title": title,
                    "bases": [key.basis for key in estimates if key.segment == name],
                }
                for name, title in titles.items()
            ],
            "problems": [],
        }

    def _unchanged(self, file: str) -> Workbench:
        workbench = self.workbench()
        if digest(workbench.content) != file:
            raise changed_meanwhile(self.path.name)
        return workbench

    def view(self, file: str, edits: Sequence[Edit], segment: str, basis: Basis) -> dict[str, Any]:
        return update(self._unchanged(file) if edits else self.workbench(), segment, basis, edits)

    def difference(self, file: str, edits: Sequence[Edit]) -> list[str]:
        """The lines that saving would change, with their neighbors."""
        workbench = self._unchanged(file)
        contents = (workbench.content, workbench.trial(edits).file.dump())
        before, after = (decode(content, self.path.name).splitlines() for content in contents)
        return list(unified_diff(before, after, lineterm=""))[2:]

    def save(self, file: str, edits: Sequence[Edit]) -> None:
        with self._loading:
            workbench = self._unchanged(file)
            save(self.path, workbench.content, workbench.trial(edits).file.dump())

    def _current_outputs(self) -> dict[str, Output]:
        workbench = self.workbench()
        if workbench is not self._rendered_from:
            outputs = package_outputs(analyze(workbench.engagement), final=False)
            self._outputs = {output.path: output for output in outputs if output.format == "html"}
            self._rendered_from, self._pages = workbench, {}
        return self._outputs

    def documents(self) -> list[str]:
        with self._rendering:
            return list(self._current_outputs())

    def document(self, path: str) -> bytes:
        """Rendered from the saved engagement when first asked for. `path` is a name, never opened."""
        with self._rendering:
            outputs = self._current_outputs()
            if path not in outputs:
                raise refusal("unknown-output", "This engagement has no such document.")
            if path not in self._pages:
                self._pages[path] = outputs[path].render()
            return self._pages[path]
