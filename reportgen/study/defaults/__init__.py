"""What a study assumes wherever the actuary has not chosen, by version."""
