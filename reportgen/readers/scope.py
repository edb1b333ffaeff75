"""How much of a file is read. Version 1 of the defaults leaves some headings unread, and must go on doing so."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from reportgen.readers.options import Money, ReadOptions

LATEST = 2


@dataclass(frozen=True)
class Scope:
    newer_headings: bool = False
    components: bool = False
    # The user's own headings, by part and measure.
    part_columns: Mapping[str, Mapping[Money, str]] = field(default_factory=dict)
    ceded: bool = False
    # Whether a loss run is read claim by claim, as well as into triangles.
    claims: bool = False
    defaults: int = 1

    @classmethod
    def of(cls, options: ReadOptions, defaults: int) -> Scope:
        newer, parts = defaults > 1, options.components
        return cls(
            newer,
            newer if parts is None else parts is not False,
            parts if isinstance(parts, dict) else {},
            newer if options.ceded is None else options.ceded,
            defaults=defaults,
        )
