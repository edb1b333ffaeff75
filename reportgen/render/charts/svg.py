"""matplotlib's SVG made fit to stand inside a page, and twice as quick to lay out."""

from __future__ import annotations

import re

_PIECE = re.compile(r"<style.*?</style>|<text .*?</text>|<[^>]*>", re.DOTALL)
# Only these mean the same as attributes, which need no parsing as CSS.
_PRESENTATION = re.compile(r"(fill|stroke|font-size|font-family|text-anchor|opacity)[\w-]*")
_NO_EFFECT = re.compile(r' transform="rotate\(-0 [^"]*"')


def _attributes(style: re.Match[str]) -> str:
    declared = [item.partition(": ")[::2] for item in style[1].split("; ")]
    if not all(_PRESENTATION.fullmatch(name) for name, _ in declared):
        return style[0]
    return "".join(f' {name}="{value}"' for name, value in declared)


def inline_body(svg: str) -> str:
    """All after the opening tag. The style block would apply to the whole page, and the groups' ids would repeat."""
    parts, groups = [], []
    for piece in _PIECE.findall(svg, svg.index(">", svg.index("<svg")) + 1):
        tag, end, text = piece.partition(">")
        if tag.startswith("<g"):
            tag = re.sub(r' id="[^"]*"', "", tag)
            groups += [tag != "<g"] * (not tag.endswith("/"))
            shown = tag not in ("<g", "<g/")
        else:
            shown = groups.pop() if tag == "</g" else not tag.startswith("<style")
        if shown and not tag.endswith('style="fill: none"/'):
            parts.append(re.sub(r' style="([^"]*)"', _attributes, _NO_EFFECT.sub("", tag)) + end + text)
    return "".join(parts).replace("<defs></defs>", "")
