"""Documents into HTML and PDF. Nothing here knows any one method."""
