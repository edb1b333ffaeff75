"""Claim-level records summed into triangles."""
