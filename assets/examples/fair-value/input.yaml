# The paper's workers' compensation example. Its rates and factors date from the 1990s.
note: The figures are the workers' compensation example of the source paper.
units: thousands
settings:
  risk_free: 8%
  target_return: 12%
  tax_rate: 35%                     # Left out, it is the federal rate in force after the valuation date.
  reserve_charge: 11%               # Or build it under `rbc`.
  assets:
    classes: [{weight: 80%, charge: 2%}, {weight: 20%, charge: 15%}]
    marginal_effect: 10%
  lines:                            # An engagement supplies these itself.
    - {name: Workers' compensation, unpaid: "100,000", mean_term: 7}
  unexpired:
    premium: 100,000
    present_value: 55,000
    lag: 4.5
    premium_charge: 10%
    acquisition_ratio: 25%
