"""The tests and indications behind a statutory opinion. Amounts are whole dollars."""
