note: >-
  The insureds, cedants and Company are illustrative. The reporting pattern, payments and industry figures are from
  Madigan and Metzner and date from 2000 to 2002; replace them with current ones.
valuation_date: 2001-12-31
units: thousands
settings:
  carried: {gross: 18000, net: 14000}
  mask_names: false                 # true prints Insured 1, Insured 2, ... in every output.
  reason: Claim counts, costs and coverage charts are illustrative, and stand in for a claim department's.

  accounts: accounts.csv
  policies: policies.csv            # Every insurer's layers, with the Company's share of each.
  allocation: by_year               # Or by_layer or no_respread, as the jurisdiction requires.
  low_factor: 70%                   # Of the expected ground-up cost.
  high_factor: 150%
  profiles:
    Peripheral defendant:           # Year 1 follows the valuation date.
      filing: [14%, 13%, 12%, 11%, 10%, 9%, 8%, 7%, 6%, 4%, 3%, 3%]
      closing: [20%, 50%, 30%]
      pending_closing: [50%, 30%, 20%]
      indemnity_trend: 4%
      legal_trend: 3%
      dispersion: 2
      volatility: 8%
      last_filing_year: {10: 40%, 12: 60%}
      last_year_correlation: 50%
  simulation: {trials: 10000, correlations: [0%, 50%, 100%]}
  groups:
    - {name: Gasket distributor, case: 450, low: 500, medium: 750, high: 1200}
    - {name: Small accounts, accounts: 40, case: 600, limits: 30000, sample_limits: 6000, low: 180, medium: 260, high: 400}

  cedants: cedants.csv
  inadequacy: [1.2, 1.6, 2.2]       # Low, medium, high.

  pure_ibnr:
    candidates: candidates.csv
    losses: losses.csv
    accounts: {2000: 14, 2001: 16}  # By report year, counting those with no loss.
    reporting: [10.4%, 9.4%, 8.5%, 7.7%, 7.1%, 6.4%, 5.9%, 5.4%, 4.9%, 4.5%, 4.2%, 3.8%, 3.5%, 3.3%, 3%, 2.8%, 2.6%, 2.4%, 2.2%, 2%]
    trend: -2%
    account_based:
      layers: [0, 500, 1000, 5000, 10000]
      selected: [[10%, 20%], [5%, 12%], [1%, 4%], null]
      extrapolation: 25%
    policy_based: {factor: [0.4, 0.6, 0.85]}
    load: {factor: [5%, 10%, 20%]}
    use: [account_based, load]      # The policy-based result is shown for comparison.

  reinsurance: {ceded_share: 25%, uncollectible: 10%}

  payments: payments.csv
  paid_before: {gross: 8000, net: 6500}
  survival: {years: [8, 15], average_gross: [1000, 1500], average_net: [770, 1250], source: "Madigan and Metzner, Appendix IV", date: 2001-12-31}
  industry:
    source: Madigan and Metzner, Appendix IV
    date: 2000-12-31
    basis: net
    ultimate: [55000000, 70000000]
    paid: 21600000
    years: [{year: 1997, paid: 972000}, {year: 1998, paid: 1038000}, {year: 1999, paid: 1595000}, {year: 2000, paid: 1350000}]
    share: [0.07%, 0.10%]
    deduct_later_payments: true
