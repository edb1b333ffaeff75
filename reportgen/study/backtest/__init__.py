"""Estimates made with later data hidden, and their scores."""
