"""Whom a report is about, who gives it, and who prepared its data."""

from __future__ import annotations

from reportgen.fields import Prose, Settings, Text, setting


class Company(Settings):
    name: Text | None = setting(None, "Its name, as it is to be printed.")
    description: Prose | None = setting(None, "Its business, for the report's scope chapter.")


class Actuary(Settings):
    name: Text | None = setting(None, "The actuary's name, as it is to be printed.")
    title: Text | None = setting(None, "Job title.")
    firm: Text | None = setting(None, "Employer.")
    address: Text | None = setting(None, "Postal address.")
    phone: Text | None = setting(None, "Telephone number.")
    email: Text | None = setting(None, "E-mail address.")


class DataProvider(Settings):
    name: Text | None = setting(None, "Who prepared the data.")
    title: Text | None = setting(None, "Their role.")
    affiliation: Text | None = setting(None, "Their employer.")
