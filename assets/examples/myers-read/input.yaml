# Venter's three-line company. The units, the split, the homogeneity test and the rate are illustrative.
note: The three lines are from Venter's review (2003). The units and the further tests are illustrative.
units: millions
settings:
  lines:
    - {name: Line 1, liability: 500, cv: 20%}
    - {name: Line 2, liability: 400, cv: 30%}
    - {name: Line 3, liability: 100, cv: 50%}
  correlation:                      # Or one value for every pair.
    - [1, 0.75, 0]
    - [0.75, 1, 0]
    - [0, 0, 1]
  assets:
    - {name: Investments, volatility: 6.99%}
  capital: 500                      # Or default_ratio: 0.1%

  # Everything below is optional.
  cv_test: {line: Line 3}
  split:
    line: Line 1
    parts:
      - {name: Line 1 East, liability: 300, cv: 20%}
      - {name: Line 1 West, liability: 200, cv: 30%}
  homogeneity:
    expected_losses: [10, 100, 1000]
    contagion: 0.04
    mu: -4.8                        # Severity is in millions too: the median claim is about $8,000.
    sigma: 2
    limits: [{limit: 1}, {limit: 10}]
  rate:
    line: Line 2
    expected_loss: 400
    exposures: 500,000
    risk_free: 2%
    tax_rate: 21%
    expense_ratio: 30%
