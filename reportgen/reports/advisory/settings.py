"""Who signs a report that is not a filing, and what they confirm."""

from __future__ import annotations

from reportgen.engagement.model import EngagementFile
from reportgen.engagement.settings.parties import Actuary
from reportgen.fields import Day, Settings, Text, setting


class SigningDates(Settings):
    report: Day | None = setting(None, "The date of the report.")


class SigningActuary(Actuary):
    designation: Text | None = setting(None, "Credentials to print after the name, such as FCAS, MAAA.")
    signed: SigningDates = setting(SigningDates, "The signature itself is always left blank.")


class Affirmations(Settings):
    """Statements that the documents make only once the actuary sets them to true."""

    qualified: bool = setting(False, "I meet the US Qualification Standards for this work.")
    data_evaluated: bool = setting(False, "I evaluated the data for reasonableness and consistency.")
    accepted_standards: bool = setting(False, "My work follows the actuarial standards of practice.")


class AdvisoryFile(EngagementFile):
    actuary: SigningActuary = setting(SigningActuary, "Who signs the report.")
    intended_users: Text | None = setting(
        None, "For whom the report is written, such as `the audit committee`; management if left out."
    )
    confirmations: Affirmations = setting(Affirmations, "What the actuary confirms.")


# For `ReportKind.sections`, after a kind's own.
SECTIONS = {
    "comments": "Your words, in Markdown, or the name of a .md file.",
    "actuary": "",
    "data_provider": "",
    "confirmations": "The documents make each statement only once you set it to true.",
}
