"""Finding the triangles on a sheet, and what each one holds."""
