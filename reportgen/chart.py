"""Format-neutral charts. A chart makes one point, and its title states it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product, zip_longest
from typing import Literal

from reportgen.arrays import Floats
from reportgen.formats import Kind

Numbers = Sequence[float] | Floats


@dataclass(frozen=True)
class Axis:
    """Amount axes add their own units to the label."""

    label: str = ""
    kind: Kind = "amount"
    log: bool = False
    hide_ticks: bool = False


@dataclass(frozen=True, eq=False)
class Series:
    """NaN leaves a gap. `x` is needed only on a numeric axis. A series with no label is background."""

    label: str
    values: Numbers
    x: Numbers | None = None
    style: Literal["line", "dashed", "points", "area", "step"] = "line"


@dataclass(frozen=True)
class Guide:
    """A labelled line across the plot at `value`, or a shaded band from there to `until`."""

    label: str
    value: float
    axis: Literal["x", "y"] = "x"
    until: float | None = None


@dataclass(frozen=True, eq=False)
class Bars:
    """`base` floats each bar, as in a waterfall. Guides cross the value axis."""

    categories: Sequence[str]
    series: Sequence[Series]
    axis: Axis = Axis()
    stacked: bool = False
    horizontal: bool = False
    base: Numbers | None = None
    guides: Sequence[Guide] = ()


@dataclass(frozen=True, eq=False)
class Lines:
    """Lines or points against `categories`, or against each series' own `x`."""

    series: Sequence[Series]
    x_axis: Axis = Axis(kind="count")
    y_axis: Axis = Axis()
    categories: Sequence[str] = ()
    guides: Sequence[Guide] = ()


@dataclass(frozen=True, eq=False)
class Ranges:
    """A bar from low to high for each category, with a central point and an amount to compare with it."""

    categories: Sequence[str]
    low: Numbers
    point: Numbers
    high: Numbers
    marker: Numbers | None = None
    axis: Axis = Axis()
    range_label: str = "Range of reasonable estimates"
    point_label: str = "Central estimate"
    marker_label: str = "Carried"


@dataclass(frozen=True)
class Block:
    """Filled from its foot to `used`. `group` is its place in `Towers.groups`."""

    height: float
    used: float
    group: int = 0


@dataclass(frozen=True, eq=False)
class Towers:
    """A stack of outlined blocks on each category, as in a coverage chart.

    Each group has two labels: for the used part of its blocks, and for the rest.
    """

    categories: Sequence[str]
    stacks: Sequence[Sequence[Block]]
    groups: Sequence[tuple[str, str]]
    axis: Axis = Axis()

    def slices(self) -> Iterator[tuple[int, bool, list[float]]]:
        """From the ground up: a group, whether this is its used part, and the height on each category."""
        for level in zip_longest(*self.stacks, fillvalue=Block(0.0, 0.0)):
            for group, used in product(range(len(self.groups)), (True, False)):
                heights = [
                    (block.used if used else block.height - block.used) * (block.group == group)
                    for block in level
                ]
                if max(heights) > 1e-9 * max(block.height for block in level):
                    yield group, used, heights


@dataclass(frozen=True, eq=False)
class Panels:
    """Small multiples for a page: titled plots against categories, two to a row."""

    plots: Sequence[tuple[str, Lines]]


Plot = Bars | Lines | Ranges | Towers | Panels


@dataclass(frozen=True, eq=False)
class Chart:
    key: str
    title: str
    plot: Plot
    subtitle: str = ""

    @property
    def alt_text(self) -> str:
        return ". ".join(filter(None, [self.title, self.subtitle]))
