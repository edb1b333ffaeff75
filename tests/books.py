"""Invented loss runs, and engagements that use every step of a line."""

import numpy as np
from support import engagement_with, write_yaml

LAYERS = [
    {"origins": "2019-2021", "retention": 100_000, "limit": 400_000, "dcc": "pro_rata"},
    {"origins": "2022-2024", "retention": 150_000, "dcc": "erodes"},
    {"origins": "2021-2024", "quota_share": "20%"},
]
YEARS = range(2019, 2025)


def loss_run(seed, dates):
    """The first claim of each year is large. `dates` are (year, month)."""
    random = np.random.default_rng(seed)
    lines = ["Claim Number,Date of Loss,Valuation Date,Paid Loss,Case Loss,Paid DCC,Salvage Received"]
    for year in YEARS:
        for number in range(25):
            month, pace = int(random.integers(1, 13)) if number else 1, random.uniform(0.4, 1.2)
            cost = random.lognormal(10, 1.1) if number else random.uniform(5e5, 9e5)
            for at, end in dates:
                if (age := at - year + (end - month + 1) / 12) > 0:
                    paid, known = cost * (1 - np.exp(-pace * age)), cost * (1 - np.exp(-2 * pace * age))
                    amounts = (paid, known - paid, 0.2 * paid**1.2 / cost**0.2, 0.05 * paid**2 / cost)
                    cells = [
                        f"C{year}-{number}",
                        f"{year}-{month:02}-15",
                        f"{at}-{end:02}-{30 + (end == 12)}",
                    ]
                    lines.append(",".join([*cells, *(f"{amount:.2f}" for amount in amounts)]))
    return "\n".join(lines) + "\n"


def claims_engagement(folder, seed, top=(), month=12, **segment):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "claims.csv").write_text(loss_run(seed, [(year, month) for year in YEARS]), "utf-8")
    premium = "".join(f"{year},{2e6 * (month / 12 if year == YEARS[-1] else 1):.0f}\n" for year in YEARS)
    (folder / "premium.csv").write_text("Accident Year,Earned Premium\n" + premium, "utf-8")
    data = [{"file": name, "units": "dollars", "basis": "gross"} for name in ("claims.csv", "premium.csv")]
    write_yaml(
        folder / "engagement.yaml",
        {"format": 1, "defaults": 2, "data": data, "segments": {"All": segment}, **dict(top)},
    )
    return folder


def whole_year_end(folder, seed, paid=(), **top):
    """Three parts under treaties and an aggregate, with a claim apart, valued in September and rolled to December."""
    chosen = {
        "paid": {"tail": 1.03, "reason": "Some claims are open.", **dict(paid)},
        "components": {
            "dcc": {"weights": {"methods": {"paid_ratio": 1}, "reason": "Expense follows losses."}}
        },
        "roll_adjustments": {2024: {"amount": 20_000, "reason": "A storm in November."}},
    }
    claims_engagement(
        folder, seed, {"roll_to": {"date": "2024-12-31", "file": "december.csv"}, **top}, 9,
        treaties=[*LAYERS, {"origins": 2023, "aggregate": 700_000}],
        schedule_p_line={"Other liability": "70%", "Products liability": "30%"},
        gross=chosen | {"separate_claims": [{"claim": "C2022-0", "ultimate": 1_500_000, "reason": "In suit."}]},
        net=chosen,
    )  # fmt: skip
    (folder / "december.csv").write_text(loss_run(seed, [(2024, 12)]), "utf-8")
    return folder


LADDER = {"weights": {"methods": {"paid_chain_ladder": 1}, "reason": "One method."}}
# Factors of 2 and 1.5: ultimates of 300, 450 and 360, and 390 unpaid.
PAID = [[100, 200, 300], [150, 300], [120]]


def september(folder, **segment):
    """Ultimates of 300, 450 and 270 at nine months of 2003, whose premium then grows by a third."""
    rows = [
        f"{2001 + year},{9 + 12 * age},{paid},{100 if year < 2 else 75}"
        for year, own in enumerate(PAID)
        for age, paid in enumerate(own)
    ]
    data, roll = (
        [{"file": "data.csv", "units": "dollars", "basis": "gross"}],
        {"date": "2003-12-31", "file": ["paid.csv", "premium.csv"]},
    )
    engagement_with(
        folder,
        "\n".join(["origin,age,paid,premium", *rows]),
        defaults=2,
        data=data,
        roll_to=roll,
        segments={"All": segment},
    )
    (folder / "paid.csv").write_text("Accident Year,Paid\n2001,300\n2002,340\n2003,200\n", "utf-8")
    (folder / "premium.csv").write_text(
        "Accident Year,Earned Premium\n2001,100\n2002,100\n2003,100\n", "utf-8"
    )
    return folder


HAIL = {"event": "Hail", "origin": 2003, "ultimate": 90, "payout": [0, 1]}
HAIL["history"] = [{"date": "2003-09-30", "paid": 20}, {"date": "2003-12-31", "paid": 70}]
STORMY = LADDER | {"paid": {"average": "volume"}, "separate_claims": [HAIL], "roll_adjustments": {2003: 10}}
