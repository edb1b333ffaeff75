"""Point estimates of unpaid claims from triangles."""
