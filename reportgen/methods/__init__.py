"""One module or package for each method: its settings, its call into `calc` and its exhibits.

A method exists when `templates/methods/NAME.html.j2` does. Its module, NAME with underscores, defines `METHOD`.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from reportgen.errors import refusal, suggestion
from reportgen.methods.contract import Method
from reportgen.resources import TEMPLATES


def method_names() -> list[str]:
    stems = (path.name.removesuffix(".html.j2") for path in (TEMPLATES / "methods").glob("*.html.j2"))
    return sorted(stem for stem in stems if "." not in stem)


def find_method(name: str) -> Method[Any, Any]:
    if name not in method_names():
        raise refusal(
            "unknown-method", f"There is no method '{name}'.", remedy=suggestion(name, method_names())
        )
    method: Method[Any, Any] = import_module(f"{__name__}.{name.replace('-', '_')}").METHOD
    return method
