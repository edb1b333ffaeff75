"""The sections of engagement.yaml."""
