"""Fit the latest version of the defaults, cross-validate it by company, and write its record.

Usage: python scripts/fit_defaults.py [--check]

With --check nothing is written, and the exit status says whether the stored record is the fitted one.
Every figure printed comes from reportgen's own estimates, made with parameters fitted without that company.
"""

import json
import re
import sys
from collections import defaultdict
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
from fitting.outcomes import LEAST_CARRIED, UNWEIGHTED, fit_outcomes, is_large_and_sparse
from fitting.selection import fit_selection

from reportgen.engagement.loading import default_engagement
from reportgen.engagement.model import LATEST_DEFAULTS
from reportgen.study.backtest.scores import (
    score_estimate,
    score_model,
    score_range,
)
from reportgen.study.backtest.trials import DEFAULT, by_company, company_total, default_estimate, year_later
from reportgen.study.defaults.version import IN_USE, RECORDS, Version
from reportgen.study.segment.outcomes import is_complete
from reportgen.workflow.backtesting import gather_trials
from reportgen.workflow.inspecting import read_source

PANEL = Path(__file__).parent.parent / "tests" / "data" / "schedule-p-1988-1997.csv.gz"
RECORD = RECORDS / f"version-{LATEST_DEFAULTS}.json"
AS_OF, FOLDS = 1997, 10
SOURCE = (
    "US insurers’ net Schedule P data for accident years 1988 to 1997, as known at the end of 1997, from the "
    "Casualty Actuarial Society’s loss reserving database, compiled by Glenn Meyers and Peng Shi"
)
# Round figures that an actuary would test. They are chosen, not fitted.
SHIFTS = {"expected_losses": 0.1, "case_reserves": 0.075, "inflation": 0.02}
TEXTBOOK = ("mack_paid", "mack_reported", "bootstrap_paid")


class Panel:
    """`books` are the trials that are fitted and scored, and `others` the rest. Both start on version 1."""

    def __init__(self):
        trials = gather_trials(PANEL, [AS_OF], False, None, {}, defaults=1)[0]
        self.books = [
            item for item in trials if is_complete(item.source.data) and item.carried >= LEAST_CARRIED
        ]
        self.others = [item for item in trials if item not in self.books]
        self.year_on = default_engagement(read_source(PANEL, AS_OF + 1, {}))

    def again(self, trial, sides=("paid", "reported"), patterns=True, later=False):
        """The trial under the version in use."""
        key, data, settings = trial.source.key, trial.source.data, self.year_on.settings
        engagement = replace(
            self.year_on, settings=settings.model_copy(update={"built_in_patterns": patterns})
        )
        estimate = default_estimate(
            engagement, key, replace(data, triangles={side: data.triangles[side] for side in sides})
        )
        return replace(
            trial,
            estimates={"selected": estimate.total_unpaid},
            distributions={DEFAULT: estimate.outcomes},
            range=estimate.range,
            year_later=year_later(estimate, engagement.book[key.segment][key.basis], engagement)
            if later
            else None,
            source=estimate,
        )

    def fit(self, held_out=()):
        """Puts the record fitted without these companies in use, and returns it."""
        books = [trial for trial in self.books if trial.company not in held_out]
        entries, searched = fit_selection(books)
        record = {
            "source": SOURCE,
            **entries,
            "shifts": SHIFTS,
            "outcomes": asdict(UNWEIGHTED),
            "evidence": {},
        }
        IN_USE[LATEST_DEFAULTS] = Version.from_record(LATEST_DEFAULTS, record)
        books = [self.again(trial) for trial in books]
        np.testing.assert_allclose([trial.estimates["selected"] for trial in books], searched, rtol=1e-9)
        sparse = [
            self.again(item)
            for item in self.others
            if item.company not in held_out and is_large_and_sparse(item)
        ]
        paid_only = {trial.name: self.again(trial, ["paid"]).source.risk_signs for trial in books}
        record["outcomes"] = asdict(fit_outcomes(books, sparse, paid_only))
        IN_USE[LATEST_DEFAULTS] = Version.from_record(LATEST_DEFAULTS, record)
        return record

    def cross_validate(self):
        """Companies are dealt to folds in the order of their codes."""
        companies = sorted({trial.company for trial in [*self.books, *self.others]}, key=int)
        tested = defaultdict(list)
        for fold in range(FOLDS):
            held_out = set(companies[fold::FOLDS])
            correlation = self.fit(held_out)["outcomes"]["correlation"]
            own = [trial for trial in self.books if trial.company in held_out]
            books = [self.again(trial, later=True) for trial in own]
            tested["books"] += books
            tested["company totals"] += [company_total(group, correlation) for group in by_company(books)]
            tested["no built-in patterns"] += [self.again(trial, patterns=False, later=True) for trial in own]
            tested["paid only"] += [self.again(trial, ["paid"]) for trial in own]
            tested["other books"] += [self.again(trial) for trial in self.others if trial.company in held_out]
        others = [trial for trial in tested["other books"] if trial.distributions[DEFAULT]]
        tested["other books"] = others
        tested["small complete books"] = [trial for trial in others if is_complete(trial.source.data)]
        tested["large sparse books"] = list(filter(is_large_and_sparse, others))
        return tested


def print_scores(groups):
    print(
        "Group | Books | Median error | Bias | Mean error | 90% held | Below | Above | Distance | CRPS | Range held | Half-width"
    )
    for name, trials in groups.items():
        point, model, ends = score_estimate(trials, "selected"), score_model(trials), score_range(trials)
        cells = [
            f"{point.median_absolute_error:.1%} | {point.median_bias:+.1%} | {point.mean_error_to_carried:.4f}",
            *(f"{share:.1%}" for share in (model.coverage_90, model.below_5th, model.above_95th)),
            f"{model.ks_distance:.3f} | {model.crps_to_carried:.4f}",
            f"{ends.held:.1%} | {ends.median_half_width:.1%}" if ends else "",
        ]
        print(name, model.books, *cells, sep=" | ")


def groups_of(books):
    ranked = sorted(books, key=lambda trial: trial.carried)
    thirds = {
        f"{name} third": ranked[index * len(ranked) // 3 : (index + 1) * len(ranked) // 3]
        for index, name in enumerate(("smallest", "middle", "largest"))
    }
    lines = sorted({trial.line for trial in books})
    return thirds | {line: [trial for trial in books if trial.line == line] for line in lines}


def main():
    panel = Panel()
    tested = panel.cross_validate()
    record, books = panel.fit(), tested["books"]
    first = {"books": panel.books} | groups_of(panel.books)
    print_scores(
        tested | groups_of(books) | {f"version 1, in sample: {name}": group for name, group in first.items()}
    )
    for name in ("paid_chain_ladder", "reported_chain_ladder", "carried"):
        print(name, score_estimate(panel.books, name))
    for name in TEXTBOOK:
        print(name, replace(score_model(panel.books, name), levels=None))
    record["evidence"] = {
        "books": len(books),
        "coverage": round(score_model(books).coverage_90, 3),
        "companies": len(tested["company totals"]),
        "total_coverage": round(score_model(tested["company totals"]).coverage_90, 3),
        **{name: round(score_model(panel.books, name).coverage_90, 3) for name in TEXTBOOK},
    }
    if "--check" in sys.argv:
        stored = json.loads(RECORD.read_text(encoding="utf-8"))
        outcomes = stored.pop("outcomes")
        is_near = all(abs(outcomes[name] - value) <= 0.005 for name, value in record.pop("outcomes").items())
        sys.exit(not (is_near and stored == record))
    text = json.dumps(record, indent=1, ensure_ascii=False)
    on_one_line = re.sub(r"\[[^]]*]", lambda found: json.dumps(json.loads(found[0])), text)
    RECORD.write_text(on_one_line + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
