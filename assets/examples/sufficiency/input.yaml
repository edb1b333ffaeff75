note: The figures are illustrative.
valuation_date: 2025-12-31
units: thousands
surplus: 160,000
materiality: 16,000
settings:
  lines:                            # Or one `distribution`, with `carried`.
    - {name: Auto liability, mean: 100000, sd: 25000, carried: 118000}
    - {name: General liability, mean: 200000, sd: 80000, carried: 196000}
    - {name: Property, mean: 50000, sd: 30000, carried: 56000}
  correlation: [[1, 0.25, 0], [0.25, 1, 0.5], [0, 0.5, 1]]
  prior_sufficiency: 70%
  years:
    - {name: 2023, mean: 50000, sd: 28000}
    - {name: 2024, mean: 110000, sd: 46000}
    - {name: 2025, mean: 190000, sd: 68000}
