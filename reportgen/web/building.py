"""A build in a process of its own, so that it can be cancelled at any moment and the page stays quick."""

from __future__ import annotations

import json
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from threading import Lock, Thread
from typing import Any

from reportgen.errors import Problem, refusal
from reportgen.workflow.writing import recover

_STOPPED = Problem("unexpected", "The build stopped without saying why.", remedy="Try `reportgen build`.")


class Builder:
    """`news["status"]` is idle, running, done, failed or cancelled."""

    def __init__(self, path: Path) -> None:
        self._path, self._lock = path, Lock()
        self._running: tuple[subprocess.Popen[str], Thread] | None = None
        self._cancelled = False
        self.news: dict[str, Any] = {"status": "idle"}

    def start(self, final: bool) -> dict[str, Any]:
        with self._lock:
            if self.news["status"] == "running":
                raise refusal("busy", "A build is already running.", remedy="Wait for it, or cancel it.")
            # -P keeps the working folder, which may be the engagement's, off the import path.
            program = [sys.executable, "-P", "-m", "reportgen.web.build_process"]
            process = subprocess.Popen(
                [*program, str(self._path), "final" if final else "draft"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                text=True,
            )
            self.news = {"status": "running", "final": final, "step": "Reading the engagement", "steps": 0}
            self._cancelled = False
            self._running = process, Thread(target=self._follow, args=[process], daemon=True)
            self._running[1].start()
            return self.news

    def _follow(self, process: subprocess.Popen[str]) -> None:
        ending = None
        with process:
            for line in process.stdout or ():
                with suppress(ValueError):
                    said = json.loads(line)
                    if "status" in said:
                        ending = said
                        break
                    self.news = self.news | said | {"steps": self.news["steps"] + 1}
        if ending is None:
            with suppress(OSError):
                recover(self._path.parent / "out")
            ending = (
                {"status": "cancelled"}
                if self._cancelled
                else {"status": "failed", "problems": [asdict(_STOPPED)]}
            )
        self.news = self.news | ending

    def cancel(self) -> dict[str, Any]:
        with self._lock:
            if self._running:
                process, follower = self._running
                self._cancelled = True
                process.terminate()
                follower.join(10)
            return self.news
