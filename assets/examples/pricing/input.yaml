note: The ratios, yield, return and surplus are from Feldblum and Thandi, Exhibit 1. The patterns, tax factors and plan are illustrative.
settings:
  ulae_ratio: 7.2%                  # To loss.
  expense_ratio: 25.6%
  dividend_ratio: 5.7%
  periods_per_year: 2
  patterns:                         # The share at inception, then at each half-year.
    premium: [0.2, 0.35, 0.45]
    expense: [0.65, 0.2, 0.15]
    dividend: [0, 0, 0, 1]
    loss: [0, 0.03, 0.08, 0.09, 0.09, 0.08, 0.07, 0.07, 0.06, 0.06, 0.05, 0.05, 0.04, 0.04, 0.03, 0.03, 0.03, 0.02, 0.02, 0.02, 0.02, 0.01, 0.01]
    ulae: [0, 0.07, 0.11, 0.09, 0.08, 0.07, 0.06, 0.06, 0.05, 0.05, 0.05, 0.04, 0.04, 0.04, 0.03, 0.03, 0.03, 0.02, 0.02, 0.02, 0.02, 0.01, 0.01]
  tax_factors: [0.8, 0.81, 0.82, 0.83, 0.84, 0.86, 0.88, 0.9, 0.92, 0.94, 0.96]
  tax: {year: 2003, confirmed: true}    # Leave out the year for current rules.
  investment_yield: 8%
  target_return: 12%
  premium_surplus: 43.7%
  planned_combined_ratio: 112%
