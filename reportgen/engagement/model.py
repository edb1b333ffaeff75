"""The whole of engagement.yaml, and the engagement as loaded."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from reportgen.engagement.calibration import Correlation
from reportgen.engagement.folder import data_names
from reportgen.engagement.reinsurance import with_later_net, with_net
from reportgen.engagement.settings.benchmarks import BenchmarkSettings
from reportgen.engagement.settings.comments import Comments
from reportgen.engagement.settings.inflation import InflationSettings
from reportgen.engagement.settings.other_items import OtherItem
from reportgen.engagement.settings.parties import Actuary, Company, DataProvider
from reportgen.engagement.settings.presentation import Presentation
from reportgen.engagement.settings.prior_report import NotCarried, PastEstimate, PriorEstimate, PriorReport
from reportgen.engagement.settings.segments import CarriedRow, LineSelections, SegmentSettings
from reportgen.engagement.settings.selections import bare
from reportgen.engagement.settings.set_aside import SetAside
from reportgen.engagement.terms import Terms
from reportgen.errors import Problem, ReportgenError
from reportgen.fields import Day, Rows, Settings, Several, Text, required, setting
from reportgen.formats import UnitName, Units
from reportgen.key import Key
from reportgen.periods import end_date, month_of
from reportgen.readers.options import ReadOptions
from reportgen.readers.scope import LATEST
from reportgen.triangle import Book

FORMAT = 1
LATEST_DEFAULTS = LATEST


class DataFile(ReadOptions):
    file: Text = required(
        "The name of the file, or of a folder of loss runs, within the engagement's folder."
    )


def _at_month_end(day: date) -> date:
    if day != end_date(month_of(day)):
        raise ValueError("a valuation date must be the last day of a month")
    return day


def _empty_as_defaults(value: Any) -> Any:
    if isinstance(value, list) and all(isinstance(name, str) for name in value):
        value = dict.fromkeys(value)
    return (
        {key: {} if item is None else item for key, item in value.items()}
        if isinstance(value, dict)
        else value
    )


NamedFile = Annotated[
    DataFile, BeforeValidator(lambda value: {"file": value} if isinstance(value, str) else value)
]
Defaulted = BeforeValidator(_empty_as_defaults)


class RollTo(Settings):
    date: Annotated[Day, AfterValidator(_at_month_end)] = required("The accounting date.")
    file: Several[NamedFile] = required(
        "Paid, reported and premium by segment and origin at that date, or a loss run."
    )


class EngagementFile(Settings):
    """What a study needs. Each kind of report adds its own sections."""

    format: Literal[1] = required("The version of this file's format.")
    defaults: Literal[1, 2] = setting(
        1,
        "The version of the first-draft selections, and of the reading of headings. `init` writes the latest.",
        title="Version of the defaults",
    )
    built_in_patterns: bool = setting(
        True, "Under `defaults: 2`, blend the factors of a known line with the built-in US pattern for it."
    )
    report: str = setting("opinion", "The kind of report.", title="Kind of report")
    company: Company = setting(Company, "Whom the report is about.")
    valuation_date: Annotated[Day, AfterValidator(_at_month_end)] | None = setting(
        None,
        "The data's date, and unless it is rolled on the accounting date; the latest diagonal if left out. Later data is left out.",
    )
    roll_to: RollTo | None = setting(
        None, "Carries the estimates on to a later accounting date.", title="Roll to a later date"
    )
    review_date: Day | None = setting(None, "The last date on which information was considered.")
    data: Several[NamedFile] = setting(list, "The loss data files.")
    amount_units: UnitName | None = setting(
        None,
        "The unit of amounts under `segments` and `methods`, and of results; the first data file's if left out.",
    )
    data_provider: DataProvider = setting(DataProvider, "Who prepared the data.")
    data_credit: Text | None = setting(None, "A source credit, printed in each document.")
    actuary: Actuary = setting(Actuary, "Who signs the report.")
    benchmarks: dict[Text, BenchmarkSettings] = setting(
        dict, "Development patterns that selections may name."
    )
    segments: Annotated[dict[Text, SegmentSettings], Defaulted] = setting(
        dict, "Judgments, by the data's own labels."
    )
    carried: Rows[CarriedRow] = setting(
        list,
        "Carried reserves by segment, where the data does not give them.",
        title="Table of carried reserves",
    )
    other_items: list[OtherItem] = setting(list, "Unpaid amounts with no triangle, in dollars.")
    correlation: Correlation = setting(
        Correlation,
        "Between the segments' outcomes, and under `defaults: 2` their ranges: one figure, or by pair.",
    )
    inflation_stress: Annotated[InflationSettings, bare("rates")] | None = setting(
        None, "What further inflation would add to each segment's payments, for the chapter on uncertainty."
    )
    prior_estimates: Rows[PriorEstimate] = setting(
        list, "The last report's ultimates, where there is no `prior_report`."
    )
    prior_report: PriorReport | None = setting(
        None, "The last report's results.json, for the analysis of change.", title="Last report's results"
    )
    past_estimates: Rows[PastEstimate] = setting(
        list, "Ultimates from earlier reports, for a review's history. `rollforward` adds to them."
    )
    set_aside: dict[Text, SetAside] = setting(
        dict, "Settings of other kinds of report, by kind, which `rollforward --report` brings back."
    )
    carried_over: list[Text] = setting(
        list, "Settings kept from the last report. Delete each line once it is reviewed."
    )
    not_carried: list[NotCarried] = setting(
        list, "What `rollforward` could not keep. Each is an open item until it has a `reason`."
    )
    methods: Annotated[dict[str, dict[Any, Any]], Defaulted] = setting(
        dict, "Further methods, each with its settings."
    )
    comments: Comments = setting(Comments, "The actuary's own words, in Markdown.")
    presentation: Presentation = setting(Presentation, "How the documents look.")
    seed: int = setting(0, "Seeds every simulation.", ge=0, title="Random seed")

    @model_validator(mode="after")
    def _check(self) -> Self:
        names = [item.name for item in self.other_items]
        if len(set(names)) < len(names):
            raise ValueError("two of `other_items` have the same name")
        return self

    @property
    def terms(self) -> Terms:
        return Terms()

    @property
    def prints_appendix(self) -> bool:
        return self.defaults == 1 if self.presentation.appendix is None else self.presentation.appendix

    def segment(self, name: str) -> SegmentSettings:
        return self.segments.get(name) or _defaults()

    def selections(self, key: Key) -> LineSelections:
        chosen: LineSelections = getattr(self.segment(key.segment), key.basis)
        return chosen


@cache
def _defaults() -> SegmentSettings:
    return SegmentSettings()


@dataclass(frozen=True, eq=False)
class Engagement:
    """Everything that a build needs, already read: nothing later touches the engagement's files."""

    settings: EngagementFile
    # The data as it was read. `book` adds what the settings derive from it.
    given: Book
    valuation_date: date
    units: Units
    methods: Mapping[str, Settings] = field(default_factory=dict)
    # Segments whose data could not be assembled. Only `estimate` goes on without them.
    failures: Mapping[Key, Problem] = field(default_factory=dict)
    folder: Path | None = None
    # Every file read, by its name within the folder, templates included.
    inputs: Mapping[str, bytes] = field(default_factory=dict)
    # Turns a setting's dotted path into a file and line.
    locate: Callable[[str], str] = str
    # The different units that the data files are in.
    file_units: tuple[UnitName, ...] = ()
    # Under `roll_to`, `valuation_date` is the accounting date. These are the date of `book`, and the amounts since.
    rolled_from: date | None = None
    given_later: Book = field(default_factory=dict)

    @cached_property
    def book(self) -> Book:
        return {
            name: with_net(name, bases, self.settings.segment(name)) for name, bases in self.given.items()
        }

    @cached_property
    def later_book(self) -> Book:
        return {
            name: with_later_net(name, bases, self.settings.segment(name))
            for name, bases in self.given_later.items()
        }

    @property
    def data_date(self) -> date:
        return self.rolled_from or self.valuation_date

    def origin_term(self, usual: str = "accident") -> str:
        """What the reader calls an origin period, such as "accident year"."""
        data = [item for bases in self.given.values() for item in bases.values()]
        by_policy = [any(note.code == "policy-periods" for note in item.notes) for item in data]
        nouns = {item.origins[0].noun for item in data} or {"year"}
        if usual == "accident" and any(by_policy):
            usual = "policy" if all(by_policy) else "origin"
        return f"{self.settings.presentation.origins or usual} {nouns.pop() if len(nouns) == 1 else 'period'}"

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Gives a file and line to each refusal that names a setting."""
        try:
            yield
        except ReportgenError as error:
            raise ReportgenError(
                problem
                if problem.setting
                else replace(problem, place=self.locate(problem.place), setting=problem.place)
                for problem in error.problems
            ) from None

    def content_of(self, name: str) -> bytes | dict[str, bytes]:
        """A file that was read, or the files of a folder, by the name that a setting gives it."""
        root = self.folder or Path.cwd()
        key = (root / name.replace("\\", "/")).resolve().relative_to(root).as_posix()
        if key in self.inputs:
            return self.inputs[key]
        return {
            own: self.inputs[path]
            for own in data_names(root / key)
            if (path := Path(key, own).as_posix()) in self.inputs
        }

    @property
    def valuation(self) -> int:
        return month_of(self.valuation_date)
