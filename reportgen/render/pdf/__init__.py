"""An HTML page as PDF."""
