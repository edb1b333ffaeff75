# Stored with format 1, beside the results that it gave. Every later release must read both; never edit them.
# net.csv is from the CAS loss reserving database (Glenn Meyers and Peng Shi). The rest is illustrative.
format: 1
valuation_date: 2006-12-31
review_date: 2007-02-15
presentation: {sample: true}
company: {name: Sample Mutual Insurance Company, domicile: Ohio}
data:
  - {file: net.csv, basis: net, units: thousands}
segments:
  ppauto:
    commentary: Claims are being paid sooner.
    net:
      paid:
        latest: 5
        reason: The pace of payment has changed.
        picks:
          12: {factor: 2.2, reason: Between the latest ratio and the average.}
      reported:
        tail: {factor: 1.005, reason: Case reserves remain open.}
      weights:
        - {origins: 2006, methods: {reported_chain_ladder: 2, reported_bf: 1}, reason: Reported development is steady.}
  wkcomp:
    net:
      premium:
        2001: {amount: "17,756", reason: The source repeats another line's premium.}
      paid:
        tail: {curve: exponential, reason: Payments continue.}
  comauto:
    net:
      paid:
        exclude:
          - {origin: 2000, age: 12, reason: An unusually small first year.}
      expected: {by_origin: {2005-2006: 48%}, reason: Recent experience.}
  othliab:
    net:
      overrides:
        2006: {ibnr: 500, reason: Too little has been reported to project.}
other_items:
  - name: Adjusting and other expenses
    net: {carried: "7,900,000", estimate: "7,650,000", low: "7,100,000", high: "8,400,000"}
    reason: A ratio of paid expense to paid losses.
methods:
  mack: {measure: reported}
  discounting: {rate: 4%}
statement:
  surplus: 109,700,000
  basis: {discounted: false, risk_margin: false}
  history:
    2005: {surplus: "98,300,000", reserves: "146,204,000"}
conclusions:
  net: {opinion: reasonable, range: indicated}
  materiality: {amount: "10,970,000", basis: 10% of statutory surplus}
  rmad: true
comments:
  risk_factors: Auto liability holds most of the reserves.
actuary:
  name: "[Placeholder Actuary]"
  signed: {opinion: 2007-02-22}
confirmations: {qualified: true}
