note: The portfolio is the illustration in Feldblum and Thandi. Its yields and tax rules are history, not defaults.
settings:
  portfolio: industry
  source: They are the paper's yields for 2003, on the industry's mix of 2001.
  tax: {year: 2003, confirmed: true}    # Leave out the year for current rules.
  assets:
    - {name: Treasury notes, weight: 6%, income: 5%}
    - {name: Mortgage-backed, weight: 22%, income: 6.3%}
    - {name: Corporate and foreign bonds, weight: 32%, income: 6.4%}
    - {name: Municipal bonds, weight: 4%, income: 4.32%, taxed_as: municipal}
    - {name: Common stocks, weight: 23%, income: 2%, taxed_as: dividends, growth: 10%, holding_years: 8}
    - {name: Venture capital, weight: 5%, income: 0, growth: 15%, holding_years: 12}
    - {name: Real estate, weight: 8%, income: 6%, growth: 5%, holding_years: 15}
    # A class may also have default_rate, recovery and expense.
