"""Self-insured programs invented claim by claim, so that what they finally cost is known.

Nothing here uses the model behind the confidence levels. A claim is reported late, takes longer to close the larger it
is, and carries a noisy case reserve that starts low. The benchmark comes from an industry that settles and reserves
differently from each program.
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import numpy as np

from reportgen.arrays import Floats

LAST_YEAR, TREND = 2025, 0.03
FAMILIES = ("lognormal", "two kinds", "pareto")
RETENTIONS = (100_000, 250_000, 500_000, 1_000_000)
AGES = range(1, 16)


def claim_sizes(family: str, count: int, generator: np.random.Generator) -> Floats:
    if family == "lognormal":
        return generator.lognormal(8.3, 1.7, count)
    if family == "pareto":
        return 14_000 * generator.pareto(1.6, count) + 100
    # Medical-only claims, and those with lost time.
    small, large = generator.lognormal(6.7, 1.0, count), generator.lognormal(10.0, 1.35, count)
    return np.where(generator.random(count) < 0.7, small, large)


@dataclass(frozen=True)
class Claims:
    """Times are in years: `occurs` from the start of its year, the others from then."""

    cost: Floats
    occurs: Floats
    lag: Floats
    lasts: Floats
    # The log of the first case reserve over the true cost.
    error: Floats

    @classmethod
    def drawn(
        cls, cost: Floats, generator: np.random.Generator, slowness: float = 1.0, adequacy: float = 1.0
    ) -> Claims:
        count, size = len(cost), (cost / 20_000) ** 0.35
        lag = generator.exponential(np.where(generator.random(count) < 0.9, 0.1, 1.0))
        lasts = generator.gamma(3, slowness * size * 2.2 / 3)
        error = generator.normal(np.log(adequacy * 0.75 / np.maximum(size, 1) ** 0.5) - 0.18, 0.6, count)
        return cls(cost, generator.random(count), lag, lasts, error)

    def at(self, age: Floats | float) -> tuple[Floats, Floats]:
        """Paid and reported amounts."""
        since = age - self.occurs - self.lag
        done = np.clip(since / self.lasts, 0, 1)
        paid = self.cost * done
        return paid, np.where(since > 0, paid + (self.cost - paid) * np.exp(self.error * (1 - done)), 0)


@cache
def benchmark(family: str, retention: float, slowness: float = 1.0) -> str:
    generator = np.random.default_rng(0)
    claims = Claims.drawn(claim_sizes(family, 200_000, generator), generator, slowness)
    whole = np.minimum(claims.cost, retention).sum()
    factors = np.array([[whole / np.minimum(own, retention).sum() for own in claims.at(age)] for age in AGES])
    rows = zip(AGES, np.minimum.accumulate(np.maximum(factors, 1)), strict=True)
    return "Age (months),Paid factor to ultimate,Reported factor to ultimate\n" + "".join(
        f"{12 * age},{paid:.4f},{reported:.4f}\n" for age, (paid, reported) in rows
    )


@dataclass(frozen=True)
class Design:
    claims_a_year: tuple[int, int]
    # How far a program's speed and case reserves stand from the benchmark's, as a standard deviation of logs.
    unlike: float = 0.2
    # An annual aggregate, as a multiple of the first year's expected losses.
    aggregate: float | None = None
    # Loss runs at each year-end, so that the benchmark gives only the tail.
    has_history: bool = False


@dataclass(frozen=True)
class Truth:
    unpaid: float
    next_year: float


def write_program(folder: Path, design: Design, seed: tuple[int, ...]) -> Truth:
    """An engagement with first-draft selections."""
    generator = np.random.default_rng(seed)
    family, retention = str(generator.choice(FAMILIES)), int(generator.choice(RETENTIONS))
    years = 10 if design.has_history else int(generator.integers(5, 11))
    frequency, scale = generator.uniform(*design.claims_a_year), generator.lognormal(0, 0.25)
    slowness, adequacy = generator.lognormal(0, design.unlike, 2)
    trend, growth = generator.normal(TREND, 0.02), generator.uniform(0, 0.04)
    typical = np.minimum(scale * claim_sizes(family, 20_000, generator), retention).mean()
    cap = round(design.aggregate * frequency * typical, -3) if design.aggregate else np.inf
    runs: dict[int, list[str]] = {}
    payroll, unpaid = ["Year,Payroll\n"], 0.0
    for year in range(LAST_YEAR - years + 1, LAST_YEAR + 2):
        volume, level = (1 + growth) ** (year - LAST_YEAR), (1 + trend) ** (year - LAST_YEAR)
        payroll.append(f"{year},{frequency * volume * 1e6:.0f}\n")
        count = generator.poisson(frequency * volume * generator.lognormal(-0.005, 0.1))
        cost = np.ceil(scale * level * claim_sizes(family, count, generator))
        claims = Claims.drawn(cost, generator, slowness, adequacy)
        ultimate = min(np.minimum(cost, retention).sum(), cap)
        if year > LAST_YEAR:
            break
        unpaid += ultimate - min(np.minimum(claims.at(LAST_YEAR + 1 - year)[0], retention).sum(), cap)
        days = [date(year, 1, 1) + timedelta(int(364 * time)) for time in claims.occurs]
        for valued in range(year if design.has_history else LAST_YEAR, LAST_YEAR + 1):
            runs.setdefault(valued, []).extend(
                f"{valued}-12-31,C{year}-{index},{days[index]},{paid:.0f},{reported:.0f}\n"
                for index, (paid, reported) in enumerate(zip(*claims.at(valued + 1 - year), strict=True))
                if reported > 0
            )
    heading = "Valuation Date,Claim Number,Date of Loss,Total Paid,Total Incurred\n"
    files = {
        "claims.csv": heading + "".join(row for rows in runs.values() for row in rows),
        "payroll.csv": "".join(payroll),
        "industry.csv": benchmark(family, retention),
        "engagement.yaml": f"""\
format: 1
defaults: 2
report: self-insured
data:
  - {{file: claims.csv, units: dollars, basis: gross}}
  - {{file: payroll.csv, units: dollars}}
benchmarks:
  industry: {{file: industry.csv, source: Simulated claims}}
segments:
  All:
    treaties: [{{retention: {retention}}}{f", {{aggregate: {cap}}}" if design.aggregate else ""}]
    net: {{paid: {{benchmark: industry}}, reported: {{benchmark: industry}}, trend: {TREND}}}
""",
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return Truth(float(unpaid), float(ultimate))
