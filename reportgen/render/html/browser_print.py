"""The running heads again, for a browser: it cannot move an element into a page's margin, but can print text there."""

from __future__ import annotations

import re

from markupsafe import Markup

from reportgen.resources import ASSETS

_RUNNING = re.compile(r'<div class="running (company|marks|document)">(.*?)</div>', re.DOTALL)
_MARGINS = {"company": "top-left", "marks": "top-right", "document": "bottom-left"}


def _css_string(text: str) -> str:
    return '"' + re.sub(r'["\\<>\x00-\x1f]', lambda found: f"\\{ord(found[0]):06x} ", text) + '"'


def browser_rules(page: str) -> str:
    """They go before the page's own styles, so that those prevail wherever the browser understands them."""
    boxes = " ".join(
        f"@{_MARGINS[name]} {{ content: {_css_string(Markup(text).striptags())}; }}"
        for name, text in _RUNNING.findall(page)
    )
    return (ASSETS / "styles" / "browser.css").read_text(encoding="utf-8") + f"@page {{ {boxes} }}\n"
