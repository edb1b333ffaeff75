note: The cedant's figures are the five-year example in Feldblum. The offer and the reinsurer's terms are illustrative.
units: dollars
settings:
  payments: [20000, 20000, 20000, 20000, 20000]     # At each year-end.
  tax_factors: [0.79812, 0.77935, 0.75561, 0.73577, 0.70271]
  tax: {year: 2003, confirmed: true}                # Leave out the year for current rules.
  investment_yield: 8.5%
  target_return: 12.5%
  premium_surplus: 10%
  reserve_surplus: 15%
  offer: 86,000
  reinsurer:                                        # Whatever is left out is the cedant's.
    target_return: 14%
    reserve_surplus: 25%
    premium_surplus: 0
