"""One body of claims, from its triangles to its selected ultimate."""
