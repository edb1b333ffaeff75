"""The commented engagement that `init` writes. Its comments are the settings' own descriptions."""

from __future__ import annotations

import json
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic import BaseModel

from reportgen.engagement.model import FORMAT, LATEST_DEFAULTS, EngagementFile
from reportgen.fields import choices_of
from reportgen.periods import end_date
from reportgen.readers.losses import Reading
from reportgen.readers.options import ReadOptions

COMMENT_COLUMN = 36
WIDTH = 106
CAS_CREDIT = (
    "Losses and premium are from the Casualty Actuarial Society's loss reserving database, compiled from NAIC "
    "Schedule P by Glenn Meyers and Peng Shi."
)
_SELECTION_EXAMPLES = """\
    # {basis}:
    #   paid:
    #     latest: 5
    #     picks: {{{age}: 1.850}}
    #     tail: 1.020
    #     reason: Why these factors.
    #   reported: {{benchmark: industry, credibility: 60%, interpolation: smooth, reason: Why this blend.}}
    #   trend: {{rate: 4%, reason: Why this trend.}}
    #   rate_changes: [{{date: {year}-01-01, change: 5%, reason: Where it comes from.}}]
    #   expected: {{from_origins: {first}, reason: Why these origins.}}  # or {{ratio: 70%, reason: ...}}
    #   weights:
    #     - {{origins: {origin}, methods: {{paid_bf: 1, reported_bf: 1}}, reason: Why these weights.}}
    #     # paid_munich, reported_munich, paid_additive and reported_additive run only when named here.
    #   components:
    #     dcc: {{weights: {{methods: {{paid_ratio: 1}}, reason: Why expense follows the losses.}}}}
    #   separate_claims:
    #     - {{claim: Its number in the loss run, ultimate: 900000, reason: Why it stands apart.}}
    # treaties:
    #   - {{origins: {origin}, retention: 250000, limit: 750000}}
    #   - {{origins: {origin}, quota_share: 30%}}
    # schedule_p_line: {{othliab: 70%, prodliab: 30%}}"""
_FURTHER = """\
# Patterns to blend with: a table of ages, with paid and reported factors or shares developed.
# benchmarks:
#   industry: {file: industry.csv, source: Where it comes from.}

# To carry the estimates on to year-end: paid, reported and premium by segment and origin at that date.
# roll_to: {date: YYYY-12-31, file: december.csv}

# Carried reserves, where the data has none: a table of segment, net and gross.
# carried: carried.csv

# What inflation beyond that in the estimates would cost, for the chapter on uncertainty.
# inflation_stress: {rates: [1%, 3%], reason: Why these rates.}

# Unpaid amounts with no triangle, in dollars.
# other_items:
#   - name: Adjusting and other expenses
#     net: {carried: 0, estimate: 0}
#     reason: How the estimate was reached.

# Further methods, each with its settings; `reportgen methods` lists them.
# methods:
#   reasonable-range:
"""


def scalar(value: Any) -> str:
    """A value as YAML, quoted unless it is a plain word."""
    is_word = (
        isinstance(value, str)
        and re.fullmatch(r"[A-Za-z][\w.-]*", value)
        and value.lower() not in ("true", "false", "null")
    )
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {scalar(item)}" for key, item in value.items()) + "}"
    return value if is_word else json.dumps(value, ensure_ascii=False)


def _line(depth: int, text: str, comment: str = "") -> str:
    return f"{'  ' * depth + text:<{COMMENT_COLUMN}} # {comment}" if comment else "  " * depth + text


def _blank(model: type[BaseModel], depth: int, filled: Mapping[str, Any]) -> Iterator[str]:
    """Every setting of `model`, left empty, which is the same as left out."""
    for name, field in model.model_fields.items():
        choices = [str(choice) for choice in choices_of(field.annotation)]
        comment = f"{field.description} {'One of: ' + ', '.join(choices) + '.' if choices else ''}".strip()
        value = filled.get(name, False if field.default is False else None)
        yield _line(depth, f"{name}: {'' if value is None else scalar(value)}".strip(), comment)
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            yield from _blank(field.annotation, depth + 1, {})


def _section(name: str, model: type[BaseModel], note: str = "", /, **filled: Any) -> str:
    section: Any = model.model_fields[name].annotation
    lines = [f"{name}:", *_blank(section, 1, filled)]
    return "\n".join([f"# {note}", *lines] if note else lines) + "\n"


def _entry(file: str, found: ReadOptions) -> list[str]:
    lines = [f"  - file: {scalar(file)}"]
    lines.append(_line(2, f"units: {found.units or ''}".strip(), "One of: dollars, thousands, millions."))
    written = found.model_dump(mode="json", exclude_defaults=True, exclude={"units"})
    if "year_end" in found.model_fields_set:
        written["year_end"] = found.year_end
    for name, value in written.items():
        if isinstance(value, dict):
            lines += [
                _line(2, f"{name}:"),
                *(_line(3, f"{scalar(key)}: {scalar(item)}") for key, item in value.items()),
            ]
        elif isinstance(value, list):
            lines += [_line(2, f"{name}:"), *(_line(3, f"- {scalar(item)}") for item in value)]
        else:
            lines.append(_line(2, f"{name}: {scalar(value)}"))
    return lines


def _data(reading: Reading, files: Sequence[str]) -> str:
    notes = (note for bases in reading.book.values() for data in bases.values() for note in data.notes)
    questions = dict.fromkeys(f"Check: {note.text}" for note in notes if note.needs_answer)
    lines = [
        "# How the file was read. Correct anything that is wrong.",
        *(f"# {line}" for text in questions for line in textwrap.wrap(text, WIDTH)),
        "data:",
    ]
    for file, found in zip(files, reading.found, strict=True):
        lines += _entry(file, found)
    if len({found.units for found in reading.found}) > 1:
        lines.append(
            _line(
                0, f"amount_units: {reading.units}", "The unit of the amounts that you type under `segments`."
            )
        )
    if reading.has_cas_headings:
        lines += [
            "# The file has the headings of the CAS database. Delete this credit if the data is your own.",
            "data_credit: >-",
            *(_line(1, line) for line in textwrap.wrap(CAS_CREDIT, WIDTH)),
        ]
    return "\n".join(lines) + "\n"


def _segments(reading: Reading) -> str:
    lines = ["# Your selections, in the data's units. Anything left out takes its default.", "segments:"]
    for index, (name, bases) in enumerate(reading.book.items()):
        lines += [
            _line(1, f"{scalar(name)}:"),
            _line(2, "title:", "Its name in the documents."),
            _line(2, "commentary:", "Your discussion, or the name of a .md file."),
        ]
        if index == 0:
            basis, data = next(iter(bases.items()))
            lines.append(
                _SELECTION_EXAMPLES.format(
                    basis=basis,
                    age=data.shape.ages[0],
                    origin=data.origins[-1].name,
                    first=data.origins[0].name,
                    year=end_date(reading.valuation).year,
                )
            )
    return "\n".join(lines) + "\n"


def starter_text(
    reading: Reading,
    files: Sequence[str],
    model: type[EngagementFile],
    sections: Mapping[str, str],
    report: str = "",
    examples: str = "",
) -> str:
    """`sections` are those of `model` to leave blank, each with its note."""
    opening = [
        "# `reportgen build` makes a draft from this file as it stands, and lists what is still open.",
        "# An empty setting means 'not known', never zero. Numbers may be typed as 6% or 1,234.",
        f"format: {FORMAT}",
        *[f"report: {report}"] * bool(report),
        _line(0, f"defaults: {LATEST_DEFAULTS}", "The version of the first-draft selections."),
        _line(0, f"valuation_date: {end_date(reading.valuation)}", "Later data is left out."),
        _line(0, "review_date:", "The last date on which information was considered."),
    ]
    names = [name for name in reading.companies if not name.isdecimal()]
    return "\n".join(
        [
            "\n".join(opening) + "\n",
            _section("company", model, name=names[0] if names else None),
            _data(reading, files),
            _segments(reading),
            _FURTHER,
            *[examples] * bool(examples),
            *(_section(name, model, note) for name, note in sections.items()),
        ]
    )
