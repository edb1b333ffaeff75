"""Bytes to tables to triangles, keeping the place each value came from. No actuarial judgment."""
