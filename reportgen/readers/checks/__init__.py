"""Readings that only the figures can settle or put in doubt."""
