note: The figures are from Conger and Nolibos, Exhibits A to F.
valuation_date: 2002-12-31
units: thousands
settings:
  title: Unallocated loss adjustment expenses
  years: years.csv                  # In an engagement, only `year` and `paid_expense` are needed.
  from_inception: true              # An older company gives `opening`, or `case` and `ibnr`.
  weights: [60%, 40%, 0]            # Opening, maintaining, closing.
  other_weights: [[70%, 30%, 0]]
  pure_ibnr_share: 4%
  ratios: {classical: 16%, kittel: 11.5%, generalized: 10%, simplified: 10%}
  reason: The weights and the selected ratios are those of the paper's example.
