"""The reserve study: estimates, totals, range, distribution and movement. It knows no kind of report."""
