"""The template environment. An engagement's own templates run in it, so it is a sandbox."""

from __future__ import annotations

import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import PurePath
from typing import Any

import jinja2
from jinja2.runtime import BlockReference, LoopContext, Macro
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from reportgen import formats
from reportgen.errors import refusal
from reportgen.readers.formats.text_files import decode
from reportgen.render.html.prose import markdown
from reportgen.resources import TEMPLATES

_FILTERS = (
    "number",
    "factor",
    "percent",
    "chance",
    "tested_chance",
    "rate",
    "dollars",
    "rounded_dollars",
    "long_date",
    "ordinal",
    "listing",
    "counted",
)


class Sandbox(ImmutableSandboxedEnvironment):
    """Templates may call reportgen's own functions, macros and the methods of plain values: nothing with files."""

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        return not isinstance(obj, PurePath) and super().is_safe_attribute(obj, attr, value)

    def is_safe_callable(self, obj: Any) -> bool:
        plain = isinstance(getattr(obj, "__self__", None), str | dict | list | tuple | int | float)
        ours = str(getattr(obj, "__module__", "")).startswith(("reportgen.", "jinja2."))
        return plain or ours or obj is dict or isinstance(obj, Macro | BlockReference | LoopContext)


def _sentence(text: str) -> str:
    """With a capital and one closing stop."""
    text = text.strip()
    return text[:1].upper() + text[1:] + "." * (not text.endswith((".", "?", "!")))


def _reason(text: str, lead: str = "Reason") -> str:
    """A reason is often a fragment, which cannot stand as a sentence by itself."""
    return f"{lead}: {_sentence(text)}"


def _listing(items: Any, conjunction: str = "and") -> Markup:
    return Markup(formats.listing([Markup.escape(item) for item in items], conjunction))


def _in_all(items: Any, groups: Any) -> list[Any]:
    return [item for item in items if all(item in group for group in groups)]


@cache
def _environment(overrides: tuple[tuple[str, str], ...]) -> Sandbox:
    packaged = jinja2.FileSystemLoader(TEMPLATES)
    own = dict(overrides)
    engagement = jinja2.FunctionLoader(
        lambda name: (own[name], f"templates/{name}", None) if name in own else None
    )
    environment = Sandbox(
        loader=jinja2.ChoiceLoader([engagement, jinja2.PrefixLoader({"default": packaged}), packaged]),
        autoescape=True,
        # A template is used once or twice, so folding its constants costs more than it saves.
        optimized=False,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update({name: getattr(formats, name) for name in _FILTERS})
    environment.filters.update(
        markdown=markdown, sentence=_sentence, reason=_reason, listing=_listing, in_all=_in_all
    )
    environment.tests["known"] = formats.exists
    return environment


def environment_for(inputs: Mapping[str, bytes]) -> Sandbox:
    """A file under the engagement's templates/ replaces the packaged one, which stays at default/NAME."""
    own = {
        name.removeprefix("templates/"): decode(content, name)
        for name, content in inputs.items()
        if name.startswith("templates/") and name.endswith(".j2")
    }
    return _environment(tuple(sorted(own.items())))


@contextmanager
def template_errors() -> Iterator[None]:
    """A mistake in the engagement's own template becomes a refusal that names its line."""
    try:
        yield
    except Exception as error:
        frames = [
            frame
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename.startswith("templates/")
        ]
        if not frames:
            raise
        place = f"{frames[-1].filename}, line {frames[-1].lineno}"
        raise refusal(
            "template", f"{error}.", place, "Correct the template, or remove it to use the standard wording."
        ) from None
