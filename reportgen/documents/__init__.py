"""Which wording, figures and exhibits make each document. Nothing is computed here."""
