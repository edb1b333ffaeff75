"""How the documents look. Nothing here changes a figure."""

from __future__ import annotations

from reportgen.fields import Settings, setting
from reportgen.formats import UnitName


class Presentation(Settings):
    sample: bool = setting(False, "Print SAMPLE on every page, with a notice that it is not an opinion.")
    units: UnitName | None = setting(
        None, "The unit in which tables show amounts; the data's own by default."
    )
