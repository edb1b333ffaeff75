"""A line from its parts. A total given beside them is never counted twice, and nothing in it is lost."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from reportgen.formats import listing
from reportgen.key import DCC, LOSS, SALVAGE, is_loss, sign_of
from reportgen.readers.labels.parts import INDEMNITY, WHOLE
from reportgen.triangle import COUNT_MEASURES, DataNote, LossData

# Each part of the line, as multiples of the parts that were read.
Recipe = Mapping[str, Mapping[str, int]]
_NAMES = {LOSS: "losses", DCC: "defense and cost containment", SALVAGE: "salvage and subrogation"}


def _listed(parts: Sequence[str]) -> str:
    return listing(_NAMES.get(part, part) for part in parts)


def combined(terms: Sequence[tuple[LossData, int]]) -> LossData:
    """The amounts that all the terms have, each times its multiple, added up."""
    measures = [
        name
        for name in terms[0][0].triangles
        if name not in COUNT_MEASURES and all(name in data.triangles for data, _ in terms)
    ]
    prior: dict[str, dict[int, float]] = {}
    for name, (data, sign) in ((name, term) for name in measures for term in terms):
        for month, amount in data.prior.get(name, {}).items():
            history = prior.setdefault(name, {})
            history[month] = history.get(month, 0.0) + sign * amount
    triangles = {
        name: reduce(
            lambda one, other: one.plus(other), (data.triangles[name].scaled(sign) for data, sign in terms)
        )
        for name in measures
    }
    return LossData(triangles, prior=prior)


def _add_up(total: LossData, parts: Mapping[str, LossData]) -> bool:
    """Whether the parts give every amount of the total but for rounding, either before or after recoveries."""
    costs = {name: part for name, part in parts.items() if name != SALVAGE}
    sums = [total.made_of(own).triangles for own in (costs, parts)]
    return all(
        any(
            name in summed and np.allclose(summed[name].latest, own.latest, 1e-4, len(parts))
            for summed in sums
        )
        for name, own in total.triangles.items()
        if name not in COUNT_MEASURES
    )


def _is_nil(part: LossData) -> bool:
    return (
        not any(np.nan_to_num(own.values).any() or own.latest.any() for own in part.triangles.values())
        and not part.prior
    )


def _exceed(total: LossData, parts: Mapping[str, LossData]) -> bool:
    """Whether the parts' payments are more than the total's, which then cannot hold them all."""
    paid = sum(np.nansum(part.latest("paid")) for part in parts.values())
    return bool(paid > 1.001 * np.nansum(total.latest("paid")))


def _beside_total(
    total: LossData, parts: Mapping[str, LossData], confirmed: bool
) -> tuple[Recipe, list[DataNote]]:
    costs = {name: part for name, part in parts.items() if name != SALVAGE}
    has_losses = any(map(is_loss, costs))
    if has_losses and _add_up(total, parts):
        return {name: {name: 1} for name in parts}, []
    recipe: dict[str, Mapping[str, int]] = {LOSS: {WHOLE: 1}}
    notes = []
    if DCC in costs and not has_losses and total.triangles.keys() <= costs[DCC].triangles.keys():
        recipe = {LOSS: {WHOLE: 1, DCC: -1}, DCC: {DCC: 1}}
        notes.append(DataNote("components", "Losses are the file’s totals less its DCC."))
    elif costs:
        text = f"The file’s totals are analyzed whole, because its amounts for {_listed(list(costs))} do not account for them."
        notes.append(DataNote("components-unsplit", text, needs_answer=_exceed(total, costs)))
    if SALVAGE in parts:
        recipe[SALVAGE] = {SALVAGE: 1}
        text = "The file’s totals were read as before recoveries, which are subtracted from them."
        notes.append(DataNote("recoveries-reading", text, needs_answer=not confirmed))
    return recipe, notes


def recipe_for(
    parts: Mapping[str, LossData], named: Sequence[str], confirmed: bool
) -> tuple[Recipe, list[DataNote]]:
    """`named` are the parts that the user's settings name, and `confirmed` says that they asked for parts."""
    if not confirmed:
        parts = {name: part for name, part in parts.items() if is_loss(name) or not _is_nil(part)} or parts
    if len(parts) == 1:
        return {LOSS: dict.fromkeys(parts, 1)}, []
    if not any(map(is_loss, parts)):
        text = f"The data has {_listed(list(parts))} but no losses, and their net amount is analyzed as the line’s."
        return {LOSS: {name: sign_of(name) for name in parts}}, [
            DataNote("part-incomplete", text, needs_answer=True)
        ]
    rest = {name: part for name, part in parts.items() if name != WHOLE}
    pieces = {name: part for name, part in rest.items() if is_loss(name) and name != LOSS}
    if LOSS in rest and len(pieces) > 1 and _add_up(rest[LOSS], pieces):
        del rest[LOSS]
    recipe: Recipe = {name: {name: 1} for name in rest}
    notes: list[DataNote] = []
    if WHOLE in parts:
        recipe, notes = _beside_total(parts[WHOLE], rest, confirmed)
    if [*filter(is_loss, recipe)] == [INDEMNITY] and INDEMNITY not in named:
        recipe = {LOSS if name == INDEMNITY else name: terms for name, terms in recipe.items()}
    if SALVAGE in recipe and next(iter(parts[SALVAGE].triangles.values())).latest.sum() < 0:
        recipe = {**recipe, SALVAGE: {SALVAGE: -1}}
        notes.append(
            DataNote(
                "recoveries-sign", "Recoveries are negative in the file, and were read as amounts received."
            )
        )
    order = sorted(recipe, key=lambda name: (not is_loss(name), name != LOSS, name == SALVAGE))
    if len(order) > 1:
        added = _listed([name for name in order if sign_of(name) > 0])
        less = f", less {_NAMES[SALVAGE]}" * (SALVAGE in order)
        notes.append(DataNote("components", f"The line is made of {added}{less}."))
    return {name: recipe[name] for name in order}, notes


def made_by(recipe: Recipe, line: LossData, parts: Mapping[str, LossData]) -> LossData:
    if recipe == {LOSS: {LOSS: 1}} and len(parts) == 1:
        return line
    made = {
        name: combined([(parts[own], sign) for own, sign in terms.items()]) for name, terms in recipe.items()
    }
    whole = line.made_of(made)
    notes = []
    for measure in ("paid", "reported"):
        lacking = [
            name
            for name, part in made.items()
            if measure not in part.triangles and (measure == "paid" or is_loss(name))
        ]
        if lacking and any(measure in part.triangles for part in made.values()):
            outcome = (
                "so it is taken to have no case reserves"
                if measure in whole.triangles
                else f"so the line has no {measure} total"
            )
            text = f"There are no {measure} amounts for {_listed(lacking)}, {outcome}."
            notes.append(DataNote("part-incomplete", text, needs_answer=True))
    return replace(whole, notes=(*whole.notes, *notes))
