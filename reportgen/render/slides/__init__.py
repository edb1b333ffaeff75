"""The board presentation as PDF and PowerPoint, from the same slides."""
