"""The company to allocate to: from the settings, a scenario table or the engagement's segments."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.capital.myers_read import Company
from reportgen.calc.correlation import correlation_matrix
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.methods.context import Context
from reportgen.methods.myers_read.settings import Line, MyersReadSettings
from reportgen.methods.shared.scenario_table import Reserves, ScenarioTable, read_scenarios, reserves

Source = Literal["entered", "scenarios", "engagement"]


@dataclass(frozen=True, eq=False)
class Inputs:
    """`keys` are the names that settings use; `names` are printed."""

    source: Source
    keys: Sequence[str]
    names: Sequence[str]
    company: Company
    consistent: bool
    table: ScenarioTable | None = None
    reserves: Reserves | None = None
    left_out: Mapping[str, str] = field(default_factory=dict)

    def index(self, name: str, place: str) -> int:
        if name not in self.keys:
            raise refusal("unknown-line", f"There is no line '{name}'.", place, suggestion(name, self.keys))
        return self.keys.index(name)


def _matrix(given: Sequence[Sequence[float]] | None, size: int, place: str) -> Floats:
    """Checked for shape here, and for consistency once lines and assets are together."""
    if given is None and size > 1:
        raise refusal(
            "no-correlation", "The correlations are needed.", place, f"Give `{place}`, or 0 for none."
        )
    rows = given or [[0.0]]
    if len(rows) == len(rows[0]) == 1:
        return floats(np.where(np.eye(size, dtype=bool), 1.0, rows[0][0]))
    try:
        # Shrinking toward independence leaves every fault but inconsistency.
        shrunk = [
            [value if i == j else value / size for j, value in enumerate(row)] for i, row in enumerate(rows)
        ]
        correlation_matrix(shrunk, max(size, 1))
    except NotApplicable as reason:
        raise refusal("bad-correlation", f"This cannot be used: {reason}.", place, "Correct it.") from None
    return floats(rows)


def _joint(lines: Floats, settings: MyersReadSettings) -> tuple[Floats, bool]:
    size, assets = len(lines), settings.assets
    for index, asset in enumerate(assets):
        if len(asset.line_correlation) not in (1, size):
            message = f"There are {len(asset.line_correlation)} correlations for {size} lines."
            raise refusal(
                "bad-correlation", message, f"assets.{index}.line_correlation", "Give one for each."
            )
    across = floats([np.broadcast_to(asset.line_correlation, size) for asset in assets]).reshape(-1, size)
    matrix = np.block(
        [[lines, across.T], [across, _matrix(settings.asset_correlation, len(assets), "asset_correlation")]]
    )
    try:
        return correlation_matrix(matrix, len(matrix)), True
    except NotApplicable as reason:
        if settings.allow_non_psd:
            return matrix, False
        remedy = "Weaken the strongest of them, or set `allow_non_psd: true` to go on with a disclosure."
        raise refusal("bad-correlation", f"These cannot be used: {reason}.", "correlation", remedy) from None


def inputs_of(settings: MyersReadSettings, context: Context) -> Inputs:
    given = {line.name: line for line in settings.lines}
    keys = names = list(given)
    table = found = known = None
    source: Source = "entered"
    if settings.scenarios:
        source, table = "scenarios", read_scenarios(settings.scenarios, keys)
        keys = names = list(table.names)
        means, sds, known = table.scenarios.means, table.scenarios.sds, table.scenarios.correlation
        if (means <= 0).any():
            raise NotApplicable(
                f"the scenarios give {names[int(np.argmin(means))]} no positive expected loss"
            )
        cvs = sds / means
    elif given and all(line.liability is not None and line.cv is not None for line in settings.lines):
        means = cvs = np.zeros(len(keys))
    elif given and not context.on():
        index = next(at for at, line in enumerate(settings.lines) if None in (line.liability, line.cv))
        raise refusal(
            "incomplete-line", "This line needs a `liability` and a `cv`.", f"lines.{index}", "Give both."
        )
    else:
        source, found = "engagement", reserves(context, keys, "lines")
        keys, names = (
            [line.segment.name for line in found.lines],
            [line.segment.title for line in found.lines],
        )
        nominal, known = floats([line.selected.central for line in found.lines]), found.correlation
        cvs, rate = floats([line.outcomes.sd for line in found.lines]) / nominal, settings.discount_rate
        means = (
            nominal
            if rate is None
            else floats([line.selected.payout.present_value(rate) for line in found.lines])
        )
    if settings.discount_rate is not None and found is None:
        message = "Only segments have payments to discount."
        raise refusal("not-discounted", message, "discount_rate", "Remove it, and give present values.")
    own = [given.get(key, Line(name=key)) for key in keys]
    liabilities = floats(
        [mean if line.liability is None else line.liability for line, mean in zip(own, means, strict=True)]
    )
    if liabilities.sum() <= 0 or (liabilities < 0).any():
        raise NotApplicable("no liability may be negative, and they must add to more than zero")
    if settings.correlation is not None or known is None:
        known = _matrix(settings.correlation, len(keys), "correlation")
    matrix, consistent = _joint(known, settings)
    company = Company(
        liabilities,
        floats([cv if line.cv is None else line.cv for line, cv in zip(own, cvs, strict=True)]),
        floats([asset.weight for asset in settings.assets]),
        floats([asset.volatility for asset in settings.assets]),
        matrix,
        settings.convention or ("direct" if settings.correlated_assets else "log"),
    )
    return Inputs(source, keys, names, company, consistent, table, found, found.left_out if found else {})
