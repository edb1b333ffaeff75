note: The payments and rates are the three-year example of Philbrick (1994), with its adverse case. The Canadian margins are illustrative.
units: thousands
settings:
  rate: 6%
  target_return: 15%
  cv: 12.848%                       # An engagement supplies this and the payments.
  deficit_ratio: 0.3%
  lines:
    - {name: Policy, payments: [300000, 200000, 100000]}
  revisions:                        # At the end of year 2, the last payment is expected to double.
    - {year: 2, payments: [300000, 200000, 200000]}
  steady_state: true
  canadian: {claims: 10%, reinsurance: 5%, interest: 1%, ceded: [60000, 50000, 40000]}
