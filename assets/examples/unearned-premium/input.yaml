note: The policy years are illustrative. The single year followed over time is Lusk's Example 2, scaled.
valuation_date: 2026-12-31
units: thousands
settings:
  contracts: vehicle service contracts
  term_months: 24
  can_cancel_or_reprice: false
  portfolio_yield: 6.5%
  treasury_yield: 5%
  policy_years:                     # Costs are dated when they will be incurred, not paid.
    - {year: 2022, premium: 10000, refundable: 200, incurred: 9500, future: [1500]}
    - {year: 2023, premium: 10000, refundable: 400, incurred: 6500, future: [1000, 500]}
    - {year: 2024, premium: 12000, refundable: 1000, incurred: 7000, future: [3500, 2500, 1000]}
    - {year: 2025, premium: 13000, refundable: 3000, incurred: 4500, future: [2500, 2000, 1500, 500], salvage: [100, 100, 50, 0]}
    - {year: 2026, premium: 15000, refundable: 11000, incurred: 4000, future: [2000, 2500, 2500, 1500, 500]}
  ceded: 2500
  carried: 28600
  invested_assets: 50000
  loss_reserves: 8000
  loss_reserve_credits: {salvage: 120, reinsurance: 700, deductibles: 0, other_credits: 0}
  written: 15000
  prior_reserve: 25200
  show_loads: true
  earning:
    premium: 10000
    valuations:
      - {years_elapsed: 0, amounts: [3500, 3000, 1500, 1000, 500, 500]}
      - {years_elapsed: 1, amounts: [3000, 3000, 1500, 1000, 500, 500]}
      - {years_elapsed: 2, amounts: [3000, 2500, 1500, 1000, 500, 500]}
      - {years_elapsed: 3, amounts: [3000, 2500, 4000, 2000, 1500, 1000]}
      - {years_elapsed: 4, amounts: [3000, 2500, 4000, 2000, 1500, 500]}
      - {years_elapsed: 5, amounts: [3000, 2500, 4000, 2000, 500, 500]}
