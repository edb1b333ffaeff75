# A third-quarter review. The company, the people and the data are invented.
format: 1
defaults: 2
report: review
valuation_date: 2025-09-30
review_date: 2025-10-17
intended_users: the Company’s management and audit committee

company:
  name: Sample Casualty Company
  description: The Company insures small businesses for commercial auto, general liability and property.

data:
  - {file: losses.csv, units: thousands}
data_credit: The data is invented.
carried: carried.csv
prior_report: prior-results.json
past_estimates: past-estimates.csv

accounts:
  includes: losses and defense costs, net of salvage; adjusting expenses are not reviewed

segments:
  Commercial auto:
    commentary: >-
      Reported losses have run above the pattern for a year. The claims department attributes this to larger
      injury settlements, and has not changed how it sets case reserves.
    net:
      reported:
        latest: 3
        reason: The latest three years reflect the larger settlements.
  General liability:
    commentary: These claims are slow to report, so the latest two years rest largely on expected losses.
  Property:
    commentary: Most claims are paid within a year. No catastrophe is open.

other_estimate:
  by: the Company’s own actuary
  unpaid:
    - {segment: Commercial auto, net: 44500, reason: Their factors give less weight to recent settlements.}
    - {segment: General liability, net: 25500}
    - {segment: Property, net: 8000}
  comment: >-
    I read their exhibits and compared their selections with mine; I did not rework their analysis.
    Their methods are the usual ones, and I would give recent auto experience more weight than they do.

comments:
  change_in_estimates: The increase comes from commercial auto, where injury claims have settled for more than expected.
  method_changes: I now average the latest three years of reported auto factors. No method has changed.
  risk_factors: |
    - **Auto injury awards.** If settlements keep growing faster than in the past, the estimate will rise again.
    - **Late liability claims.** A few large claims could move general liability by more than its range.
    - **Inflation.** The estimates assume that claim costs rise no faster than they did in the data.
  subsequent_events: I know of no later event that would change these estimates materially.
  conflicts: I have no financial interest in the Company, and know of no conflict of interest.

actuary:
  name: A. Placeholder
  title: Consulting Actuary
  firm: Sample Actuarial Firm
  signed: {report: 2025-10-24}

data_provider: {name: B. Placeholder, title: Controller, affiliation: Sample Casualty Company}

confirmations: {qualified: true, data_evaluated: true, accepted_standards: true}

presentation: {sample: true}
