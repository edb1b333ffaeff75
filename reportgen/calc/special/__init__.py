"""Liabilities that triangles cannot estimate."""
