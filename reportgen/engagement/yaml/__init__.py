"""Reading and editing YAML text, with the place of each value."""
