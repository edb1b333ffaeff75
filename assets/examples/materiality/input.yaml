note: The triangle is from McClenahan (2003), Table 1. The reserves and standards are illustrative.
valuation_date: 2002-12-31
units: dollars
settings:
  distribution:                     # Or `mean` and `sd`, `values`, `percentiles`, or `edges` and `cumulative`.
    triangle:
      first_origin: 1998
      cumulative:
        - [1503839, 2490404, 4266948, 6144355, 6266584]
        - [1535773, 3028897, 4874340, 7348570]
        - [1989915, 3574304, 5790811]
        - [1660687, 3031952]
        - [2224336]
  estimate: 15,100,000
  carried: 14,500,000
  standard: {sd_multiple: 0.5}
  margin_standard: {sd_multiple: 0.25}
  tolerance: {estimate_share: 5%}
  margin: 400,000
  prior_methods: 14,950,000
