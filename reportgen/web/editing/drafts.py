"""Each tab's unsaved edits, kept in the engagement's folder so that they outlast the server."""

from __future__ import annotations

import json
import time
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import Any

from reportgen.errors import ReportgenError, refusal

DRAFTS = ".reportgen-unsaved"
# A browser wakes a hidden tab about once a minute.
SILENT_SECONDS = 90


class Drafts:
    def __init__(self, folder: Path) -> None:
        self.folder, self._lock = folder / DRAFTS, Lock()
        self._heard: dict[str, float] = {}

    def hear(self, tab: str) -> None:
        self._heard[tab] = time.monotonic()

    def release(self, tab: str) -> None:
        self._heard.pop(tab, None)

    def keep(self, tab: str, draft: Any) -> None:
        """None forgets it."""
        path = self.folder / f"{tab}.json"
        with self._lock:
            try:
                if draft is None:
                    path.unlink(missing_ok=True)
                    with suppress(OSError):
                        self.folder.rmdir()
                    return
                self.folder.mkdir(parents=True, exist_ok=True)
                path.with_suffix(".part").write_text(json.dumps(draft), encoding="utf-8")
                path.with_suffix(".part").replace(path)
            except OSError as error:
                message = f"Unsaved changes cannot be kept in the folder ({error.strerror}), so they are in this tab alone."
                raise refusal("cannot-write", message) from None

    def claim(self, tab: str, earlier: str | None = None, draft: Any = None) -> Any:
        """The draft that a tab has brought from its `earlier` load; otherwise the newest of a tab that has gone."""
        self.hear(tab)
        if earlier:
            with suppress(ReportgenError):
                self.keep(tab, draft)
                self.keep(earlier, None)
            return draft
        with self._lock:
            for path in sorted(self.folder.glob("*.json"), key=lambda item: -item.stat().st_mtime_ns):
                heard = self._heard.get(path.stem)
                if heard is None or time.monotonic() - heard > SILENT_SECONDS:
                    with suppress(OSError, ValueError):
                        draft = json.loads(path.read_bytes())
                        path.replace(path.with_stem(tab))
                        return draft
        return None
