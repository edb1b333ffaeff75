"""A table's format-neutral formulas as Excel's."""

from __future__ import annotations

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from reportgen.exhibit import BLANK, CELL_REFERENCE, COLUMN_REFERENCE, ENTERED, Cell, Column, Table
from reportgen.formats import MISSING

_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}


@dataclass(frozen=True, eq=False)
class Placed:
    """A table on a worksheet. `top` is its title's row and `first` its first row of figures, both from 0."""

    table: Table
    sheet: str
    top: int
    first: int

    @cached_property
    def letters(self) -> dict[str, str]:
        return {column.key: xl_col_to_name(index) for index, column in enumerate(self.table.columns)}

    @cached_property
    def cells(self) -> dict[Column, list[Cell]]:
        return {column: self.table.cells(column) for column in self.table.columns}

    @cached_property
    def by_key(self) -> dict[str, list[Cell]]:
        return {column.key: cells for column, cells in self.cells.items()}


def excel_formula(here: Placed, column: Column, row: int, places: Mapping[str, Placed]) -> str:
    """Empty for a cell that holds a value. A result that does not exist shows as n/a, as it does in print."""
    value, size = here.cells[column][row].value, len(column.values)
    formula = column.cell_formulas.get(row, "")
    if formula == ENTERED or isinstance(value, str):
        return ""
    if not formula and row == size and column.total is True and size:
        letter = here.letters[column.key]
        span = f"{letter}{here.first + 1}:{letter}{here.first + size}"
        if any(cell.value == MISSING for cell in here.cells[column]):
            return f"=SUM({span})"
        return f'=IF(COUNTIF({span},"{MISSING}"),"{MISSING}",SUM({span}))'
    if not formula and column.formula and _reproduces(here, column, row):
        formula = column.formula.replace(" ", "").replace("**", "^")
    if not formula:
        return ""

    def address(found: re.Match[str]) -> str:
        table, key, first, last = found.groups()
        there = places[table] if table else here
        letter, top = there.letters[key], there.first + 1
        cell = f"{letter}{top + (int(first) if first else row)}" + (
            f":{letter}{top + int(last)}" if last else ""
        )
        return cell if there.sheet == here.sheet else f"'{there.sheet}'!{cell}"

    text = CELL_REFERENCE.sub(address, formula)
    return f"={text}" if CELL_REFERENCE.fullmatch(formula) else f'=IFERROR({text},"{MISSING}")'


@cache
def _parsed(formula: str) -> ast.expr | None:
    try:
        return ast.parse(COLUMN_REFERENCE.sub(r"_\1", formula).replace("^", "**").strip(), mode="eval").body
    except SyntaxError:
        return None


def _reproduces(here: Placed, column: Column, row: int) -> bool:
    """A column's printed formula may not hold on every row, as on a subtotal or an override."""

    def evaluated(node: Any) -> float:
        match node:
            case ast.Constant(value=int() | float() as constant):
                return float(constant)
            case ast.Name(id=name):
                value = here.by_key[name[1:]][row].value
                return (
                    0.0
                    if value == BLANK
                    else math.nan
                    if value is None or isinstance(value, str)
                    else float(value)
                )
            # Excel reads -a^b as (-a)^b and a^b^c from the left.
            case ast.UnaryOp(op=ast.USub(), operand=operand) if not _is_power(operand):
                return -evaluated(operand)
            case ast.BinOp(left, op, right) if not (_is_power(node) and _is_power(right)):
                return _OPERATORS[type(op)](evaluated(left), evaluated(right))
        raise KeyError(node)

    try:
        result = evaluated(_parsed(column.formula))
    except KeyError:
        return False
    except (ArithmeticError, ValueError):
        result = math.nan
    stored = here.cells[column][row].value
    if stored is None or isinstance(stored, str) or not math.isfinite(stored):
        return not math.isfinite(result)
    return math.isclose(result, stored, rel_tol=1e-10, abs_tol=1e-7)


def _is_power(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow)
