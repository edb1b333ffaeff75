"""From the settings to forms, and from what is typed in them back to the file."""
