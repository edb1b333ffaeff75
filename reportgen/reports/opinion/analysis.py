"""The opinion's conclusions and tests, over a study."""

from __future__ import annotations

from functools import cached_property

from reportgen.arrays import share
from reportgen.key import BASES, NET, Basis
from reportgen.reports.analysis import Analysis, Headline
from reportgen.reports.opinion.bookings import Booking, bookings
from reportgen.reports.opinion.filing_year import FilingYear, filing_year
from reportgen.reports.opinion.position import Position, take_position
from reportgen.reports.opinion.reconciliation import Reconciliation, reconcile
from reportgen.reports.opinion.regulatory_tests import Screens, run_screens
from reportgen.reports.opinion.settings.conclusions import OPINION_NAMES
from reportgen.reports.opinion.settings.file import OpinionFile
from reportgen.reports.opinion.statement_amounts import statement_amounts


class Opinion(Analysis):
    @property
    def settings(self) -> OpinionFile:
        assert isinstance(self.engagement.settings, OpinionFile)
        return self.engagement.settings

    @property
    def rules(self) -> FilingYear:
        return filing_year(self.engagement.valuation_date.year)

    @cached_property
    def computed(self) -> dict[str, float]:
        """Statement amounts that the methods give."""
        return {
            key: value for run in self.runs.values() for key, value in run.contribution.disclosures.items()
        }

    @cached_property
    def amounts(self) -> dict[str, float | None]:
        """Exhibit A and B amounts in dollars, by their keys in `statement`."""
        return statement_amounts(self.settings.statement, self.rules, self.computed)

    @cached_property
    def positions(self) -> dict[Basis, Position]:
        return {basis: take_position(self.settings, basis, self) for basis in BASES}

    @cached_property
    def screens(self) -> Screens:
        return run_screens(self.engagement, self.settings, self.positions, self.rules)

    @cached_property
    def reconciliation(self) -> Reconciliation:
        return reconcile(self.settings, self.estimates, self.units)

    @property
    def gives_no_opinion(self) -> bool:
        return all(position.code == "N" for position in self.positions.values())

    def headline(self, basis: Basis) -> Headline:
        position = self.positions[basis]
        found = position.finding
        indicated = OPINION_NAMES[found.indicated_type] if found.indicated_type else None
        return Headline(found.carried, found.point, found.low, found.high, indicated, position.contradicted)

    def chance_beyond_carried(self, dollars: float | None) -> float | None:
        """That net payments pass the carried reserves by more than this."""
        net = self.positions[NET]
        outcomes = self.totals[NET].outcomes if net.finding.point is not None else None
        if not outcomes or not outcomes.sd or net.nominal_carried is None or not dollars:
            return None
        return 1 - outcomes.cdf((net.nominal_carried + dollars) / self.units.scale)

    @cached_property
    def bookings(self) -> dict[str, Booking]:
        return bookings(self.settings.statement, self.positions[NET].finding, self.rules.thresholds)

    def share_of_reserves(self, dollars: float) -> float | None:
        return share(dollars, self.positions[NET].carried)
