"""A method's template words a case that Python chose."""

import jinja2
import pytest
from jinja2 import nodes
from support import ROOT

PARTS = ("capital", "chance", "nominal-carried", "skipped", "triangle-models")
TEMPLATES = [
    *sorted((ROOT / "templates/methods").glob("*.j2")),
    *(ROOT / f"templates/parts/{name}.html.j2" for name in PARTS),
]


def calculates(node):
    if isinstance(node, nodes.Mul):
        # A share may be written in points.
        return nodes.Const(100) not in (node.left, node.right)
    if isinstance(node, nodes.Neg):
        return not isinstance(node.node, nodes.Const)
    if isinstance(node, nodes.Filter):
        return node.name in ("sum", "min", "max", "round")
    if isinstance(node, nodes.Operand) and node.op in ("lt", "lteq", "gt", "gteq"):
        # A sign or a count may choose a word.
        return not (isinstance(node.expr, nodes.Const) and isinstance(node.expr.value, int))
    return isinstance(node, nodes.Add | nodes.Sub | nodes.Div | nodes.FloorDiv | nodes.Pow)


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.name)
def test_no_arithmetic_threshold_or_long_line(path):
    text = path.read_text("utf-8")
    assert not [node for node in jinja2.Environment().parse(text).find_all(nodes.Node) if calculates(node)]
    assert max(map(len, text.splitlines())) <= 200
