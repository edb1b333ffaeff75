"""Exhibits that display in a notebook."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from reportgen.chart import Chart
from reportgen.documents.sheets import Part
from reportgen.exhibit import Table
from reportgen.formats import Units
from reportgen.render.charts.images import begin_svg
from reportgen.render.html.tables import caption_html, table_html

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Displayed:
    """A table or chart of the report."""

    _item: Table | Chart
    _units: Units
    _sheets: dict[str, str]

    @property
    def title(self) -> str:
        return self._item.title

    def to_frame(self) -> pd.DataFrame:
        """A table's unrounded values in the data's units, without its total row."""
        import pandas as pd

        if isinstance(self._item, Chart):
            raise TypeError(f"'{self._item.key}' is a chart; only a table has a frame")
        label, *columns = self._item.columns
        values = {
            column.key: [
                None if (value := column.cell(item).value) == "" else value for item in column.values
            ]
            for column in columns
        }
        return pd.DataFrame(
            values, index=pd.Index([label.cell(item).value for item in label.values], name=label.heading)
        )

    def __repr__(self) -> str:
        return f"<{type(self._item).__name__}: {self.title}>"

    def _repr_html_(self) -> str:
        item = self._item
        if isinstance(item, Table):
            return table_html(Part.whole(item), self._units, lambda key: self._sheets.get(key, key), "")
        return f"<figure>{caption_html('', item.title, item.subtitle)}{begin_svg(item, self._units)()!s}</figure>"
