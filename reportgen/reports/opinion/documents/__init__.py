"""Which wording, figures and exhibits make each of the opinion's documents."""
