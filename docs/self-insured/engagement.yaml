format: 1
defaults: 2
report: self-insured
program: public_entity
company: {name: Sample City}
data:
  - {file: loss-run.csv, units: dollars, basis: gross, year_end: 6}
  - {file: payroll.csv, units: dollars, year_end: 6}
data_credit: The city and its data are invented.
benchmarks:
  industry: {file: retained-pattern.csv, source: An invented pattern}
segments:
  All:
    title: Workers’ compensation
    treaties: [{origins: all, retention: 250000}]
    net: &selections
      paid: {benchmark: industry, reason: There is one loss run.}
      reported: {benchmark: industry, reason: There is one loss run.}
      exposure_unit: {size: 100, name: $100 of payroll}
      trend: {rate: 2%, reason: Claim costs have outrun wages.}
    gross: *selections
funding:
  level: 75%
  rate: 3%
  rate_reason: The treasurer chose it, from the yield on the fund.
  assets: 4000000
  administration: {share: 7%}
comments:
  risk_factors: A few serious injuries make up most of the cost.
  subsequent_events: I know of none.
  conflicts: I have none.
review_date: 2025-09-05
actuary: {name: A. Placeholder, signed: {report: 2025-09-12}}
data_provider: {name: B. Placeholder}
confirmations: {qualified: true, data_evaluated: true, accepted_standards: true}
presentation: {sample: true}
