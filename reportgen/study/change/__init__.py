"""What has moved since the last report."""
