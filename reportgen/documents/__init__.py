"""A document, a deck or a workbook, ready for any renderer. Nothing here knows what it says."""
