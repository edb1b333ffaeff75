note: The triangle is the Reinsurance Association of America’s, as used in Mack (1994).
valuation_date: 1990-12-31
units: thousands
settings:
  triangle:
    first_origin: 1981
    cumulative:
      - [5012, 8269, 10907, 11805, 13539, 16181, 18009, 18608, 18662, 18834]
      - [106, 4285, 5396, 10666, 13782, 15599, 15496, 16169, 16704]
      - [3410, 8992, 13873, 16141, 18735, 22214, 22863, 23466]
      - [5655, 11555, 15766, 21266, 23425, 26083, 27067]
      - [1092, 9565, 15836, 22169, 25955, 26180]
      - [1513, 6445, 11702, 12935, 15852]
      - [557, 4020, 10946, 12314]
      - [1351, 6947, 13112]
      - [3133, 5395]
      - [2063]
  measure: reported                 # With no paid figures, results are IBNR.
  last_sigma: mack                  # Or log-linear.
  # A tail needs its own uncertainty, or the memo says that it has none:
  # tail: {factor: 1.05, standard_error: 0.02, sigma: 1.2}
