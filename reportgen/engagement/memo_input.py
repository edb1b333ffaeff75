"""The input of a standalone memo: a few keys about its setting, and the method's own under `settings`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from reportgen.engagement.folder import Folder
from reportgen.engagement.loading import assemble
from reportgen.engagement.model import FORMAT, Defaulted, Engagement, EngagementFile, NamedFile
from reportgen.engagement.settings.presentation import Presentation
from reportgen.engagement.settings.segments import SegmentSettings
from reportgen.engagement.yaml.file import YamlFile
from reportgen.errors import ReportgenError
from reportgen.fields import Day, Number, Settings, Several, Text, setting
from reportgen.formats import UnitName, Units
from reportgen.methods import find_method


class MemoFile(Settings):
    format: int = setting(FORMAT, "The version of this file's format.", ge=1, le=FORMAT)
    defaults: Literal[1, 2] = setting(1, "The version of the first-draft selections for `data`.")
    built_in_patterns: bool = setting(True, "As in an engagement.")
    company: Text | None = setting(None, "Whom the memo is about.")
    author: Text | None = setting(None, "Who prepared it.")
    to: Text | None = setting(None, "For whom it is written; the company's management by default.")
    date: Day | None = setting(None, "The date on which it is issued.")
    purpose: Text | None = setting(None, "Why it was written, in place of the method's own sentence.")
    note: Text | None = setting(None, "A line printed under the title, such as the source of the figures.")
    final: bool = setting(False, "Drop the DRAFT mark.")
    valuation_date: Day | None = setting(None, "The date of the figures.")
    units: UnitName | None = setting(None, "The unit of every amount in this file.")
    surplus: Number | None = setting(None, "Surplus, in those units.")
    materiality: Number | None = setting(None, "The materiality standard, in those units.")
    data: Several[NamedFile] = setting(
        list, "Loss data, estimated as in an engagement and offered to the method."
    )
    segments: Annotated[dict[Text, SegmentSettings], Defaulted] = setting(dict, "Judgments on that data.")
    presentation: Presentation = setting(Presentation, "How the memo looks.")
    seed: int = setting(0, "Seeds every simulation.", ge=0)
    settings: dict[Any, Any] = setting(dict, "The method's settings, as under `methods` in an engagement.")


@dataclass(frozen=True, eq=False)
class MemoInput:
    """`engagement` is there only when the input names loss data."""

    method: str
    heading: MemoFile
    settings: Settings
    units: Units
    engagement: Engagement | None
    file: YamlFile


def load_memo_input(method: str, path: Path) -> MemoInput:
    settings_type = find_method(method).settings
    file = YamlFile(Folder(path.parent), path.name)
    heading = file.validate(MemoFile, file.values)
    settings = file.validate(settings_type, file.values.get("settings") or {}, ["settings"])
    if heading is None or settings is None:
        raise ReportgenError(file.problems)
    file.folder.read_templates()
    units, engagement = Units(heading.units, heading.presentation.units), None
    if heading.data:
        data = [entry.model_copy(update={"units": entry.units or heading.units}) for entry in heading.data]
        shared = {
            name: getattr(heading, name)
            for name in (
                "defaults",
                "built_in_patterns",
                "valuation_date",
                "segments",
                "presentation",
                "seed",
            )
        }
        engagement = assemble(file, EngagementFile.model_construct(format=1, data=data, **shared), {}, {})
        engagement = replace(engagement, inputs={})
        units = engagement.units
    return MemoInput(method, heading, settings, units, engagement, file)
