"""The portfolio's IBNR by each approach, the selection and its range."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from reportgen.arrays import Floats, difference, divide, floats, share, total
from reportgen.calc.ranges.aggregation import EstimateRange
from reportgen.calc.special import guaranty as calc
from reportgen.calc.special.guaranty import Approach
from reportgen.errors import refusal
from reportgen.methods.financial_guaranty.emergence import check_once, shares_at
from reportgen.methods.financial_guaranty.settings import Book, Industry

TITLES: dict[Approach, str] = {
    "bornhuetter_ferguson": "Bornhuetter-Ferguson",
    "cape_cod": "Cape Cod",
    "development": "Development",
    "expected_loss_ratio": "Expected loss ratio",
}
NEEDS_RATIO = "Give `loss_ratio` or `industry`."
NEEDS: dict[Approach, str] = {
    "bornhuetter_ferguson": NEEDS_RATIO,
    "cape_cod": "It needs earned premium on which some losses should have emerged. " + NEEDS_RATIO,
    "development": "It needs a share emerged above zero in every year. Choose another.",
    "expected_loss_ratio": NEEDS_RATIO,
}


@dataclass(frozen=True, eq=False)
class Experience:
    """Losses over premium, by year and as a ratio of sums."""

    premium: Floats
    losses: Floats
    ratios: Floats
    ratio: float | None

    @classmethod
    def of(cls, premium: Sequence[float | None], losses: Sequence[float | None]) -> Experience:
        base, amounts = floats(list(premium)), floats(list(losses))  # type: ignore[arg-type]
        return cls(base, amounts, divide(amounts, base), share(total(amounts), total(base)))


@dataclass(frozen=True, eq=False)
class Indication:
    title: str
    ibnr: Floats
    ratios: Floats
    total: float | None
    ratio: float | None


@dataclass(frozen=True, eq=False)
class Estimate:
    """`unpaid` and `carried` add case reserves to IBNR, and are None when those are not known."""

    years: Sequence[int]
    premium: Floats
    incurred: Floats
    emerged: Floats
    loss_ratio: float | None
    own_ratio: float | None
    indications: Mapping[Approach, Indication]
    approach: Approach
    overridden: bool
    ibnr: EstimateRange
    carried_ibnr: float | None
    margin: float | None
    case: float | None
    unpaid: EstimateRange | None
    carried: float | None

    @property
    def total_premium(self) -> float:
        return float(self.premium.sum())

    @property
    def total_incurred(self) -> float:
        return float(self.incurred.sum())

    @property
    def outside(self) -> float | None:
        """How far carried IBNR lies above the range, or below it if negative."""
        return None if self.carried_ibnr is None else self.ibnr.beyond(self.carried_ibnr)

    @property
    def method(self) -> str:
        return method_name(self.approach)

    @property
    def support(self) -> str:
        basis = "selected by judgment" if self.overridden else f"by the {self.method} method"
        return f"Case reserves as carried, with IBNR {basis}."

    @property
    def negative_years(self) -> list[int]:
        """Years whose losses already exceed all that the expected loss ratio allows."""
        found = self.indications.get("expected_loss_ratio")
        return [year for year, ibnr in zip(self.years, found.ibnr, strict=True) if ibnr < 0] if found else []

    @property
    def low_is_floored(self) -> bool:
        return not self.ibnr.low and any((item.total or 0) < 0 for item in self.indications.values())


def method_name(approach: Approach) -> str:
    """As it is written within a sentence."""
    return TITLES[approach] if approach in ("bornhuetter_ferguson", "cape_cod") else TITLES[approach].lower()


def industry_experience(industry: Industry | None) -> dict[str, Experience]:
    if industry is None:
        return {}
    rows = industry.years
    check_once([row.year for row in rows], "industry.years", "year")
    found = {"direct": Experience.of([row.premium for row in rows], [row.losses for row in rows])}
    if any(row.ceded_premium is not None or row.ceded_losses is not None for row in rows):
        found["ceded"] = Experience.of(
            [row.ceded_premium for row in rows], [row.ceded_losses for row in rows]
        )
    return found


def _ages(book: Book, valuation: date | None, at: str) -> Floats:
    """In years, which is 1 at the first year-end."""
    years = [row.year for row in book.years]
    check_once(years, f"{at}years", "year")
    day = valuation or date(max(years), 12, 31)
    if max(years) > day.year:
        place = f"{at}years.{years.index(max(years))}.year"
        raise refusal("future-year", f"{max(years)} is after the valuation date.", place, "Remove that row.")
    return day.year + day.month / 12 - floats(sorted(years))


def _case(book: Book, at: str) -> float | None:
    paid = [row.paid for row in book.years]
    if book.case_reserves is not None:
        return book.case_reserves
    if set(paid) == {None}:
        return None if any(row.incurred for row in book.years) else 0.0
    if None in paid:
        place = f"{at}years.{paid.index(None)}.paid"
        raise refusal("missing-input", "The paid amount is blank.", place, "Give it, or 0 for none.")
    return sum(row.incurred - (row.paid or 0.0) for row in book.years)


def _range(book: Book, best: float, totals: Sequence[float], at: str) -> EstimateRange:
    """By default the span of the indications, none of which counts as less than zero."""
    span = [best, *(max(amount, 0.0) for amount in totals)]
    ends = EstimateRange(
        min(span) if book.low is None else book.low, best, max(span) if book.high is None else book.high
    )
    if not ends.low <= best <= ends.high:
        place = at + ("low" if ends.low > best else "high")
        message = f"The range leaves out the selected IBNR of {best:,.0f}."
        raise refusal("bad-range", message, place, "Widen it; it is a range of IBNR, without case reserves.")
    return ends


def estimate(
    book: Book,
    pattern: Floats,
    loss_ratio: float | None,
    approach: Approach | None,
    valuation: date | None,
    at: str = "",
) -> Estimate:
    """`at` is the prefix of the book's settings, for messages."""
    emerged = shares_at(pattern, _ages(book, valuation, at), "emergence")
    rows = sorted(book.years, key=lambda row: row.year)
    premium, incurred = floats([row.earned_premium for row in rows]), floats([row.incurred for row in rows])
    found = {
        name: Indication(
            TITLES[name],
            ibnr,
            divide(incurred + ibnr, premium),
            total(ibnr),
            share(total(incurred + ibnr), total(premium)),
        )
        for name, ibnr in calc.indications(premium, incurred, emerged, loss_ratio).items()
    }
    totals = {name: item.total for name, item in found.items() if item.total is not None}
    if not (approach or book.ibnr is not None or loss_ratio is not None or incurred.sum() > 0):
        message = "With no losses, the book's own loss ratio would set IBNR at zero."
        raise refusal("missing-input", message, f"{at}years", NEEDS_RATIO)
    approach = approach or ("cape_cod" if loss_ratio is None else "bornhuetter_ferguson")
    if approach not in totals:
        message = f"The {method_name(approach)} method has no result."
        raise refusal("missing-input", message, "approach", NEEDS[approach])
    ibnr = _range(book, totals[approach] if book.ibnr is None else book.ibnr, list(totals.values()), at)
    case = _case(book, at)
    return Estimate(
        years=[row.year for row in rows],
        premium=premium,
        incurred=incurred,
        emerged=emerged,
        loss_ratio=loss_ratio,
        own_ratio=calc.cape_cod_ratio(premium, incurred, emerged),
        indications=found,
        approach=approach,
        overridden=book.ibnr is not None,
        ibnr=ibnr,
        carried_ibnr=book.carried_ibnr,
        margin=difference(book.carried_ibnr, ibnr.best),
        case=case,
        unpaid=None if case is None else EstimateRange(ibnr.low + case, ibnr.best + case, ibnr.high + case),
        carried=total([book.carried_ibnr, case]),
    )
