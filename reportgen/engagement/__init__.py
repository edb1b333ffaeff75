"""Load, validate and write the engagement: engagement.yaml and the files that it names."""
