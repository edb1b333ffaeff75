"""Wording and tables as HTML."""
