"""Net from gross, or gross from net, where the data gives what is ceded."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from reportgen.key import GROSS, NET, Basis
from reportgen.readers.components import combined
from reportgen.readers.options import Side
from reportgen.triangle import DataNote, LossData


def _noted(data: LossData, code: str, text: str, needs_answer: bool = True) -> LossData:
    return replace(data, notes=(*data.notes, DataNote(code, text, needs_answer)))


def _fits(data: LossData, ceded: LossData) -> bool:
    one, other = data.shape, ceded.shape
    shared = {"paid", "reported"} & data.triangles.keys() & ceded.triangles.keys()
    same = (one.origins, one.ages) == (other.origins, other.ages) and (
        one.latest_ages == other.latest_ages
    ).all()
    return bool(shared and same)


def _other_basis(data: LossData, ceded: LossData, sign: int) -> LossData:
    other = combined([(data, 1), (ceded, sign)])
    if data.components and data.components.keys() == ceded.components.keys():
        other = other.made_of(
            {
                name: combined([(part, 1), (ceded.components[name], sign)])
                for name, part in data.components.items()
            }
        )
    premium = None if data.premium is None or ceded.premium is None else data.premium + sign * ceded.premium
    text = "Net amounts are gross less ceded." if sign < 0 else "Gross amounts are net plus ceded."
    return replace(
        other,
        premium=premium if data.other_premium is None else data.other_premium,
        exposure=data.exposure,
        future=data.future,
        exposure_by_department=data.exposure_by_department,
        notes=tuple(dict.fromkeys([*data.notes, *ceded.notes, DataNote("from-ceded", text)])),
    )


def with_ceded(sides: Mapping[Side, LossData], is_labelled: bool) -> dict[Basis, LossData]:
    """`is_labelled` says whether anything told the basis of the amounts that are not ceded."""
    bases: dict[Basis, LossData] = {side: data for side, data in sides.items() if side != "ceded"}
    if not (ceded := sides.get("ceded")):
        return bases
    if not bases:
        return {
            NET: _noted(ceded, "only-ceded", "Only ceded amounts are given, and they are analyzed as if net.")
        }
    basis: Basis = GROSS if GROSS in bases else NET
    given = bases[basis]
    if not _fits(given, ceded):
        text = f"The ceded amounts are not used, as their measures, origins or ages are not those of the {basis} ones."
        return bases | {basis: _noted(given, "ceded-unused", text, len(bases) == 1)}
    made = _other_basis(given, ceded, -1 if basis == GROSS else 1)
    if any(
        own.latest.sum() < 0 < given.triangles[name].latest.sum()
        for name, own in ceded.triangles.items()
        if name in made.triangles
    ):
        made = _noted(
            made, "ceded-negative", "The ceded amounts are negative in total, which puts net above gross."
        )
    if len(bases) == 1:
        if not is_labelled:
            made = _noted(
                made,
                "basis-assumed",
                "Nothing says whether the amounts beside the ceded ones are net or gross; they were read as net.",
            )
        return {NET: made, GROSS: given} if basis == GROSS else {NET: given, GROSS: made}
    net = bases[NET]
    for name in ("paid", "reported") if _fits(net, made) else ():
        if (
            name in net.triangles
            and name in made.triangles
            and not np.allclose(net.triangles[name].latest, made.triangles[name].latest, 1e-4, 2)
        ):
            text = f"Gross less ceded {name} losses differ from the net ones, which are used as given."
            return bases | {NET: _noted(net, "ceded-differs", text)}
    return bases
