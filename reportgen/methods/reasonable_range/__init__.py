"""Building, combining and using ranges of reasonable estimates (McClenahan 2003)."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.reasonable_range.exhibits import exhibits
from reportgen.methods.reasonable_range.run import RangeResult, run
from reportgen.methods.reasonable_range.settings import RangeSettings


def _contribution(result: RangeResult) -> Contribution:
    undecided = result.finding == "judgment_needed"
    return Contribution(
        open_items={"would_have_set": "Whether the actuary would have set the carried amount"}
        if undecided
        else {}
    )


METHOD = Method(
    name="reasonable-range",
    title="Range of reasonable estimates",
    source="McClenahan, Estimation and Application of Ranges of Reasonable Estimates, CAS Forum, Fall 2003",
    settings=RangeSettings,
    run=run,
    exhibits=exhibits,
    contribution=_contribution,
)
