"""Property-casualty actuarial opinion documents. The names in `__all__` are the whole public interface."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reportgen.errors import ReportgenError

if TYPE_CHECKING:
    from reportgen.web.server import serve
    from reportgen.workflow.backtesting import backtest
    from reportgen.workflow.batching import batch
    from reportgen.workflow.building import build
    from reportgen.workflow.inspecting import analyze, estimate, exhibits, load, results
    from reportgen.workflow.memos import list_methods, memo
    from reportgen.workflow.reviewing import check, verify
    from reportgen.workflow.rolling import rollforward
    from reportgen.workflow.starting import demo, init

__version__ = "0.1.0"
__all__ = [
    "ReportgenError",
    "analyze",
    "backtest",
    "batch",
    "build",
    "check",
    "demo",
    "estimate",
    "exhibits",
    "init",
    "list_methods",
    "load",
    "memo",
    "results",
    "rollforward",
    "serve",
    "verify",
]

# Imported on first use, so that `reportgen --help` loads nothing heavy.
_HOMES = {
    "workflow.backtesting": ("backtest",),
    "workflow.batching": ("batch",),
    "workflow.building": ("build",),
    "workflow.inspecting": ("analyze", "estimate", "exhibits", "load", "results"),
    "workflow.memos": ("list_methods", "memo"),
    "workflow.reviewing": ("check", "verify"),
    "workflow.rolling": ("rollforward",),
    "workflow.starting": ("demo", "init"),
    "web.server": ("serve",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"reportgen.{module}"), name)
        raise AttributeError(f"module 'reportgen' has no attribute '{name}'")
