"""Names that must appear in no output."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from reportgen.errors import Problem, ReportgenError

# A shorter name cannot be told from an ordinary word.
SHORTEST = 3
_WORD = re.compile(r"[^\W_]+")
_COMPANY_FORMS = {
    "inc",
    "incorporated",
    "corp",
    "corporation",
    "co",
    "company",
    "llc",
    "ltd",
    "limited",
    "plc",
}


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.casefold() for word in _WORD.findall(text))


class Mask:
    """Finds names in prose whatever their case and punctuation, with or without an ending such as Inc."""

    def __init__(self, aliases: Mapping[str, str]) -> None:
        self.aliases = dict(aliases)
        self._forms = {_words(name): alias for name, alias in aliases.items()}
        for words, alias in list(self._forms.items()):
            while len(words) > 1 and words[-1] in _COMPANY_FORMS:
                self._forms.setdefault(words := words[:-1], alias)
        self._lengths = sorted({len(words) for words in self._forms if words}, reverse=True)

    def _found(self, text: str) -> Iterator[tuple[int, int, str]]:
        spans, words, done = [found.span() for found in _WORD.finditer(text)], _words(text), 0
        for index in range(len(words)):
            for length in self._lengths if index >= done else ():
                form = words[index : index + length]
                if form in self._forms and len("".join(form)) >= SHORTEST:
                    done = index + len(form)
                    yield spans[index][0], spans[done - 1][1], self._forms[form]
                    break

    def __call__(self, text: str) -> str:
        """The text with each name replaced by its alias."""
        if text in self.aliases:
            return self.aliases[text]
        for start, end, alias in reversed(list(self._found(text))):
            text = text[:start] + alias + text[end:]
        return text

    def refuse_in(self, texts: Iterable[tuple[str, str]]) -> None:
        """`texts` are places with words that will be printed as they stand."""
        problems = [
            Problem(
                "reveals-name",
                f"'{text[start:end]}' is a masked name.",
                place,
                f"Write '{alias}' instead, or rename the file that has it in its name.",
            )
            for place, text in texts
            for start, end, alias in self._found(text)
        ]
        if problems:
            raise ReportgenError(dict.fromkeys(problems))


def texts_in(value: Any, path: str = "") -> Iterator[tuple[str, str]]:
    """Every string that was entered in some settings, with its dotted path."""
    if isinstance(value, BaseModel):
        value = {name: item for name, item in value if name in value.model_fields_set}
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, Mapping | list):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from texts_in(item, f"{path}.{key}".lstrip("."))
