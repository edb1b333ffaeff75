"""The tables and charts of a study, which every kind of report may print."""
