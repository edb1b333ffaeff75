"""Changes to a Myers-Read company: leaving a line and varying a CV (Venter 2003); Shapley shares and
splitting a line (Vrieze and Brehm 2003)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.capital.myers_read import Allocation, Company, allocate, capital_ratio_for
from reportgen.calc.roots import root
from reportgen.errors import NotApplicable

MOST_SOURCES = 12


def exit_capital(company: Company, base: Allocation) -> Floats:
    """The change in capital that keeps the default ratio when each whole line is left."""
    rests = [
        replace(company, liabilities=company.liabilities * kept) for kept in 1 - np.eye(len(company.cvs))
    ]
    volatilities = [float(rest.volatility(rest.exposures)) if rest.total > 0 else 0.0 for rest in rests]
    ratios = capital_ratio_for(base.log_default_ratio, floats(volatilities))
    return floats(ratios * (company.total - company.liabilities) - base.capital)


@dataclass(frozen=True, eq=False)
class CvTest:
    cvs: Floats
    capital_ratios: Floats
    negative_range: tuple[float, float] | None
    zero_capital_cvs: Sequence[float]


def cv_test(company: Company, capital_ratio: float, line: int, cvs: Floats) -> CvTest:
    """One line's capital ratio as its CV varies, with total capital fixed."""

    def ratio(cv: float) -> float:
        changed = replace(company, cvs=np.where(np.arange(len(company.cvs)) == line, cv, company.cvs))
        try:
            return float(allocate(changed, capital_ratio).line_capital_ratio[line])
        except NotApplicable:
            return math.nan

    ratios = floats([ratio(cv) for cv in cvs])
    negative, crossings = cvs[ratios < 0], np.flatnonzero(ratios[:-1] * ratios[1:] < 0)
    ends = (float(negative[0]), float(negative[-1])) if len(negative) else None
    return CvTest(cvs, ratios, ends, [root(ratio, cvs[at], cvs[at + 1]) for at in crossings])


@dataclass(frozen=True, eq=False)
class Shapley:
    """Per unit of liability, for the lines and then the assets. Bit i of a subset's index marks source i."""

    subset_volatility: Floats
    subset_capital_ratio: Floats
    shares: Floats
    investment_capital: float
    hybrid: Floats


def shapley(company: Company, base: Allocation) -> Shapley:
    """Each source's added capital, averaged over every order in which the sources could be made risky."""
    size, lines = len(company.exposures), len(company.cvs)
    subsets = np.arange(2**size)
    members = (subsets[:, None] >> np.arange(size)) & 1
    volatility = company.volatility(members * company.exposures)
    ratios = capital_ratio_for(base.log_default_ratio, volatility)
    weights = floats([0, *(1 / (size * math.comb(size - 1, others)) for others in range(size))])
    added = ratios[:, None] - ratios[subsets[:, None] ^ (1 << np.arange(size))]
    shares = floats(weights[members.sum(axis=1)] @ (added * members))
    invested = float(shares[lines:].sum())
    scaled = base.line_capital / company.total * (1 - invested / base.capital_ratio)
    return Shapley(volatility, ratios, shares, invested, np.concatenate([scaled, shares[lines:]]))


def split_line(company: Company, line: int, liabilities: Floats, cvs: Floats) -> Company:
    """One line as two in its place, with the correlations that keep every variance and covariance."""
    parent, sds = company.liabilities[line] * company.cvs[line], liabilities * cvs
    sibling = (parent**2 - sds @ sds) / (2 * sds.prod())
    if abs(sibling) > 1 + 1e-12:
        raise NotApplicable(f"the two parts would need a correlation of {sibling:.2f} to make up the line")
    order = np.insert(np.arange(len(company.correlation)), line, line)
    parts = [line, line + 1]
    scale = np.ones(len(order))
    scale[parts] = parent / sds.sum()
    matrix = company.correlation[np.ix_(order, order)] * np.outer(scale, scale)
    matrix[np.ix_(parts, parts)] = [[1, sibling], [sibling, 1]]
    return replace(
        company,
        liabilities=np.insert(np.delete(company.liabilities, line), line, liabilities),
        cvs=np.insert(np.delete(company.cvs, line), line, cvs),
        correlation=matrix,
    )
