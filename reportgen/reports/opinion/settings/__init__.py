"""What an engagement adds for the opinion."""
