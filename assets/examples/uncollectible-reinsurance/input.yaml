note: The recoveries, offsets and probabilities are from Pastor, Tables 3 to 6. The rating labels and Schedule F details are illustrative.
valuation_date: 2002-12-31
units: thousands
settings:
  ratings:                          # Yearly probabilities. Select your own: these are only the paper's illustration.
    Strong: [{lost: 100%, probability: 0.2%}, {lost: 50%, probability: 0.6%}]
    Good: [{lost: 100%, probability: 0.6%}, {lost: 50%, probability: 1.5%}]
    Weak: [{lost: 100%, probability: 1.5%}, {lost: 50%, probability: 6%}]
  reason: The probabilities are those of the paper's example.
  reinsurers:                       # In an engagement, `share` takes the place of `recoveries`.
    - name: Reinsurer A
      rating: Good
      balance: 4000
      recoveries: [11400, 5600, 3800, 2250, 1400, 1000]
      funds_held: 7000
      letters_of_credit: 5000
      balances_payable: 2500
      later_offsets: [2700, 1400, 800, 400, 200]
      authorized: true
      overdue: 600
    - name: Reinsurer B
      rating: Weak
      balance: 550
      recoveries: [1000, 700, 700, 0, 0, 0]
      funds_held: 2000
      balances_payable: 300
      assumed_balances: 650
      authorized: false
    - name: Reinsurer C
      rating: Good
      balance: 10000
      recoveries: [4000, 1000, 0, 0, 0, 0]
      letters_of_credit: 3500
      assumed_balances: 3300
      authorized: true
      overdue: 2500
      overdue_ratio: 25%
    - name: Reinsurer D
      rating: Strong
      balance: 800
      recoveries: [5000, 3000, 1000, 500, 500, 0]
      funds_held: 3650
      letters_of_credit: 3650
      authorized: true
