"""What kind of PDF a document gets."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from reportgen.documents.model import Front


@dataclass(frozen=True)
class PdfOptions:
    """`archival` is PDF/A-2b, and `tagged` is for screen readers. `pieced` allows the quicker layout in pieces."""

    archival: bool = False
    tagged: bool = False
    pieced: bool = False

    @classmethod
    def of(cls, front: Front, inputs: Iterable[str]) -> PdfOptions:
        """An engagement's own styles and templates may count, quote or style across pieces."""
        own = any(name.startswith("templates/") and name.endswith((".css", ".j2")) for name in inputs)
        return cls(front.presentation.archival, tagged=not front.draft, pieced=front.draft and not own)
