note: >-
  Premium, losses, industry experience, projections and pools are McNichols's separate examples (Tables 5 and 6,
  Exhibits 1 to 7), which are not one insurer. Carried and case reserves, the par schedule and the measures of the book are illustrative.
valuation_date: 2010-12-31
units: thousands
settings:
  years: years.csv                  # Premium and losses to date by origination year. A `paid` column gives case reserves.
  case_reserves: 60,000
  carried_ibnr: 240,000
  loss_ratio: 25%
  emergence: [10%, 20%, 30%, 40%, 50%, 60%, 70%, 80%, 90%, 100%]
  repayments: repayments.csv        # Gives the pattern when there is no `emergence`.
  industry: {source: "McNichols, Table 5", as_of: 1999-12-31, years: industry.csv}
  reason: The loss ratio and the ten-year pattern are those of the paper, which sets the ratio above the industry's history.

  pools:
    issues: issues.csv
    defaults:
      triangle: pool-defaults.csv
      links: [2.5, 1.6, 1.35, 1.275, 1.18, 1.1, 1.1, 1.09, 1.06, 1.045, 1.035, 1.03, 1.015, 1.012]
      tail: 1.08
      final_age: 60                 # Fits a curve, whose tail is the default.
      prior: 14%
    losses:
      triangle: pool-losses.csv
      links: [2.6, 1.6, 1.37, 1.25, 1.2, 1.1, 1.09, 1.075, 1.055, 1.045, 1.033, 1.03, 1.02, 1.01]
      tail: 1.0875
      final_age: 60
      prior: 7.5%
    rounded: true                   # As in the paper's Exhibit 1.
    grades: {AAA: 3.75, AA: 3.00, A: 2.50, BBB: 2.00}
    reason: The pools are valued at the end of 2002, with the paper's selections and its scale of grades.

  projections:
    first_year: 2001
    first_premium: 100,000
    growth: [100%, 50%, 40%, 30%, 25%, 10%, 10%, 10%, 10%]
    earning: [10%, 20%, 30%, 40%, 50%, 60%, 70%, 80%, 90%, 100%]
    scenarios:
      - {name: No losses, multiple: 0}
      - {name: As expected, multiple: 1}
      - {name: Three times expected, multiple: 3}
      - name: Erratic
        incurred:
          - [0, 0, 10000, 10000, 10000, 10000, 10000, 10000, 20000, 20000]
          - [0, 0, 0, 5000, 5000, 5000, 5000, 5000, 5000]
          - [5000, 10000, 15000, 20000, 20000, 20000, 20000, 20000]
          - [0, 0, 25000, 25000, 25000, 25000, 25000]
          - [0, 0, 0, 0, 0, 0]
          - [0, 75000, 125000, 125000, 125000]
          - [0, 0, 0, 0]
          - [0, 15000, 15000]
          - [0, 0]
          - [0]

  measures:
    par: 450,000,000
    interest: 210,000,000
    hard_capital: 6,000,000
    basis_points: 3
    ending_capital: 1,500,000
    stress_losses: 5,000,000
    safety_grades: {AAA: 1.25, AA: 1.00}
