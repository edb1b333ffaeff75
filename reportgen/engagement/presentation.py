"""How the documents look. Nothing here changes a figure."""

from __future__ import annotations

from typing import Literal

from reportgen.fields import Attachment, Settings, Text, setting
from reportgen.formats import UnitName


class Presentation(Settings):
    sample: bool = setting(False, "Print SAMPLE on every page, with a notice that it is not an opinion.")
    units: UnitName | None = setting(
        None, "The unit in which tables show amounts; the data's own by default."
    )
    firm: Text | None = setting(None, "The firm's name on covers and page footers.")
    logo: Attachment | None = setting(None, "A PNG or JPEG file, shown on covers and title blocks.")
    accent: str = setting(
        "#17375e", "A dark colour for headings and charts, in quotes.", pattern="^#[0-9a-fA-F]{6}$"
    )
    paper: Literal["letter", "a4"] = setting("letter", "The page size.")
    archival: bool = setting(False, "Write PDFs as PDF/A.")
    slide_template: Attachment | None = setting(
        None, "The firm's own .pptx, whose layouts the presentation uses."
    )
