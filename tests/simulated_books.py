"""Ten years of invented claims, with or without a change that the report should notice."""

import numpy as np
from support import engagement_with, long_csv

YEARS = 10
EFFECTS = {
    "case": "Case reserves 30% stronger for the last two years",
    "closure": "Claims settled 40% faster for the last two years",
    "calendar": "Payments 30% higher in one calendar year",
    "one_origin": "The latest year but one costs 60% more",
}


def triangles(seed, effect=None, claims=2000):
    """Larger claims settle later. Costs rise 4% a year, and each year's frequency strays by 5%."""
    random = np.random.default_rng(seed)
    rows = {name: [] for name in ("paid", "reported", "reported_counts", "closed_counts")}
    for origin in range(YEARS):
        count = random.poisson(claims * random.lognormal(0, 0.05))
        size = random.lognormal(0, 1.2, count)
        cost = 5000 * size * 1.04**origin * (1.6 if effect == "one_origin" and origin == YEARS - 2 else 1)
        known = origin + random.random(count) + random.exponential(0.3, count)
        settled = known + random.exponential(1.5, count) * size**0.2
        if effect == "closure":
            change = np.maximum(known, YEARS - 2)
            settled = np.where(settled > change, change + (settled - change) / 1.4, settled)
        payment = cost * np.where((effect == "calendar") & (np.floor(settled) == YEARS - 3), 1.3, 1)
        dates = np.arange(origin + 1, YEARS + 1)[:, None]
        seen, closed = known < dates, settled < dates
        strength = np.where((effect == "case") & (dates >= YEARS - 1), 1.3, 1)
        case = (seen & ~closed) * 0.7 * cost * random.lognormal(0, 0.4, count) * strength
        paid = (closed * payment).sum(axis=1)
        for name, values in zip(
            rows, (paid, paid + case.sum(axis=1), seen.sum(axis=1), closed.sum(axis=1)), strict=True
        ):
            rows[name].append(np.round(values).tolist())
    return rows | {"premium": [round(15_000 * claims * 1.04**origin) for origin in range(YEARS)]}


def simulated_book(folder, seed, effect=None, claims=2000, counts=True, **settings):
    data = {
        name: rows for name, rows in triangles(seed, effect, claims).items() if counts or "counts" not in name
    }
    return engagement_with(folder, long_csv(**data), defaults=2, **settings)
