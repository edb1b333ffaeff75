note: The factors and closure rates are from Corro (2003). The paid amount is illustrative.
units: thousands
settings:
  first_report: 11
  factors: [1.004808, 1.003861, 1.002915, 1.001947, 1.002930, 1.001957, 1.001961, 1.002950]
  closure_rates: [7%, 7.5%, 8.1%, 7.6%, 8.2%, 7.5%, 8.1%, 7%]
  long_claims: {family: exponential}    # With no `mean`, the closure rates give it.
  estimator: corrected                  # The paper's own is `published`.
  paid: 250,000
