"""A study as a report that is not a filing sees it."""

from __future__ import annotations

from dataclasses import replace

from reportgen.documents.model import Front
from reportgen.reports.advisory.settings import AdvisoryFile
from reportgen.reports.analysis import Analysis


class Advisory(Analysis):
    @property
    def settings(self) -> AdvisoryFile:
        assert isinstance(self.engagement.settings, AdvisoryFile)
        return self.engagement.settings

    def front(self, final: bool) -> Front:
        return replace(super().front(final), statutory=False, addressee=self.settings.intended_users)
