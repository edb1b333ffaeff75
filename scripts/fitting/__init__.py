"""The steps of fit_defaults.py."""
