"""Six finished engagements whose pages are worth reading after a change of wording: python tests/cases.py FOLDER

The losses are real Schedule P data. The statements, conclusions and comments are invented.
"""

import shutil
import sys
from functools import cache
from pathlib import Path

import pandas as pd
from ruamel.yaml import YAML
from support import DEMO, PANEL, SAMPLE, merged, sample_with, write_yaml

import reportgen

NAME = "Sample Mutual Insurance Company"
SAID = "Placeholder for the actuary's words."


@cache
def panel():
    data = pd.read_csv(PANEL)
    return data[data.DevelopmentYear <= 1997]


def _settings(folder):
    return YAML(typ="safe").load((folder / "engagement.yaml").read_text("utf-8"))


def changed(folder, **changes):
    write_yaml(folder / "engagement.yaml", merged(_settings(folder), changes))
    return folder


def insurer(folder, company, first_year=1988, surplus_share=0.5, **changes):
    """A Schedule P insurer at 1997 that cedes nothing, with the opinion that its range indicates."""
    folder.mkdir(parents=True, exist_ok=True)
    data = panel()[(company == panel().GRCODE) & (panel().AccidentYear >= first_year)]
    data.drop(columns=["EarnedPremDIR", "GRNAME"]).to_csv(folder / "net.csv", index=False)
    latest = data[data.DevelopmentYear == 1997]
    filed = {"line": latest.LOB, "year": latest.AccidentYear, "paid": latest.CumPaidLoss}
    filed |= {
        "case": latest.IncurLoss - latest.BulkLoss - latest.CumPaidLoss,
        "premium": latest.EarnedPremNet,
    }
    pd.DataFrame(filed).to_csv(folder / "schedule-p.csv", index=False)
    held = (data.IncurLoss - data.CumPaidLoss).groupby(data.DevelopmentYear).sum() * 1000
    earned = latest.groupby("AccidentYear").EarnedPremNet.sum() * 1000
    carried = int(held[1997])
    surplus, expense = max(round(carried * surplus_share), 100_000), carried // 7
    history = {
        year: {"surplus": surplus, "reserves": int(held[year]), "earned_premium": int(earned[year])}
        | ({"one_year_development": 0} if year > first_year else {})
        for year in range(max(first_year, 1992), 1997)
    }
    base = _settings(SAMPLE)
    statement = {key: value for key, value in base["statement"].items() if value == 0 or key == "basis"}
    statement["basis"] |= {"net_of_salvage": False, "expenses": "defense and cost containment expenses"}
    statement |= {"net_losses": carried - expense, "gross_losses": carried - expense, "net_lae": expense}
    statement |= {"gross_lae": expense, "salvage_subrogation": 0, "pools_associations": 0, "history": history}
    statement |= {
        "surplus": surplus,
        "total_adjusted_capital": surplus,
        "authorized_control_level": round(surplus / 4.4),
    }
    statement |= {
        "earned_premium": int(earned[1997]),
        "development_source": "data",
        "schedule_p": "schedule-p.csv",
    }
    signed = {"opinion": "1998-02-20", "summary": "1998-03-06", "report": "1998-04-17"}
    topics = (
        "risk_factors",
        "risk_trends",
        "retroactive_financial",
        "method_changes",
        "change_in_estimates",
        "role",
        "conflicts",
        "subsequent_events",
        "prescribed_assumptions",
        "iris",
    )
    settings = {
        "format": 1,
        "review_date": "1998-02-13",
        "presentation": {"sample": True},
        "company": {"name": NAME, "domicile": "Ohio", "naic_code": "00000", "first_year": first_year},
        "data": [{"file": "net.csv", "basis": "net", "units": "thousands"}],
        "data_provider": base["data_provider"],
        "actuary": base["actuary"]
        | {"appointed": "1995-11-15", "signed": signed, "maaa": True, "meets_academy_standards": True},
        "confirmations": base["confirmations"],
        "statement": statement,
        "comments": dict.fromkeys(topics, SAID),
        "conclusions": {
            "gross_equals_net": True,
            "materiality": {"amount": round(surplus / 10), "basis": "10% of statutory surplus"},
            "rmad": True,
        },
    }
    write_yaml(folder / "engagement.yaml", merged(settings, changes))
    analysis = reportgen.analyze(folder)
    asked = {
        item.name: {"data_comment": SAID}
        for item in analysis.estimates
        if any(note.needs_answer for note in item.review)
    }
    conclusion = {"opinion": analysis.headline("net").indicated or "reasonable", "range": "indicated"}
    return changed(folder, conclusions={"net": conclusion}, segments=asked)


def sample(folder):
    return Path(shutil.copytree(DEMO, folder, dirs_exist_ok=True))


def deficient(folder):
    return insurer(folder, 12866, surplus_share=0.5, conclusions={"excepted_clauses": ["B"]})


def qualified(folder):
    estimates = reportgen.analyze(sample_with(folder)).estimates
    carried = {item.basis: round(item.carried * 1000) for item in estimates if item.name == "othliab"}
    item = {
        "name": "Other liability",
        "segment": "othliab",
        "net": carried["net"],
        "gross": carried["gross"],
        "reason": "The Company could not supply the files on its open claims.",
    }
    opinion = {"opinion": "qualified", "remainder": "reasonable"}
    return sample_with(folder, conclusions={"net": opinion, "gross": opinion, "excluded": [item]})


def pool_member(folder):
    members = [
        {"name": "Sample Lead Company", "domicile": "Ohio", "share": "100%"},
        {"name": NAME, "domicile": "Ohio", "share": 0},
    ]
    return sample_with(
        folder,
        pool={"lead": "Sample Lead Company", "data": "company", "members": members, "own_surplus": 5_000_000},
    )


def discounting(folder):
    entered, discount = _settings(SAMPLE)["statement"]["net_losses"], 3_200_000
    statement = {"net_losses": int(str(entered).replace(",", "")) - discount, "nontabular_discount": discount}
    statement |= {"basis": {"discounted": True}, "retroactive_assumed": 2_000_000}
    comments = {"retroactive_financial": SAID, "disclosures": SAID}
    return sample_with(
        folder,
        statement=statement,
        comments=comments,
        conclusions={"other_estimates": {"retroactive_assumed": 2_150_000}},
    )


def three_years(folder):
    tails = {
        "comauto": ("reported", 1.05),
        "othliab": ("paid", 3.0),
        "ppauto": ("reported", 1.015),
        "prodliab": ("paid", 2.4),
    }
    segments = {
        name: {"net": {side: {"tail": {"factor": factor, "reason": SAID}}}}
        for name, (side, factor) in tails.items()
    }
    return insurer(folder, 1538, first_year=1995, defaults=2, segments=segments)


CASES = (sample, deficient, qualified, pool_member, discounting, three_years)

if __name__ == "__main__":
    for case in CASES:
        if not sys.argv[2:] or case.__name__ in sys.argv[2:]:
            place = case(Path(sys.argv[1], case.__name__))
            reportgen.build(place, only=["opinion", "summary", "report", "deck"], final=True)
            print(place / "out")
