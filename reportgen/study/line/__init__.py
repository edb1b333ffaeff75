"""A whole line: its parts, the claims handled apart, the roll to the accounting date and any aggregate."""
