note: The payments and the yield curve are illustrative.
valuation_date: 2026-12-31
units: thousands
surplus: 60,000
settings:
  curve:                            # Or one rate, as `rate: 4%`.
    - {term: 1, rate: 3.6%}
    - {term: 5, rate: 3.9%}
    - {term: 10, rate: 4.3%}
  lines:                            # An engagement supplies these itself.
    - name: Auto liability
      payments: [18000, 11000, 6000, 3000, 1400, 600]
    - name: Workers' compensation
      unpaid: 55,000
      pattern: [22%, 17%, 13%, 11%, 9%, 8%, 7%, 5%, 5%, 3%]
