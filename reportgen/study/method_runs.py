"""Running the chosen methods, each after those that it reads."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any

from reportgen.chart import Chart
from reportgen.errors import NotApplicable, ReportgenError
from reportgen.exhibit import Table
from reportgen.fields import Settings
from reportgen.key import Setting, parts_of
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
    # Keys of exhibits that a later method prints in a fuller form.
    superseded: Collection[str] = ()
    # What would let it run, where that is known.
    remedy: str = ""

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
        keyed = (replace(item, key=f"{self.name}.{item.key}") for item in self.method.exhibits(self.result))
        return [item for item in keyed if item.key not in self.superseded]


def run_method(name: str, settings: Settings, context: Context, setting: Setting) -> MethodRun:
    method = find_method(name)
    try:
        result = method.run(settings, context)
    except NotApplicable as reason:
        return MethodRun(method, settings, reason=str(reason), remedy=reason.remedy)
    except ReportgenError as error:
        places = (
            replace(problem, place=setting / Setting(*parts_of(problem.place)) if problem.place else setting)
            for problem in error.problems
        )
        raise ReportgenError(places) from None
    return MethodRun(method, settings, result, contribution=method.contribution(result))


def run_stage(
    stage: Stage,
    chosen: Mapping[str, Settings],
    context: Context,
    runs: Mapping[str, MethodRun],
    progress: Progress,
) -> dict[str, MethodRun]:
    """`runs` and this stage's. Each method sees the contributions and provisions of those before it."""
    runs = dict(runs)
    methods = {name: method for name in chosen if (method := find_method(name)).stage == stage}
    order = TopologicalSorter(
        {name: [other for other in method.after if other in methods] for name, method in methods.items()}
    )
    for name in order.static_order():
        progress(f"Running {name}")
        context = replace(
            context, earlier={other: run.contribution for other, run in runs.items() if not run.reason}
        )
        runs[name] = run_method(name, chosen[name], context, Setting("methods", name))
        context = replace(context, provisions=[*context.provisions, *runs[name].contribution.provisions])
    superseded = {key for run in runs.values() for key in run.contribution.supersedes}
    return {
        name: replace(run, superseded=superseded) if name in methods else run for name, run in runs.items()
    }
