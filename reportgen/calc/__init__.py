"""The mathematics: pure functions on arrays and frozen dataclasses."""
