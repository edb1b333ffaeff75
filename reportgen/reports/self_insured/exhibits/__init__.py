"""The tables and charts of a self-insured report."""
