"""What another kind of report had, kept until the engagement returns to that kind."""

from __future__ import annotations

from typing import Any

from reportgen.fields import Attachment, Settings, Text, setting


class SetAside(Settings):
    settings: dict[Any, Any] = setting(dict, "As they were written. They are not read until they return.")
    files: list[Attachment] = setting(list, "The files that they name.")
    to_review: list[Text] = setting(list, "Those to list under `carried_over` when they return.")
    last_report: Attachment | None = setting(None, "That kind's last results.json, to compare with then.")
