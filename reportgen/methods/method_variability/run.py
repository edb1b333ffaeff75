"""Calibrate each book's model to its methods, and combine the books."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.arrays import Floats, divide, floats, share
from reportgen.calc.correlation import combined_sd
from reportgen.calc.distribution import ClosedForm, Distribution, Shifted
from reportgen.calc.variability.collective import Collective, process_variances, trend_scatter
from reportgen.calc.variability.mack import fit_mack
from reportgen.errors import NotApplicable
from reportgen.formats import Units
from reportgen.methods.context import Context
from reportgen.methods.method_variability.books import Book, entered_book, segment_book
from reportgen.methods.method_variability.settings import VariabilitySettings
from reportgen.methods.shared.carried import booked_apart, check_units
from reportgen.methods.shared.each_segment import Skipped, Subject, each_segment


@dataclass(frozen=True)
class MackComparison:
    """`conflict` is true when the two estimates differ by over two standard errors of their difference."""

    paid_unpaid: float
    paid_error: float
    case: float
    reported_unpaid: float
    reported_error: float
    conflict: bool


@dataclass(frozen=True, eq=False)
class VariabilityLine:
    subject: Subject
    origins: list[str]
    unpaid: Floats
    spread: Floats
    process_sd: Floats
    contagion: Floats
    mixing: float
    # The trend through the book's averages; None where the mixing was selected or could not be measured.
    trend: Floats | None
    mixing_unmeasured: bool
    mean: float
    sd: float
    cv: float | None
    variances: dict[str, float]
    # Origins that the model holds at their amounts, that show no spread, and that agree too closely.
    held: list[str]
    unmeasured: list[str]
    floored: list[str]
    mack: MackComparison | None
    outcomes: Distribution
    process_only: Distribution | None
    book: Book = field(repr=False)


@dataclass(frozen=True, eq=False)
class VariabilityResult:
    """`held` is the rest of the net total, added at its estimate when every segment is covered."""

    lines: Sequence[VariabilityLine]
    skipped: Sequence[Skipped]
    mean: float
    sd: float
    cv: float | None
    held: float
    is_net_total: bool
    outcomes: Distribution
    percentiles: Floats
    carried: float | None
    # The statement's figure, where a discount or margin sets it apart from the nominal one tested.
    booked: float | None
    carried_level: float | None
    variance_shares: dict[str, float]
    largest: VariabilityLine = field(repr=False)
    settings: VariabilitySettings = field(repr=False)
    units: Units = field(repr=False)

    @property
    def largest_source(self) -> str:
        return max(reversed(self.variance_shares), key=lambda source: self.variance_shares[source])


def run(settings: VariabilitySettings, context: Context) -> VariabilityResult:
    total, carried, held, whole = context.total, settings.carried, 0.0, False
    skipped: list[Skipped] = []
    if settings.years:
        lines, matrix = [_line(entered_book(settings), settings)], np.eye(1)
    else:
        check_units(context, total, {"carried": carried})
        names = [segment.name for segment in context.on()]
        covered = [name for name in names if not (total and name in total.left_out)]
        lines, skipped = each_segment(
            context,
            settings.segments or covered,
            lambda segment: _line(segment_book(segment, settings), settings),
            "net",
        )
        rows = [names.index(line.subject.name or "") for line in lines]
        matrix = np.eye(len(rows)) if context.correlation is None else context.correlation[np.ix_(rows, rows)]
        if total and {line.subject.name for line in lines} == set(covered):
            held, whole = total.unpaid - sum(line.mean for line in lines), True
            carried = total.carried if carried is None else carried
    mean, sd = sum(line.mean for line in lines), combined_sd(floats([line.sd for line in lines]), matrix)
    if sd <= 1e-9 * abs(mean):
        raise NotApplicable("the methods do not differ, and nothing else measures the variation")
    outcomes = Shifted(lines[0].outcomes if len(lines) == 1 else ClosedForm("lognormal", mean, sd), held)
    largest = max(lines, key=lambda line: line.sd)
    return VariabilityResult(
        lines=lines,
        skipped=skipped,
        mean=mean + held,
        sd=sd,
        cv=share(sd, mean + held),
        held=0.0 if abs(held) < 1e-9 * abs(mean) else held,
        is_net_total=whole,
        outcomes=outcomes,
        percentiles=outcomes.quantiles(settings.levels),
        carried=carried,
        booked=booked_apart(total, settings.carried) if whole else None,
        carried_level=None if carried is None else outcomes.cdf(carried),
        variance_shares={source: part / largest.sd**2 for source, part in largest.variances.items()},
        largest=largest,
        settings=settings,
        units=context.units,
    )


def _line(book: Book, settings: VariabilitySettings) -> VariabilityLine:
    unpaid, claims = book.unpaid, np.where(np.isnan(book.claim_cv), np.nan, book.open_claims)
    random = (unpaid > 0) & (claims != 0)
    process = np.where(random, process_variances(unpaid, claims, book.claim_cv), np.nan)
    implied = divide(book.spread**2 - np.nan_to_num(process), unpaid**2)
    contagion = np.where(random, np.where(np.isnan(book.contagion), implied, book.contagion), np.nan)
    trend, mixing = None, settings.mixing or 0.0
    if settings.mixing is None and len(unpaid) >= 3 and (book.averages > 0).all():
        trend, mixing = trend_scatter(book.times, book.averages)
    model = Collective(unpaid, claims, book.claim_cv, contagion, mixing)
    variances = dict(zip(("process", "contagion", "mixing"), model.variances(), strict=True))
    mean, sd = float(unpaid.sum()), math.sqrt(max(sum(variances.values()), 0))
    origins = np.array(book.origins)
    return VariabilityLine(
        subject=book.subject,
        origins=book.origins,
        unpaid=unpaid,
        spread=book.spread,
        process_sd=np.sqrt(process),
        contagion=contagion,
        mixing=mixing,
        trend=trend,
        mixing_unmeasured=trend is None and settings.mixing is None,
        mean=mean,
        sd=sd,
        cv=share(sd, mean),
        variances=variances,
        held=origins[~random & (np.abs(unpaid) > 1e-9 * abs(mean))].tolist(),
        unmeasured=origins[random & (book.spread <= 1e-9 * unpaid) & np.isnan(book.contagion)].tolist(),
        floored=origins[contagion < 0].tolist(),
        mack=_mack(book),
        outcomes=model.distribution(),
        process_only=replace(model, contagion=contagion * 0, mixing=0.0).distribution()
        if variances["process"]
        else None,
        book=book,
    )


def _mack(book: Book) -> MackComparison | None:
    try:
        paid, reported = (fit_mack(book.triangles[measure].values) for measure in ("paid", "reported"))
    except (KeyError, NotApplicable):
        return None
    if book.triangles["paid"].has_partial_diagonal:
        return None
    to_date, errors = float(paid.latest.sum()), (paid.total_standard_error, reported.total_standard_error)
    first, second = (float(fit.ultimate.sum()) - to_date for fit in (paid, reported))
    case = float(reported.latest.sum()) - to_date
    return MackComparison(
        first, errors[0], case, second, errors[1], abs(first - second) > 2 * math.hypot(*errors)
    )
