"""HTML drafts of the saved engagement, each rendered when it is first asked for."""

from __future__ import annotations

from threading import Lock

from reportgen.errors import refusal
from reportgen.web.live import LiveEngagement
from reportgen.web.workbench import Trial
from reportgen.workflow.outputs import Output
from reportgen.workflow.package import package_outputs

# matplotlib draws one chart at a time.
DRAWING = Lock()


class Documents:
    def __init__(self, live: LiveEngagement) -> None:
        self._live = live
        self._source: Trial | None = None
        self._outputs: dict[str, Output] = {}
        self._pages: dict[str, bytes] = {}

    def _current(self) -> dict[str, Output]:
        if (saved := self._live.saved()) is not self._source:
            outputs = package_outputs(saved.whole, final=False)
            self._outputs = {output.path: output for output in outputs if output.format == "html"}
            self._source, self._pages = saved, {}
        return self._outputs

    def names(self) -> list[str]:
        with DRAWING:
            return list(self._current())

    def page(self, path: str) -> bytes:
        """`path` is a name, never opened."""
        with DRAWING:
            outputs = self._current()
            if path not in outputs:
                raise refusal("unknown-output", "This engagement has no such document.")
            if path not in self._pages:
                self._pages[path] = outputs[path].render()
            return self._pages[path]
