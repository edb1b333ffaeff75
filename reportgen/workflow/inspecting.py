"""Loading and analyzing, with nothing written."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from reportgen.engagement.folder import read_data_path
from reportgen.engagement.loading import default_engagement, load_engagement, read_data
from reportgen.engagement.model import LATEST_DEFAULTS, Engagement
from reportgen.errors import Problem, ReportgenError, suggestion
from reportgen.readers.losses import Reading
from reportgen.readers.options import ReadOptions
from reportgen.reports import find_kind, kind_of, report_on
from reportgen.reports.analysis import Analysis
from reportgen.study.json_form import jsonable
from reportgen.study.method_runs import Progress, quiet
from reportgen.study.pipeline import make_study
from reportgen.study.results import study_results
from reportgen.workflow.valuations import AsOf, year_or_date

if TYPE_CHECKING:
    import pandas as pd

    from reportgen.render.html.notebook import Displayed

Location = str | PathLike[str]


def load(folder: Location, *, data: Mapping[str, pd.DataFrame] | None = None) -> Engagement:
    """Read and validate an engagement. Frames in `data` stand in for the data files of the same names."""
    return load_engagement(Path(folder), lambda name: find_kind(name).settings, data)


def analyze(engagement: Engagement | Location, *, progress: Progress = quiet) -> Analysis:
    """Compute everything that the documents say. Pass the result to `results`, `exhibits` or `build`."""
    return report_on(
        make_study(engagement if isinstance(engagement, Engagement) else load(engagement), progress)
    )


def results(analysis: Analysis) -> dict[str, Any]:
    """The content of results.json."""
    own = {**kind_of(analysis).results(analysis), "open_items": list(analysis.open_items.values())}
    return study_results(analysis) | dict(jsonable(own))


def read_options(options: Mapping[str, Any]) -> ReadOptions:
    try:
        return ReadOptions.model_validate(options)
    except ValidationError as failure:
        problems = (
            Problem(
                "unknown-key",
                "This is not a setting.",
                str(error["loc"][0]),
                suggestion(error["loc"][0], ReadOptions.model_fields),
            )
            if error["type"] == "extra_forbidden" and len(error["loc"]) == 1
            else Problem(
                "bad-value",
                f"{error['msg'].removeprefix('Value error, ')}.",
                ".".join(map(str, error["loc"])),
            )
            for error in failure.errors()
        )
        raise ReportgenError(problems) from None


def read_source(
    source: Location | pd.DataFrame,
    as_of: AsOf | None,
    options: Mapping[str, Any],
    defaults: int = LATEST_DEFAULTS,
) -> Reading:
    as_of = None if as_of is None else year_or_date(as_of)
    checked = read_options(options)
    if isinstance(source, str | PathLike):
        return read_data(
            Path(source).name or "the folder",
            read_data_path(Path(source), str(source)),
            checked,
            as_of,
            defaults,
        )
    return read_data("the frame", source, checked, as_of, defaults)


def estimate(
    source: Location | pd.DataFrame,
    *,
    as_of: AsOf | None = None,
    defaults: int = LATEST_DEFAULTS,
    progress: Progress = quiet,
    **options: Any,
) -> dict[str, Any]:
    """Default indications for a data file, a pandas frame or a chainladder triangle, in the shape of results.json.

    `defaults` is the version of the first-draft selections.
    `options` are the settings of an engagement's `data` entry, such as `units` and `company`.
    """
    engagement = default_engagement(
        read_source(source, as_of, options, defaults), find_kind("opinion").settings, defaults
    )
    content = results(analyze(engagement, progress=progress))
    return content | {
        "open_items": [item for item in content["open_items"] if item["setting"].startswith("segments.")]
    }


def exhibits(analysis: Analysis) -> dict[str, Displayed]:
    """The report's tables and charts by key. Each displays in a notebook, and a table has `to_frame()`."""
    from reportgen.render.html.notebook import Displayed

    document = kind_of(analysis).report(analysis, False)
    sheets = {
        part.table.key: sheet.label
        for exhibit in document.exhibits
        for sheet in exhibit.sheets
        for part in sheet.parts
    }
    items = [*document.figures, *(table for exhibit in document.exhibits for table in exhibit.tables)]
    return {item.key: Displayed(item, analysis.units, sheets) for item in items}
