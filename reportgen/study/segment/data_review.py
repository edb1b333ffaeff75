"""What a careful reader would notice in a segment's data. Nothing is changed; everything found is disclosed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.arrays import Flags, divide
from reportgen.formats import counted, listing, percent
from reportgen.triangle import DataNote, LossData, Triangle

NAMED_AT_MOST = 4
# An origin's loss ratio is questioned when it is this many times the median, and above 100%.
OUTLIER_MULTIPLE = 3.0
# A first origin this long before the next may be a mistyped date.
LONE_MONTHS = 48


def review(data: LossData) -> Iterator[DataNote]:
    yield from data.notes
    paid, reported = data.triangles.get("paid"), data.triangles.get("reported")
    losses = {name: triangle for name, triangle in (("paid", paid), ("reported", reported)) if triangle}
    if not any(np.nan_to_num(triangle.values).any() or triangle.latest.any() for triangle in losses.values()):
        yield DataNote("no-losses", "Every paid and reported amount is zero.", needs_answer=True)
        return
    for name, triangle in losses.items():
        yield from _cell_notes(name, triangle)
    if paid and reported and (above := paid.values > reported.values + 1e-9).any():
        yield DataNote(
            "paid-above-reported", f"Paid losses exceed reported losses for {_cells(paid, above)}.", True
        )
    if paid and (falls := np.diff(paid.values, axis=1) < 0).any():
        if falls.sum() > max(np.isfinite(np.diff(paid.values, axis=1)).sum() / 2, 2):
            text = "Paid losses fall from most ages to the next, as increments would; they were read as cumulative."
            yield DataNote("looks-incremental", text, needs_answer=True)
        else:
            text = f"Cumulative paid losses fall in {counted(int(falls.sum()), 'interval')}, as recoveries can cause; the decreases are kept."
            yield DataNote("negative-increments", text)
    yield from _timing_notes(data.shape)
    yield from _exposure_notes(data, reported or data.shape)


def _named(names: list[str]) -> str:
    extra = len(names) - NAMED_AT_MOST
    return listing(names if extra < 2 else [*names[:NAMED_AT_MOST], counted(extra, "other")])


def _cells(triangle: Triangle, mask: Flags) -> str:
    labels = triangle.labels
    return _named([f"{labels[row]} at {triangle.ages[column]} months" for row, column in np.argwhere(mask)])


def _origins(triangle: Triangle, mask: Flags) -> str:
    return _named([label for label, chosen in zip(triangle.labels, mask, strict=True) if chosen])


def _cell_notes(name: str, triangle: Triangle) -> Iterator[DataNote]:
    if (negative := triangle.values < 0).any():
        yield DataNote(
            "negative-cumulative",
            f"Cumulative {name} losses are negative for {_cells(triangle, negative)}.",
            True,
        )
    blank = np.isnan(triangle.values) & (np.array(triangle.ages) < triangle.latest_ages[:, None])
    started = np.maximum.accumulate(~np.isnan(triangle.values), axis=1)
    if (blank & started).any():
        text = f"{name.capitalize()} losses are blank for {_cells(triangle, blank & started)}; the links on either side are left out."
        yield DataNote("hole", text)
    early = np.asarray((blank & ~started).any(axis=1))
    if early.any() and (~np.isnan(triangle.values)).sum(axis=1).max() <= 1:
        yield DataNote(
            "early-history", f"{name.capitalize()} losses have no history from one age to the next."
        )
    elif early.any():
        yield DataNote(
            "early-history",
            f"Early {name} history is missing for {_origins(triangle, early)}; the later links are used.",
        )


def _timing_notes(triangle: Triangle) -> Iterator[DataNote]:
    noun, length = triangle.origins[0].noun, triangle.origins[0].months
    if (short := triangle.latest_dates < triangle.valuation).any():
        early = bool((short & (triangle.latest_ages < triangle.ages[-1])).any())
        text = f"The data for {_origins(triangle, short)} stops before the valuation date; later payments on it are treated as unpaid."
        yield DataNote("stops-short", text, needs_answer=early)
    if triangle.has_partial_diagonal:
        text = "The latest diagonal falls between two ages. Factors use whole intervals; the share developed is interpolated in average age."
        yield DataNote("partial-diagonal", text)
    if triangle.latest_ages[-1] < length:
        text = f"Only {triangle.latest_ages[-1]} months of the latest origin {noun} have elapsed. Its estimate and premium cover that part only."
        yield DataNote("partial-origin", text)


def _exposure_notes(data: LossData, losses: Triangle) -> Iterator[DataNote]:
    written = np.ones(len(losses.latest), dtype=bool) if data.premium is None else data.premium > 0
    if (zero := (losses.latest == 0) & written).any():
        text = f"There are no losses to date for {_origins(losses, zero)}, so a chain ladder projects none and an exposure method is the better guide."
        yield DataNote("zero-latest", text)
    active = np.flatnonzero(losses.latest)
    if data.claims and len(active) > 2 and (active[1] - active[0]) * losses.origins[0].months > LONE_MONTHS:
        text = f"The losses of {losses.labels[active[0]]} stand alone, as the next are in {losses.labels[active[1]]}. Check their dates of loss."
        yield DataNote("lone-origin", text)
    if data.premium is None:
        return
    if (unfunded := ~written & (losses.latest != 0)).any():
        yield DataNote(
            "no-premium", f"There are losses but no positive premium for {_origins(losses, unfunded)}.", True
        )
    ratios = np.where(written, divide(losses.latest, data.premium), np.nan)
    usual = float(np.median(ratios[written])) if written.sum() >= 4 else np.inf
    for index in np.flatnonzero(ratios > max(OUTLIER_MULTIPLE * usual, 1))[:NAMED_AT_MOST]:
        text = f"Losses to date for {losses.labels[index]} are {percent(ratios[index], 0)} of premium, against a median of {percent(usual, 0)}."
        yield DataNote("loss-ratio-outlier", text, needs_answer=True)
