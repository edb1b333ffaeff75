note: Every figure is illustrative. Venter (2003) prints none.
units: millions
settings:
  lines:                            # Premium is a present value, net of expenses.
    - {name: Auto, premium: 76, pattern: [50%, 30%, 20%]}
    - {name: Liability, premium: 44, pattern: [10%, 20%, 30%, 25%, 15%]}
    - {name: Property, premium: 33, pattern: [90%, 10%]}
  scenarios: scenarios.csv
  risk_free: 4%
  transform:
    wang: 0.45
    reason: The shift is an illustration; select one that reproduces known reinsurance prices.
