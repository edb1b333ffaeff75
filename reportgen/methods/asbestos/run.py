"""The calculation of `asbestos`: gross by part, then net, then the benchmarks. Each array of three is low, medium, high."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from reportgen.arrays import Floats, difference, divide, floats, share, total
from reportgen.calc.distribution import Discrete
from reportgen.calc.ranges.aggregation import EstimateRange
from reportgen.errors import refusal
from reportgen.formats import Units, counted, listing
from reportgen.key import BASES, Basis
from reportgen.methods.asbestos import benchmarks, known, pure_ibnr
from reportgen.methods.asbestos.bands import HIGH, MEDIUM
from reportgen.methods.asbestos.benchmarks import RollForward
from reportgen.methods.asbestos.programmes import name_key
from reportgen.methods.asbestos.settings import AsbestosSettings, Reinsurance
from reportgen.methods.context import Context
from reportgen.methods.shared.masking import Mask

PART_TITLES = {
    "modeled": "Modeled accounts",
    "other_direct": "Other direct accounts",
    "assumed": "Assumed reinsurance",
    "pure_ibnr": "Pure IBNR",
}
MOST_NAMED = 4


@dataclass(frozen=True, eq=False)
class Netting:
    ceded: Floats
    uncollectible: Floats
    ceded_pure_ibnr: Floats
    net: Floats

    @property
    def cedes(self) -> bool:
        return bool(self.ceded.max() or self.ceded_pure_ibnr.max())


@dataclass(frozen=True)
class Conclusion:
    """Survival ratios are years of the modified three-year average payment."""

    range: EstimateRange
    selected: bool
    carried: float | None
    margin: float | None
    survival_ratio: float | None
    carried_survival_ratio: float | None

    @property
    def outside(self) -> float:
        """How far the carried reserves lie above the range, or below it if negative."""
        carried = self.range.best if self.carried is None else self.carried
        gap = self.range.beyond(carried)
        return gap if abs(gap) > 1e-9 * carried else 0.0


@dataclass(frozen=True, eq=False)
class AsbestosResult:
    gross: Conclusion
    net: Conclusion
    parts: Mapping[str, Floats]
    indicated_gross: Floats | None
    netting: Netting | None
    accounts: Sequence[known.Insured]
    groups: Sequence[known.Estimated]
    cedants: Sequence[known.Assumed]
    # The modeled accounts' total, gross, by the correlation between them.
    outcomes: Mapping[float, Discrete]
    pure_ibnr: pure_ibnr.Unknown | None
    history: benchmarks.History | None
    shares: benchmarks.Shares | None
    benchmarks: Sequence[benchmarks.Benchmark]
    roll_forwards: Mapping[str, RollForward]
    cautions: Sequence[str]
    seed: int
    valuation_date: date | None
    in_engagement: bool = field(repr=False)
    # Text from `settings` goes through `mask` before it is printed.
    mask: Mask = field(repr=False)
    settings: AsbestosSettings = field(repr=False)
    units: Units = field(repr=False)

    def masked(self, text: str | None) -> str:
        return self.mask(text or "")

    @property
    def cost_without_simulation(self) -> float:
        return sum(account.company for account in self.accounts)

    @property
    def grouped_accounts(self) -> int:
        return sum(group.accounts for group in self.groups)

    @property
    def assumed_case(self) -> float:
        return sum(cedant.case for cedant in self.cedants)


def _mask(settings: AsbestosSettings) -> Mask:
    """Insureds are numbered in the order of their tables, so that the actuary can tell which is which."""
    names = [item.name for item in settings.accounts] + [
        item.name for item in settings.groups if item.accounts == 1
    ]
    if future := settings.pure_ibnr:
        policies = future.policy_based.known if future.policy_based else []
        for rows in (future.losses, future.candidates, policies):
            names += [row.account for row in rows if row.account]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(map(name_key, names)), 1)}
    return Mask({name: f"Insured {numbers[name_key(name)]}" for name in names if settings.mask_names})


def _netting(given: Reinsurance, known_gross: Floats, pure: Floats) -> Netting:
    ceded = given.ceded.values if given.ceded else np.zeros(3)
    if given.ceded_share:
        ceded = given.ceded_share.values * known_gross
    if (ceded > known_gross * (1 + 1e-9)).any():
        message = "The cessions exceed the gross amount on known accounts and cedants."
        raise refusal("bad-value", message, "reinsurance.ceded", "Lower them, or give `ceded_share`.")
    lost = ceded * (given.uncollectible or 0.0)
    known_net = known_gross - ceded + lost
    kept = divide(known_net, known_gross)
    if given.ceded_share:
        kept = 1 - given.ceded_share.values * (1 - (given.uncollectible or 0.0))
    if given.pure_ibnr_ratio is not None:
        kept = np.full(3, given.pure_ibnr_ratio)
    if (np.isnan(kept) & (pure > 0)).any():
        message = "With no known amount there is no ratio of net to gross."
        raise refusal("zero-divisor", message, "reinsurance", "Select a `pure_ibnr_ratio`.")
    pure_net = pure * np.nan_to_num(kept)
    return Netting(ceded, lost, pure - pure_net, known_net + pure_net)


def _ends(settings: AsbestosSettings, gross: Floats, netting: Netting | None) -> dict[Basis, Floats]:
    chosen = settings.selected
    ends: dict[Basis, Floats] = {"gross": chosen.gross.values if chosen.gross else gross}
    if chosen.net:
        return ends | {"net": chosen.net.values}
    assert netting
    kept = divide(netting.net, gross)
    net = ends["gross"] * np.where(gross > 0, kept, kept[HIGH]) if chosen.gross else netting.net
    if np.isnan(net).any():
        raise refusal(
            "zero-divisor", "The parts are nil, so they give no net share.", "selected", "Select a net range."
        )
    if not (np.diff(net) >= -1e-9 * net[MEDIUM]).all():
        remedy = "Bring the low and high cessions closer together, or select a net range."
        raise refusal("bad-value", "The net amounts do not rise from low to high.", "reinsurance", remedy)
    return ends | {"net": net}


def _conclusion(
    basis: Basis, ends: Floats, settings: AsbestosSettings, past: benchmarks.History | None
) -> Conclusion:
    low, best, high = ends.tolist()
    carried = getattr(settings.carried, basis)
    average = past.modified_averages[basis]["three_year"] if past else None
    return Conclusion(
        EstimateRange(min(low, best), best, max(high, best)),
        bool(settings.selected.gross or getattr(settings.selected, basis)),
        carried,
        difference(carried, best),
        share(best, average),
        share(carried, average),
    )


def _some(names: Sequence[str], noun: str) -> str:
    return listing(names) if len(names) <= MOST_NAMED else counted(len(names), noun)


def _cautions(result: AsbestosResult) -> Iterator[str]:
    direct: list[known.Insured | known.Estimated] = [*result.accounts, *result.groups]
    if names := [item.name for item in direct if (item.case or 0) > item.unpaid[MEDIUM] * (1 + 1e-9)]:
        yield f"Case reserves exceed the medium estimate for {_some(names, 'account')}, so IBNR there is negative."
    if names := [item.name for item in result.accounts if item.programme.presumes_exhaustion]:
        yield f"Cover beneath the lowest layer listed for {_some(names, 'account')} is taken to be exhausted."
    if names := [item.name for item in result.cedants if not item.case]:
        yield f"No case reserve is held for {_some(names, 'cedant')}, so the method gives no IBNR there."
    if result.pure_ibnr:
        yield from pure_ibnr.cautions(result.pure_ibnr)
    elif result.parts:
        yield "The parts include no provision for defendants that have yet to give notice."
    net, gross = result.net, result.gross
    pairs = [(getattr(net.range, end), getattr(gross.range, end)) for end in ("low", "best", "high")]
    if any(
        (difference(after, before) or 0) > 1e-9 * (after or 0)
        for after, before in [*pairs, (net.carried, gross.carried)]
    ):
        yield "A net amount exceeds the gross amount."
    yield from benchmarks.cautions(result.settings, result.history, result.benchmarks, result.valuation_date)


def run(settings: AsbestosSettings, context: Context) -> AsbestosResult:
    mask = _mask(settings)
    past = benchmarks.history(settings, context.valuation_date)
    accounts, outcomes = known.insureds(settings, context.seed, mask)
    groups, cedants = known.estimated(settings, mask), known.assumed(settings, mask)
    members: dict[str, Sequence[known.Insured | known.Estimated | known.Assumed]]
    members = {"modeled": accounts, "other_direct": groups, "assumed": cedants}
    parts = {
        name: floats([item.unpaid for item in rows]).sum(axis=0) for name, rows in members.items() if rows
    }
    nil = np.zeros(3)
    direct = parts.get("modeled", nil) + parts.get("other_direct", nil)
    direct_case = total([item.case for name in ("modeled", "other_direct") for item in members[name]])
    future = pure_ibnr.unknown(settings.pure_ibnr, direct, direct_case) if settings.pure_ibnr else None
    if future:
        parts["pure_ibnr"] = future.total
    known_gross, pure = direct + parts.get("assumed", nil), parts.get("pure_ibnr", nil)
    netting = _netting(settings.reinsurance, known_gross, pure) if settings.reinsurance and parts else None
    ends = _ends(settings, known_gross + pure, netting)

    case: dict[Basis, float | None] = {basis: getattr(settings.case, basis) for basis in BASES}
    if case["gross"] is None and any(members.values()):
        case["gross"] = total([direct_case, *(item.case for item in cedants)])
    checks = list(benchmarks.survival(settings.survival, past, case)) if settings.survival else []
    observed = None
    if settings.industry:
        observed = benchmarks.shares(settings, settings.industry, past)
        checks += benchmarks.from_industry(settings.industry, observed)
    result = AsbestosResult(
        gross=_conclusion("gross", ends["gross"], settings, past),
        net=_conclusion("net", ends["net"], settings, past),
        parts=parts,
        indicated_gross=known_gross + pure if parts else None,
        netting=netting,
        accounts=accounts,
        groups=groups,
        cedants=cedants,
        outcomes=outcomes,
        pure_ibnr=future,
        history=past,
        shares=observed,
        benchmarks=checks,
        roll_forwards=benchmarks.roll_forwards(settings),
        cautions=(),
        seed=context.seed,
        valuation_date=context.valuation_date,
        in_engagement=bool(context.segments),
        mask=mask,
        settings=settings,
        units=context.units,
    )
    return replace(result, cautions=list(dict.fromkeys(_cautions(result))))
