"""What a heading, a title, a period's label or a spelled number means."""
