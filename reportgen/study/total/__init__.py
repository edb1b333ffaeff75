"""The segments and other items together."""
