# A sample engagement. net.csv is one real insurer's Schedule P data. Everything else here, from the company and
# the actuary to the statement, the gross data, the fifth line and the commentary, is illustrative. README.md says how it was made.
format: 1
defaults: 2
valuation_date: 2007-12-31
review_date: 2008-02-15

presentation:
  sample: true                      # Prints SAMPLE on every page.

company:
  name: Sample Mutual Insurance Company
  domicile: Ohio
  description: >
    The Company writes private passenger auto liability, which makes up about two thirds of its reserves,
    with workers' compensation, commercial auto liability and small books of commercial multiple peril and other liability.

amount_units: thousands              # Of the amounts typed under `segments` and `methods`.
data:
  - {file: net.csv, basis: net, units: thousands}
  - {file: gross.csv, basis: gross, units: thousands}
  - {file: cmp-claims.csv, segment: cmp, basis: gross, units: dollars}
  - {file: cmp-premium.csv, segment: cmp, basis: gross, units: thousands}
carried: carried.csv                # For the line whose data has no incurred column.
benchmarks:
  peer: {file: cmp-benchmark.csv, source: An illustrative pattern that stands in for an industry benchmark.}
data_credit: >-
  Net losses and premium for four lines are from the Casualty Actuarial Society's loss reserving database, compiled from NAIC
  Schedule P by Glenn Meyers and Peng Shi. The company, the people, the gross data, commercial multiple peril,
  surplus, capital, adjusting expense and all commentary are illustrative.
data_provider:
  name: "[Placeholder Officer]"
  title: Chief Financial Officer
  affiliation: Sample Mutual Insurance Company

# Selections, in the data's units. Anything left out takes its default.
segments:
  ppauto:
    commentary: >
      Claims are being paid sooner: at 12 months, paid losses were about 35% of reported losses through 2004, and 43%
      for 2007. A paid pattern may overstate 2007, so I rely mainly on reported data for that year.
    net: &ppauto                    # The gross selections below reuse these.
      reported:
        tail: {factor: 1.005, reason: Case reserves remain open in every year and the last two factors are above 1.}
      weights:
        - origins: 2007
          methods: {reported_chain_ladder: 2, reported_bf: 2, paid_bf: 1}
          reason: Reported development has been steady while the pace of payment has changed.
    gross: *ppauto

  wkcomp:
    commentary: >
      Payments continue at about 2% a year after the seventh year, and the oldest year still holds case reserves.
      The tail is the assumption that matters most for this line.
    data_comment: >
      The premium given for 2001, $2,167,000, is the figure for other liability repeated. I replaced it with the
      average of 2000 and 2002. The losses are unaffected.
    net:
      premium:
        2001: {amount: "17,756", reason: The source repeats another line's premium; this is the average of the years on either side.}
      reported: &wkcomp_reported
        picks:
          36: {factor: 1.015, reason: The average shows almost no growth although the ages on either side develop upward.}
          108: {factor: 1.005, reason: A single ratio below 1 is too little evidence of savings.}
        tail: {factor: 1.020, reason: Claims with lifetime benefits go on developing beyond ten years.}
    gross:
      reported: *wkcomp_reported

  comauto:
    data_comment: Paid losses exceed reported losses by $1,000 in one cell, which is rounding.
    net: &comauto
      paid:
        exclude:
          - {origin: 2000, age: 12, reason: The ratio of 4.1 comes from an unusually small first year of payments.}
      expected:
        by_origin: {2005-2007: 48%}
        reason: Accident years 2004 to 2006 are developing to between 42% and 48% of premium, well below the ten-year ratio.
    gross: *comauto

  othliab:
    commentary: The book is small, and a few early settlements in 2005 inflate the paid chain ladder. I give reported data most of the weight.
    data_comment: >
      Paid losses exceed reported losses by small amounts in a few cells, none of them on the latest diagonal.
      I used the data as given.
    net: &othliab
      paid:
        picks:
          48: {factor: 1.100, reason: One large recovery pulls the average below 1; this lies between the neighboring factors.}
    gross: *othliab

  cmp:
    title: Commercial multiple peril (illustrative)
    commentary: >
      The line is worked from its loss run, so that the treaties can be applied claim by claim. With some 45 claims
      a year its own factors are thin, and I blend them with a benchmark.
    treaties:
      - {origins: 2001-2004, retention: 150, limit: 2850, dcc: pro_rata, cost: 9%}
      - {origins: 2005-2007, retention: 250, limit: 2750, dcc: pro_rata, cost: 6%}
      - {quota_share: 20%}
    net: &cmp
      paid: &blended {benchmark: peer, credibility: 60%, reason: The line has few claims.}
      reported: *blended
      trend: {rate: 3%, reason: Repair costs have risen at about this rate.}
      rate_changes: {changes: [{date: 2002-07-01, change: 8%}, {date: 2006-01-01, change: -3%}], reason: From the rate filings.}
      expected: {from_origins: 2002-2005, reason: These years are nearly all reported.}
      components:
        dcc: &by_ratio
          ratio: {tail: 1.000, reason: The ratio has settled by 84 months.}
          weights: {methods: {paid_ratio: 1}, reason: It follows the losses and has no case reserves.}
        salvage: *by_ratio
    gross:
      <<: *cmp
      separate_claims: [{claim: 2005-017, ultimate: 2900, dcc: 520, reason: A warehouse fire that is in suit.}]

inflation_stress: {rates: [1%, 3%], reason: Medical and repair costs could outrun those of the last ten years.}
prior_report: prior-results.json    # Last year's results, for actual against expected.

methods:                            # `reportgen methods` lists the rest.
  ulae:
    years:
      - {year: 2005, paid_expense: "6,350", gross_paid_expense: "6,750"}
      - {year: 2006, paid_expense: "6,300", gross_paid_expense: "6,700"}
      - {year: 2007, paid_expense: "6,450", gross_paid_expense: "6,850"}
    carried: 7,900
    gross_carried: 8,400
  mack:
    measure: reported
  bootstrap: {}
  discounting:
    rate: 3.5%
    rate_source: an illustrative risk-free yield for the reserves' duration
  fair-value:
    target_return: 10%
    reserve_charge: 20%
  uncollectible-reinsurance:
    ratings:
      Strong: [{lost: 100%, probability: 0.1%}, {lost: 50%, probability: 0.4%}]
      Good: [{lost: 100%, probability: 0.4%}, {lost: 50%, probability: 1.2%}]
    reason: The probabilities are illustrative.
    reinsurers:
      - {name: Reinsurer A, rating: Strong, share: 60%}
      - {name: Reinsurer B, rating: Good, share: 40%, letters_of_credit: "3,000"}

statement:                          # Whole dollars from here on.
  net_losses: 133,372,000
  net_lae: 23,080,000
  gross_losses: 162,509,000
  gross_lae: 26,901,000
  retroactive_assumed: 0
  other_loss_reserves: 0
  long_duration_gross: 0
  long_duration_net: 0
  other_premium_reserves: 0
  surplus: 118,400,000
  salvage_subrogation: 2,150,000
  nontabular_discount: 0
  tabular_discount: 0
  pools_associations: 1,240,000
  pools_associations_detail:
    - {name: Workers' compensation residual market pool, amount: "910,000"}
    - {name: Automobile assigned risk plan, amount: "330,000"}
  asbestos: 0
  environmental: 0
  extended_reporting_loss: 0
  extended_reporting_premium: 0
  health_long_duration: 0
  other_disclosures: 0
  basis:
    discounted: false
    risk_margin: false
    net_of_salvage: true
    uncollectible_provision: false
    expenses: defense and cost containment expenses and adjusting and other expenses
  total_adjusted_capital: 118,400,000
  authorized_control_level: 19,600,000
  earned_premium: 133,924,000
  one_year_development: 885,000
  two_year_development: 2,525,000
  history:
    2006: {surplus: "109,700,000", reserves: "146,579,000", earned_premium: "134,818,000", one_year_development: "-680,000"}
    2005: {surplus: "98,300,000", reserves: "146,204,000", earned_premium: "144,388,000", one_year_development: "-2,612,000"}
    2004: {surplus: "87,900,000", one_year_development: "-3,472,000"}
    2003: {surplus: "76,200,000", one_year_development: "7,051,000"}
    2002: {surplus: "78,500,000"}
  schedule_p: schedule-p.csv

conclusions:
  net: {opinion: reasonable, range: indicated}
  gross: {opinion: reasonable, range: indicated}
  materiality: {amount: "11,840,000", basis: 10% of statutory surplus}
  rmad: true

comments:
  risk_factors: risk-factors.md
  risk_trends: >
    One-year development reached 9.0% of surplus in 2003, close to my materiality standard, and turned adverse
    again this year after three favorable years. Private passenger auto's 2007 loss ratio is well above the three
    years before it, and little of that year has been paid.
  collectibility: >
    The Company cedes a share of each line to a small number of reinsurers. Management knows of no disputed
    balance, and Schedule F shows none overdue. I have assumed that all ceded amounts will be collected.
  retroactive_financial: Management has told me that the Company has no retroactive or financial reinsurance.
  disclosures: >
    Anticipated salvage and subrogation is about 1% of net reserves and comes mostly from auto claims. Reserves for
    pools and associations are booked as the pools report them. Neither amount is material to my opinion.
  method_changes: The methods are those of the last opinion. I added a tail to reported development for private passenger auto and workers' compensation.
  change_in_estimates: The increases come mainly from the tails that I added this year, and from commercial auto claims that developed more than expected.
  data_scope: Losses include defense and cost containment expenses, and are net of salvage and subrogation. No claim from before 1998 is open.
  reinsurance_program: Each line is ceded under a quota share, and multiple peril also above a retention for each claim, which rose in 2005.
  operations: Auto claims moved to a new system in 2005, which has sped up payment. Underwriting has not changed.
  large_losses: A warehouse fire of 2005 is the only claim that I estimated apart.
  role: Management sets the carried reserves before it sees my analysis. I present this report to the Board each spring.
  conflicts: I know of no conflict of interest that would impair my work.
  subsequent_events: I have learned of nothing since the review date that would change my findings.
  prescribed_assumptions: No assumption was set by law or by another party.

actuary:
  name: "[Placeholder Actuary]"
  title: Principal
  designation: FCAS
  maaa: true
  meets_academy_standards: true
  relationship: consultant
  firm: "[Placeholder Firm]"
  address: "[Placeholder address]"
  phone: "[Placeholder telephone]"
  email: actuary@example.com
  appointed: 2005-11-15
  predecessor: none
  signed: {opinion: 2008-02-22, summary: 2008-03-07, report: 2008-04-18}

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
