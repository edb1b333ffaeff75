"""Tables and charts of `asbestos`. The summary is here; the parts have modules of their own."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.chart import Axis, Chart, Ranges
from reportgen.exhibit import RowStyle, Table, labels
from reportgen.formats import percent
from reportgen.methods.asbestos import account_exhibits, benchmark_exhibits, ibnr_exhibits
from reportgen.methods.asbestos.band_columns import band_columns
from reportgen.methods.asbestos.bands import MEDIUM
from reportgen.methods.asbestos.run import PART_TITLES, AsbestosResult, Conclusion


def exhibits(result: AsbestosResult) -> list[Table | Chart]:
    return [
        _position(result),
        _summary(result),
        *account_exhibits.exhibits(result),
        *ibnr_exhibits.exhibits(result),
        *benchmark_exhibits.exhibits(result),
    ]


def _ends(conclusion: Conclusion) -> Floats:
    return floats([conclusion.range.low, conclusion.range.best, conclusion.range.high])


def _position(result: AsbestosResult) -> Chart:
    rows = [(PART_TITLES[name], ends) for name, ends in result.parts.items()]
    rows = rows if len(rows) > 1 or result.gross.selected else []
    rows += [("Selected, gross" if result.gross.selected else "Total, gross", _ends(result.gross))]
    rows += [("Selected, net" if result.net.selected else "Total, net", _ends(result.net))]
    carried = np.array(
        [*[None] * (len(rows) - 2), result.gross.carried, result.net.carried], dtype=np.float64
    )
    money, net = result.units.money, result.net
    title = f"Net estimates run from {money(net.range.low)} to {money(net.range.high)}"
    if len(result.parts) > 1 and (whole := sum(ends[MEDIUM] for ends in result.parts.values())):
        largest = max(result.parts, key=lambda name: result.parts[name][MEDIUM])
        verb = "make" if largest in ("modeled", "other_direct") else "makes"
        part = percent(result.parts[largest][MEDIUM] / whole, 0)
        title = f"{PART_TITLES[largest]} {verb} up {part} of the gross indication"
    elif not net.range.width:
        title = f"The net estimate is {money(net.range.best)}"
    low, point, high = floats([ends for _, ends in rows]).T
    marker = carried if np.isfinite(carried).any() else None
    plot = Ranges(
        [name for name, _ in rows], low, point, high, marker, Axis("Unpaid"), "Low to high", "Medium"
    )
    return Chart("position", title, plot, "The parts are gross of reinsurance" if len(rows) > 2 else "")


def _rows(result: AsbestosResult) -> Iterator[tuple[str, Floats, RowStyle | None]]:
    yield from ((PART_TITLES[name], ends, None) for name, ends in result.parts.items())
    if result.indicated_gross is not None:
        yield "Gross", result.indicated_gross, "subtotal"
    if netting := result.netting:
        for name, amounts in (
            ("Ceded on known business", -netting.ceded),
            ("Cessions not collectible", netting.uncollectible),
            ("Ceded on pure IBNR", -netting.ceded_pure_ibnr),
        ):
            if amounts.any():
                yield name, amounts, None
        yield "Net", netting.net, "subtotal"
    conclusions = {"gross": result.gross, "net": result.net}
    yield from (
        (f"Selected, {basis}", _ends(item), "selected")
        for basis, item in conclusions.items()
        if item.selected
    )
    for basis, item in conclusions.items():
        if item.carried is not None:
            yield f"Carried, {basis}", np.full(3, item.carried), "rule"
            yield f"Carried less estimate, {basis}", item.carried - _ends(item), None


def _summary(result: AsbestosResult) -> Table:
    names, bands, styles = zip(*_rows(result), strict=True)
    return Table(
        "summary",
        "Unpaid asbestos losses and legal costs",
        [labels("Item", names), *band_columns(bands)],
        notes=["Lows are added to lows and highs to highs. Printed amounts may differ by rounding."]
        if result.parts
        else [],
        row_styles={row: style for row, style in enumerate(styles) if style},
        numbered=False,
        in_text=True,
    )
