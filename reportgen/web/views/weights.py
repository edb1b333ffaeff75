"""Each origin's indications, weights and selection, and its expected losses."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from reportgen import formats
from reportgen.arrays import divide, total
from reportgen.formats import Units
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.origins import origin_mask
from reportgen.study.segment.projections import PROJECTIONS, method_title
from reportgen.web.views.factors import judgment
from reportgen.web.views.problems import Json


def weights(estimate: Estimate, units: Units, last: Mapping[str, float]) -> Json:
    """`last` holds the last report's ultimates by origin."""
    data, entries, methods = estimate.data, estimate.settings.weights, list(estimate.ultimates)
    first = int(bool(data.prior))
    # The entry in force for each row: the last that names it.
    in_force = {
        int(row) + first: index
        for index, entry in enumerate(entries)
        for selector in entry.origins
        for row in np.flatnonzero(origin_mask(selector, data.origins, ""))
    }
    rows, paid, reported, ibnr = [], estimate.paid, estimate.reported, estimate.ibnr
    ultimates, unpaid = [estimate.ultimates[name].tolist() for name in methods], estimate.unpaid
    for row, label in enumerate(data.labels):
        origin = data.origins[row - first].name if row >= first else None
        shares = {name: float(own[row]) for name, own in estimate.weights.items() if own[row] > 0}
        entry = entries[in_force[row]] if row in in_force else None
        relative = {name: round(share / max(shares.values()), 6) for name, share in shares.items()}
        rows.append(
            {
                "label": label,
                "origin": origin,
                "entry": in_force[row] if entry and entry.origins == [origin] else None,
                "judged": entry is not None,
                "weights": entry.methods if entry else relative,
                "shares": shares,
                "last": units.cell(last[origin]) if origin and origin in last else "",
                "paid": units.cell(paid[row]),
                "reported": units.cell(reported[row]),
                "weighted": units.cell(estimate.weighted[row]),
                "ibnr": units.cell(ibnr[row]),
                "ultimates": [units.cell(own[row]) for own in ultimates],
                "ultimate": units.cell(estimate.ultimate[row]),
                "overridden": bool(estimate.overridden[row]),
                "unpaid": units.cell(unpaid[row]),
            }
        )
    judgments = [
        judgment(
            [index],
            ", ".join(
                f"{method_title(name)} {formats.percent(weight / sum(entry.methods.values()), 0)}"
                for name, weight in entry.methods.items()
            ),
            entry,
        )
        | {"origins": ", ".join(entry.origins)}
        for index, entry in enumerate(entries)
    ]
    return {
        "title": "Weights",
        "methods": [
            {"name": name, "title": method_title(name), "total": units.cell(total(estimate.completed(name)))}
            for name in methods
        ],
        "idle": [
            {"name": name, "title": method_title(name)}
            for name in PROJECTIONS
            if name not in methods and name not in estimate.indications.not_applicable
        ],
        "rows": rows,
        "ultimate": units.cell(total(estimate.ultimate)),
        "unpaid": units.cell(estimate.total_unpaid),
        "ibnr": units.cell(estimate.total_ibnr),
        "judgments": judgments,
    }


def expected_losses(estimate: Estimate, units: Units) -> Json:
    """Per unit of premium, or of exposure where the data has no premium or the actuary chose it."""
    data, expected = estimate.data, estimate.indications.expected
    chosen = estimate.settings.expected
    is_premium = data.premium is not None and not (
        data.exposure is not None and (chosen.on_exposure or chosen.loss_cost)
    )
    base = data.premium if is_premium else data.exposure
    if base is None:
        return {"base": None, "rows": [], "methods": []}
    first, unit = int(bool(data.prior)), estimate.settings.exposure_unit
    methods = [name for name in estimate.ultimates if name.endswith("chain_ladder")]
    losses = expected.losses if expected else np.full(len(base), np.nan)
    columns = [*(estimate.ultimates[name][first:] for name in methods), estimate.ultimate[first:], losses]
    ratios = [
        [
            formats.percent(ratio) if is_premium else formats.number(ratio * unit.size, 4)
            for ratio in divide(column, base).tolist()
        ]
        for column in columns
    ]
    rows = [
        {
            "origin": origin.name,
            "label": origin.label,
            "base": units.cell(base[row]) if is_premium else formats.number(base[row]),
            "indicated": [column[row] for column in ratios[:-1]],
            "ratio": ratios[-1][row],
            "losses": units.cell(losses[row]),
        }
        for row, origin in enumerate(data.origins)
    ]
    titles = [*map(method_title, methods), "Selected ultimate"]
    return {
        "base": "premium" if is_premium else "exposure",
        "per": unit.label,
        "rows": rows,
        "methods": titles,
    }
