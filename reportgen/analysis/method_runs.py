"""Running the chosen methods, each after those that it reads."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any

from reportgen.chart import Chart
from reportgen.errors import NotApplicable, ReportgenError
from reportgen.exhibit import Table
from reportgen.fields import Settings
from reportgen.methods import find_method
from reportgen.methods.context import Context
from reportgen.methods.contract import Contribution, Method, Provision, Stage

Progress = Callable[[str], None]


def quiet(step: str) -> None:
    """Report no progress."""


@dataclass(frozen=True, eq=False)
class MethodRun:
    """`result` is None, and `reason` says why, when the method does not suit the figures."""

    method: Method[Any, Any]
    settings: Settings
    result: Any = None
    reason: str | None = None
    contribution: Contribution = field(default_factory=Contribution)

    @property
    def name(self) -> str:
        return self.method.name

    @property
    def segments(self) -> list[Provision]:
        """The segments with no triangle that it estimates, on each basis."""
        return [item for item in self.contribution.provisions if item.is_segment]

    @cached_property
    def exhibits(self) -> list[Table | Chart]:
        """Keys are prefixed with the method's name, so that they are unique within a report."""
        if self.reason:
            return []
        return [replace(item, key=f"{self.name}.{item.key}") for item in self.method.exhibits(self.result)]


def run_method(name: str, settings: Settings, context: Context, setting: str) -> MethodRun:
    method = find_method(name)
    try:
        result = method.run(settings, context)
    except NotApplicable as reason:
        return MethodRun(method, settings, reason=str(reason))
    except ReportgenError as error:
        places = (
            replace(problem, place=f"{setting}.{problem.place}".rstrip(".")) for problem in error.problems
        )
        raise ReportgenError(places) from None
    return MethodRun(method, settings, result, contribution=method.contribution(result))


def run_stage(
    stage: Stage,
    chosen: Mapping[str, Settings],
    context: Context,
    runs: dict[str, MethodRun],
    progress: Progress,
) -> None:
    """Adds to `runs`. Each method sees the results and provisions of those before it."""
    methods = {name: method for name in chosen if (method := find_method(name)).stage == stage}
    order = TopologicalSorter(
        {name: [other for other in method.after if other in methods] for name, method in methods.items()}
    )
    for name in order.static_order():
        progress(f"Running {name}")
        context = replace(
            context, results={other: run.result for other, run in runs.items() if not run.reason}
        )
        runs[name] = run_method(name, chosen[name], context, f"methods.{name}")
        context = replace(context, provisions=[*context.provisions, *runs[name].contribution.provisions])
