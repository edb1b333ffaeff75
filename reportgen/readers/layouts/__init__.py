"""Grids to values by origin and date, for each way of laying out aggregate data."""
