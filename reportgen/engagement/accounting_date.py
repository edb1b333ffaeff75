"""The amounts at the accounting date, for data that is valued before it."""

from __future__ import annotations

from reportgen.engagement.model import DataFile, EngagementFile
from reportgen.engagement.yaml.file import YamlFile
from reportgen.errors import ReportgenError, placed, refusal, suggestion
from reportgen.periods import end_date, month_of
from reportgen.readers.layouts.choice import read_cells
from reportgen.readers.losses import Reading, Source, read_losses
from reportgen.readers.scope import Scope

# What the later file shares with the data unless it says otherwise.
_INHERITED = ("basis", "segment", "company", "year_end", "origin_months", "components", "cap")


def refuse_old_data(reading: Reading, place: str) -> None:
    """Payments between the data's date and the valuation would count as unpaid, and the new losses not at all."""
    reached = {
        (name, basis): int(data.shape.latest_dates.max())
        for name, bases in reading.book.items()
        for basis, data in bases.items()
        if data.shape.latest_ages[-1] < data.shape.ages[-1] or len(data.shape.ages) == 1
    }
    newest = max(reached.values(), default=reading.valuation)
    for (name, basis), month in reached.items():
        # A line in run-off may stop at an earlier year-end beside others that go on. The data review asks about that.
        if month < reading.valuation and (newest < reading.valuation or reading.valuation - month < 12):
            message = f"The {basis} data for {name} is valued at {end_date(month)}, before {end_date(reading.valuation)}."
            remedy = (
                f"Give later data; or set `valuation_date: {end_date(month)}`, and under `roll_to` the later date "
                "with a file of paid, reported and premium at that date."
            )
            raise refusal("data-older", message, place, remedy)


def later_reading(file: YamlFile, settings: EngagementFile, reading: Reading) -> Reading:
    """In the units of `reading`."""
    roll = settings.roll_to
    assert roll
    month = month_of(roll.date)
    if not 0 < month - reading.valuation <= 12:
        message = f"The data is valued at {end_date(reading.valuation)}, and this date must be in the year after it."
        remedy = "Correct the date, or set `valuation_date` to the data's own."
        raise refusal("roll-date", message, file.place(["roll_to", "date"]), remedy)
    given = [item.model_dump(exclude_defaults=True) for item in reading.found]
    shared = {
        name: given[0][name]
        for name in (*_INHERITED, "units")
        if all(name in own and own[name] == given[0].get(name) for own in given)
    }
    units, sources = shared.pop("units", None), []
    for entry in roll.file:
        try:
            content = file.folder.read_data(entry.file)
        except ReportgenError as error:
            raise ReportgenError(placed(error, file.place(["roll_to", "file"]))) from None
        options = DataFile.model_validate(shared | entry.model_dump(exclude_unset=True))
        scope = Scope.of(options, settings.defaults)
        if not (options.units or read_cells(content, entry.file, options, scope, month).units):
            if reading.units and not units:
                message = f"{entry.file} does not state its units, and the data's files differ in theirs."
                raise refusal("mixed-units", message, file.place(["roll_to", "file"]), "Set `units` on it.")
            options = options.model_copy(update={"units": units})
        sources.append(Source(entry.file, content, options, settings.defaults))
    later = read_losses(sources, month, reading.units)
    if later.failures:
        raise ReportgenError(later.failures.values())
    for name in later.book.keys() - reading.book.keys():
        remedy = (
            suggestion(name, reading.book)
            + " A line that began after the valuation goes under `other_items`."
        )
        raise refusal(
            "unknown-segment",
            f"The data has no segment '{name}', which this file has.",
            file.place(["roll_to", "file"]),
            remedy,
        )
    refuse_old_data(later, file.place(["roll_to", "file"]))
    return later
