"""Changes to a segment's selections, made in the file's own terms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field, JsonValue

from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.key import Basis

Measure = Literal["paid", "reported", "reported_counts", "severity"]
MEASURES: tuple[Measure, ...] = get_args(Measure)


class Edit(BaseModel):
    """Sets the value at `path` within one section of the selections. None removes it.

    A list position past the end appends.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)

    segment: str
    bases: list[Basis] = Field(min_length=1, max_length=2)
    section: Measure | Literal["weights"]
    path: list[int | str] = Field(max_length=4)
    value: JsonValue = None


def apply_edit(file: EditableYaml, edit: Edit, segments: Sequence[str]) -> None:
    """`segments` are all of the engagement's, in the order of the documents."""
    if edit.value is not None:
        _list_segment(file, edit.segment, segments)
    for basis in edit.bases:
        section: list[str | int] = ["segments", edit.segment, basis, edit.section]
        path = [*section, *edit.path]
        if edit.value is None and not edit.path:
            file.remove(path)
        _open_parents(file, section, edit)
        if edit.value is not None:
            is_bare = not isinstance(file.get(path[:-1]), dict) and _may_be_bare(edit.path[:-1])
            file.set(path[:-1] if is_bare else path, edit.value)
            continue
        file.remove(path)
        while len(path := path[:-1]) > 2 and file.get(path) in ({}, []):
            file.remove(path)


def _may_be_bare(path: Sequence[str | int]) -> bool:
    return list(path) == ["tail"] or (len(path) == 2 and path[0] == "picks")


def _open_parents(file: EditableYaml, section: list[str | int], edit: Edit) -> None:
    """Turn the short forms on the way to the value into long ones, and start any list that it needs."""
    if edit.section == "weights" and isinstance(file.get(section), dict):
        file.set(section, [file.get(section)])
    if edit.value is None or not edit.path:
        return
    parent = [*section, *edit.path[:-1]]
    found: Any = file.get(parent)
    if found is None and parent[-1] in ("weights", "exclude"):
        file.set(parent, [])
    elif _may_be_bare(edit.path[:-1]) and edit.path[-1] != "factor" and not isinstance(found, dict):
        file.set(parent, {} if found is None else {"factor": found})


def _list_segment(file: EditableYaml, name: str, segments: Sequence[str]) -> None:
    """Listed segments come first in the documents, so those before this one are listed with it."""
    listed = file.get(["segments"]) or {}
    names = {str(key) for key in listed}
    missing = [other for other in segments[: segments.index(name) + 1] if other not in names]
    file.set(
        ["segments"], (listed if isinstance(listed, dict) else dict.fromkeys(listed)) | dict.fromkeys(missing)
    )
