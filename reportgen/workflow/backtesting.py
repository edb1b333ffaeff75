"""Hiding later data, estimating, and scoring the estimates against it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportgen.engagement.loading import default_engagement
from reportgen.engagement.model import LATEST_DEFAULTS, Engagement
from reportgen.errors import refusal
from reportgen.periods import end_date
from reportgen.study.backtest.scores import summarize
from reportgen.study.backtest.trials import Trial, run_trials
from reportgen.study.defaults.version import version
from reportgen.study.json_form import RESULTS_FORMAT, json_text, jsonable
from reportgen.study.method_runs import Progress, quiet
from reportgen.workflow.inspecting import Location, read_source
from reportgen.workflow.valuations import AsOf, year_or_date

if TYPE_CHECKING:
    import pandas as pd


def backtest(
    source: Location | pd.DataFrame,
    as_of: AsOf | Sequence[AsOf],
    *,
    out: Location | None = None,
    only: Sequence[str] = (),
    complete: bool = False,
    min_carried: float | None = None,
    defaults: int = LATEST_DEFAULTS,
    progress: Progress = quiet,
    **options: Any,
) -> dict[str, Any]:
    """Score the default estimates at each `as_of` against the file's later data.

    With `out`, also write backtest.pdf, .html and .json there. `complete` keeps only books with positive
    premium, paid and reported throughout. `options` are those of `estimate`.
    """
    given = as_of if isinstance(as_of, Iterable) and not isinstance(as_of, str) else [as_of]
    dates = list(dict.fromkeys(map(year_or_date, given)))
    trials, left_out, latest = gather_trials(
        source, dates, complete, min_carried, options, progress, defaults
    )
    result = summarize(trials, left_out, latest.valuation_date, latest.units.name, version(defaults))
    content: dict[str, Any] = {"format": RESULTS_FORMAT, **jsonable(result), "files": [], "warnings": []}
    if out is not None:
        from reportgen.reports.backtest import backtest_document
        from reportgen.workflow.building import rendered
        from reportgen.workflow.outputs import Output, chosen, document_outputs
        from reportgen.workflow.writing import replace_files

        outputs = [
            *document_outputs(backtest_document(result, latest.units, _subject(source, options)), {}),
            Output("backtest.json", lambda: json_text(content).encode()),
        ]
        files, warnings = rendered(chosen(outputs, only), progress)
        replace_files(Path(out), files)
        content |= {"files": [str(Path(out) / name) for name in files], "warnings": warnings}
    return content


def _subject(source: Location | pd.DataFrame, options: Mapping[str, Any]) -> str | None:
    """What the page says was tested."""
    parts = [f"Company {options['company']}"] if options.get("company") else []
    parts += [Path(source).name] if isinstance(source, str | PathLike) else []
    return " in ".join(parts) or None


def gather_trials(
    source: Location | pd.DataFrame,
    dates: Sequence[int | date],
    complete: bool,
    min_carried: float | None,
    options: Mapping[str, Any],
    progress: Progress = quiet,
    defaults: int = LATEST_DEFAULTS,
) -> tuple[list[Trial], Counter[str], Engagement]:
    """The trials, the count left out for each reason, and the data with nothing hidden."""
    reading = read_source(source, None, options, defaults)
    latest, is_panel = default_engagement(reading, defaults=defaults), len(reading.companies) > 1
    trials: list[Trial] = []
    left_out: Counter[str] = Counter()
    first = min(
        (data.origins[0].start // 12 for bases in latest.book.values() for data in bases.values()), default=0
    )
    for day in dates:
        if (day.year if isinstance(day, date) else day) < first:
            message = f"The data begins in {first}, so nothing was known at {day}."
            raise refusal("nothing-earlier", message, "--as-of", "Choose a later date.")
        earlier = default_engagement(read_source(source, day, options, defaults), defaults=defaults)
        if earlier.valuation_date >= latest.valuation_date:
            message = (
                f"The data ends at {latest.valuation_date}, so nothing after {day} is there to test against."
            )
            raise refusal("nothing-later", message, "--as-of", "Choose an earlier date.")
        year_on = earlier.valuation + 12
        next_book = (
            read_source(source, end_date(year_on), options).book if year_on <= latest.valuation else {}
        )
        found, reasons = run_trials(
            earlier, next_book, latest.book, is_panel, complete, min_carried, progress
        )
        trials += found
        left_out += reasons
    if not trials:
        reasons_text = "; ".join(left_out) or "no date was given"
        remedy = "Choose another date, or test more of the books."
        raise refusal("nothing-to-test", f"No book can be tested: {reasons_text}.", "--as-of", remedy)
    return trials, left_out, latest
