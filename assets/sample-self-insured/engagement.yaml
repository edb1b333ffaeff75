# A workers' compensation pool with one loss run. The pool, its members, the people and all the data are invented.
format: 1
defaults: 2
report: self-insured
program: pool
company:
  name: Sample Municipal Risk Pool
  description: The pool covers the workers’ compensation claims of five towns. An outside administrator handles them.
intended_users: the pool’s board, management and auditors
data:
  - {file: loss-run.csv, units: dollars, basis: gross, year_end: 6}
  - {file: payroll.csv, units: dollars, year_end: 6}
data_credit: The pool and its data are invented.
benchmarks:
  retained: {file: retained-pattern.csv, source: "An invented pattern, for claims limited to $250,000"}
  unlimited: {file: unlimited-pattern.csv, source: An invented pattern for whole claims}

segments:
  All:
    title: Workers’ compensation
    treaties:
      - {origins: 2018-2025, retention: 250000}
      - {origins: 2026-2027, retention: 300000, reason: Raised at the July 2025 renewal.}
    net:
      paid: {benchmark: retained, reason: There is one loss run.}
      reported: {benchmark: retained, reason: There is one loss run.}
      exposure_unit: {size: 100, name: $100 of payroll}
      trend: 2%
      expected: {from_origins: 2018-2024, reason: All years but the newest. Claim costs have outrun wages.}
    gross:
      paid: {benchmark: unlimited, reason: There is one loss run.}
      reported: {benchmark: unlimited, reason: There is one loss run.}
      exposure_unit: {size: 100, name: $100 of payroll}
      trend: 2%
      expected: {from_origins: 2018-2024, reason: As for retained losses.}

# From here on, amounts are in dollars.
funding:
  levels: [70%, 75%, 80%, 90%]
  level: 80%
  rate: 3%
  rate_reason: The pool’s treasurer chose the rate, from the yield on its Treasury notes.
  assets: 3950000
  carried: 3650000
  administration: {share: 7%, reason: The share is the administrator’s fees over losses paid in the last three years.}
  other_costs:
    - {name: Excess insurance premium, amount: 165000}
    - {name: Pool management and audit, amount: 90000}
allocation: {years: 5, cap: 75000}

opinion:
  conclusion: reasonable
  accounting: GASB Statement 10
  materiality: 300000
  materiality_basis: one full retention
  adverse_deviation: true
  collectibility: Management knows of no dispute with the excess insurer, and no recovery is overdue.

comments:
  risk_factors: |
    - A few serious injuries make up most of the cost, so one or two more than usual would change a year’s result.
    - The development patterns are borrowed. If the administrator reserves less fully than others do, IBNR is too low.
    - Medical inflation and changes in benefits would raise the cost of claims that stay open for years.
  subsequent_events: I know of no event since the valuation date that would change these estimates.
  conflicts: I have no conflict of interest.
review_date: 2025-09-05
actuary:
  name: A. Placeholder
  title: Consulting Actuary
  firm: Sample Actuarial Firm
  signed: {report: 2025-09-12}
data_provider: {name: B. Placeholder, title: Claims Manager, affiliation: Sample Claims Services}
confirmations: {qualified: true, data_evaluated: true, accepted_standards: true}
presentation: {sample: true}
