"""Mistypes one value of the released sample at a time. `python tests/slips.py` tries them all, and prints the share caught."""

import copy
import json
import re
import shutil
import tempfile
from collections import Counter
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from ruamel.yaml import YAML
from support import ROOT, write_yaml

import reportgen
from reportgen.reports import kind_of
from reportgen.workflow.reviewing import figure_differences

SAMPLE = ROOT / "tests" / "data" / "release-1" / "sample"
# These take no typed figure, and most of the time.
SLOW_METHODS = ("reasonable-range", "mack", "bootstrap")
LABELS = ("format", "year", "origin", "origins", "age")
SWAPPED = [
    ("net_losses", "gross_losses"),
    ("net_lae", "gross_lae"),
    ("net_losses", "net_lae"),
    ("gross_losses", "gross_lae"),
    ("total_adjusted_capital", "authorized_control_level"),
    ("surplus", "earned_premium"),
    ("salvage_subrogation", "pools_associations"),
    ("salvage_subrogation", "nontabular_discount"),
    ("pools_associations", "asbestos"),
]


@dataclass(frozen=True)
class Slip:
    kind: str
    # Each setting's path, with what is typed there instead.
    changes: tuple

    def __str__(self):
        return f"{self.kind} " + ", ".join(
            f"{'.'.join(map(str, path))}={value}" for path, value in self.changes
        )


def sample_values():
    """With each alias written out, so that a slip is in one place."""

    def unshared(node):
        if isinstance(node, dict):
            return {key: unshared(item) for key, item in node.items()}
        return [unshared(item) for item in node] if isinstance(node, list) else node

    values = unshared(YAML(typ="safe").load((SAMPLE / "engagement.yaml").read_text("utf-8")))
    for name in SLOW_METHODS:
        del values["methods"][name]
    return values


def _numbers(node, path=()):
    """Each typed number by its path, and whether it has a percent sign."""
    if isinstance(node, dict | list):
        for key, item in node.items() if isinstance(node, dict) else enumerate(node):
            if key not in LABELS:
                yield from _numbers(item, (*path, key))
    elif re.fullmatch(r"-?[\d,.]+%?", str(node)):
        yield path, float(str(node).replace(",", "").rstrip("%")), str(node).endswith("%")


def all_slips(values):
    numbers = list(_numbers(values))
    typed = {path: f"{number:.12g}%" if is_percent else number for path, number, is_percent in numbers}
    for path, number, is_percent in numbers:
        if is_percent:
            wrong = [("percent", number), ("percent", f"{number / 100:g}%"), ("sign", f"{-number:g}%")]
        elif path[-1] == "factor":
            short = [
                f"{(number - 1) * 100:.6g}%",
                f"{number:g}%",
                round(number * 100, 6),
                round((number - 1) * 100, 6),
            ]
            wrong = [
                *(("percent", value) for value in short),
                ("units", round(number * 1000)),
                ("sign", -number),
            ]
        elif "weights" in path:
            wrong = [("sign", -number)]
        else:
            wrong = [("units", number * 1000), ("units", number / 1000), ("sign", -number)]
        yield from (Slip(kind, ((path, value),)) for kind, value in wrong if number)
    # Fields of one row or mapping. The statement has too many to pair them all.
    pairs = [(("statement", first), ("statement", second)) for first, second in SWAPPED]
    pairs += [(a, b) for a, b in combinations(typed, 2) if a[:-1] == b[:-1] and a[:-1] != ("statement",)]
    for first, second in pairs:
        if typed[first] != typed[second]:
            yield Slip("swap", ((first, typed[second]), (second, typed[first])))
    yield Slip("swap", ((("data", 0, "basis"), "gross"), (("data", 1, "basis"), "net")))
    for index in (0, 1):
        yield from (Slip("units", ((("data", index, "units"), name),)) for name in ("dollars", "millions"))


def is_listed(slip):
    """Whether docs/limits.md gives this kind as one that cannot be caught."""
    path = slip.changes[0][0]
    if slip.kind == "swap":
        return "weights" in path or "history" in path or path[-1] == "target_return"
    return path[-1] == "probability" or (path[-1] == "letters_of_credit" and 0 < slip.changes[0][1] < 3000)


class Trial:
    def __init__(self, folder):
        self.folder, self.values = shutil.copytree(SAMPLE, folder, dirs_exist_ok=True), sample_values()
        self.figures, self.items, self.questions = self._outcome(self.values)

    def _outcome(self, values):
        write_yaml(self.folder / "engagement.yaml", values)
        analysis = reportgen.analyze(self.folder)
        asked = {(item.code, item.setting) for item in kind_of(analysis).checklist(analysis).questions}
        return json.loads(json.dumps(reportgen.results(analysis))), set(analysis.open_items), asked

    def verdict(self, slip):
        values = copy.deepcopy(self.values)
        for path, value in slip.changes:
            node = values
            for key in path[:-1]:
                node = node[key]
            node[path[-1]] = value
        try:
            figures, items, questions = self._outcome(values)
        except reportgen.ReportgenError:
            return "refused"
        if items - self.items:
            return "open item"
        if questions - self.questions:
            return "question"
        # The report prints the statement's history, though results.json has only what follows from it.
        printed = slip.changes[0][0][0] == "statement"
        return "missed" if printed or any(figure_differences(self.figures, figures)) else "harmless"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        trial, counts = Trial(Path(scratch)), Counter()
        for slip in all_slips(trial.values):
            counts[verdict := trial.verdict(slip)] += 1
            if verdict == "missed":
                print(slip, "(listed)" if is_listed(slip) else "(NOT LISTED)")
    mattering = counts.total() - counts["harmless"]
    print(dict(counts), f"caught {mattering - counts['missed']} of {mattering}")
