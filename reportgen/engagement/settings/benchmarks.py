"""Development patterns from outside a segment's own triangle."""

from __future__ import annotations

from typing import Self

from pydantic import PrivateAttr, ValidationInfo, model_validator

from reportgen.engagement.folder import FileProblem, Folder
from reportgen.errors import ReportgenError
from reportgen.fields import Settings, Text, files_of, setting
from reportgen.key import Basis
from reportgen.readers.patterns import Form, Measure, PatternColumn, read_patterns


class BenchmarkSettings(Settings):
    file: Text | None = setting(None, "A table of ages, with a column each for paid and reported losses.")
    source: Text | None = setting(None, "Where the file's pattern comes from; printed in the report.")
    holds: Form | None = setting(None, "What the file's figures are, where its headings do not say.")
    columns: dict[Measure, Text] = setting(
        dict, "The heading to read for each measure, where that is not plain."
    )
    origin_months: int = setting(12, "The length of the origin periods that the file describes.", ge=1, le=36)
    may_fall: bool = setting(False, "Accept a file whose share developed falls with age.")
    segment: Text | None = setting(None, "In place of a file, this segment's selected pattern.")
    last_report: bool = setting(False, "In place of a file, the pattern selected in `prior_report`.")
    basis: Basis | None = setting(None, "The basis whose selection is taken; by default the borrower's own.")
    component: Text | None = setting(
        None, "The component whose selection is taken; by default the borrower's own."
    )
    _patterns: dict[str, PatternColumn] = PrivateAttr(default_factory=dict)

    @property
    def patterns(self) -> dict[str, PatternColumn]:
        """The file's, by measure."""
        return self._patterns

    @model_validator(mode="after")
    def _read(self, info: ValidationInfo) -> Self:
        if bool(self.file) == bool(self.segment or self.last_report):
            raise ValueError("give either a `file`, or a `segment` or `last_report: true`")
        if self.file and not self._patterns:
            folder = files_of(info)
            assert isinstance(folder, Folder)
            folder.records(self.file, small=True)
            try:
                self._patterns = read_patterns(
                    folder.tables[self.file], self.holds, self.columns, self.may_fall
                )
            except ReportgenError as error:
                raise FileProblem(error.problems[0]) from None
        return self
