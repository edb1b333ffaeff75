# The triangle is Table 1 of McClenahan (2003). The carried amount is illustrative.
note: The triangle is from McClenahan (2003), Table 1. The carried reserve is illustrative.
valuation_date: 2002-12-31
units: dollars
settings:
  lines:
    - name: Example line
      reported:                     # With no paid figures, results are IBNR.
        first_origin: 1998
        cumulative:
          - [1503839, 2490404, 4266948, 6144355, 6266584]
          - [1535773, 3028897, 4874340, 7348570]
          - [1989915, 3574304, 5790811]
          - [1660687, 3031952]
          - [2224336]
  factor_places: 3                  # The paper rounds its factors.
  low_percentile: 10%
  high_percentile: 90%
  carried: 14,800,000
  saw_analysis: false
  # Ranges that are already set can be combined instead, in place or from a CSV file:
  # cells:
  #   - {line: Auto BI, year: 2002, low: 9000, best: 11000, high: 14000}
