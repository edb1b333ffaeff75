"""The actuary's own words, and whether they are last year's."""

from __future__ import annotations

import hashlib

from reportgen.engagement.model import EngagementFile
from reportgen.key import Setting


def prose_of(settings: EngagementFile) -> dict[Setting, str]:
    """Each passage that should be thought about afresh every year, by its setting."""
    passages = {Setting("comments", name): text for name, text in settings.comments}
    for name, segment in settings.segments.items():
        passages |= {
            Setting("segments", name, key): getattr(segment, key) for key in ("commentary", "data_comment")
        }
    return {setting: text for setting, text in passages.items() if text}


def fingerprints(settings: EngagementFile) -> dict[Setting, str]:
    return {
        setting: hashlib.sha256(" ".join(text.split()).encode()).hexdigest()[:12]
        for setting, text in prose_of(settings).items()
    }


def unchanged_prose(settings: EngagementFile) -> list[Setting]:
    before = settings.prior_report.prose if settings.prior_report else {}
    return [setting for setting, mark in fingerprints(settings).items() if before.get(setting) == mark]


def awaiting_review(settings: EngagementFile) -> list[str]:
    """What `carried_over` still lists, less any prose that has since been rewritten."""
    before = settings.prior_report.prose if settings.prior_report else {}
    unchanged = unchanged_prose(settings)
    return [setting for setting in settings.carried_over if setting not in before or setting in unchanged]
