note: The two lines are from Meyers (2003), Table 1. The units are illustrative.
units: millions
settings:
  lines:                            # A margin is expected profit over expected losses.
    - {name: Line 1, claims: 100, contagion: 0.02, margin: 5%}
    - {name: Line 2, claims: 100, contagion: 0.01, margin: 2%}
  multiple: 2                       # Capital is two standard deviations.
  growth: claims                    # Or shares, as with a quota share.
  # For correlated lines, leave out claims and contagion, and name a table with a column for each line:
  # scenarios: scenarios.csv
  # measure: tvar
