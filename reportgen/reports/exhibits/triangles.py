"""A segment's triangles, link ratios and diagnostics."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from reportgen.arrays import Floats, Ints
from reportgen.calc.reserving.credibility import UNMEASURED
from reportgen.calc.reserving.development import known_links
from reportgen.exhibit import BLANK, Cell, Column, Mark, RowStyle, Table, Value, labels, triangle_table
from reportgen.formats import Kind, factor, rate
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import MEASURE_TITLES, Development
from reportgen.study.segment.judgments import factors_phrase, tail_phrase
from reportgen.study.segment.projections.experience import cost_digits
from reportgen.triangle import Triangle

AVERAGE_TITLES = {
    "volume_weighted": "Weighted, all",
    "volume_weighted_latest_5": "Weighted, latest 5",
    "volume_weighted_latest_3": "Weighted, latest 3",
    "simple": "Simple, all",
    "simple_excluding_high_low": "Simple, ex high/low",
}
_DIAGNOSTICS: dict[str, tuple[str, Kind]] = {
    "paid_to_reported": ("Paid losses as a share of reported losses", "percent"),
    "loss_ratio": ("{side} losses as a share of premium", "percent"),
    "closed_to_reported": ("Closed claims as a share of reported claims", "percent"),
    "average_case": ("Average case reserve on an open claim, in the data's units", "number"),
}
BLEND_ROWS = ("Benchmark to ultimate", "Benchmark factor", "Own credibility")
_KINDS: dict[str, Kind] = {
    "reported_counts": "count",
    "closed_counts": "count",
    "severity": "number",
    "ratio": "percent",
}
_RESTATED = {
    "restated_reported": "Paid losses plus open claims times the latest average case reserve at each age, deflated at the selected trend.",
    "restated_paid": "Paid losses interpolated to the closed claims that the latest disposal rates imply.",
    "ratio": "This part's paid amounts over paid losses.",
    "severity": "Reported losses over reported claims, in the data's units.",
}


def triangle_tables(estimate: Estimate, key: str) -> list[Table]:
    tables = []
    for measure in MEASURE_TITLES:
        pattern = estimate.developments.get(measure)
        triangle = pattern.triangle if pattern else estimate.data.triangles.get(measure)
        if triangle:
            title = MEASURE_TITLES[measure].removeprefix("the ").capitalize() + ", cumulative" * (
                measure != "severity"
            )
            notes = [_RESTATED[measure]] if measure in _RESTATED else []
            tables.append(
                triangle_table(
                    f"{key}.{measure}",
                    title,
                    triangle,
                    _KINDS.get(measure, "amount"),
                    notes=notes,
                    digits=cost_digits(triangle.latest) if measure == "severity" else None,
                )
            )
        if pattern:
            tables.append(factor_table(pattern, f"{key}.{measure}_factors"))
        if pattern and pattern.benchmark:
            tables.append(benchmark_table(pattern, f"{key}.{measure}_benchmark"))
        if pattern and pattern.blend and pattern.blend.working:
            tables.append(credibility_table(pattern, f"{key}.{measure}"))
    for name, triangle in estimate.diagnostics.items():
        title, kind = _DIAGNOSTICS[name]
        digits = cost_digits(triangle.latest) if kind == "number" else None
        side = "Reported" if "reported" in estimate.data.triangles else "Paid"
        tables.append(triangle_table(f"{key}.{name}", title.format(side=side), triangle, kind, digits=digits))
    return tables


def ratio_rows(triangle: Triangle) -> Ints:
    """The origins old enough to have a link ratio, unless the triangle has none at all."""
    is_old_enough = triangle.latest_ages >= triangle.ages[0] + triangle.step
    return np.flatnonzero(is_old_enough & known_links(triangle.values).any())


def printed_averages(pattern: Development) -> dict[str, Floats]:
    """The standard averages, then the chosen one if it is none of them."""
    if not len(ratio_rows(pattern.triangle)):
        return {}
    averages = {AVERAGE_TITLES[name]: values for name, values in pattern.averages.items()}
    if not any(np.array_equal(pattern.average, values, equal_nan=True) for values in averages.values()):
        averages["Chosen average" if pattern.settings.decay in (None, 1) else "Weighted to recent"] = (
            pattern.average
        )
    return averages


def factor_table(pattern: Development, key: str) -> Table:
    triangle, chosen = pattern.triangle, pattern.settings
    rows, averages = ratio_rows(triangle), printed_averages(pattern)
    blend = pattern.blend
    names = [
        *(triangle.labels[row] for row in rows),
        *averages,
        *(BLEND_ROWS if blend else ()),
        "Selected",
        "To ultimate",
    ]
    columns = [labels(f"Origin {triangle.origins[0].noun}", names)]
    for index, (age, later) in enumerate(zip(triangle.ages, triangle.ages[1:], strict=False)):
        values: list[Value] = [
            Cell(pattern.ratios[row, index], mark="excluded" if pattern.struck[row, index] else "")
            if later <= triangle.latest_ages[row]
            else BLANK
            for row in rows
        ]
        mark: Mark = (
            "override" if pattern.overridden[index] else "open" if age in pattern.fallback_ages else ""
        )
        values += [average[index] for average in averages.values()]
        if blend:
            credibility = Cell(blend.credibility[index], "percent")
            values += [blend.benchmark.cumulative[index], blend.benchmark.age_to_age[index], credibility]
        values += [Cell(pattern.selected[index], mark=mark), pattern.cumulative[index]]
        columns.append(Column(f"age_{age}", f"{age}–{later}", values, "factor"))
    mark = (
        "override"
        if chosen.tail or pattern.tail_source == "picks"
        else "open"
        if pattern.tail_needs_judgment
        else ""
    )
    tail: list[Value] = [BLANK] * (len(rows) + len(averages))
    if blend:
        tail += [blend.benchmark.cumulative[-1], blend.benchmark.cumulative[-1], BLANK]
    columns.append(Column("tail", "Tail", [*tail, Cell(pattern.tail, mark=mark), pattern.tail], "factor"))
    note = f"Selected factors are {'from ' if blend else ''}{factors_phrase(pattern)}"
    note += "; those marked † are the actuary's own." if pattern.overridden.any() else "."
    note += f" The tail is {factor(pattern.tail)}, {tail_phrase(pattern)}."
    note += (
        " Struck ratios are left out: the window applies first, then named ratios, then high and low."
        * bool(pattern.struck.any())
    )
    note += f" Factors and their running products are rounded to {chosen.places} places." * (
        chosen.places is not None
    )
    styles: dict[int, RowStyle] = {len(rows): "rule", len(names) - 2: "selected"}
    notes = [note]
    if blend:
        styles[len(rows) + len(averages)] = "rule"
        notes.append(
            f"The benchmark is read at each starting age from [[{key.removesuffix('_factors')}_benchmark]]. "
            "A blended factor is credibility × own average + (1 − credibility) × benchmark factor."
            + (
                f" The credibilities are from [[{key.removesuffix('_factors')}_credibility]]."
                if blend.working
                else ""
            )
        )
    if triangle.has_partial_diagonal and (blend or chosen.between_ages == "smooth"):
        guide = "the benchmark's shape" if blend else "a Weibull curve through the two"
        notes.append(f"Between two ages, the share developed follows {guide}.")
    title = f"Age-to-age factors for {MEASURE_TITLES[pattern.measure]}"
    return Table(key, title, columns, notes=notes, row_styles=styles, numbered=False, landscape=True)


def benchmark_table(pattern: Development, key: str) -> Table:
    """The benchmark at its own ages, starting from the form in which it was given."""
    benchmark = pattern.benchmark
    assert benchmark
    given, source = benchmark.given, benchmark.source or benchmark.title[0].upper() + benchmark.title[1:]
    factors = given.to_ultimate
    columns = [labels("Age in months", given.ages)]
    if given.form == "shares_developed":
        columns += [
            Column("share", "Share developed", given.values, "percent", note=source),
            Column("to_ultimate", "Factor to ultimate", factors, "factor", formula="1 / {share}"),
        ]
    else:
        if given.form == "age_to_age":
            columns.append(Column("link", "Factor to the next age", given.values, "factor", note=source))
            source = "The product of {link} from this age on; the last runs to ultimate"
        columns += [
            Column("to_ultimate", "Factor to ultimate", factors, "factor", note=source),
            Column("share", "Share developed", 1 / factors, "percent", formula="1 / {to_ultimate}"),
        ]
    notes = []
    if not set(pattern.triangle.ages) <= set(given.ages):
        shape = "follows a Weibull curve" if pattern.settings.between_ages == "smooth" else "is linear"
        notes.append(f"Between two ages, the share developed {shape} in the average age of the claims.")
    if benchmark.origin_months != pattern.triangle.origins[0].months:
        notes.append(
            f"It describes origins of {benchmark.origin_months} months, and is read at the same average age."
        )
    if pattern.outlives_benchmark:
        notes.append(f"Its factor at {given.ages[-1]} months serves for every later age.")
    title = f"Benchmark pattern for {MEASURE_TITLES[pattern.measure]}"
    return Table(key, title, columns, notes=notes, landscape=True)


def credibility_table(pattern: Development, key: str) -> Table:
    """How the weight on each of the segment's own factors, against a built-in pattern, is worked out."""
    blend, ages = pattern.blend, pattern.triangle.ages
    assert blend and blend.working and blend.covered is not None
    working = blend.working
    yearly = "" if working.steps_a_year == 1 else f" × {working.steps_a_year:g} steps a year"
    is_measured = not np.isnan(working.scatter)
    formula = f"{{volume}} × {{movement}} / ({{volume}} × {{movement}} + {working.constant:g} × {{scatter}})"
    columns = [
        labels("Ages in months", (f"{age}–{later}" for age, later in pairwise(ages))),
        Column("volume", "Volume", working.volume, note=f"Losses at the first age, [[{key}]], at the weights that they have in the average"),
        Column(
            "movement", "Expected movement", working.movement, "percent",
            note=f"The benchmark factor’s distance from 1{yearly}, plus {rate(working.least_movement)}",
        ),
        Column("links", "Ratios", working.links, "count", note="Those used that start above zero"),
        Column(
            "squares", "Squared departures", working.squares, "amount",
            note="The sum of losses at the first age × (ratio − their volume-weighted average)²",
        ),
        Column(
            "scatter", "Scatter", [working.scatter] * len(working.volume),
            note=f"The sum of {{squares}} / {{movement}}{yearly}, over the sum of {{links}} less one at each age",
        ),
        Column(
            "credibility", "Own credibility", blend.credibility, "percent",
            note=formula if is_measured else f"{rate(UNMEASURED)}, since no age has two ratios to show a scatter",
        ),
    ]  # fmt: skip
    notes = (
        ["Credibility is nil where there is no ratio or no positive volume."]
        if not blend.credibility.all()
        else []
    )
    if not blend.covered.all():
        notes.append("The segment’s own ratios stand alone at ages that the built-in pattern does not cover.")
    return Table(
        f"{key}_credibility",
        f"Credibility of the factors for {MEASURE_TITLES[pattern.measure]}",
        columns,
        notes=notes,
        landscape=True,
    )
