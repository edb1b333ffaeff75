# The finished engagement of ../year-end.md. The losses are real; everything entered here is illustrative.
format: 1
valuation_date: 2006-12-31
review_date: 2007-02-15
presentation: {sample: true}
company: {name: Sample Mutual Insurance Company, domicile: Ohio}

data:
  - {file: losses.xlsx, units: thousands}
data_credit: The losses are from the Casualty Actuarial Society's loss reserving database, compiled by Glenn Meyers and Peng Shi.
data_provider: {name: "[Placeholder Officer]", title: Chief Financial Officer, affiliation: Sample Mutual Insurance Company}

segments:
  Personal Auto:
    net:
      carried: 93,233
      paid:
        picks:
          12: {factor: 2.200, reason: Claims are being paid sooner than the long-run average implies.}
  Workers' Comp:
    data_comment: The premium for 2001 repeats another line's. I replaced it with the average of 2000 and 2002.
    net:
      carried: 34,300
      premium:
        2001: {amount: "17,756", reason: The average of the years on either side.}
      reported:
        tail: {factor: 1.020, reason: Claims with lifetime benefits go on developing.}
  Comm Auto:
    net: {carried: "9,941"}
  Other Liability:
    data_comment: Paid losses exceed reported losses by small amounts in a few old cells. I used the data as given.
    net:
      carried: 1,505
      reported:
        tail: {factor: 1.000, reason: No claim remains open on the oldest origins.}

other_items:
  - name: Adjusting and other expenses
    net: {carried: "7,600,000", estimate: "7,300,000", low: "6,900,000", high: "7,900,000"}
    reason: The Company's ratio of paid expense to paid losses, applied to IBNR and half of case reserves.

statement:
  net_losses: 125,000,000
  net_lae: 21,579,000
  gross_losses: 125,000,000
  gross_lae: 21,579,000
  surplus: 109,700,000
  retroactive_assumed: 0
  other_loss_reserves: 0
  long_duration_gross: 0
  long_duration_net: 0
  other_premium_reserves: 0
  salvage_subrogation: 0
  nontabular_discount: 0
  tabular_discount: 0
  pools_associations: 0
  asbestos: 0
  environmental: 0
  extended_reporting_loss: 0
  extended_reporting_premium: 0
  health_long_duration: 0
  other_disclosures: 0
  basis:
    discounted: false
    risk_margin: false
    net_of_salvage: false
    uncollectible_provision: false
    expenses: defense and cost containment expenses and adjusting and other expenses
  total_adjusted_capital: 109,700,000
  authorized_control_level: 19,000,000
  earned_premium: 134,818,000
  one_year_development: -680,000
  two_year_development: -3,100,000
  history:
    2005: {surplus: "98,300,000", reserves: "146,204,000", earned_premium: "144,388,000", one_year_development: "-2,612,000"}
    2004: {surplus: "87,900,000", reserves: "141,000,000", earned_premium: "146,000,000", one_year_development: "-3,472,000"}
    2003: {surplus: "76,200,000", one_year_development: "7,051,000"}
    2002: {surplus: "78,500,000", one_year_development: "2,400,000"}
    2001: {surplus: "80,100,000"}
  schedule_p: schedule-p.csv

conclusions:
  net: {opinion: reasonable, range: indicated}
  gross: {opinion: reasonable, range: indicated}
  gross_equals_net: true
  materiality: {amount: "10,970,000", basis: 10% of statutory surplus}
  rmad: true

comments:
  risk_factors: Personal auto liability holds most of the reserves, so a change in bodily injury costs would reach most claims at once.
  risk_trends: One-year development has been favorable for three years, after adverse development in 2002 and 2003.
  collectibility: The Company cedes no reinsurance.
  retroactive_financial: Management has told me that the Company has no retroactive or financial reinsurance.
  method_changes: This is my first opinion on the Company's reserves.
  change_in_estimates: There is no earlier report to compare with.
  role: Management sets the carried reserves. I present this report to the Board each spring.
  conflicts: I know of no conflict of interest.
  subsequent_events: I know of no later event that would change my findings.
  prescribed_assumptions: No assumption was set by law or by another party.

actuary:
  name: "[Placeholder Actuary]"
  title: Principal
  designation: FCAS
  relationship: consultant
  firm: "[Placeholder Firm]"
  address: "[Placeholder address]"
  phone: "[Placeholder telephone]"
  email: actuary@example.com
  appointed: 2006-11-15
  predecessor: none
  signed: {opinion: 2007-02-22, summary: 2007-03-07, report: 2007-04-18}

confirmations:
  qualified: true
  qualifications_given_to_board: true
  methods_examined: true
  data_evaluated: true
  data_reconciled: true
  meets_state_law: true
  accepted_standards: true
  reinsurance_reviewed: true
  workpapers_retained: true
