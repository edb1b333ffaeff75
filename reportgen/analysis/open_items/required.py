"""Settings that are open for as long as they are empty."""

from __future__ import annotations

from collections.abc import Iterator
from operator import attrgetter

from reportgen.analysis.model import Analysis, OpenItem


def missing(analysis: Analysis, needed: dict[str, str]) -> Iterator[OpenItem]:
    for setting, label in needed.items():
        if attrgetter(setting)(analysis.settings) in (None, ""):
            yield OpenItem(setting, label)
