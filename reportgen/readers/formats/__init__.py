"""Bytes to grids of cells, for each file format."""
